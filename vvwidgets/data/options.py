"""The reader's options, from which the flags of `check` and the keys of a plan follow."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeAlias, TypedDict

from vvwidgets.core.errors import InputError, require_choice, require_count, require_flag

Kind: TypeAlias = Literal[
    "text",
    "flag",
    "whole",
    "text or whole",
    "texts",
    "spellings",
    "times",
    "columns",
    "names",
    "roles",
    "filter",
]
EPOCHS = {
    "unix": "Seconds since 1970",
    "unix_ms": "Milliseconds since 1970",
    "unix_us": "Microseconds since 1970",
    "unix_ns": "Nanoseconds since 1970",
    "spreadsheet": "Spreadsheet dates",
}


@dataclass(frozen=True)
class Option:
    """One that `prepares` decides which rows and values there are, however the file is laid out."""

    kind: Kind
    default: Any = None
    choices: tuple[str, ...] = ()
    prepares: bool = False


def _option(kind: Kind, default: Any = None, *, compare: bool = True, **others: Any) -> Any:
    option = Option(kind, default, **others)
    return field(default=default, compare=compare, metadata={"option": option})


class ReadOptions(TypedDict, total=False):
    """`Options` as type checkers need them, for `**options`."""

    sheet: str | int | None
    encoding: str | None
    separator: str | None
    decimal: Literal[".", ","] | None
    header: int | Literal["auto"] | None
    dayfirst: bool | None
    clock: Literal["h:mm", "mm:ss"] | None
    year: int | None
    timestamps: Mapping[str, str] | None
    timezone: str | None
    percentages: Literal["fraction", "number"]
    missing: Sequence[str | float]
    keep_summaries: bool
    transpose: bool | None
    rename: Mapping[str, str] | None
    pivot: Sequence[str | Sequence[str]] | None
    cases: Sequence[str | Sequence[str]] | None
    derive: Mapping[str, str] | None
    drop_before: Mapping[str, Any] | None


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = _option("text or whole")
    encoding: str | None = _option("text")
    separator: str | None = _option("text")
    decimal: str | None = _option("text", choices=(".", ","))
    header: int | str | None = _option("text or whole", "auto")
    dayfirst: bool | None = _option("flag")
    clock: str | None = _option("text", choices=("h:mm", "mm:ss"))
    year: int | None = _option("whole")
    timestamps: Mapping[str, str] | None = _option("texts")
    timezone: str | None = _option("text")
    percentages: str = _option("text", "fraction", choices=("fraction", "number"))
    missing: tuple[str, ...] = _option("spellings", (), prepares=True)
    keep_summaries: bool = _option("flag", False)
    transpose: bool | None = _option("flag")
    # These act on the table once it is read, so they change none of the reader's guesses.
    rename: Mapping[str, str] | None = _option("texts", prepares=True, compare=False)
    pivot: Sequence[Any] | None = _option("roles", prepares=True, compare=False)
    cases: Sequence[Any] | None = _option("roles", prepares=True, compare=False)
    derive: Mapping[str, str] | None = _option("texts", prepares=True, compare=False)
    drop_before: Mapping[str, Any] | None = _option("times", prepares=True, compare=False)


OPTIONS: dict[str, Option] = {
    **{found.name: found.metadata["option"] for found in fields(Options)},
    "columns": Option("columns", prepares=True),
    "where": Option("filter", prepares=True),
    "key": Option("names", prepares=True),
    "group": Option("text", prepares=True),
    "nan_policy": Option("text", "raise", ("raise", "omit")),
}
"""Every keyword of `read_table`."""


def from_text(name: str, written: str) -> Any:
    """Read an option as it is typed in a box or on a command line."""
    if OPTIONS[name].kind == "flag":
        return written == "yes"
    if name in ("header", "year") and written.isdecimal():
        return int(written)
    if name == "separator" and written in ("tab", "\\t"):
        return "\t"
    return None if name == "header" and written.lower() == "none" else written


def checked_options(given: Any) -> Options:
    names = [option.name for option in fields(Options)]
    for name in given.keys() - names:
        raise TypeError(f"Unknown option {name!r}. The options are {', '.join(names)}.")
    missing = given.get("missing", ())
    spellings = [missing] if isinstance(missing, str | int | float) else missing
    options = Options(**{**given, "missing": tuple(str(s).strip().casefold() for s in spellings)})
    for name, value in vars(options).items():
        known = OPTIONS[name]
        choices = (True, False) if known.kind == "flag" else known.choices
        if known.default is False:
            require_flag(name, value)
        elif choices:
            require_choice(name, value, dict.fromkeys((known.default, *choices)))
    if options.header not in ("auto", None):
        require_count("header, a line number counted from 1,", options.header, minimum=1)
    if options.separator is not None and (
        len(options.separator) > 1 or options.separator in ('"', "\n")
    ):
        raise InputError(
            f'separator ({options.separator!r}) must be one character, " " for any run of spaces, '
            'or "" for a single column.'
        )
    try:
        b" ".decode(codecs.lookup(options.encoding or "utf-8").name, "replace")
    except LookupError:
        raise InputError(f"encoding ({options.encoding!r}) is not a known text encoding.") from None
    _require_time_options(options)
    return options


def _require_time_options(options: Options) -> None:
    if options.year is not None and options.year not in range(1700, 2201):
        raise InputError(f"year ({options.year!r}) must be a whole number from 1700 to 2200.")
    if not isinstance(options.timestamps, Mapping | None):
        raise InputError('timestamps must pair a column with its kind, as in {"time": "unix"}.')
    import pandas as pd  # The command line reads this table before it needs pandas.

    from vvwidgets.data.moments import model_clock

    for kind in (options.timestamps or {}).values():
        if "%" in str(kind):
            try:
                pd.to_datetime(["0"], format=kind, errors="coerce")
            except (ValueError, TypeError, re.error):
                raise InputError(f'timestamps: {kind!r} is no pattern such as "%y%m%d".') from None
        elif not model_clock(kind):
            examples = ["minutes since 2026-03-02 08:00", "%y%m%d"]
            require_choice("timestamps", kind, [*EPOCHS, *examples])
    try:
        pd.Timestamp(0, tz=None if options.timezone is None else "" + options.timezone)
    except (KeyError, ValueError, TypeError, IndexError, OSError):
        raise InputError(
            f'timezone ({options.timezone!r}) must be a name such as "Europe/Berlin" or "UTC", or '
            'an offset such as "+01:00".'
        ) from None
