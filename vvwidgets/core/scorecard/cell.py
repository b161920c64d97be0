"""One check under one condition: both values, their gap, and what stands in its way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard.estimates import CLEAR, Estimate, of_side, of_units
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.samples import SAME_DATA, share_values
from vvwidgets.core.notes import Note, setting
from vvwidgets.core.observations.values import is_constant
from vvwidgets.core.scorecard import units
from vvwidgets.core.scorecard.check import given_under
from vvwidgets.core.scorecard.figures import Events, Figure
from vvwidgets.core.scorecard.gathering import Gatherer
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.core.scorecard.statistics import Statistic
from vvwidgets.core.scorecard.weekdays import by_weekday

_FEW_UNITS = 5
_UNLIKE = 1.5
_COUNTED = ("count", "share", "binary")
_WEEKLY = "The days follow a weekly pattern, so each weekday has the same weight."
_IF_DETERMINISTIC = " If it has no randomness, say so with " + setting("deterministic", True) + "."
_CORRELATED = Note(
    "Successive observations resemble each other so much that they are worth fewer than "
    f"{_FEW_UNITS} independent ones. That is too few for the interval to allow for it.",
    "correlated",
)


@dataclass(frozen=True, eq=False)
class Cell:
    """One check under one condition. With no `gap`, the `obstacle` says why there is none."""

    label: str
    parts: tuple[Any, ...]
    events: tuple[Events | None, Events | None] = (None, None)
    values: tuple[float, float] = (np.nan, np.nan)
    gap: Gap | None = None
    obstacle: str = ""
    doubts: tuple[str, ...] = ()
    category: str | None = None


@dataclass(eq=False)
class _Side:
    gatherer: Gatherer
    events: Events
    figure: Figure

    @property
    def log(self) -> Log:
        return self.gatherer.log

    @property
    def statistic(self) -> Statistic:
        return self.gatherer.statistic


def compared(cell: Cell, gatherers: list[Gatherer], *, is_deterministic: bool) -> Cell:
    """Compare the model with the reference's rows, or if it is alone, with the check's figure."""
    sides = [
        _Side(own, events, own.statistic.figure(events, own.check))
        for own, events in zip(gatherers, cell.events, strict=False)
        if events and (len(events.values) or own.statistic.is_for_each_run)
    ]
    _balance_weekdays(sides)
    values = {side.log.name: side.figure.value for side in sides}
    given = given_under(gatherers[0].check.reference, cell.label)
    if published := None if given is None else of_side(given):
        values["reference"] = published.value
    cell = replace(cell, values=(values.get("model", np.nan), values.get("reference", np.nan)))
    if len(gatherers) == 1 and not published:
        return replace(cell, obstacle="There is no figure for this.")
    if lacking := " and the ".join(name for name in SIDES if name not in values):
        return replace(cell, obstacle=f"There are no rows for this in the {lacking}.")
    is_exact = is_deterministic and _is_exact(sides[0])
    sampled = sides[1:] if is_exact else sides
    if shortage := next(filter(None, map(_shortage, sampled)), ""):
        return replace(cell, obstacle=shortage)
    try:
        gap = Gap(sides[0].figure.estimate, published) if published else _gap(*sides)
    except InputError as undefined:
        return replace(cell, obstacle=str(undefined))
    if is_exact:
        # With nothing left to chance, a spread of 0 makes the difference itself decide.
        gap = replace(gap, model=Estimate(gap.model.value, 2 if gap.reference.is_exact else np.inf))
    elif not (published or gatherers[0].paired or sides[1].statistic.gap):
        gap = _in_like_units(gap, sides)
    obstacle = next(filter(None, _obstacles(sides, sampled)), "")
    return replace(cell, gap=gap, obstacle=obstacle, doubts=(*cell.doubts, *_doubts(gap, sampled)))


def _balance_weekdays(sides: list[_Side]) -> None:
    if sum(s.statistic.is_linear and s.log.is_dated and not s.gatherer.paired for s in sides) < 2:
        return
    figures = by_weekday([side.figure for side in sides], [side.events.weekdays for side in sides])
    sides[0].figure, sides[1].figure = figures
    if any(figure.fitted for figure in figures):
        sides[1].gatherer.facts["Weekdays"] = _WEEKLY


def _is_exact(model: _Side) -> bool:
    """Runs that differ show a spread, whatever was said of the model."""
    is_one_run = model.log.n_series < 2 and not model.log.period
    return not model.gatherer.paired and (is_one_run or is_constant(model.figure.pseudo))


def _shortage(side: _Side) -> str:
    name, noun = side.log.name, side.gatherer.noun
    if side.figure.obstacle:
        return f"The {name} has {side.figure.obstacle}."
    if len(side.figure.units) > 1:
        return ""
    said = f"The {name} has only 1 {noun} here, and it takes at least 2 to tell how they vary."
    return said + _IF_DETERMINISTIC if name == "model" else said


def _gap(model: _Side, reference: _Side) -> Gap:
    if own_gap := reference.statistic.gap:
        return own_gap(model.events, reference.events, reference.gatherer.check)
    first, second, pairs = model.figure, reference.figure, None
    if model.gatherer.paired:
        pairs = of_units(first.pseudo - second.pseudo, first.value - second.value, "free")
    return Gap(first.estimate, second.estimate, pairs)


def _in_like_units(gap: Gap, sides: list[_Side]) -> Gap:
    """The guard pools the sides' spreads, which is fair only for units of one size."""
    size = 1.0
    if not any(side.statistic.is_for_each_period for side in sides):
        size = units.relative_size([side.log for side in sides])
    elif all(side.statistic.is_for_each_period and side.gatherer.is_timed for side in sides):
        ours, theirs = (
            len(e.values) / len(e.present) if e.watched is None else e.watched[e.possible].mean()
            for e in (side.events for side in sides)
        )
        size = float(ours / theirs)
    if size > _UNLIKE:
        return replace(gap, model=gap.model.in_shorter_units(size))
    if size < 1 / _UNLIKE:
        return replace(gap, reference=gap.reference.in_shorter_units(1 / size))
    return gap


