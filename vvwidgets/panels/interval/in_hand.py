"""The observations that an interval panel has in hand."""

from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError, require_number
from vvwidgets.core.notes import coded
from vvwidgets.core.observations.samples import Summary, is_analytic, merge, summarize
from vvwidgets.core.observations.values import NanPolicy, as_series, complete_series, unwrapped
from vvwidgets.core.provenance import noted, provenance_of, unlabelled
from vvwidgets.simulate.replications import Runnable

SIDES = ("model", "reference")


@dataclass(frozen=True)
class Runner:
    """A side that can be run for more observations, and the number of its next run."""

    model: Runnable
    seed: int
    next_run: int = 0


@dataclass(frozen=True, eq=False)
class InHand:
    """Each side as an array, a Series (which pairs by index), a Summary, a number or None."""

    sides: dict[str, Any]
    runners: dict[str, Runner] = field(default_factory=dict)
    is_published: bool = False
    notes: tuple[str, ...] = ()
    is_example: bool = False

    def replaced(self, entered: dict[str, Any]) -> "InHand":
        checked = {name: _checked(name, data) for name, data in entered.items()}
        runners = {name: runner for name, runner in self.runners.items() if name not in entered}
        kept = [name for name in SIDES if name not in entered]
        if kept and isinstance(self.sides["reference"], float):
            # A summary of paired differences, against 0, is neither side of new data.
            return InHand(dict.fromkeys(SIDES) | checked)
        notes = tuple(
            note
            for note in self.notes
            if (about := coded(note, "side")) and about.values["name"] in kept
        )
        return InHand(self.sides | checked, runners, False, notes, self.is_example and bool(kept))

    def extended(self, further: dict[str, Any], nan_policy: NanPolicy) -> "InHand":
        joined = {
            name: _joined(name, self.sides[name], _checked(name, data), nan_policy)
            for name, data in further.items()
        }
        return replace(self, sides=self.sides | joined, is_published=False)

    def after_runs(self, name: str, runs: pd.DataFrame) -> "InHand":
        if runs.shape[1] > 1:
            raise InputError(
                f"The {name} returns {', '.join(map(str, runs.columns))}, and this test takes one "
                f"output. Pass, say, lambda rng: run(rng)[{runs.columns[0]!r}]."
            )
        runner = replace(self.runners[name], next_run=self.runners[name].next_run + len(runs))
        grown = self.extended({name: as_series(name, runs).to_numpy()}, "raise")
        return replace(grown, runners=self.runners | {name: runner})


def _checked(name: str, data: Any) -> Any:
    if isinstance(data, Summary):
        return data
    if is_analytic(data):
        return require_number(name, data)
    data = unwrapped(data)
    series = noted(as_series(name, data).copy(), provenance_of(data))
    return series if isinstance(data, pd.Series | pd.DataFrame) else unlabelled(series)


def _joined(name: str, earlier: Any, further: Any, nan_policy: NanPolicy) -> Any:
    if isinstance(earlier, float):
        # The 0 that a summary of paired differences is tested against.
        if isinstance(further, float) and further == earlier:
            return earlier
        raise InputError("Only a summary of the differences is in hand, so add another summary.")
    if isinstance(further, float):
        further = np.array([further])
    if earlier is None:
        return further
    if isinstance(earlier, Summary) or isinstance(further, Summary):
        first, second = (
            part if isinstance(part, Summary) else complete_series(name, part, nan_policy)[0].values
            for part in (earlier, further)
        )
        if not isinstance(second, Summary) and not len(second):
            return first
        return merge(first if isinstance(first, Summary) else summarize(name, first), second)
    both = (*provenance_of(earlier).cautions, *provenance_of(further).cautions)
    cautions = tuple(dict.fromkeys(both))
    if not isinstance(earlier, pd.Series):
        return unlabelled(noted(pd.Series(np.concatenate([earlier, further])), cautions=cautions))
    if not isinstance(further, pd.Series):
        taken = set(earlier.index)
        free = (label for k in count(1) if (label := f"added {k}") not in taken)
        further = pd.Series(further, list(islice(free, len(further))))
    return noted(pd.concat([earlier, further]), cautions=cautions)
