"""How the rows of some data were chosen. It travels with them, in their `attrs`."""

from collections.abc import Mapping
from typing import Any

from vvwidgets.core.provenance import Provenance, provenance_of
from vvwidgets.core.selection import Selection

_KEYS = ("filters", "grouping")


def filters_in_words(where: Mapping[Any, Any]) -> tuple[str, ...]:
    """Write each filter in one way, whatever the order of the columns and of their values."""
    listed = {k: v if isinstance(v, list | tuple) else [v] for k, v in where.items()}
    return tuple(
        sorted(
            f"{name} is {' or '.join(sorted({str(value).strip() for value in values}))}"
            for name, values in listed.items()
        )
    )


def selection_attrs(where: Mapping[Any, Any], group: str | None) -> dict[str, Any]:
    found = filters_in_words(where), () if group is None else (str(group),)
    chosen = Provenance(selection=Selection.of(where, found[1])).attrs()
    return {key: words for key, words in zip(_KEYS, found, strict=True) if words} | chosen


def inherited_attrs(data: Any, group: str | None) -> dict[str, Any]:
    """Return what data made from these must remember, after any further grouping."""
    chosen = provenance_of(data).selection & Selection.of(None, filter(None, [group]))
    kept = {key: data.attrs[key] for key in _KEYS if key in data.attrs}
    return kept | selection_attrs({}, group) | Provenance(selection=chosen).attrs()


def _noted(data: Any, key: str) -> list[str]:
    if isinstance(data, Mapping):
        return sorted({words for item in data.values() for words in _noted(item, key)})
    return list(getattr(data, "attrs", {}).get(key, ()))


def filters_of(sides: Mapping[str, Any], where: Mapping[Any, Any] | None = None) -> str:
    """Say which rows were kept. Where the sides were filtered differently, say so for each."""
    found = {side: noted for side, data in sides.items() if (noted := _noted(data, "filters"))}
    said = list(filters_in_words(where or {}))
    for side, filters in found.items():
        said += [
            words if all(words in other for other in found.values()) else f"{words} for the {side}"
            for words in filters
        ]
    return ", ".join(dict.fromkeys(said))


def grouping_of(sides: Mapping[str, Any]) -> str:
    return ", ".join(_noted(sides, "grouping"))
