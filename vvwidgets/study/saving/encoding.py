"""Data as plain JSON, and back. Decoding builds values from a fixed list, and runs nothing."""

import base64
import datetime
import math
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.distributions import Composite, as_frozen
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, coded, parts_of
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.screening import SUSPECT
from vvwidgets.core.provenance import Provenance, noted, provenance_of, unlabelled
from vvwidgets.core.scorecard.check import Check, as_dict
from vvwidgets.core.selection import Selection

_FEWEST_TO_PACK = 200
_PACKED_AS = {"float": "<f8", "int": "<i8", "bool": "|b1", "date": "<i8", "coded": "<i4"}
_OLD_LAYOUT = re.compile(r", names from line 1(?=\.$)|^Text in \S+, parted by \w+\.$")


def typed(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{str(value)[:30]!r} is of the wrong kind")
    return value


def encode(value: Any) -> Any:
    """Return text, whole and finite numbers, flags, null and lists as they are. Tag the rest."""
    value = value.item() if isinstance(value, np.generic) and value.dtype.kind != "M" else value
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float | Decimal):
        return (
            float(value) if math.isfinite(value) else {"type": "float", "value": str(float(value))}
        )
    if isinstance(value, Note) and coded(value, SUSPECT):  # Later results look for its code.
        return {"type": "note", "parts": [_note_part(part) for part in parts_of(value)]}
    if isinstance(value, bool | int | str):
        return str(value) if isinstance(value, str) else value
    if isinstance(value, list | range):
        return [encode(item) for item in value]
    for kind, fields in _FIELDS.items():
        if isinstance(value, kind):
            return fields(value)
    if isinstance(value := as_frozen(value), Composite):
        raise InputError(
            f"A study cannot save {value.given}. It saves a distribution of one of SciPy's "
            "families, which may be shifted and scaled."
        )
    if hasattr(value, "dist") and hasattr(value, "kwds") and _is_family(value.dist.name):
        return {
            "type": "distribution",
            "name": value.dist.name,
            "args": encode(list(value.args)),
            "kwds": encode(value.kwds),
        }
    raise InputError(
        f"A study cannot save a {type(value).__name__}. Convert it to numbers or text."
    )


def _note_part(part: str) -> Any:
    if not isinstance(part, Note):
        return part
    return {"words": part, "code": part.code, "values": encode(part.values)}


def _built_note_part(part: Any) -> Any:
    if isinstance(part, str):
        return part
    return Note(part["words"], part["code"], **decode(part["values"]))


def _is_family(name: object) -> bool:
    from scipy import stats

    return isinstance(getattr(stats, str(name), None), stats.rv_continuous | stats.rv_discrete)


def _packed(kind: str, values: Any) -> dict[str, Any]:
    content = zlib.compress(np.ascontiguousarray(values, _PACKED_AS[kind]).tobytes(), 1)
    return {"kind": kind, "packed": base64.b64encode(content).decode()}


def _unpacked(stored: dict[str, Any]) -> Any:
    try:
        content = zlib.decompress(base64.b64decode(stored["packed"]))
    except zlib.error:
        raise ValueError("a column cannot be unpacked") from None
    return np.frombuffer(content, _PACKED_AS[stored["kind"]])


def _zone(dates: pd.DatetimeIndex) -> str | None:
    """Return a name that pandas reads again. A zone of dateutil prints as none."""
    if dates.tz is None:
        return None
    named = re.sub(r"^tzfile\('(?:.*zoneinfo/)?(.*)'\)$", r"\1", str(dates.tz))
    offsets = pd.Series(dates.tz_localize(None) - dates.tz_convert(None)).dropna()
    fixed = datetime.timezone(offsets.iloc[0] if len(offsets) else datetime.timedelta())
    for name in (named, str(fixed), "tzlocal()"):
        try:
            if dates.tz_convert(name).tz_localize(None).equals(dates.tz_localize(None)):
                return name
        except (LookupError, ValueError, OSError):
            continue
    raise InputError(f"A study cannot save the time zone {dates.tz}. Give the zone by its name.")


