"""One check under one condition: both values, their gap, and what stands in its way."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.guard.estimates import CLEAR, of_units
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.guard.samples import SAME_DATA, share_values
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.values import is_constant
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.figures import Events, Figure
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.statistics import statistic_of

_FEW_UNITS = 5
_MATERIAL_MEMORY = 1.5
_CORRELATED = Note(
    "Successive observations resemble each other. The interval allows for that, but only roughly.",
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


def compared(cell: Cell, logs: list[Log], check: Check, paired: bool) -> Cell:
    statistic = statistic_of(check)
    is_total = statistic.is_for_each_run
    events = [side if side and (len(side.values) or is_total) else None for side in cell.events]
    figures = [side and statistic.figure(side, check) for side in events]
    values = [figure.value if figure else np.nan for figure in figures]
    cell = replace(cell, values=(values[0], values[1]))
    (model, reference), (first, second) = events, figures
    if not (model and reference and first and second):
        lacking = " and the ".join(
            log.name for log, side in zip(logs, events, strict=True) if not side
        )
        return replace(cell, obstacle=f"There are no rows for this in the {lacking}.")
    for log, figure in zip(logs, (first, second), strict=True):
        if figure.obstacle:
            return replace(cell, obstacle=f"The {log.name} has {figure.obstacle}.")
        if len(figure.units) < 2:
            return replace(
                cell,
                obstacle=(
                    f"The {log.name} has only 1 {log.noun} here, and it takes at least 2 to tell "
                    "how much they vary."
                ),
            )
    try:
        gap = _gap(model, reference, first, second, check, paired)
    except InputError as undefined:
        return replace(cell, obstacle=str(undefined))
    if not statistic.needs_measure:
        is_same = (
            not paired
            and share_values(first.pseudo, second.pseudo)
            and len(first.pseudo) >= 2 * _FEW_UNITS
        )
    elif paired or statistic.pairs_rows:
        is_same = np.array_equal(model.values, reference.values)
    else:
        is_same = model.shares_values_with(reference)
    obstacle, doubts = SAME_DATA if is_same else "", list(cell.doubts)
    for log, side, figure in zip(logs, (model, reference), (first, second), strict=True):
        if (
            statistic.is_smooth
            and log.runs
            and not paired
            and is_constant(figure.pseudo)
            and len(side.values)
            and not is_constant(side.values)
        ):
            obstacle = obstacle or (
                f"Every {log.noun} of the {log.name} gives the same value. Check that they "
                "use different seeds."
            )
        if len(figure.units) < _FEW_UNITS:
            doubts.append(
                f"The {log.name} has only {text.count(len(figure.units), log.noun)} here, too "
                "few to show a long tail."
            )
    if any(
        side.memory > _MATERIAL_MEMORY and side.memory_evidence >= CLEAR for _, side in gap.sampled
    ):
        doubts.append(_CORRELATED)
    return replace(cell, gap=gap, obstacle=obstacle, doubts=tuple(doubts))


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
