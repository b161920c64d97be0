"""What is known of some data beside their values. Only this file touches pandas' `attrs`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from vvwidgets.core.selection import Selection

_Data = TypeVar("_Data")


@dataclass(frozen=True)
class Recipe:
    """`options` are keywords of `read_table`. `file` is empty where the data came from no file."""

    file: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Each field is a key of `attrs`. Users know `report`, `cautions`, `unit` and `units`."""

    report: str = ""
    steps: tuple[str, ...] = ()
    """What was done to the rows and their values. The `report` also has the file's layout."""
    cautions: tuple[str, ...] = ()
    unit: str | None = None
    units: Mapping[Any, str] = field(default_factory=dict)
    recipe: Recipe | None = None
    selection: Selection = field(default_factory=Selection)
    rows: int | None = None
    """How many there were at the source, which tells whether row numbers can pair them."""
    filtered_days: Mapping[Any, str] = field(default_factory=dict)
    """The whole days that a filter removed, by column of dates, as day numbers in one text."""
    closes_periods: bool = False
    """Whether each stamp is the end of its period."""
    each: str = ""
    """What one observation is the mean of, if the package took the means."""
    left_out: int = 0
    """The rows with no value that those means left out."""

    def attrs(self) -> dict[str, Any]:
        """Return plain values, since pandas copies and compares them, and saves them as JSON."""
        found = {f.name: getattr(self, f.name) for f in fields(self)}
        found = {name: value for name, value in found.items() if value != getattr(_NOTHING, name)}
        return found | {k: dict(vars(found[k])) for k in ("recipe", "selection") if k in found}

    @classmethod
    def from_attrs(cls, attrs: Mapping[Any, Any]) -> "Provenance":
        found = {f.name: attrs[f.name] for f in fields(cls) if f.name in attrs}
        if "recipe" in found:
            found["recipe"] = Recipe(**found["recipe"])
        if chosen := found.get("selection"):
            filters = tuple((column, tuple(labels)) for column, labels in chosen["filters"])
            found["selection"] = Selection(filters, tuple(chosen["grouping"]))
        return cls(**found)


_NOTHING = Provenance()


def provenance_of(data: object) -> Provenance:
    """Return what is known of a table or a Series. Of anything else, nothing is."""
    return Provenance.from_attrs(getattr(data, "attrs", {}))


def noted(data: _Data, known: Provenance | None = None, /, **changes: Any) -> _Data:
    """Give a table or a Series this provenance, by default its own, with these changes."""
    known = replace(provenance_of(data) if known is None else known, **changes)
    others = {k: v for k, v in data.attrs.items() if k not in vars(_NOTHING)}  # type: ignore[attr-defined]
    data.attrs = others | known.attrs()  # type: ignore[attr-defined]
    return data
