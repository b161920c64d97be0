"""Traits that are checked by the same rules as the arguments of the plain functions."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, TypeVar, cast

from vvwidgets.core.errors import (
    require_choice,
    require_count,
    require_flag,
    require_number,
    require_text,
)
from vvwidgets.panels.compatibility import Trait

_Value = TypeVar("_Value")


class Setting(Trait[_Value]):
    """A trait whose change redraws the panel. A bad value raises `InputError`."""

    def __init__(self, default: _Value, check: Callable[[str, Any], _Value]) -> None:
        super().__init__()
        self.default_value = default
        self._check = check

    def validate(self, obj: object, value: Any) -> _Value:
        checked = self._check(str(self.name), value)
        # A change in place would redraw nothing, and leave an old result beside new settings.
        if isinstance(checked, Mapping):
            return cast(_Value, MappingProxyType(dict(checked)))
        return cast(_Value, list(checked)) if isinstance(checked, list) else checked


def choice(default: _Value, *others: _Value) -> Setting[_Value]:
    choices: Collection[object] = (default, *others)
    return Setting(default, lambda name, value: require_choice(name, value, choices))


def flag(default: bool = False) -> Setting[bool]:
    return Setting(default, require_flag)


def limit(default: float) -> Setting[float]:
    return Setting(default, partial(require_number, allow_infinite=True))


def count(default: int, minimum: int, maximum: float = float("inf")) -> Setting[int]:
    return Setting(default, partial(require_count, minimum=minimum, maximum=maximum))


def optional(check: Callable[[str, Any], _Value]) -> Setting[_Value | None]:
    return Setting(None, lambda name, value: None if value is None else check(name, value))


def key() -> Setting[Any]:
    """Return a setting that names a column or a level, which only the data can check."""
    return Setting(None, lambda name, value: value)


def label(default: str = "") -> Setting[str]:
    return Setting(default, require_text)
