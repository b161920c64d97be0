"""The plan file: its format, and errors that name the place. docs/scorecard.md describes it."""

import datetime
import json
import os
import re
import reprlib
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, Wordings, parts_of, worded
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.tables import did_you_mean
from vvwidgets.core.provenance import Recipe
from vvwidgets.core.scorecard.check import Check, as_dict
from vvwidgets.core.scorecard.setup import SIDES, Setup
from vvwidgets.core.selection import label_of
from vvwidgets.data.options import OPTIONS, Kind, ReadOptions, checked_options

VERSION = 1
_NO_HEADER = "none"  # TOML has no null.
_BACKSLASHES = (
    "Between double quotes, a backslash starts an escape. Write a path with /, as in "
    "\"C:/data/log.csv\", or between single quotes, as in 'C:\\data\\log.csv'."
)
_SHARED = ("beta", "paired", "nan_policy", "deterministic")
_SUMMARY = ("n", "mean", "variance")

_VALUE = str | int | float | datetime.date | datetime.time
# Each kind of value, as the types that it may have, those of its items, and its name in an error.
_TEXT = (str, None, "text in quotes")
_FLAG = (bool, None, "true or false")
_NUMBER = (int | float, None, "a number")
_WHOLE = (int, None, "a whole number")
_NAMES = (str | list, str, "a name in quotes, or a list of names")
_FILTER = (dict, _VALUE | bool, 'a table of columns and values, such as { site = "north" }')
_LIMIT = (int | float | dict, int | float, "a number, or a table with one for each condition")

_TOP = {
    "version": _WHOLE,
    "beta": _NUMBER,
    "paired": _FLAG,
    "deterministic": _FLAG,
    "nan_policy": _TEXT,
    "model": (dict, None, "a section, written [model]"),
    "reference": (dict, None, "a section, written [reference]"),
    "check": (list, dict, "a list of sections, each written [[check]]"),
}
_OF_KIND: dict[Kind, Any] = {
    "text": _TEXT,
    "flag": _FLAG,
    "whole": _WHOLE,
    "text or whole": (str | int, None, "text in quotes, or a whole number"),
    "texts": (dict, str, 'a table of texts, such as { name = "text" }'),
    "spellings": (str | int | float | list, str | int | float, "a list of texts or numbers"),
    "times": (dict, _VALUE, "a column and a time, such as { arrival_time = 120 }"),
    "columns": (str | list, str | int, "a list of names or positions"),
    "names": _NAMES,
    "roles": (list, str | list, 'a list of three columns, such as ["id", "start", "end"]'),
    "filter": _FILTER,
}
SIDE_KEYS = dict.fromkeys(("file", "run", "time"), _TEXT)
SIDE_KEYS |= {name: _OF_KIND[option.kind] for name, option in OPTIONS.items()}
CHECK_KEYS = {
    **dict.fromkeys(("name", "note", "per"), _TEXT),
    **dict.fromkeys(("measure", "by"), _NAMES),
    **dict.fromkeys(("lower", "upper"), _LIMIT),
    **dict.fromkeys(("above", "below"), _NUMBER),
    "statistic": (str | int | float, None, "a name in quotes, or a quantile such as 0.9"),
    "percent": _FLAG,
    "where": _FILTER,
    "equals": (_VALUE | bool, None, "one category, such as a text in quotes"),
    "between": (list, str, 'two columns, such as ["start", "end"]'),
    "reference": (
        int | float | dict,
        int | float | dict,
        "a number, a table of n, mean and variance, or a table with one for each condition",
    ),
}
# What each of these holds when it is given as a list of the model's and the reference's.
_FOR_EACH_SIDE = {"statistic": str | int | float, "where": dict, "between": list}


@dataclass(frozen=True)
class PlanFile:
    """`recipes` say how the model's table and the reference's are read."""

    setup: Setup
    recipes: tuple[Recipe, ...]


