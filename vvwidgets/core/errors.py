"""The error for bad input, and the checks on single arguments that raise it."""

import math
import reprlib
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from types import UnionType
from typing import TypeVar

import numpy as np

from vvwidgets.core.notes import argument

_Choice = TypeVar("_Choice")


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause."""


def require_number(name: str, value: object, *, allow_infinite: bool = False) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise InputError(argument(name) + f" must be a number, not {reprlib.repr(value)}.")
    number = float(value)
    if math.isnan(number):
        raise InputError(argument(name) + " must be a number, not NaN.")
    if math.isinf(number) and not allow_infinite:
        raise InputError(argument(name) + f" must be finite, not {number}.")
    return number


def require_positive(name: str, value: object) -> float:
    number = require_number(name, value)
    if number <= 0:
        raise InputError(argument(name) + f" ({number:.12g}) must be above 0.")
    return number


def require_count(name: str, value: object, *, minimum: int, maximum: float = math.inf) -> int:
    number = require_number(name, value)
    if not number.is_integer() or not minimum <= number <= maximum:
        allowed = f"of at least {minimum:,}"
        if maximum < math.inf:
            allowed = f"from {minimum:,} to {maximum:,}"
        raise InputError(argument(name) + f" ({number:.12g}) must be a whole number {allowed}.")
    return int(number)


def require_probability(name: str, value: object) -> float:
    number = require_number(name, value)
    if not 0 < number < 1:
        raise InputError(
            argument(name)
            + f" ({number:.12g}) must be above 0 and below 1. For 5 percent, write 0.05."
        )
    return number


def require_choice(name: str, value: _Choice, choices: Collection[object]) -> _Choice:
    if not any(np.ndim(value) == 0 and value == choice for choice in choices):  # type: ignore[arg-type]
        allowed = ", ".join(repr(choice) for choice in choices)
        raise InputError(argument(name) + f" ({reprlib.repr(value)}) must be one of {allowed}.")
    return value


def require_text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(argument(name) + f" must be text, not {reprlib.repr(value)}.")
    return value


def require_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(argument(name) + f" must be True or False, not {reprlib.repr(value)}.")
    return bool(value)


def require_result(value: object, kinds: type | UnionType, source: str) -> None:
    """Refuse to plot anything but what `source`, such as "vv.trace_test", returns."""
    if not isinstance(value, kinds):
        kind = type(value).__name__
        hint = " For a panel, pass its .result." if kind.endswith("Panel") else ""
        given = "None" if value is None else f"{'an' if kind[0] in 'aeiouAEIOU' else 'a'} {kind}"
        raise InputError(f"This draws the result of {source}, but was given {given}.{hint}")
