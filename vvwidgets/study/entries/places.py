"""Where a piece of evidence holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import and_
from typing import Any

from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.selection import Selection


@dataclass(frozen=True)
class Place:
    """The analyst's `label`, the `selection` of both sides, and what only one side was given."""

    label: str = ""
    selection: Selection = field(default_factory=Selection)
    one_sided: tuple[tuple[str, Selection], ...] = ()

    @classmethod
    def of(cls, label: str, sides: Mapping[str, Any], where: Any = None) -> "Place":
        found = {side: _selection(data) for side, data in sides.items()}
        filtered = {side: set(chosen.filters) for side, chosen in found.items() if chosen.filters}
        shared = set.intersection(*filtered.values()) if filtered else set()
        grouping = sorted({group for chosen in found.values() for group in chosen.grouping})
        rest = {side: Selection(tuple(sorted(own - shared))) for side, own in filtered.items()}
        return cls(
            label,
            Selection(tuple(shared), tuple(grouping)) & Selection.of(where),
            tuple((side, own) for side, own in rest.items() if own.filters),
        )

    def narrowed(self, selection: Selection) -> "Place":
        return replace(self, selection=self.selection & selection)

    @property
    def filters(self) -> str:
        own = (f"{selection} for the {side}" for side, selection in self.one_sided)
        return ", ".join(filter(None, (str(self.selection), *own)))

    def __str__(self) -> str:
        """The analyst's label never hides the filter that was really applied."""
        return ", ".join(dict.fromkeys(filter(None, (self.label, self.filters))))


def _selection(data: Any) -> Selection:
    if isinstance(data, Mapping):
        return reduce(and_, map(_selection, data.values()), Selection())
    return provenance_of(data).selection


def listed_places(places: Iterable[Place], everywhere: str = "") -> str:
    """Name a column once where the places differ in nothing else, as in "site is a or b"."""
    distinct = list(dict.fromkeys(places))
    columns = [place.selection.columns for place in distinct]
    for column in sorted(set.intersection(*columns)) if len(distinct) > 1 else ():
        rests = {replace(p, selection=p.selection.without(column)) for p in distinct}
        if len(rests) == 1:
            labels = (x for p in distinct for c, v in p.selection.filters if c == column for x in v)
            merged = Selection(((column, tuple(dict.fromkeys(labels))),))
            return str(rests.pop().narrowed(merged))
    return "; ".join(filter(None, (str(place) or everywhere for place in distinct)))


def aside(condition: str) -> str:
    return f" ({condition})" if condition else ""
