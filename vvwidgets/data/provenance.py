"""How the rows of some data were chosen. It travels with them, in their `attrs`."""

from collections.abc import Mapping
from typing import Any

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


def note_in_words(data: Any, where: Mapping[Any, Any], group: Any, source: Any = None) -> None:
    if source is not None:
        data.attrs |= {key: source.attrs[key] for key in _KEYS if key in source.attrs}
        data.attrs["reading"] = source.attrs.get("report", "")
    found = filters_in_words(where), () if group is None else (str(group),)
    data.attrs |= {key: words for key, words in zip(_KEYS, found, strict=True) if words}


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
