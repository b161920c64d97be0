"""Reads a formula and works it out on a table. Nothing in a formula is ever run as code.

formula = sum ["in" unit]
sum     = product {("+" | "-") product}
product = term {("*" | "/" | "%") term}
term    = "-" term | atom [unit ["after" (moment | column)]]
atom    = number | column | moment | "(" formula ")" | part "of" atom
        | "count between" term "and" term ["per" column {"and" column}]
"""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded, option
from vvwidgets.core.observations.periods import PERIODS, period_labels
from vvwidgets.data import moments
from vvwidgets.data.cells.disguises import Disguise, disguise_of
from vvwidgets.data.extraction import is_column, row_labels
from vvwidgets.data.file_table import Flag, Table
from vvwidgets.data.logs.occupancy import found_on_arrival
from vvwidgets.data.quantities import SPELLINGS, UNITS, Quantity, combine, seconds_between

_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?(?!\w)", re.IGNORECASE)
_QUOTED = re.compile(r"""(["'`])((?:(?!\1).|\1\1)+)\1""", re.DOTALL)
_LOOSE_NAME = re.compile(
    rf"[^-+*/%()]+?(?=\s*([-+*/%()]|$)|\s+(in|and|per|after|{'|'.join(SPELLINGS)})\b)"
)
_LONGEST = 500


def quoted(name: str) -> str:
    """Write a column's name so that a formula cannot mistake it."""
    return name if name.isidentifier() else "'" + name.replace("'", "''") + "'"


