"""Numbers that may be dates or times of day, such as 990201, 0950 and 46083.3."""

import re
from dataclasses import dataclass

import pandas as pd

from vvwidgets.core.notes import setting

_TIME_NAME = re.compile(r"(?i)dat(e|um)|day|time|stamp|start|arriv|depart|(?<![a-z])(end|at)\b")
_DATES = {6: "%y%m%d", 7: "%Y%j", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
PATTERNS = ("%H%M", "%H%M%S", *_DATES.values())
_SERIALS = 32874, 51136  # The years 1990 to 2039.
_SAMPLED = 200
_FEWEST_MINUTES = 6


@dataclass(frozen=True)
class Disguise:
    """`kind` is what the option timestamps needs to read the numbers."""

    kind: str
    meaning: str

    @property
    def counts_evenly(self) -> bool:
        """Whether a difference has a meaning, as it has not from 0950 to 1010."""
        return self.kind == "spreadsheet"

    def advice(self, *names: str) -> str:
        opening = f"The numbers look like {self.meaning}. If they are, use "
        return opening + setting("timestamps", dict.fromkeys(names, self.kind))


def is_named_as_time(name: str) -> bool:
    return bool(_TIME_NAME.search(name.replace("_", " ")))


def disguise_of(values: pd.Series, written: pd.Series) -> Disguise | None:
    if values.dtype.kind not in "fiu":
        return None
    step = len(values) // _SAMPLED + 1
    numbers = values.iloc[::step].dropna()
    if numbers.empty or not numbers.between(0, 1e14).all():
        return None
    if numbers.between(*_SERIALS).all():
        return Disguise("spreadsheet", "a spreadsheet’s dates")
    if (numbers % 1 > 0).any():
        return None
    cells = [cell.strip() for cell in written.iloc[::step] if isinstance(cell, str)]
    padded = {len(cell) for cell in cells if re.fullmatch(r"0\d+", cell)}
    width = max([len(str(int(numbers.max()))), *padded])
    if (pattern := _DATES.get(max(width, 6))) and numbers.min() > 10 ** (width - 2) >= 1000:
        digits = numbers.astype("int64").astype(str).str.zfill(max(width, 6))
        dates = pd.to_datetime(digits, format=pattern, errors="coerce")
        # pandas also takes a month or a day of one digit, so the dates must write back the same.
        if (dates.dt.strftime(pattern) == digits).all() and dates.dt.year.between(1900, 2100).all():
            return Disguise(pattern, f"dates ({digits.iloc[0]} for {dates.iloc[0]:%Y-%m-%d})")
    pattern, top = ("%H%M", 2400) if width <= 4 else ("%H%M%S", 240000)
    fits = ((numbers <= top) & (numbers % 100 < 60) & (numbers // 100 % 100 < 60)).all()
    # Other numbers seldom all end in 00 to 59, if there are enough of them.
    is_telling = (numbers % 100).nunique() >= _FEWEST_MINUTES and numbers.median() > top / 6
    if fits and (is_telling or padded & {4, 6}):
        return Disguise(pattern, "times of day without a colon")
    return None