def _provenance(data: object) -> dict[str, Any]:
    """Leave out the recipe, which has a path. A file holds once whatever is marked as packed."""
    known = replace(provenance_of(data), recipe=None).attrs()
    return {"provenance": {"packed": encode(known)}} if known else {}


def _column(values: pd.Series | pd.Index) -> dict[str, Any]:
    is_long = len(values) >= _FEWEST_TO_PACK
    if isinstance(values.dtype, pd.CategoricalDtype):
        levels = {
            "categories": encode(values.dtype.categories.tolist()),
            "ordered": bool(values.dtype.ordered),
        }
        if is_long:
            return _packed("coded", pd.Categorical(values).codes) | levels
        return {"kind": "category", **levels, "values": encode(values.tolist())}
    if values.dtype.kind == "M":
        dates = pd.DatetimeIndex(values)
        counts = _packed("date", dates.asi8) if is_long else {"values": dates.asi8.tolist()}
        return {"kind": "date", "unit": dates.unit, "zone": _zone(dates), **counts}
    if is_long and pd.api.types.infer_dtype(values) == "string":
        codes, found = pd.factorize(values)
        return _packed("coded", codes) | {"labels": encode(found.tolist())}
    kind = {"f": "float", "i": "int", "u": "int", "b": "bool"}.get(values.dtype.kind, "other")
    if values.hasnans:
        kind = {"int": "float", "bool": "other"}.get(kind, kind)
    if is_long and kind != "other" and isinstance(values.dtype, np.dtype):
        return _packed(kind, values)
    is_plain = kind != "other" and isinstance(values.dtype, np.dtype) and np.isfinite(values).all()
    return {"kind": kind, "values": values.tolist() if is_plain else encode(values.tolist())}


def _index(index: pd.Index) -> dict[str, Any] | None:
    if (
        isinstance(index, pd.RangeIndex)
        and index.name is None
        and index.equals(pd.RangeIndex(len(index)))
    ):
        return None
    return {
        "names": encode(list(index.names)),
        "levels": [_column(index.get_level_values(at)) for at in range(index.nlevels)],
    }


def _series(series: pd.Series) -> dict[str, Any]:
    return {
        "type": "series",
        "name": encode(series.name),
        "index": _index(series.index),
        "column": _column(series),
        **_provenance(series),
    }


_FIELDS: dict[Any, Callable[[Any], Any]] = {
    tuple: lambda items: {"type": "tuple", "items": encode(list(items))},
    Mapping: lambda items: {
        "type": "dict",
        "items": [encode([key, item]) for key, item in items.items()],
    },
    np.ma.MaskedArray: lambda array: _FIELDS[np.ndarray](array.astype(float).filled(np.nan)),
    np.ndarray: lambda array: {
        "type": "array",
        "shape": list(array.shape),
        "column": _column(pd.Series(array.ravel())),
        **_provenance(array),
    },
    pd.Series: _series,
    pd.Index | pd.Categorical: lambda values: _series(pd.Series(values)),
    pd.api.extensions.ExtensionArray: lambda array: encode(array.to_numpy(float, na_value=np.nan)),
    pd.DataFrame: lambda table: {
        "type": "table",
        "names": encode(list(table.columns)),
        "index": _index(table.index),
        "columns": [_column(column) for _, column in table.items()],
        **_provenance(table),
    },
    Check: lambda check: {"type": "check", "fields": encode(as_dict(check))},
    Summary: lambda s: {"type": "summary", "n": s.n, "mean": s.mean, "variance": s.variance},
    datetime.datetime | np.datetime64: lambda date: {
        "type": "date",
        "value": pd.Timestamp(date).isoformat(),
    },
    datetime.date: lambda day: {"type": "day", "value": day.isoformat()},
    # As labels of conditions, these keep their meaning as text.
    pd.Interval | pd.Timedelta | datetime.time: str,
    pd.Period: lambda period: {"type": "period", "value": str(period), "frequency": period.freqstr},
}


def decode(stored: Any) -> Any:
    if isinstance(stored, list):
        return [decode(item) for item in stored]
    return _BUILDERS[stored["type"]](stored) if isinstance(stored, dict) else stored


