"""The overrides of the reader's guesses."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypedDict

import pandas as pd

from vvwidgets.core.errors import InputError, require_choice, require_count, require_flag

EPOCHS = ("unix", "unix_ms", "unix_us", "unix_ns", "spreadsheet")


class ReadOptions(TypedDict, total=False):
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
    derive: Mapping[str, str] | None
    drop_before: Mapping[str, Any] | None


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | str | None = "auto"
    dayfirst: bool | None = None
    clock: str | None = None
    year: int | None = None
    timestamps: Mapping[str, str] | None = None
    timezone: str | None = None
    percentages: str = "fraction"
    missing: tuple[str, ...] = ()
    keep_summaries: bool = False
    transpose: bool | None = None
    # These act on the table once it is read, so they change none of the reader's guesses.
    rename: Mapping[str, str] | None = field(default=None, compare=False)
    derive: Mapping[str, str] | None = field(default=None, compare=False)
    drop_before: Mapping[str, Any] | None = field(default=None, compare=False)


def checked_options(given: Any) -> Options:
    names = [option.name for option in fields(Options)]
    for name in given.keys() - names:
        raise TypeError(f"Unknown option {name!r}. The options are {', '.join(names)}.")
    missing = given.get("missing", ())
    spellings = [missing] if isinstance(missing, str | int | float) else missing
    options = Options(**{**given, "missing": tuple(str(s).strip().casefold() for s in spellings)})
    require_choice("decimal", options.decimal, (None, ".", ","))
    require_choice("clock", options.clock, (None, "h:mm", "mm:ss"))
    require_choice("percentages", options.percentages, ("fraction", "number"))
    require_flag("keep_summaries", options.keep_summaries)
    for name in ("dayfirst", "transpose"):
        require_choice(name, getattr(options, name), (None, True, False))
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
    for kind in (options.timestamps or {}).values():
        require_choice("timestamps", kind, EPOCHS)
    try:
        pd.Timestamp(0, tz=None if options.timezone is None else "" + options.timezone)
    except (KeyError, ValueError, TypeError, IndexError, OSError):
        raise InputError(
            f'timezone ({options.timezone!r}) must be a name such as "Europe/Berlin" or "UTC", or '
            'an offset such as "+01:00".'
        ) from None
