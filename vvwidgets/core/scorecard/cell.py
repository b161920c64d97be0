"""One check under one condition: both values, their gap, and what stands in its way."""

from collections.abc import Iterator, Mapping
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
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.figures import Events, Figure
from vvwidgets.core.scorecard.gathering import Gatherer
from vvwidgets.core.scorecard.statistics import statistic_of
from vvwidgets.core.scorecard.weekdays import by_weekday
from vvwidgets.core.selection import label_of

_FEW_UNITS = 5
_UNLIKE = 1.5
_COUNTED = ("count", "share", "binary")
_IS_FIXED = "Every {} of the model gives the same value. Check that they use different seeds."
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


def _figure(events: Events | None, side: Gatherer) -> Figure | None:
    statistic = statistic_of(side.check)
    if events is None or not (len(events.values) or statistic.is_for_each_run):
        return None
    return statistic.figure(events, side.check)


def _is_exact(figure: Figure, side: Gatherer) -> bool:
    """Runs that differ show a spread, whatever was said of the model."""
    return (side.log.n_series < 2 and not side.log.period) or is_constant(figure.pseudo)


def _shortage(figure: Figure, side: Gatherer) -> str:
    name = side.log.name
    if figure.obstacle:
        return f"The {name} has {figure.obstacle}."
    if len(figure.units) > 1:
        return ""
    said = f"The {name} has only 1 {side.noun} here, and it takes at least 2 to tell how they vary."
    return said + _IF_DETERMINISTIC if name == "model" else said


def against_figures(cell: Cell, side: Gatherer, *, is_exact: bool) -> Cell:
    """Compare the model with the check's own reference figure."""
    given = side.check.reference
    if isinstance(given, Mapping):
        given = {label_of(key): value for key, value in given.items()}.get(cell.label)
    figure, reference = _figure(cell.events[0], side), None if given is None else of_side(given)
    cell = replace(
        cell, values=(figure.value if figure else np.nan, reference.value if reference else np.nan)
    )
    if figure is None or reference is None:
        lacking = "are no rows for this in the model" if reference else "is no figure for this"
        return replace(cell, obstacle=f"There {lacking}.")
    if is_exact and _is_exact(figure, side):
        # With nothing left to chance, a spread of 0 makes the difference itself decide.
        model = Estimate(figure.value, 2 if reference.is_exact else np.inf)
        return replace(cell, gap=Gap(model, reference))
    if shortage := _shortage(figure, side):
        return replace(cell, obstacle=shortage)
    gap = Gap(figure.estimate, reference)
    obstacle = (
        _IS_FIXED.format(side.noun) + _IF_DETERMINISTIC
        if is_constant(figure.pseudo) and figure.scale not in _COUNTED
        else ""
    )
    return replace(
        cell, gap=gap, obstacle=obstacle, doubts=(*cell.doubts, *_doubts(gap, [(side, figure)]))
    )


def compared(cell: Cell, sides: list[Gatherer], *, paired: bool, is_exact: bool) -> Cell:
    found = [_figure(events, side) for events, side in zip(cell.events, sides, strict=True)]
    (model, reference), (first, second) = cell.events, found
    if not (model and reference and first and second):
        lacking = " and the ".join(s.log.name for s, f in zip(sides, found, strict=True) if not f)
        values = first.value if first else np.nan, second.value if second else np.nan
        return replace(
            cell, values=values, obstacle=f"There are no rows for this in the {lacking}."
        )
    check, statistic = sides[1].check, statistic_of(sides[1].check)
    if not paired and all(statistic_of(s.check).is_linear and s.log.is_dated for s in sides):
        first, second = by_weekday([first, second], [model.weekdays, reference.weekdays])
        if first.fitted or second.fitted:
            sides[1].facts["Weekdays"] = (
                "The days follow a weekly pattern, so each weekday has the same weight."
            )
    cell = replace(cell, values=(first.value, second.value))
    is_exact = is_exact and not (paired or statistic.pairs_rows) and _is_exact(first, sides[0])
    sampled = list(zip(sides, (first, second), strict=True))[is_exact:]
    if shortage := next(filter(None, (_shortage(figure, side) for side, figure in sampled)), ""):
        return replace(cell, obstacle=shortage)
    try:
        gap = _gap(model, reference, first, second, check, paired)
    except InputError as undefined:
        return replace(cell, obstacle=str(undefined))
    if is_exact:
        gap = replace(gap, model=Estimate(gap.model.value))
    elif not (paired or statistic.gap):
        gap = _in_like_units(gap, model, reference, sides)
    obstacle = SAME_DATA if _are_copies(model, reference, first, second, sides) else ""
    for (side, figure), events in zip(sampled, (model, reference)[is_exact:], strict=True):
        is_fixed = statistic.is_smooth and side.log.runs and is_constant(figure.pseudo)
        if is_fixed and not paired and len(events.values) and not is_constant(events.values):
            said = f"Every {side.noun} of the {side.log.name} gives the same value."
            obstacle = obstacle or said + " Check that they use different seeds." + (
                _IF_DETERMINISTIC if side is sides[0] else ""
            )
    obstacle = obstacle or _other_question([model, reference], [first, second], sides)
    return replace(cell, gap=gap, obstacle=obstacle, doubts=(*cell.doubts, *_doubts(gap, sampled)))


