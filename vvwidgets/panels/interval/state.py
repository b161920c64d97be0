"""The interval panel's settings and data, and the results that follow from them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from vvwidgets.core import text
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError, require_count, require_number
from vvwidgets.core.interval.acceptance import Method
from vvwidgets.core.interval.decision import (
    Beta,
    IntervalResult,
    interval_test,
    judge,
    require_beta,
)
from vvwidgets.core.interval.difference import MeanDifference, mean_difference
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import Summary, size_of
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.data.selection import Loaded
from vvwidgets.examples import published
from vvwidgets.panels import settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.interval import words as interval_text
from vvwidgets.panels.interval.in_hand import SIDES, InHand
from vvwidgets.simulate.replications import ReplicationError, ReplicationInterrupt, replicate
from vvwidgets.study.submission import Submission

_TEST_SETTINGS = (
    "paired",
    "equal_var",
    "model_kind",
    "reference_kind",
    "model_value",
    "reference_value",
)
_MOST_UNDONE = 20


def _check_beta(name: str, value: Any) -> Beta:
    ends = require_beta(value)
    return ends if hasattr(value, "__len__") else ends[0]


class IntervalState(Panel[IntervalResult]):
    """The part of `IntervalPanel` that has no controls."""

    step = settings.count(0, 0, 5)
    lower = settings.limit(published.LOWER)
    upper = settings.limit(published.UPPER)
    percent = settings.flag()
    beta: settings.Setting[Beta] = settings.Setting(0.05, _check_beta)
    n_model = settings.optional(partial(require_count, minimum=2))
    n_reference = settings.optional(partial(require_count, minimum=2))
    paired = settings.flag()
    equal_var = settings.flag(True)
    method: settings.Setting[Method] = settings.choice("sargent", "tost")
    model_kind = settings.choice("simulation", "analytic")
    reference_kind = settings.choice("system", "simulation", "analytic")
    model_value = settings.optional(require_number)
    reference_value = settings.optional(require_number)
    measure = settings.label()
    unit = settings.label()
    condition = settings.label()

    def __init__(self, nan_policy: NanPolicy) -> None:
        super().__init__()
        self._nan_policy = nan_policy
        self._in_hand = InHand(dict.fromkeys(SIDES))
        self._earlier: list[tuple[InHand, dict[str, Any]]] = []
        self._comparisons: dict[object, MeanDifference] = {}
        self._first_seen: tuple[dict[str, str], str] | None = None
        self._loaded_column = ""

    def add_observations(
        self,
        *,
        model: ArrayLike | Summary | None = None,
        reference: ArrayLike | Summary | None = None,
    ) -> None:
        """Add further observations, or a `Summary` of them, to those in hand.

        If they are refused, nothing changes.
        """
        given = {"model": model, "reference": reference}
        further = {name: data for name, data in given.items() if data is not None}
        with self._edit():
            if not further:
                raise InputError("Give further observations for the model, the reference or both.")
            for name in further.keys() - self._sampled_sides:
                raise InputError(f"The {name} is an analytic value, so it takes no observations.")
            if self.paired and isinstance(self._in_hand.sides["reference"], float):
                further.setdefault("reference", 0.0)
            elif self.paired:
                self._require_whole_pairs(model, reference)
            self._commit(self._in_hand.extended(further, self._nan_policy))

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
    def _sampled_sides(self) -> list[str]:
        return [name for name in SIDES if getattr(self, f"{name}_kind") != "analytic"]

    def _sides(self, in_hand: InHand) -> dict[str, Any]:
        sides = {}
        for name in SIDES:
            is_sampled = name in self._sampled_sides
            sides[name] = in_hand.sides[name] if is_sampled else getattr(self, f"{name}_value")
            if sides[name] is None:
                raise InputError(
                    f"The {name} has no observations yet. Enter them at step 2."
                    if is_sampled
                    else f"Type the {name}’s analytic value at step 0."
                )
        return sides

    @property
    def _data_options(self) -> dict[str, Any]:
        paired = self.paired and len(self._sampled_sides) == 2
        return {"paired": paired, "equal_var": self.equal_var, "nan_policy": self._nan_policy}

    @property
    def _rule_options(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("lower", "upper", "beta", "method", "percent")
        }

    def _comparison(self, in_hand: InHand) -> MeanDifference:
        """Summarize and check the data once, not at every step of a slider."""
        key = (in_hand, self._nan_policy, *(getattr(self, name) for name in _TEST_SETTINGS))
        if key not in self._comparisons:
            comparison = mean_difference(**self._sides(in_hand), **self._data_options)
            self._comparisons = dict(list(self._comparisons.items())[-2:]) | {key: comparison}
        return self._comparisons[key]

    @property
    def _planning_data(self) -> InHand:
        """The data of steps 1 to 4. The published case has its further runs in store for step 5."""
        return _PUBLISHED_INITIAL if self._in_hand.is_published else self._in_hand

    def _tested(self) -> IntervalResult:
        data = self._in_hand if self.step == 5 else self._planning_data
        return judge(self._comparison(data), **self._rule_options)

    def _projected(self, result: IntervalResult) -> IntervalPlan:
        sizes = {name: getattr(self, f"n_{name}") for name in self._sampled_sides}
        return result.with_sample_sizes(**sizes)

    def _sizes(self, in_hand: InHand) -> dict[str, int | None]:
        try:
            comparison = self._comparison(in_hand)
        except InputError:
            return dict.fromkeys(SIDES)
        if comparison.pairs is not None:
            return dict.fromkeys(SIDES, comparison.pairs.n)
        return {name: size_of(getattr(comparison, name)) for name in SIDES}

    def _plan_no_more(self) -> None:
        self.n_model, self.n_reference = self._sizes(self._in_hand).values()

    def _setting_changed(self, name: str) -> None:
        if name in _TEST_SETTINGS and name != "equal_var":
            self._plan_no_more()
        elif name in ("n_model", "n_reference") and self._data_options["paired"]:
            self.n_model = self.n_reference = getattr(self, name)

    def _commit(self, in_hand: InHand, *, check: bool = True) -> None:
        if check and all(in_hand.sides[name] is not None for name in self._sampled_sides):
            self._comparison(in_hand)
        undone = {name: getattr(self, name) for name in self._undone_settings}
        self._earlier = [*self._earlier[1 - _MOST_UNDONE :], (self._in_hand, undone)]
        self._in_hand = in_hand
        for name, n in self._sizes(in_hand).items():
            if n is not None and n > (getattr(self, f"n_{name}") or 0):
                setattr(self, f"n_{name}", n)

    _undone_settings = (
        "paired",
        "equal_var",
        "reference_kind",
        "_loaded_column",
        "measure",
        "condition",
        "n_model",
        "n_reference",
    )

    def _replace_data(self, entered: dict[str, Any]) -> None:
        from_example = self._in_hand.is_published
        # No side of the published case may linger beside a user's own data.
        base = InHand(dict.fromkeys(SIDES)) if from_example else self._in_hand
        self._commit(base.replaced(entered))
        if "reference" in entered and "reference" in base.runners:
            self.reference_kind = "system"
        self._plan_no_more()
        if from_example:
            self._first_seen = None
            self.measure = "" if self.measure == published.MEASURE else self.measure
            self.condition = "" if self.condition == published.CONDITION else self.condition

    @property
    def _is_example(self) -> bool:
        return self._in_hand.is_example

    def _submission(self) -> Submission:
        return replace(
            super()._submission(),
            technique="model comparison" * (self.reference_kind == "simulation"),
            condition=self.condition,
            cautions=self._cautions(),
        )

    def _sides_to_load(self) -> list[str]:
        return self._sampled_sides

    def _accept(self, loaded: Loaded) -> None:
        # Undo can bring back data whose missing values were to be left out.
        omits = self._nan_policy == "omit"
        super()._accept(replace(loaded, nan_policy="omit") if omits else loaded)

    def _take_loaded(self, loaded: Loaded) -> None:
        before = self.paired
        self.paired = loaded.paired
        try:
            self._replace_data(loaded.data)
        except InputError:
            self.paired = before
            raise
        self._earlier[-1][1]["paired"] = before
        self._in_hand = replace(self._in_hand, notes=loaded.notes, is_example=loaded.is_example)
        column = str(next(iter(loaded.data.values())).name)
        if self.measure in ("", self._loaded_column):  # A name that the user typed stays.
            self.measure = column
        self._loaded_column = column

    def _undo(self) -> None:
        self._in_hand, undone = self._earlier.pop()
        for name, value in undone.items():
            setattr(self, name, value)

    def _runs_wanted(self) -> dict[str, int]:
        """The runs that would fulfil the plan, for each side that can be run."""
        sizes = self._sizes(self._in_hand)
        return {
            name: missing
            for name in self._in_hand.runners
            if name in self._sampled_sides
            and (missing := (getattr(self, f"n_{name}") or 0) - (sizes[name] or 0)) > 0
        }

    def _run(self, wanted: dict[str, int], progress: bool | Callable[[int, int], None]) -> None:
        in_hand = self._in_hand
        try:
            for name, n in wanted.items():
                runner = in_hand.runners[name]
                numbers = range(runner.next_run, runner.next_run + n)
                try:
                    runs = replicate(runner.model, numbers, rng=runner.seed, progress=progress)
                except (ReplicationError, ReplicationInterrupt) as stopped:
                    if len(stopped.runs):
                        in_hand = in_hand.after_runs(name, stopped.runs)
                    raise
                in_hand = in_hand.after_runs(name, runs)
        finally:
            if in_hand is not self._in_hand:
                self._commit(in_hand, check=False)

    def _choices(self) -> dict[str, str]:
        """The settings that should be fixed before a verdict is seen."""
        sign = "%" * self.percent
        return {
            "L": text.exact(self.lower) + sign,
            "U": text.exact(self.upper) + sign,
            "β": interval_text.beta_in_words(require_beta(self.beta)),
            "the method": self.method,
            "the test": self._comparison(self._in_hand).test_name,
        }

    def _leftovers(self) -> list[str]:
        """Say which of the published case's choices now apply to a user's own data."""
        if self._in_hand.is_published or not any(data.is_published for data, _ in self._earlier):
            return []
        left = ["the range (step 0)"] * (
            (self.lower, self.upper) == (published.LOWER, published.UPPER)
        )
        left += ["β = 0.4 (step 3), where 0.05 is usual"] * (self.beta == published.BETA)
        return [f"Still as in the paper’s example: {' and '.join(left)}."] * bool(left)

    def _cautions(self) -> tuple[str, ...]:
        cautions = self._leftovers()
        sizes = self._sizes(self._in_hand)
        nouns = {name: f"{name} observations" for name in SIDES}
        short = [
            f"{n:,} of {planned:,} {noun}"
            for name, noun in (
                {"model": "pairs"} if self._data_options["paired"] else nouns
            ).items()
            if (n := sizes[name]) and n < (planned := getattr(self, f"n_{name}") or 0)
        ]
        if short:
            cautions.append(
                f"Fewer were collected than planned: {' and '.join(short)}. "
                "The verdict and its risks rest only on those in hand."
            )
        if self._first_seen is not None:
            before, verdict = self._first_seen
            changes = [
                f"{name} from {before[name]} to {now}"
                for name, now in self._choices().items()
                if now != before[name]
            ]
            if changes:
                cautions.append(
                    f"Changed after the verdict “{verdict}” was seen: {'; '.join(changes)}. The "
                    "stated risks hold only for choices made beforehand, so report the change."
                )
        return tuple(cautions)

    def _compute(self) -> IntervalResult:
        return judge(self._comparison(self._in_hand), **self._rule_options)

    def _call(self) -> Call[IntervalResult]:
        labels = {"Measure": self.measure, "Unit": self.unit, "Condition": self.condition}
        notes = [f"{name}: {label}" for name, label in labels.items() if label]
        notes += [
            f"The {name}'s data include {runner.next_run} recorded runs (rng={runner.seed})."
            for name, runner in self._in_hand.runners.items()
        ]
        options = self._rule_options | self._data_options
        return Call(
            interval_test,
            self._sides(self._in_hand),
            options,
            (*notes, *self._in_hand.notes, *self._cautions()),
        )


_PUBLISHED_INITIAL = InHand(dict(zip(SIDES, published.INITIAL, strict=True)))
