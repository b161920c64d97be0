"""The lines of the menu of statistics, and what choosing one does to a check."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from vvwidgets.core.errors import InputError
from vvwidgets.core.scorecard.check import Check, measures_of, sides_of
from vvwidgets.core.scorecard.statistics import STATISTICS, statistic_of
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.panels.wordings import AGAINST_TOTALS

Choice: TypeAlias = tuple[Any, str | None]
"""A statistic, and the field of a check that this way of asking it rests on."""

_WAYS = {"equals": "Share of a category", "between": "Number between two times"}


def choices(*, has_reference: bool) -> dict[Choice, str]:
    found: dict[Choice, str] = {}
    for one in (one for one in STATISTICS.values() if has_reference or not one.gap):
        for way in one.thresholds if one.needs_threshold else [None]:
            found[one.name, way] = f"{one.menu or one.words.capitalize()} {way or ''}".strip()
        found |= {(one.name, way): _WAYS[way] for way in one.takes if way in _WAYS}
        if has_reference and not one.needs_measure:
            found |= {(both, None): label for both, label in AGAINST_TOTALS.items()}
    return found


def choice_of(check: Check) -> Choice:
    if isinstance(check.statistic, tuple):
        return check.statistic, None
    statistic = statistic_of(check)
    ways = [*(statistic.thresholds if statistic.needs_threshold else ()), "between"]
    given = (way for way in ways if getattr(check, way) is not None)
    return statistic.name, next(given, "equals" if "equals" in statistic.takes else None)


def offered(columns: Columns, choice: Choice) -> list[list[Any]]:
    """Return the columns that each side could give."""
    return columns.categories if choice[1] == "equals" else columns.measures


def for_sides(both: Sequence[Any]) -> Any:
    return both[0] if both[0] == both[-1] else tuple(both)


def fitting(kept: Sequence[Any], names: Sequence[list[Any]]) -> list[Any]:
    """Keep each side's column if it is on offer, or else prefer one that the sides share."""
    shared = [key for key in names[0] if key in names[-1]]
    return [
        key if key in own else next(iter(shared or own), None)
        for key, own in zip(kept, names, strict=False)
    ]


def changes_for(old: Check, choice: Choice, columns: Columns) -> dict[str, Any]:
    """Return the fields with which a check asks this statistic at once."""
    name, way = choice
    entries = [STATISTICS[own] for own in (name if isinstance(name, tuple) else [name] * 2)]
    measures = fitting(measures_of(old), offered(columns, choice)[: len(columns.sides)])
    changes: dict[str, Any] = dict.fromkeys(("above", "below", "equals", "between"))
    if way == "between":
        stays = [sides_of(old)[at].between or columns.likely_stay(at) for at in columns.sides]
        changes["between"], measures = for_sides(stays), [None]
    elif isinstance(name, tuple):
        measures = [k if e.needs_measure else None for k, e in zip(measures, entries, strict=True)]
    elif None in measures and entries[0].needs_measure:
        kind = "categories" if way == "equals" else "numbers"
        raise InputError(f"The {columns.logs[measures.index(None)].name} has no column of {kind}.")
    if way in ("above", "below"):
        # A share needs some threshold. This one is in its name, and in a box to change it.
        typical = columns.logs[columns.sides[-1]].table[measures[-1]].fillna(0).mean()
        given = old.above, old.below, float(f"{typical:.2g}")
        changes[way] = next(value for value in given if value is not None)
    per = old.per if "per" in entries[0].takes else None
    return changes | {"statistic": name, "measure": for_sides(measures), "per": per}
