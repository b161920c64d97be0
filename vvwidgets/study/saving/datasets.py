"""The data of a study file, each stored and built once, however many entries share them."""

import json
from collections.abc import Callable
from typing import Any

from vvwidgets.study.saving.encoding import decode, encode
from vvwidgets.study.saving.files import digest


class Datasets:
    """`texts` holds the JSON of each data set, and of each long column, under its key.

    A value is known again by its identity, so it must not change while this holds it.
    """

    def __init__(self, stored: dict[str, Any] | None = None) -> None:
        self.texts = {
            key: json.dumps(item, allow_nan=False) for key, item in (stored or {}).items()
        }
        self._known: dict[int, tuple[Any, list[str]]] = {}  # Holding a value keeps its id its own.
        self._asked: set[int] = set()
        self._built: dict[str, Any] = {}

    def key_of(self, value: Any) -> str:
        if id(value) not in self._known:
            keys: list[str] = []

            def kept(encoded: Any) -> str:
                text = json.dumps(encoded, allow_nan=False)
                keys.append(_key(text))
                self.texts.setdefault(keys[-1], text)
                return keys[-1]

            kept(_swapped(encode(value), "packed", lambda column: {"shared": kept(column)}))
            self._known[id(value)] = value, keys
        self._asked.add(id(value))
        return self._known[id(value)][1][-1]

    def built(self, name: str, key: str) -> Any:
        if key not in self._built:
            keys: list[str] = []

            def read(wanted: str) -> Any:
                if _key(self.texts[wanted]) != wanted:
                    raise ValueError(f"the data of {name} have changed since they were saved")
                keys.append(wanted)
                return json.loads(self.texts[wanted])

            value = decode(_swapped(read(key), "shared", lambda column: read(column["shared"])))
            self._built[key], self._known[id(value)] = value, (value, [*keys[1:], key])
        return self._built[key]

    def written(self) -> str:
        """Return as JSON all that was asked for since the last time, and forget the rest."""
        self._known = {at: found for at, found in self._known.items() if at in self._asked}
        wanted = sorted({key for _, keys in self._known.values() for key in keys})
        self.texts, self._asked, self._built = {key: self.texts[key] for key in wanted}, set(), {}
        return "{" + ",\n".join(f'"{key}": {text}' for key, text in self.texts.items()) + "}"


def _key(text: str) -> str:
    return digest(text.encode())[:16]


def _swapped(stored: Any, mark: str, swap: Callable[[Any], Any]) -> Any:
    """Replace each column that has this field."""
    if isinstance(stored, list):
        return [_swapped(item, mark, swap) for item in stored]
    if not isinstance(stored, dict):
        return stored
    if mark in stored:
        return swap(stored)
    return {k: v if k == "values" else _swapped(v, mark, swap) for k, v in stored.items()}
