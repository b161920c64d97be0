"""The state of the interval procedure: choices, data, and what follows from them. No widgets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vvwidgets.core import text
from vvwidgets.core.calls import Call, seed_note
from vvwidgets.core.errors import InputError, require_count, require_number
from vvwidgets.core.interval.acceptance import Method
from vvwidgets.core.interval.decision import Beta, IntervalResult, interval_test, judge
from vvwidgets.core.interval.difference import MeanDifference, mean_difference
from vvwidgets.core.interval.looks import MOST_LOOKS
from vvwidgets.core.interval.plan import Grow, IntervalPlan, sizes_for
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.samples import is_analytic, size_of
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.core.sample_sizes import SampleSizes
from vvwidgets.data.selection import Loaded
from vvwidgets.examples import published
from vvwidgets.panels.interval import batching, words
from vvwidgets.panels.interval.in_hand import SIDES, InHand, Runner
from vvwidgets.panels.interval.looks import Looks
from vvwidgets.plots.interval.risks import Curve, View
from vvwidgets.simulate import replications

_DESIGN = ("paired", "model_kind", "reference_kind", "model_value", "reference_value")
_PLANNED = ("n_model", "n_reference")
_LABELS = ("loaded_column", "measure", "condition")
_UNDONE = ("paired", "equal_var", "reference_kind", "looks", *_LABELS, *_PLANNED)
_MOST_UNDONE = 20
_PUBLISHED_INITIAL = InHand(dict(zip(SIDES, published.INITIAL, strict=True)))


@dataclass(eq=False)
class Procedure:
    """Each field is a trait of `IntervalPanel`, which checks a value before it arrives here."""

    step: int = 0
    lower: float = published.LOWER
    upper: float = published.UPPER
    percent: bool = False
    beta: Beta = 0.05
    n_model: int | None = None
    n_reference: int | None = None
    paired: bool = False
    equal_var: bool = True
    method: Method = "sargent"
    model_kind: str = "simulation"
    reference_kind: str = "system"
    model_value: float | None = None
    reference_value: float | None = None
    measure: str = ""
    unit: str = ""
    condition: str = ""
    view: View = "D"
    curve: Curve = "risk"
    achieved: bool = False

    def __post_init__(self) -> None:
        self.nan_policy: NanPolicy = "raise"
        self.in_hand = InHand(dict.fromkeys(SIDES))
        self.earlier: list[tuple[InHand, dict[str, Any]]] = []
        self.loaded_column = ""
        self.looks = Looks()
        self.is_exploring = False
        """Whether the explorer is shown, and not the step."""
        self._borrowed: set[str] = set()
        self._comparisons: dict[object, MeanDifference] = {}
        self._first_seen: tuple[dict[str, str], str] | None = None

    def choose(self, **choices: Any) -> None:
        """Take new choices, and adjust the planned sizes to those that have changed."""
        changed = {name: new for name, new in choices.items() if new != getattr(self, name)}
        vars(self).update(changed)
        self.own(*changed)
        if changed.keys() & _DESIGN:
            self.plan_no_more()
        elif self.has_pairs and changed.keys() & _PLANNED:
            self.n_model = self.n_reference = changed.get("n_model", self.n_reference)

    def own(self, *limits: str) -> None:
        """Note that the user has chosen these."""
        self._borrowed.difference_update(limits)

    @property
    def unset_limits(self) -> set[str]:
        """The limits that are still the published case's, though the data are the user's."""
        return set() if self.in_hand.is_published or not self.shows_outcome else self._borrowed

    @property
    def shows_outcome(self) -> bool:
        return self.is_exploring or self.step == 5

    @property
    def shows_plan(self) -> bool:
        return self.is_exploring or self.step == 4

    def start_published(self) -> None:
        final = dict(zip(SIDES, published.FINAL, strict=True))
        self.in_hand, self.beta = InHand(final, is_published=True, is_example=True), published.BETA
        self.measure = self.measure or published.MEASURE
        self.condition = self.condition or published.CONDITION
        self.plan_no_more()

    def start(self, model: Any, reference: Any, initial_runs: int = 10, seed: int = 0) -> None:
        runners, data = {}, {}
        for offset, (name, side) in enumerate(zip(SIDES, (model, reference), strict=True)):
            if replications.is_runnable(side):
                # Paired runs share their random numbers; others must not.
                runners[name] = Runner(side, seed + offset * (not self.paired))
            elif is_analytic(side) and not self.paired:
                setattr(self, f"{name}_kind", "analytic")
                setattr(self, f"{name}_value", require_number(f"{name}_value", side))
            else:
                data[name] = side
        if "reference" in runners:
            self.reference_kind = "simulation"
        self.in_hand = InHand(self.in_hand.replaced(data).sides, runners)
        n = require_count("initial_runs", initial_runs, minimum=2)
        self.run(dict.fromkeys(runners, n), True)
        self.earlier.clear()
        self.looks = Looks()
        self.plan_no_more()

    def mark_example(self, is_example: bool) -> None:
        self.in_hand = replace(self.in_hand, is_example=is_example)

    def load(self, loaded: Loaded) -> None:
        paired, nan_policy = self.paired, self.nan_policy
        # Undo can bring back data whose missing values were to be left out.
        self.nan_policy = "omit" if nan_policy == "omit" else loaded.nan_policy
        self.choose(paired=loaded.paired)
        try:
            self.replace_data(loaded.data)
        except InputError:
            self.choose(paired=paired, nan_policy=nan_policy)
            raise
        self.earlier[-1][1]["paired"] = paired
        self.in_hand = replace(self.in_hand, notes=loaded.notes, is_example=loaded.is_example)
        column = str(next(iter(loaded.data.values())).name)
        if self.measure in ("", self.loaded_column):  # A name that the user typed stays.
            self.measure = column
        self.loaded_column = column

    def add(self, model: Any = None, reference: Any = None) -> None:
        given = {"model": model, "reference": reference}
        further = {name: data for name, data in given.items() if data is not None}
        if not further:
            raise InputError("Give further observations for the model, the reference or both.")
        for name in further.keys() - self.sampled_sides:
            raise InputError(f"The {name} is an analytic value, so it takes no observations.")
        if self.paired and isinstance(self.in_hand.sides["reference"], float):
            further.setdefault("reference", 0.0)
        elif self.paired:
            self._require_whole_pairs(model, reference)
        self._commit(self.in_hand.extended(further, self.nan_policy))
        self.looks.additions += 1

    def batch(self, period: str | None) -> None:
        comparison = self._comparison(self.in_hand)
        self._commit(batching.batched(self.in_hand, comparison, period, self.nan_policy))
        # Means of batches of different sizes have different variances.
        self.equal_var = self.equal_var and not comparison.is_pooled
        self.plan_no_more()

    def find_sizes(self, builder_risk: float, grow: Grow) -> SampleSizes:
        grow = grow if len(self.compared().samples) == 2 else "both"
        sizes = sizes_for(self.tested(), IntervalPlan.pass_probability, builder_risk, None, grow)
        if sizes.reachable:
            self.n_model = sizes.model
            self.n_reference = sizes.model if self.has_pairs else sizes.reference
        return sizes

    def see_verdict(self, result: IntervalResult) -> None:
        """Note the choices behind the first verdict, so that `cautions` can report changes."""
        self._first_seen = self._first_seen or (self._commitments(), result.outcome)
        # Seeing the verdict on the way to the planned sizes is no chance to stop.
        if not self._shortfalls():
            self.looks.seen.add(self.looks.additions)

    def plan_looks(self, total: float) -> None:
        fewest = max(2, self.looks.count)
        total = require_count(
            "Looks in all", total, minimum=fewest, maximum=max(fewest, MOST_LOOKS)
        )
        self.beta = self.looks.plan(total, self.beta)
        if self._first_seen:  # A stricter β is no moving of the goalposts.
            self._first_seen[0]["β"] = words.beta_in_words(self.beta)

    @staticmethod
    def _require_whole_pairs(model: Any, reference: Any) -> None:
        if hasattr(model, "iloc") and hasattr(reference, "iloc"):
            return
        sizes = [
            len(s) if hasattr(s, "__len__") else int(s is not None) for s in (model, reference)
        ]
        if sizes[0] != sizes[1]:
            raise InputError(
                f"Paired data grow by whole pairs, but the model has {sizes[0]} new observations "
                f"and the reference has {sizes[1]}."
            )

    @property
    def sampled_sides(self) -> list[str]:
        return [name for name in SIDES if getattr(self, f"{name}_kind") != "analytic"]

    def _sides(self, in_hand: InHand) -> dict[str, Any]:
        sides = {}
        for name in SIDES:
            is_sampled = name in self.sampled_sides
            sides[name] = in_hand.sides[name] if is_sampled else getattr(self, f"{name}_value")
            if sides[name] is None:
                raise InputError(
                    f"The {name} has no observations yet. Load some, or enter them at step 2."
                    if is_sampled
                    else f"Type the {name}’s analytic value at step 0."
                )
        return sides

    @property
    def has_pairs(self) -> bool:
        return self.paired and len(self.sampled_sides) == 2

    @property
    def _data_options(self) -> dict[str, Any]:
        options = {"equal_var": self.equal_var, "nan_policy": self.nan_policy}
        return {"paired": self.has_pairs, **options}

    @property
    def _rule_options(self) -> dict[str, Any]:
        options = {n: getattr(self, n) for n in ("lower", "upper", "beta", "method", "percent")}
        looks = self.looks.unplanned(self.beta)
        return options | ({"looks": looks} if looks > 1 else {})

    def _comparison(self, in_hand: InHand) -> MeanDifference:
        """Summarize and check the data once, not at every step of a slider."""
        design = (getattr(self, name) for name in _DESIGN)
        key = in_hand, self.nan_policy, self.equal_var, self.unit, *design
        if key not in self._comparisons:
            comparison = mean_difference(**self._sides(in_hand), **self._data_options)
            comparison = replace(comparison, unit=self.unit or comparison.unit)
            self._comparisons = dict(list(self._comparisons.items())[-2:]) | {key: comparison}
        return self._comparisons[key]

    @property
    def planning_data(self) -> InHand:
        """The data of steps 1 to 4. The published case has its further runs in store for step 5."""
        return _PUBLISHED_INITIAL if self.in_hand.is_published else self.in_hand

    def compared(self) -> MeanDifference:
        return self._comparison(self.in_hand if self.shows_outcome else self.planning_data)

    def tested(self) -> IntervalResult:
        """Return the test of the data that this step shows."""
        return judge(self.compared(), **self._rule_options)

    def plan(self, result: IntervalResult) -> IntervalPlan:
        """Return what the curves show: a projection, where other sizes are planned."""
        sizes = {name: getattr(self, f"n_{name}") for name in self.sampled_sides}
        plan = result.with_sample_sizes(**sizes) if self.shows_plan else result
        return result if workings(plan).sizes_in_words == workings(result).sizes_in_words else plan

    def sizes(self, in_hand: InHand) -> dict[str, int | None]:
        try:
            comparison = self._comparison(in_hand)
        except InputError:
            return dict.fromkeys(SIDES)
        if comparison.pairs is not None:
            return dict.fromkeys(SIDES, comparison.pairs.n)
        return {name: size_of(getattr(comparison, name)) for name in SIDES}

    def plan_no_more(self) -> None:
        self.n_model, self.n_reference = self.sizes(self.in_hand).values()

    def _commit(self, in_hand: InHand, *, check: bool = True) -> None:
        if check and all(in_hand.sides[name] is not None for name in self.sampled_sides):
            self._comparison(in_hand)
        undone = {name: getattr(self, name) for name in _UNDONE}
        self.earlier = [*self.earlier[1 - _MOST_UNDONE :], (self.in_hand, undone)]
        self.in_hand = in_hand
        for name, n in self.sizes(in_hand).items():
            if n is not None and n > (getattr(self, f"n_{name}") or 0):
                setattr(self, f"n_{name}", n)

    def replace_data(self, entered: dict[str, Any]) -> None:
        from_example = self.in_hand.is_published
        # No side of the published case may linger beside a user's own data.
        base = InHand(dict.fromkeys(SIDES)) if from_example else self.in_hand
        self._commit(base.replaced(entered))
        if "reference" in entered and "reference" in base.runners:
            self.reference_kind = "system"
        self.plan_no_more()
        self.looks = Looks()
        if from_example:
            self._first_seen = None
            if self.beta == published.BETA:  # It would pass 4 in 10 models that are at a limit.
                self.beta = Procedure.beta
            papers = {"lower": published.LOWER, "upper": published.UPPER}
            self._borrowed = {name for name, at in papers.items() if getattr(self, name) == at}
            self.measure = "" if self.measure == published.MEASURE else self.measure
            self.condition = "" if self.condition == published.CONDITION else self.condition

    def undo(self) -> None:
        self.in_hand, undone = self.earlier.pop()
        vars(self).update(undone)
        if self.in_hand.is_published and self.beta == Procedure.beta:
            self.beta = published.BETA

    def runs_wanted(self) -> dict[str, int]:
        """The runs that would fulfil the plan, for each side that can be run."""
        sizes = self.sizes(self.in_hand)
        return {
            name: missing
            for name in self.in_hand.runners
            if name in self.sampled_sides
            and (missing := (getattr(self, f"n_{name}") or 0) - (sizes[name] or 0)) > 0
        }

    def run(self, wanted: dict[str, int], progress: bool | Callable[[int, int], None]) -> None:
        in_hand = self.in_hand
        try:
            for name, n in wanted.items():
                runner = in_hand.runners[name]
                model, seed = runner.model, runner.seed
                numbers = range(runner.next_run, runner.next_run + n)
                try:
                    runs = replications.replicate(model, numbers, rng=seed, progress=progress)
                except (replications.ReplicationError, replications.ReplicationInterrupt) as stop:
                    if len(stop.runs):
                        in_hand = in_hand.after_runs(name, stop.runs)
                    raise
                in_hand = in_hand.after_runs(name, runs)
        finally:
            if in_hand is not self.in_hand:
                self._commit(in_hand, check=False)
                self.looks.additions += 1

    def _commitments(self) -> dict[str, str]:
        """The settings that should be fixed before a verdict is seen."""
        sign = "%" * self.percent
        return {
            "L": text.exact(self.lower) + sign,
            "U": text.exact(self.upper) + sign,
            "β": words.beta_in_words(self.beta),
            "the method": self.method,
            "the test": self._comparison(self.in_hand).test_name,
        }

    def leftovers(self) -> list[str]:
        """Say if the published case's range now applies to a user's own data."""
        if self.in_hand.is_published or not any(data.is_published for data, _ in self.earlier):
            return []
        if (self.lower, self.upper) != (published.LOWER, published.UPPER):
            return []
        return [Note("Still as in the paper’s example: the range.", "as published")]

    def _shortfalls(self) -> list[str]:
        sizes = self.sizes(self.in_hand)
        nouns = {name: f"{name} observations" for name in SIDES}
        return [
            f"{n:,} of {planned:,} {noun}"
            for name, noun in ({"model": "pairs"} if self.has_pairs else nouns).items()
            if (n := sizes[name]) and n < (planned := getattr(self, f"n_{name}") or 0)
        ]

    def cautions(self) -> tuple[str, ...]:
        cautions = self.leftovers()
        if short := self._shortfalls():
            said = (
                f"Fewer were collected than planned: {' and '.join(short)}. "
                "The verdict and its risks rest only on those in hand."
            )
            cautions.append(Note(said, "fewer than planned"))
        if self._first_seen is not None:
            before, verdict = self._first_seen
            changes = [
                f"{name} from {before[name]} to {now}"
                for name, now in self._commitments().items()
                if now != before[name]
            ]
            if changes:
                said = (
                    f"Changed after the verdict “{verdict}” was seen: {'; '.join(changes)}. The "
                    "stated risks are those of choices made beforehand."
                )
                cautions.append(Note(said, "changed late"))
        return tuple(cautions)

    def result(self) -> IntervalResult:
        return judge(self._comparison(self.in_hand), **self._rule_options)

    def call(self) -> Call[IntervalResult]:
        labels = {"Measure: ": self.measure, "Unit: ": self.unit}
        notes = [opening + label for opening, label in labels.items() if label]
        if self.condition:
            notes.append(Note(f"Condition: {self.condition}", "condition", label=self.condition))
        notes += [seed_note(name, runner.seed) for name, runner in self.in_hand.runners.items()]
        options = self._rule_options | self._data_options
        sides = self._sides(self.in_hand)
        return Call(interval_test, sides, options, (*notes, *self.in_hand.notes, *self.cautions()))