def _obstacles(sides: list[_Side], sampled: list[_Side]) -> Iterator[str]:
    """Yield the reasons to give no outcome, though there is a gap. The first is the one to tell."""
    if len(sides) == 2 and _are_copies(*sides):
        yield SAME_DATA
    for side in sampled:
        if is_constant(side.figure.pseudo) and _should_vary(side, sides):
            said = f"Every {side.gatherer.noun} of the {side.log.name} gives the same value."
            said += " Check that they use different seeds."
            yield said + _IF_DETERMINISTIC if side is sides[0] else said
    if len(sides) == 2:
        yield _counting_totals(sides) or _sharing_the_filter(sides)


def _are_copies(model: _Side, reference: _Side) -> bool:
    ours, theirs, paired = model.events, reference.events, model.gatherer.paired
    if not (model.statistic.needs_measure and reference.statistic.needs_measure):
        is_enough = not paired and len(model.figure.pseudo) >= 2 * _FEW_UNITS
        return is_enough and share_values(model.figure.pseudo, reference.figure.pseudo)
    if paired:  # A step that always takes as long, or a category always foreseen, is no copy.
        return np.array_equal(ours.values, theirs.values) and not is_constant(ours.values)
    return ours.shares_values_with(theirs)


def _should_vary(side: _Side, sides: list[_Side]) -> bool:
    """Tell whether units that agree must be copies. Against a figure, no other spread helps."""
    if len(sides) == 1:
        return side.figure.scale not in _COUNTED
    is_telling = sides[1].statistic.is_smooth and side.log.runs and not side.gatherer.paired
    return bool(is_telling and len(side.events.values) and not is_constant(side.events.values))


def _counting_totals(sides: list[_Side]) -> str:
    totals = [side for side in sides if len(side.log.table) == side.log.n_runs]
    if len(totals) != 1 or any(side.statistic.needs_measure for side in sides):
        return ""
    meant = tuple("total" if side in totals else "count" for side in sides)
    return (
        f"The {totals[0].log.name} has one row for each {totals[0].gatherer.noun}, so counting its "
        "rows says nothing. Set the other side's count against its total, with "
        + setting("statistic", meant)
        + "."
    )


def _sharing_the_filter(sides: list[_Side]) -> str:
    is_all = all(side.gatherer.is_share and side.figure.value == 1 for side in sides)
    kept = [len(side.events.values) / len(side.log.table) for side in sides]
    if not (is_all and sides[1].gatherer.check.where and max(kept) > _UNLIKE * min(kept)):
        return ""
    return (
        "Every row that the filter keeps counts towards this share, though it keeps "
        f"{text.percent(kept[0])} of the model's rows and {text.percent(kept[1])} of the "
        "reference's. To compare those, take the share of the filter's own column."
    )


def _doubts(gap: Gap, sampled: list[_Side]) -> Iterator[str]:
    for side in sampled:
        if (n := len(side.figure.units)) < _FEW_UNITS:
            few = text.count(n, side.gatherer.noun)
            yield f"The {side.log.name} has only {few} here, too few to show a long tail."
    if any(s.memory_evidence >= CLEAR and s.runs < _FEW_UNITS * s.memory for _, s in gap.sampled):
        yield _CORRELATED