def _built_column(stored: dict[str, Any]) -> Any:
    values = _unpacked(stored) if "packed" in stored else decode(stored["values"])
    if stored["kind"] == "coded":
        if "labels" in stored:
            return pd.Series([*decode(stored["labels"]), None]).array.take(values)
        return pd.Categorical.from_codes(values, decode(stored["categories"]), stored["ordered"])
    if stored["kind"] == "category":
        return pd.Categorical(values, decode(stored["categories"]), stored["ordered"])
    if stored["kind"] == "date":
        dates = pd.DatetimeIndex(np.array(values, "int64").view(f"datetime64[{stored['unit']}]"))
        return (
            dates if stored["zone"] is None else dates.tz_localize("UTC").tz_convert(stored["zone"])
        )
    kind: Any = {"float": float, "int": "int64", "bool": bool, "other": None}[stored["kind"]]
    return pd.Series(values, dtype=kind).array if kind is None else np.array(values, kind)


def _built_index(stored: dict[str, Any] | None) -> pd.Index | None:
    if stored is None:
        return None
    levels, names = [_built_column(level) for level in stored["levels"]], decode(stored["names"])
    if len(levels) > 1:
        return pd.MultiIndex.from_arrays(levels, names=names)
    return pd.Index(levels[0], name=names[0])


def _built_table(stored: dict[str, Any]) -> Any:
    table = pd.DataFrame(
        dict(enumerate(map(_built_column, stored["columns"]))), _built_index(stored["index"])
    )
    return _noted(table.set_axis(decode(stored["names"]), axis=1), stored)


def _built_array(stored: dict[str, Any]) -> Any:
    values = np.asarray(_built_column(stored["column"])).reshape(stored["shape"])
    return unlabelled(_noted(pd.Series(values), stored)) if "provenance" in stored else values


def _built_series(stored: dict[str, Any]) -> Any:
    values, index = _built_column(stored["column"]), _built_index(stored["index"])
    return _noted(pd.Series(values, index, name=decode(stored["name"])), stored)


def _noted(data: Any, stored: dict[str, Any]) -> Any:
    if "provenance" in stored:
        return noted(data, Provenance.from_attrs(decode(stored["provenance"]["packed"])))
    old = old_provenance(decode(stored.get("attrs")) or {})
    return noted(data, old, assertions=tuple(stored.get("assertions", ())))


def old_provenance(attrs: dict[str, Any]) -> Provenance:
    """Formats 1 and 2 tell of the steps only in the report, among lines on the file's layout."""
    lines = f"{attrs.get('reading', '')}\n{attrs.get('report', '')}".splitlines()
    steps = tuple(filter(None, (_OLD_LAYOUT.sub("", line) for line in lines)))
    selection = Selection.of(None, attrs.get("grouping", ()))
    return replace(Provenance.from_attrs(attrs), steps=steps, selection=selection)


def _built_distribution(stored: dict[str, Any]) -> Any:
    from scipy import stats

    if not _is_family(stored["name"]):
        raise ValueError(f"{stored['name']!r} is no distribution")
    return getattr(stats, stored["name"])(*decode(stored["args"]), **decode(stored["kwds"]))


_BUILDERS: dict[str, Callable[[dict[str, Any]], Any]] = {
    "float": lambda stored: float(stored["value"]),
    "tuple": lambda stored: tuple(decode(stored["items"])),
    "dict": lambda stored: dict(decode(stored["items"])),
    "note": lambda stored: reduce(add, map(_built_note_part, stored["parts"])),
    "array": _built_array,
    "series": _built_series,
    "table": _built_table,
    "check": lambda stored: Check(**decode(stored["fields"])),
    "summary": lambda stored: Summary(
        n=stored["n"], mean=stored["mean"], variance=stored["variance"]
    ),
    "date": lambda stored: pd.Timestamp(stored["value"]),
    "day": lambda stored: datetime.date.fromisoformat(stored["value"]),
    "period": lambda stored: pd.Period(stored["value"], stored["frequency"]),
    "distribution": _built_distribution,
}
