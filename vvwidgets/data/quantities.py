"""Arithmetic on columns that knows timestamps and units of time."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.periods import SECONDS

SPELLINGS = (
    {unit: unit for unit in SECONDS}
    | {unit[:-1]: unit for unit in SECONDS}
    | {"ns": "nanoseconds", "us": "microseconds", "µs": "microseconds", "ms": "milliseconds"}
    | {"s": "seconds", "sec": "seconds", "min": "minutes", "mins": "minutes"}
    | {"h": "hours", "hr": "hours", "hrs": "hours"}
)
UNITS = f"The units are {', '.join(list(SECONDS)[:-1])} and weeks."


@dataclass(frozen=True)
class Quantity:
    """Numbers or timestamps. `awaits_unit` marks a time between stamps, held in seconds.

    `noise` bounds the error that rounding has put into a sum.
    """

    values: pd.Series
    name: str
    unit: str = ""
    awaits_unit: bool = False
    noise: pd.Series | float = 0.0

    @property
    def is_stamp(self) -> bool:
        return bool(self.values.dtype.kind == "M")

    @property
    def time_unit(self) -> str | None:
        """The unit of time that the cells or a name such as "Stay (min)" give."""
        named = re.search(r"[(\[](\w+)[)\]]$", self.name)
        return SPELLINGS.get(self.unit or (named[1] if named else ""))

    def numbers(self) -> pd.Series:
        if self.is_stamp:
            raise InputError(f"{self.name} holds timestamps, where numbers are needed.")
        return self.values.astype(float)

    def stamps(self) -> pd.Series:
        if not self.is_stamp:
            raise InputError(
                Note(f"{self.name} holds numbers, where timestamps are needed.", "not a time")
            )
        return self.values

    def to(self, unit: str) -> pd.Series:
        numbers = self.numbers()
        if self.time_unit is None:
            raise InputError(
                Note(f"The unit of {self.name} is not known.", "not a time")
                + ' Say it after the name or after brackets, as in "(end - start) seconds in '
                f'minutes" or "start + wait minutes". {UNITS}'
            )
        old, new = SECONDS[self.time_unit], SECONDS[unit]
        # A whole factor keeps 900 seconds at exactly 15 minutes.
        return numbers * round(old / new) if old >= new else numbers / round(new / old)

    def settled(self) -> "Quantity":
        if self.awaits_unit:
            raise InputError(
                f'The time between two stamps needs a unit, as in "{self.name} in minutes". {UNITS}'
            )
        return self


def combine(left: Quantity, sign: str, right: Quantity) -> Quantity:
    name = f"{left.name} {sign} {right.name}"
    if sign in "+-":
        values, unit = _sum(left, sign, right)
        is_between = left.is_stamp and right.is_stamp
        awaits = is_between or (bool(unit) and (left.awaits_unit or right.awaits_unit))
        noise = 0.0
        if not (left.is_stamp or right.is_stamp):
            noise = left.noise + right.noise + _rounding(left) + _rounding(right)
            values = values.mask(values.abs() < noise, 0.0)  # 0.3 - 0.1 - 0.2 is not negative.
        return Quantity(values, name if unit else f"({name})", unit, awaits, noise)
    if (
        sign != "*"
        and left.time_unit
        and right.time_unit
        and not (sign == "%" and left.awaits_unit)
    ):
        first, second = left.numbers(), right.to(left.time_unit)
    else:
        first, second = left.settled().numbers(), right.settled().numbers()
    # A factor changes the unit to one that only the user knows.
    if sign == "*":
        return Quantity(first * second, f"({name})")
    second = second.mask(second == 0)
    if sign == "/":
        return Quantity(first / second, f"({name})")
    rest = first % second
    return Quantity(rest.astype("int64") if (rest % 1 == 0).all() else rest, f"({name})", left.unit)


def _rounding(term: Quantity) -> pd.Series:
    numbers = term.numbers()
    return numbers.abs().where(numbers % 1 > 0, 0.0) * np.finfo(float).eps


def _sum(left: Quantity, sign: str, right: Quantity) -> tuple[pd.Series, str]:
    direction = 1 if sign == "+" else -1
    if left.is_stamp and right.is_stamp and sign == "-":
        return seconds_between(right, left), "seconds"
    if left.is_stamp:
        return left.values + direction * _elapsed(right), ""
    if right.is_stamp and sign == "+":
        return right.values + _elapsed(left), ""
    if left.time_unit and right.time_unit:
        return left.numbers() + direction * right.to(left.time_unit), left.time_unit
    units = left.time_unit or left.unit, right.time_unit or right.unit
    if all(units) and units[0] != units[1]:
        raise InputError(f"{left.name} is in {units[0]}, and {right.name} is in {units[1]}.")
    values = left.settled().numbers() + direction * right.settled().numbers()
    return values, units[0] if all(units) else ""


def seconds_between(start: Quantity, end: Quantity) -> pd.Series:
    if (start.stamps().dt.tz is None) != (end.stamps().dt.tz is None):
        raise InputError(f"Only one of {start.name} and {end.name} has a time zone.")
    return (end.values - start.values) / np.timedelta64(1, "s")


def _elapsed(length: Quantity) -> pd.Series:
    microseconds = length.to("microseconds").round()
    if microseconds.abs().max() > 200 * 365 * 86400e6:
        raise InputError(f"{length.name} reaches over 200 years. Check its unit.")
    return pd.Series(microseconds.to_numpy().astype("timedelta64[us]"), microseconds.index)