def _other_question(events: list[Events], figures: list[Figure], sides: list[Gatherer]) -> str:
    """Say so if the check answers another question than the one that was surely meant."""
    statistics = [statistic_of(side.check) for side in sides]
    if not any(one.needs_measure for one in statistics):
        are_totals = [len(side.log.table) == side.log.n_runs for side in sides]
        if any(are_totals) and not all(are_totals):
            side = sides[are_totals.index(True)]
            return (
                f"The {side.log.name} has one row for each {side.noun}, so counting its rows says "
                "nothing. Set the other side's count against its total, with "
                + setting("statistic", ("count", "total")[:: 1 if are_totals[1] else -1])
                + "."
            )
    is_share = all("equals" in one.takes for one in statistics) and sides[1].check.where
    if is_share and all(figure.value == 1 for figure in figures):
        kept = [
            len(own.values) / len(side.log.table) for own, side in zip(events, sides, strict=True)
        ]
        if max(kept) > _UNLIKE * min(kept):
            return (
                "Every row that the filter keeps counts towards this share, though it keeps "
                f"{text.percent(kept[0])} of the model's rows and {text.percent(kept[1])} of the "
                "reference's. To compare those, take the share of the filter's own column."
            )
    return ""


def _in_like_units(gap: Gap, model: Events, reference: Events, sides: list[Gatherer]) -> Gap:
    """The guard pools the sides' spreads, which is fair only for units of one size."""
    size = units.relative_size([side.log for side in sides])
    if all(side.is_timed and statistic_of(side.check).takes == ("per",) for side in sides):
        ours, theirs = (
            len(e.values) / len(e.present) if e.watched is None else e.watched[e.possible].mean()
            for e in (model, reference)
        )
        size = float(ours / theirs)
    elif any(statistic_of(side.check).takes == ("per",) for side in sides):
        size = 1.0
    if size > _UNLIKE:
        return replace(gap, model=gap.model.in_shorter_units(size))
    return (
        replace(gap, reference=gap.reference.in_shorter_units(1 / size))
        if size < 1 / _UNLIKE
        else gap
    )


def _are_copies(
    model: Events, reference: Events, first: Figure, second: Figure, sides: list[Gatherer]
) -> bool:
    ours, theirs = (statistic_of(side.check) for side in sides)
    if not (ours.needs_measure and theirs.needs_measure):
        is_enough = not sides[0].paired and len(first.pseudo) >= 2 * _FEW_UNITS
        return is_enough and share_values(first.pseudo, second.pseudo)
    if sides[0].paired:
        # A step that always takes as long, or a category that is always foreseen, is no copy.
        return np.array_equal(model.values, reference.values) and not is_constant(model.values)
    return model.shares_values_with(reference)


def _doubts(gap: Gap, sampled: list[tuple[Gatherer, Figure]]) -> Iterator[str]:
    for side, figure in sampled:
        if (n := len(figure.units)) < _FEW_UNITS:
            few = text.count(n, side.noun)
            yield f"The {side.log.name} has only {few} here, too few to show a long tail."
    if any(s.memory_evidence >= CLEAR and s.runs < _FEW_UNITS * s.memory for _, s in gap.sampled):
        yield _CORRELATED


def _gap(
    model: Events, reference: Events, first: Figure, second: Figure, check: Check, paired: bool
) -> Gap:
    if own_gap := statistic_of(check).gap:
        return own_gap(model, reference, check)
    pairs = (
        of_units(first.pseudo - second.pseudo, first.value - second.value, "free")
        if paired
        else None
    )
    return Gap(first.estimate, second.estimate, pairs)