WORDINGS: Wordings = {
    "option": lambda name: f"the key {name}",
    "setting": lambda name, value: (
        f"{name} = {json.dumps(value, ensure_ascii=False, separators=(', ', ' = '))}"
        + (" atop the plan" if name in _SHARED else "")
    ),
    "name time": lambda: "Name that column with the key time, in that side's section",
    "name runs": lambda side: f"say what the {side}'s runs are with the key run, under [{side}]",
    "omit missing": lambda: 'Put nan_policy = "omit" atop the plan',
    "give dates": lambda: (
        'give its section a line such as timestamps = { time = "minutes since 2026-03-02 08:00" }'
    ),
    "yes or no": lambda: " to true or false",
}


def in_keys(said: str) -> str:
    """Put advice in a plan's keys. Its notes are kept."""
    message = ""
    for part in parts_of(said):
        if isinstance(part, Note):
            message += Note(worded(part, WORDINGS), part.code, **part.values)
        else:
            message += part
    return message


@contextmanager
def located(place: str) -> Iterator[None]:
    """Open an error with its place, and put its advice in a plan's keys."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: " + in_keys(str(error))) from None


def _is_a(value: object, kinds: Any) -> bool:
    """To Python a flag is a whole number, so it counts only where flags are asked for."""
    if isinstance(value, bool):
        return kinds is bool or bool in getattr(kinds, "__args__", ())
    return isinstance(value, kinds)


def _require_keys(section: dict[str, Any], known: Mapping[str, Any]) -> None:
    for key, value in section.items():
        if key in _TOP and key not in known:
            raise InputError(f"{key} belongs at the top of the plan, above the first section.")
        if key not in known:
            choices = did_you_mean(key, known) or f"The keys are {', '.join(known)}."
            raise InputError(f"There is no key {key!r}. {choices}")
        kinds, item_kinds, wanted = known[key]
        items = value.values() if isinstance(value, dict) else value
        items = list(items) if item_kinds and isinstance(value, dict | list) else []
        if key == "where":
            items = [v for item in items for v in (item if isinstance(item, list) else [item])]
        if not _is_a(value, kinds) or not all(_is_a(item, item_kinds) for item in items):
            has_dot = isinstance(value, dict) and any(isinstance(item, dict) for item in items)
            hint = ' Put quotes round a name with a dot in it, such as "0.5".' * has_dot
            raise InputError(f"{key} must be {wanted}, not {reprlib.repr(value)}.{hint}")


def parse(name: str, content: bytes, folder: Path) -> PlanFile:
    """Read a plan whose files are named from `folder`."""
    try:
        document = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeError:
        raise InputError(f"{name} is not text in UTF-8. Save it in that encoding.") from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be a plan.") from None
    except ValueError as error:
        has_path = re.search(rb'\bfile\s*=\s*"[^"\n\\]*\\[^\\]', content)
        advice = f" {_BACKSLASHES}" if has_path else ""
        raise InputError(f"{name} is not valid TOML: {error}.{advice}") from None
    with located(name):
        version = document.get("version")
        if type(version) is int and version > VERSION:
            raise InputError(
                f"It has format version {version}, and this vvwidgets reads up to {VERSION}. "
                "Upgrade vvwidgets to run it."
            )
        _require_keys(document, _TOP)
        if version != VERSION:
            raise InputError(f"A plan starts with the line version = {VERSION}.")
        if not document.get("check"):
            raise InputError("A plan needs at least one [[check]].")
    sides, checks = [], []
    for side in SIDES:
        with located(f"{name}, [{side}]"):
            sides.append(_side(document.get(side, {}), folder))
    for number, section in enumerate(document["check"], 1):
        with located(f"{name}, [[check]] number {number}"):
            checks.append(_check(section))
    recipes, runs, times = zip(*sides, strict=True)
    with located(name):
        options = {key: document[key] for key in _SHARED if key in document}
        return PlanFile(Setup(tuple(checks), runs, times, **options), recipes)


def _check(section: dict[str, Any]) -> Check:
    for key, value in section.items():
        kinds = _FOR_EACH_SIDE.get(key)
        is_split = kinds and isinstance(value, list) and all(_is_a(v, kinds) for v in value)
        for own in value if is_split else [value]:
            _require_keys({key: own}, CHECK_KEYS)
    read = {"measure": section.get("measure") or None, "reference": _read(section.get("reference"))}
    return Check(**{"name": "", **section, **read})


def _read(figure: Any) -> Any:
    if not isinstance(figure, dict):
        return figure
    if set(figure) == set(_SUMMARY):
        return Summary(**figure)
    return {condition: _read(own) for condition, own in figure.items()}


def _side(section: dict[str, Any], folder: Path) -> tuple[Recipe, Any, Any]:
    _require_keys(section, SIDE_KEYS)
    options = dict(section)
    file, run, time = (options.pop(key, None) for key in ("file", "run", "time"))
    if options.get("header") == _NO_HEADER:
        options["header"] = None
    checked_options({k: v for k, v in options.items() if k in ReadOptions.__annotations__})
    return Recipe(_path(file, folder) if file else "", options), run, time


def _path(file: str, folder: Path) -> str:
    """Find a file whichever system the plan was written on."""
    if re.search(r"[\0-\x1f]", file):  # As "data\new.csv" has.
        raise InputError(f"The file {file!r} has a character that no path has. {_BACKSLASHES}")
    if not Path(folder / file).exists():
        file = file.replace("\\", "/")
    if PureWindowsPath(file).is_absolute():
        return os.path.normpath(file)
    return os.path.normpath(folder / Path(file).expanduser())


def written(plan: PlanFile, folder: Path) -> bytes:
    """Write a plan whose files are named from `folder`."""
    top = {key: value for key, value in plan.setup.options.items() if key in _SHARED}
    sides = zip(SIDES, plan.recipes, plan.setup.run, plan.setup.time, strict=True)
    try:
        parts = [
            tomli_w.dumps({"version": VERSION, **top}),
            *(
                tomli_w.dumps({name: section})
                for name, *side in sides
                if (section := _side_section(folder, *side))
            ),
            # One by one, since short checks would otherwise be squeezed into a list.
            *(
                tomli_w.dumps({"check": _check_section(check)}).replace("[check]", "[[check]]", 1)
                for check in plan.setup.checks
            ),
        ]
        return "\n".join(parts).encode()
    except (TypeError, ValueError) as error:
        raise InputError(
            f"A plan holds only text, numbers and dates, and names columns by text ({error})."
        ) from None


def _side_section(folder: Path, recipe: Recipe, run: Any, time: Any) -> dict[str, Any]:
    file = recipe.file
    if Path(file).is_absolute():
        with suppress(ValueError):  # No relative path leads to another drive.
            file = os.path.relpath(file, folder)
    file = file.replace(os.sep, "/")
    section = {"file": file or None, "run": run, "time": time, **recipe.options}
    if section.get("header", "auto") is None:
        section["header"] = _NO_HEADER
    return {key: value for key, value in section.items() if value is not None}


def _check_section(check: Check) -> dict[str, Any]:
    section = as_dict(check)
    for key in section.keys() & {"lower", "upper", "reference"}:
        section[key] = _as_table(section[key])
    nothing: dict[str, Any] = {"measure": "", "where": {}, "between": []}  # TOML has no null.
    for key in section.keys() & nothing.keys():
        if isinstance(section[key], tuple):
            section[key] = [nothing[key] if own is None else own for own in section[key]]
    return section


def _as_table(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {label_of(condition): _as_table(own) for condition, own in value.items()}
    return {key: getattr(value, key) for key in _SUMMARY} if isinstance(value, Summary) else value