class Formula:
    """A formula's `result`, with `flags` on the rows that the user should hear about."""

    def __init__(self, table: Table, name: str, written: str) -> None:
        if len(written) > _LONGEST or written.count("(") > 50:
            raise InputError("The formula is too long. Work it out in several columns.")
        self._table, self._name, self._rest = table, name, written.strip()
        self._index = table.rows
        self._used: list[str] = []
        self.flags: list[Flag] = []
        try:
            self.result = self._formula()
        except InputError as error:
            if not (cause := coded(str(error), "not a time")):
                raise
            names = self._plain(self._used)
            if guess := self._disguise(names):
                raise InputError(cause + " " + guess.advice(*names) + ".") from None
            advice = " If the numbers stand for dates, set " + option("timestamps") + "."
            raise InputError(str(error) + advice) from None
        if self._rest:
            raise self._unexpected('+, -, *, /, % or "in" and a unit')
        self.result.settled()

    @property
    def operands(self) -> dict[str, pd.Series]:
        """The columns that it took, or those that they in turn were made from."""
        used = {name: self._table.columns[name] for name in self._used}
        found = (column.made_from or {name: column.values} for name, column in used.items())
        return {name: values for part in found for name, values in part.items()}

    @property
    def doubts(self) -> list[str]:
        """The doubts about the columns that were used, which hold for the result too."""
        return [
            f'in "{name}", ' + note
            for name in dict.fromkeys(self._used)
            for note in self._table.columns[name].notes
            if coded(note, "doubt")
        ]

    def _plain(self, names: list[str]) -> list[str]:
        """Keep the file's own columns of numbers that have no unit."""
        table = self._table
        return [
            name
            for name in dict.fromkeys(names)
            if not table.is_derived(name)
            and not table.columns[name].unit
            and table.columns[name].values.dtype.kind in "fiu"
        ]

    def _disguise(self, names: list[str]) -> Disguise | None:
        if not names:
            return None
        values = pd.concat(map(self._table.values, names), ignore_index=True)
        return disguise_of(values, pd.concat(map(self._table.written, names), ignore_index=True))

    def _check_terms(self, left: Quantity, sign: str, right: Quantity) -> None:
        """Notice a date or a time of day, such as 990201 or 0950, that is taken as a number."""
        names = self._plain([term.name for term in (left, right) if not term.time_unit])
        has_time = bool(left.time_unit or right.time_unit)
        if not (has_time or (sign == "-" and len(names) == 2)):
            return
        if not (guess := self._disguise(names)) or (guess.counts_evenly and not has_time):
            return
        if has_time and "%d" in guess.kind:
            raise InputError(
                f"{names[0]} has no unit of time. " + guess.advice(*names) + ". If they are not, "
                f'say their unit, as in "{names[0]} seconds".'
            )
        rows = left.values.notna() & right.values.notna()
        self._flag(rows, "may be wrong", ". " + guess.advice(*names) + ".")

    def _unexpected(self, wanted: str) -> InputError:
        place = f'at "{self._rest[:40]}"' if self._rest else "at the end"
        return InputError(f"Expected {wanted} {place}.")

    def _ahead(self, phrases: Iterable[str]) -> str:
        """Return the longest phrase that comes next, in any case, as whole words."""
        found = [
            phrase
            for phrase in phrases
            if self._rest[: len(phrase)].casefold() == phrase.casefold()
            and not re.fullmatch(r"\w\w", self._rest[len(phrase) - 1 : len(phrase) + 1])
        ]
        return max(found, key=lambda one: (len(one), self._rest.startswith(one)), default="")

    def _skip(self, written: str) -> str:
        self._rest = self._rest[len(written) :].lstrip()
        return written

    def _take(self, *phrases: str) -> str:
        return self._skip(self._ahead(phrases))

    def _formula(self) -> Quantity:
        value = self._sum()
        if not self._take("in"):
            return value
        if not (unit := SPELLINGS.get(self._take(*SPELLINGS))):
            raise InputError(f"{self._unexpected('a unit of time')} {UNITS}")
        return Quantity(value.to(unit), value.name, unit)

    def _sum(self) -> Quantity:
        value = self._product()
        while sign := self._take("+", "-", "−").replace("−", "-"):
            left, right = value, self._product()
            value = combine(left, sign, right)
            self._check_terms(left, sign, right)
            if sign == "-" and not value.is_stamp and not _NUMBER.fullmatch(right.name):
                self._flag_span(right, left, value.values < 0)
        return value

    def _product(self) -> Quantity:
        value = self._term()
        while sign := self._take("*", "/", "%"):
            right = self._term()
            value = combine(value, sign, right)
            if sign != "*":
                self._flag(right.values == 0, "has no value", f", where {right.name} is zero.")
        return value

    def _term(self) -> Quantity:
        if not self._ahead(self._table.columns) and self._take("-"):
            value = self._term()
            return replace(value, values=-value.numbers(), name=f"-{value.name}")
        value = self._atom()
        if not (unit := SPELLINGS.get(self._take(*SPELLINGS))):
            return value
        if value.settled().time_unit not in (None, unit):
            raise InputError(f"{value.name} is in {value.time_unit}, not in {unit}.")
        value = Quantity(value.numbers(), value.name, unit)
        if not self._take("after"):
            return value
        origin = self._atom()
        origin.stamps()
        return combine(origin, "+", value)

    def _atom(self) -> Quantity:
        named = len(self._ahead(self._table.columns))
        phrase = self._ahead(["count between", *(f"{part} of" for part in moments.PARTS)])
        if len(phrase) > named:
            if self._skip(phrase) == "count between":
                return self._count()
            of = self._atom()
            values = moments.PARTS[phrase.removesuffix(" of")](of.stamps())
            return Quantity(values, f"{phrase} {of.name}")
        for pattern, read in ((moments.MOMENT, moments.moment), (_NUMBER, float)):
            if (found := pattern.match(self._rest)) and found.end() >= named:
                return Quantity(pd.Series(read(found[0]), self._index), self._skip(found[0]))
        if not named and self._take("("):
            value = self._formula()
            if not self._take(")"):
                raise self._unexpected("a closing bracket")
            return value
        name = self._table.find(self._column_name())
        self._used.append(name)
        return Quantity(self._table.quantities(name), name, self._table.columns[name].unit)

    def _column_name(self) -> str:
        if found := _QUOTED.match(self._rest):
            self._skip(found[0])
            return found[2].replace(found[1] * 2, found[1])
        known, loose = self._ahead(self._table.columns), _LOOSE_NAME.match(self._rest)
        if not (name := max(known, loose[0] if loose else "", key=len)):
            raise self._unexpected("a column or a number")
        return self._skip(name)

    def _count(self) -> Quantity:
        start = self._term()
        if not self._take("and"):
            raise self._unexpected('"and"')
        end = self._term()
        for name in set(self._used) & set(self._table.partly_typed):
            raise InputError(f"A count takes all rows, and in some of them {name} holds text.")
        runs, closing = self._runs(start, end)
        if start.is_stamp:
            origin = replace(start, values=pd.Series(start.values.min(), self._index))
            times = seconds_between(origin, start), seconds_between(origin, end)
        elif start.time_unit and end.time_unit:
            times = start.numbers(), end.to(start.time_unit)
        else:
            times = start.numbers(), end.numbers()
        ends = times[1] if closing is None else times[1].fillna(times[0] + closing)
        counts = found_on_arrival(times[0].to_numpy(), ends.to_numpy(), runs)
        self._flag(times[0].isna(), "has no value", f", where {start.name} is missing.")
        self._flag(
            times[1].isna() & times[0].notna(),
            "counts an unfinished customer",
            f", where {end.name} is missing. Each stays until the "
            + ("run ends." if closing is None else "period ends."),
        )
        self._flag(
            times[1] < times[0],
            "never counts the customer",
            f", where {end.name} comes before {start.name}.",
        )
        return Quantity(
            pd.Series(counts, self._index), f"count between {start.name} and {end.name}"
        )

    def _runs(self, start: Quantity, end: Quantity) -> tuple[np.ndarray, pd.Series | None]:
        """Number each row's run. With a period, also give the seconds from its start to the close.

        Periods share one clock, so whoever stays from one into the next counts in both.
        """
        table, names, periods = self._table, list[str](), None
        while self._take("and" if names or periods is not None else "per"):
            name = self._column_name()
            if name in PERIODS and not is_column(table, name):
                dates = pd.DatetimeIndex(start.stamps().fillna(start.values.min()))
                periods = period_labels(dates, name, name="per")
            else:
                names.append(table.find(name))
        unnamed = [name for name in table.run_columns if name not in names]
        closing = None
        if periods is not None:
            closes = pd.Series((periods + 1).start_time, self._index)
            closing = (closes - start.values.dt.tz_localize(None)).dt.total_seconds()
            shared = {name: table.columns[name].values.groupby(closes) for name in unnamed}
            names += [name for name in unnamed if shared[name].nunique().max() > 1]
        elif not names:
            for name in unnamed:
                advice = f'. If each {name} has its own clock, count "per {name}".'
                self._flag(pd.Series(True, self._index), "counts all runs together", advice)
        elif start.is_stamp and end.is_stamp and {"day", "date"} & set(map(str.casefold, names)):
            date = moments.PARTS["date"]
            cause = ". The column takes each day as a run. If days follow on, do not count by it."
            self._flag(date(end.values) > date(start.values), "forgets an overnight stay", cause)
        labels = [row_labels(table, name, self._index) for name in names]
        runs = start.values.groupby(labels, sort=False).ngroup() if labels else 0
        return np.zeros(len(self._index), np.intp) + np.asarray(runs), closing

    def _flag_span(self, start: Quantity, end: Quantity, is_negative: pd.Series) -> None:
        cause = f"{end.name} {'comes before' if end.is_stamp else 'is less than'} {start.name}"
        self._flag(
            is_negative, "has a negative difference", f", where {cause}. Such rows are kept."
        )
        self._flag(
            end.values.isna() & start.values.notna(),
            "has no value",
            f", where {end.name} is missing. If these are unfinished customers, the longest times "
            "may be among them.",
        )
        self._flag(start.values.isna(), "has no value", f", where {start.name} is missing.")

    def _flag(self, rows: pd.Series, finding: str, cause: str) -> None:
        if rows.any():
            self.flags.append(Flag(rows, f'"{self._name}" {finding}', cause))
