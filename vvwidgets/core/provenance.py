"""What is known of some data beside their values. Only this file touches pandas' `attrs`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from vvwidgets.core.selection import Selection
from vvwidgets.core.witness import Witness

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
    witnesses: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    """What the values were like when each unit was noted, by column. That of `unit` is at ""."""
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
    blanked: tuple[str, ...] = ()
    """The columns in which doubtful values were made missing after reading."""
    assertions: tuple[str, ...] = ()
    """The names of those that a table of runs was checked against."""

    def has_blanked(self, column: str) -> bool:
        """Tell whether some of a column's missing values may be the user's own doing."""
        options = self.recipe.options if self.recipe else {}
        codes = options.get("missing", ())
        codes = codes if isinstance(codes, list | tuple | set) else [codes]
        owners = {str(code).rpartition("=")[0] for code in codes} | set(self.blanked)
        return bool(owners & {"", column} or (owners and column in (options.get("derive") or ())))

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
        lists = ("steps", "cautions", "blanked", "assertions")
        found |= {name: tuple(found[name]) for name in lists if name in found}
        if chosen := found.get("selection"):
            filters = tuple((column, tuple(labels)) for column, labels in chosen["filters"])
            found["selection"] = Selection(filters, tuple(chosen["grouping"]))
        return cls(**found)


_NOTHING = Provenance()


def _column(data: object, name: Any) -> pd.Series | None:
    """Return the values that a unit is about, if they are here. Those of `unit` are named ""."""
    if isinstance(data, pd.Series):
        return data if name in ("", data.name) else None
    if not isinstance(data, pd.DataFrame):
        return None
    # By position, since pandas 2 would keep `data[name]` for later, with the `attrs` of now.
    found = [at for at, key in enumerate(data.columns) if name in ("", key)]
    return data.iloc[:, found[0]] if len(found) == 1 else None


def _holding(known: Provenance, data: object) -> Provenance:
    """Forget the units of values that were rescaled. One that the user wrote since is believed."""
    units: dict[Any, Any] = {"": known.unit, **known.units}
    witnesses = {}
    for name, unit in list(units.items()):
        written = known.witnesses.get(str(name))
        if written and (witness := Witness.from_text(written)).unit == unit:
            if (column := _column(data, name)) is None or witness.recognizes(column):
                witnesses[str(name)] = written
            else:
                del units[name]
    unit = units.pop("", None)
    return replace(known, unit=unit, units=units, witnesses=witnesses)


def _witnessed(known: Provenance, data: object, *, afresh: bool) -> Provenance:
    witnesses = {}
    for name, unit in {"": known.unit, **known.units}.items():
        written = known.witnesses.get(str(name))
        if unit and (afresh or not written) and (column := _column(data, name)) is not None:
            witness = Witness.of(column, unit)
            written = witness.as_text() if witness else None
        if unit and written:
            witnesses[str(name)] = written
    return replace(known, witnesses=witnesses)


def provenance_of(data: object) -> Provenance:
    """Return what is known of a table or a Series, with only the units that still hold."""
    known = Provenance.from_attrs(getattr(data, "attrs", {}))
    return _holding(known, data) if known.witnesses else known


def noted(data: _Data, known: Provenance | None = None, /, **changes: Any) -> _Data:
    """Give a table or a Series this provenance, by default its own, with these changes.

    To give `unit` or `units` is to vouch for them, for the values as they are now.
    """
    known = replace(provenance_of(data) if known is None else known, **changes)
    known = _witnessed(known, data, afresh="unit" in changes or "units" in changes)
    before = data.attrs  # type: ignore[attr-defined]
    others = {k: v for k, v in before.items() if k not in vars(_NOTHING)}
    # Users look these up, and write into `units`, so they stay when they are empty.
    kept: dict[str, Any] = {"cautions": (), "units": {}}
    empty = {k: v for k, v in kept.items() if k in changes or k in before}
    data.attrs = others | empty | known.attrs()  # type: ignore[attr-defined]
    return data


class _NotedArray(np.ndarray[Any, Any]):
    def __array_finalize__(self, source: Any) -> None:
        self.attrs = getattr(source, "attrs", {})


def unlabelled(series: pd.Series) -> Any:
    """Return the values as an array, which pairs by position and still has their cautions."""
    if not (cautions := provenance_of(series).cautions):
        return series.to_numpy()
    return noted(series.to_numpy().view(_NotedArray), cautions=cautions)
