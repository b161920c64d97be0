"""Finds values that may not be data: codes, placeholder dates and totals. It drops nothing."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import Note, coded
from vvwidgets.core.observations.values import Floats, NanPolicy, complete_series, rounding_step
from vvwidgets.core.provenance import provenance_of

SUSPECT = "suspect"
_NINES = re.compile(r"9{2,}(\.9+)?")
_MOST_CODES = 3
"""At each end of a column."""
_SAMPLED, MOST_WITNESSES, _MOST_NAMED = 2000, 8, 3
_CHANCE = 0.004
"""How rarely a row must match the sum or the mean of others by luck, to be named."""
_REASONS = {
    "code": "That is far from the other values, so it may be a code for no data, or a slip.",
    "date": "That is far from the other dates, so it may be a placeholder for no date.",
    "total": "Such a row is the sum or the mean of other rows, so it may be a summary.",
}


@dataclass(frozen=True, eq=False)
class Suspect:
    """`rows` marks the cells. `values` are written exactly, if no other cell has one of them."""

    column: Hashable
    kind: Literal["code", "date", "total"]
    rows: Any
    shown: str
    values: tuple[str, ...]

    def caution(self, subject: str, side: str = "") -> Note:
        return Note(
            f"{subject} has {self.shown} in {int(self.rows.sum()):,} of "
            f"{text.count(len(self.rows), 'row')}. {_REASONS[self.kind]} It is counted as data.",
            SUSPECT,
            side=side,
            column=str(self.column),
            kind=self.kind,
            values=self.values,
        )


def has_value(column: pd.Series, written: Iterable[str]) -> Any:
    """Mark the cells that have one of these numbers or dates."""
    cells = pd.Series(list(written), dtype=object)
    if column.dtype.kind == "M":
        dates = cells[cells.str.match(r"\d{4}-")].str.upper()
        stamps = pd.to_datetime(dates, errors="coerce", format="ISO8601")
        return column.dt.tz_localize(None).isin(stamps.dropna()).to_numpy()
    is_number = pd.to_numeric(cells, errors="coerce").notna()
    return column.isin([float(cell) for cell in cells[is_number]]).to_numpy()


def screen(columns: Mapping[Any, pd.Series], beside: Iterable[pd.Series] = ()) -> list[Suspect]:
    """Screen some columns of one table. Those `beside` them help to tell a row of totals."""
    numbers = {name: _floats(c) for name, c in columns.items() if c.dtype.kind in "fiu"}
    witnesses = list(numbers.values())
    if witnesses and len(witnesses[0]) <= _SAMPLED:
        others = (c for c in beside if c.dtype.kind in "fiu")
        witnesses += map(_floats, islice(others, MOST_WITNESSES))
    totals = _restating_rows(witnesses[:MOST_WITNESSES])
    found = []
    for name, column in columns.items():
        marks: dict[Any, Any] = {}
        if column.dtype.kind == "M":
            column = column if column.dt.tz is None else column.dt.tz_localize(None)
            days = column.to_numpy().astype("datetime64[D]")
            marks["date"] = _outlying(np.where(np.isnat(days), np.nan, days.view("i8")), _is_filler)
        elif name in numbers:
            marks["code"] = _outlying(numbers[name], _is_code)
            if totals:
                marks["total"] = np.isin(np.arange(len(column)), totals) & ~np.isnan(numbers[name])
        found += [
            _suspect(name, kind, column, rows)
            for kind, rows in marks.items()
            if rows is not None and rows.any()
        ]
    return found


def screened_series(name: str, data: Any, nan_policy: NanPolicy) -> tuple[pd.Series, list[str]]:
    """Return the observations that are present, and the warnings that a result owes of them."""
    series, left_out = complete_series(name, data, nan_policy)
    return series, doubts_about(name, series, data) + [part.message for part in left_out]


def doubts_about(side: str, series: pd.Series, source: object) -> list[str]:
    """Screen a sample, and pass on what the reader saw before a formula or a mean hid it."""
    subject = text.side(side)
    subject = subject[:1].upper() + subject[1:]
    own = screen({series.name: series})
    has_name = isinstance(series.name, str)
    named = f"The column {series.name!r} of {text.side(side)}" if has_name else subject
    found: list[str] = [suspect.caution(named, side) for suspect in own]
    for caution in provenance_of(source).cautions:
        if note := coded(caution, SUSPECT):
            values = tuple(note.values.get("values", ()))
            is_total = note.values.get("kind") == "total" and not coded(caution, "hidden")
            is_gone = is_total and values and not has_value(series, values).any()
            if not is_gone and values not in [suspect.values for suspect in own]:
                is_about_side = note.values.get("side") == side
                found.append(caution if is_about_side else f"{subject}: " + caution)
    return found


def _floats(column: pd.Series) -> Floats:
    if isinstance(column.dtype, np.dtype):
        return np.asarray(column.to_numpy(), float)
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _suspect(name: Hashable, kind: Any, column: pd.Series, rows: Any) -> Suspect:
    distinct = column[rows].drop_duplicates().tolist()
    if kind == "date":
        values = [stamp.isoformat() for stamp in distinct]
        shown = list(dict.fromkeys(value.partition("T")[0] for value in values))
    else:
        values = [repr(float(value)).removesuffix(".0") for value in distinct]
        shown = list(map(text.exact, distinct))
    listed = " or ".join(shown[:_MOST_NAMED]) + (" and so on" if shown[_MOST_NAMED:] else "")
    is_exact = column.isin(distinct).sum() == rows.sum()
    return Suspect(name, kind, rows, listed, tuple(values) if is_exact else ())


def _outlying(values: Floats, is_odd: Callable[[float, Floats, Floats], bool]) -> Any:
    """Mark the few values at either end that stand apart, or return None.

    `is_odd` gets one of them, the distinct values within it from the nearest on, and the column.
    """
    some = np.unique(values[:: len(values) // _SAMPLED + 1])
    if len(values) >= _SAMPLED:  # Sorting a sample and all that lies beyond it is much quicker.
        inner = some[np.isfinite(some)][_MOST_CODES + 5 : -_MOST_CODES - 5]
        ends = values[(values < inner[0]) | (values > inner[-1])] if len(inner) else values
        some = np.union1d(some, pd.unique(ends))
    rest = some = some[np.isfinite(some)]
    # A code at the top hides one at the bottom, which then gets a second look.
    for turn in range(3):
        for at in reversed(range(min(_MOST_CODES, len(rest) // 2))):
            if is_odd(float(rest[at]), rest[at + 1 :], values):
                rest = rest[at + 1 :]
                break
        if turn == 1 and len(rest) == len(some):
            return None
        rest = rest[::-1]
    return (values < rest.min()) | (values > rest.max())


def _is_code(value: float, rest: Floats, column: Floats) -> bool:
    nearest, farthest, n = float(rest[0]), float(rest[-1]), len(rest)
    gap, spread = abs(value - nearest), abs(farthest - nearest)
    is_outside = abs(value) >= 99 and (value < 0) == (value < nearest)
    if is_outside and _NINES.fullmatch(f"{abs(value):.12g}") and (gap > spread or value <= -999):
        return True
    has_own_sign = value < 0 <= nearest <= farthest or value > 0 > nearest > farthest
    if not (has_own_sign or gap > spread):
        return False
    if has_own_sign and value == -1 and (nearest > 2 or rounding_step(rest[:20]) < 1):
        return True
    times = int(np.count_nonzero(column == value))
    if n < 3 or (value == 0 and times > len(column) / 5):
        return False
    if has_own_sign:
        steps = np.abs(np.diff(rest[:6]))
        # A tail seldom ends in a tie, unless the values are coarse.
        is_tied = gap > 2.5 * steps.min() and (times - 1) * math.log(gap / steps.min()) > 3
        if is_tied or (n > 5 and gap > 30 * steps.mean()):
            return True
    if times > 1 and n > 4:
        return gap > spread * (3 if times == 2 else 1)
    if gap <= 10 * spread:
        return False
    # Floods and waits have long tails, so a lone value must lie very far out, unless the rest
    # show that theirs is short.
    is_narrow = n > 7 and spread < abs(rest[n // 2])
    present = column[np.isfinite(column)]
    is_short = len(present) > 100 and spread < 15 * abs(np.median(present) - farthest)
    return bool(is_narrow or is_short or gap > 100 * spread)


def _is_filler(day: float, rest: Floats, _: Floats) -> bool:
    gap, spread = abs(day - rest[0]), abs(rest[-1] - rest[0])
    if gap < max(spread, 3650):
        return False
    is_turn_of_year = str(np.datetime64(int(day), "D")).endswith(("01-01", "12-31", "12-30"))
    return is_turn_of_year or bool(len(rest) > 1 and gap > 10 * spread)


def _restating_rows(columns: list[Floats]) -> tuple[int, ...]:
    """Return the rows that restate others, if luck would hardly explain it."""
    chances: dict[tuple[int, ...], set[float]] = {}
    with np.errstate(all="ignore"):
        for column in columns:
            for rows, chance in _matches(column) if len(column) > 3 else ():
                if chance < 0.1:
                    chances.setdefault(rows, set()).add(chance)  # A copied column adds nothing.
    best = min(chances, key=lambda rows: math.prod(chances[rows]), default=())
    return best if best and math.prod(chances[best]) * len(columns) < _CHANCE else ()


def _matches(column: Floats) -> Iterator[tuple[tuple[int, ...], float]]:
    """Yield rows that are the sum or the mean of the others, with the chance of such a match."""
    values, total = column, float(column.sum())
    places: Any = range(len(column))
    if not math.isfinite(total):
        places = np.flatnonzero(np.isfinite(column))
        values = column[places]
        total = float(values.sum())
    if (n := len(values)) < 4:
        return
    head, last = values[:_SAMPLED].tolist(), float(values[-1])
    top = int(values.argmax() if total > 0 else values.argmin())
    largest = float(values[top])
    step = max(_step([*head[:6], last, largest]), 1e-9 * abs(largest))

    def slack(terms: int) -> float:
        return 0.0 if step == 1 else 0.51 * step * math.sqrt(terms)

    is_sum = largest and abs(total - 2 * largest) <= slack(n)
    if is_sum and np.count_nonzero(values) > 3 and np.count_nonzero(values == largest) == 1:
        width = max(step, 2 * slack(n))
        yield (int(places[top]),), width / abs(largest) / (n if top in (0, n - 1) else 1)
    is_mean = abs((total - last) / (n - 1) - last) <= 0.51 * step
    if is_mean and (spread := float(np.median(np.abs(values[:-1] - last)))):
        yield (int(places[-1]),), step / (2 * spread)
    # Subtotals part the column into blocks, each of which ends in its sum.
    chances: dict[tuple[float, ...], float] = {}  # A block that repeats, as 1, 2, 3, adds nothing.
    rows, start, running = [], 0, 0.0
    ceiling = abs(largest) + slack(n)
    for at, value in enumerate(head if n <= _SAMPLED else ()):
        if at > start + 1 and value and abs(running - value) <= slack(at - start):
            width = max(step, 2 * slack(at - start))
            chances[tuple(head[start:at])] = min(1.0, width / abs(value))
            rows.append(int(places[at]))
            start, running = at + 1, 0.0
        elif abs(running := running + value) > ceiling:
            return
    if len(chances) > 1 and start >= n - 1:
        yield tuple(rows), math.prod(chances.values())


def _step(values: list[float]) -> float:
    """Return the place of the last digit that any of a few values has."""
    if all(map(float.is_integer, values)):
        return 1.0
    return 10.0 ** -max(len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in values)
