"""`vvwidgets check`: the interval test on two files, with the verdict as the exit code."""

import argparse
import json
import math
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vvwidgets.core.notes import Wordings, worded
from vvwidgets.data.options import EPOCHS, OPTIONS, Option, checked_options, from_text

if TYPE_CHECKING:
    from vvwidgets.core.interval.decision import IntervalResult
    from vvwidgets.data.selection import Choice

EXIT_CODES = {"valid": 0, "invalid": 1, "inconclusive": 3}
_SIDES = ("model", "reference")

# The metavar and the help of each. Each also has a --model- and a --reference- form.
_SELECTING = {
    "column": ("NAME", "the column, by name or by position from 0"),
    "where": ("COLUMN=VALUE", "keep only these rows"),
    "key": ("COLUMN", "pair the rows on this column"),
    "group": ("BY", "one mean for each value of a column, or each hour ... year"),
}
_READING = {
    "sheet": ("NAME", "or an SQLite table, an XML element, a file in a zip"),
    "encoding": ("NAME", None),
    "separator": ("CHARACTER", "'tab', ' ' for spaces, or '' for one column"),
    "decimal": ("MARK", "'.' or ','"),
    "header": ("LINE", "the line with the names, from 1, or 'none'"),
    "year": ("YEAR", "for dates that have none"),
    "timestamps": (
        "COLUMN=KIND",
        f"numbers that are times: {', '.join(EPOCHS)}, or 'minutes since 08:00'",
    ),
    "timezone": ("ZONE", "for times that have none, such as Europe/Berlin"),
    "missing": ("TEXT", "another spelling of no value"),
    **dict.fromkeys(
        ("dayfirst", "clock", "percentages", "keep_summaries", "transpose"), (None, None)
    ),
}
_BY_KIND: dict[str, dict[str, Any]] = {
    "flag": {"choices": ["yes", "no"]},
    **{kind: {"action": "append"} for kind in ("texts", "spellings", "names", "filter")},
}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _setting(name: str, value: object) -> str:
    if name == "equal_var":
        return "--welch"
    if isinstance(value, dict):
        value = [shlex.quote(f"{key}={one}") for key, one in value.items()]
    return " ".join(
        f"{_flag(name)} {one}" for one in (value if isinstance(value, list) else [value])
    )


_WORDINGS: Wordings = {
    "option": _flag,
    "setting": _setting,
    "omit missing": lambda: "Pass --nan-policy omit",
    "yes or no": lambda: " to yes or no",
    "pair on key": lambda: "name it with --key",
    "give dates": lambda: "add a flag such as --timestamps 'time=minutes since 2026-03-02 08:00'",
    "for python": lambda: "",
}


def register(add_command: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_command(
        "check",
        help="run the interval test on two files",
        description="Test whether the model's mean minus the reference's is between L and U.",
        epilog="Exit codes: 0 if Sargent's test says valid, 1 if it says invalid, 2 for bad input. "
        "With --strict they follow the headline: 0 passed, 1 failed, 3 inconclusive.",
    )
    # argparse would take -1e-3 and -inf for options.
    parser._negative_number_matcher = re.compile(r"(?i)-(\.?\d|inf)")  # noqa: SLF001
    for side in _SIDES:
        parser.add_argument(
            side,
            metavar=side.upper(),
            help="a file, a pattern in quotes such as 'runs/*.csv', or an analytic value",
        )
    test = parser.add_argument_group("the test")
    test.add_argument("--lower", type=float, required=True, metavar="L", help="may be -inf")
    test.add_argument("--upper", type=float, required=True, metavar="U", help="may be inf")
    test.add_argument("--percent", action="store_true", help="L and U are percent of the reference")
    test.add_argument("--beta", type=float, default=0.05, help="the user's risk (default: 0.05)")
    test.add_argument(
        "--beta-upper", type=float, metavar="BETA", help="the risk at U, if it differs"
    )
    test.add_argument("--paired", action="store_true", help="pair row by row, or group by group")
    test.add_argument("--welch", action="store_true", help="do not pool the variances")
    test.add_argument("--method", choices=["sargent", "tost"], default="sargent")
    test.add_argument("--nan-policy", choices=["raise", "omit"], default="raise")
    test.add_argument(
        "--strict", action="store_true", help="exit by the headline, and not by Sargent's test"
    )
    test.add_argument("--json", action="store_true", help="print the result as JSON")
    test.add_argument("--figure", type=Path, metavar="FILE", help="save a .png, .svg or .pdf")
    for title, options in (("the data", _SELECTING), ("overriding the reader's guesses", _READING)):
        group = parser.add_argument_group(
            title, "For one side, write --model-... or --reference-..."
        )
        for name, (metavar, told) in options.items():
            known = OPTIONS.get(name, Option("text"))
            settings = _BY_KIND.get(known.kind, {"choices": known.choices or None})
            group.add_argument(_flag(name), metavar=metavar, help=told, **settings)
            for side in _SIDES:
                group.add_argument(_flag(f"{side}_{name}"), help=argparse.SUPPRESS, **settings)
    parser.set_defaults(run=_check)


def _conditions(written: list[str] | None) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for condition in written or []:
        name, equals, value = condition.partition("=")
        if not equals:
            raise ValueError(f"--where ({condition!r}) must be COLUMN=VALUE.")
        where.setdefault(name, []).append(value)
    return where


def _choice(arguments: argparse.Namespace, side: str) -> "Choice":
    from vvwidgets.data.formats.runs import as_sources
    from vvwidgets.data.selection import Choice
    from vvwidgets.data.stacking import open_table

    def given(name: str) -> Any:
        own = getattr(arguments, f"{side}_{name}")
        return getattr(arguments, name) if own is None else own

    options = {name: given(name) for name in _READING if given(name) is not None}
    options |= {name: from_text(name, v) for name, v in options.items() if isinstance(v, str)}
    if "timestamps" in options:
        pairs = (written.rpartition("=") for written in options["timestamps"])
        options["timestamps"] = {name: kind for name, _, kind in pairs}
        if "" in options["timestamps"]:
            raise ValueError("--timestamps must be COLUMN=KIND, such as time=unix.")
    column = given("column")
    source = as_sources(Path(getattr(arguments, side)))
    table = open_table(source, checked_options(options), [column])
    where = _conditions(arguments.where) | _conditions(getattr(arguments, f"{side}_where"))
    if column is not None and column.isdecimal() and column not in table.columns:
        column = int(column)
    return Choice(table, "", options, column, where, tuple(given("key") or ()), given("group"))


def _analytic(argument: str) -> float | None:
    try:
        return None if Path(argument).is_file() else float(argument)
    except (ValueError, OSError):
        return None


def _check(arguments: argparse.Namespace) -> int:
    from vvwidgets.core.results import VERDICTS, facts_of, sentence_of

    try:
        result, notes = _test(arguments)
        if arguments.figure:
            from vvwidgets.plots.interval.risks import verdict_chart

            verdict_chart(result).figure(result).savefig(arguments.figure, dpi=200)
    except (ValueError, OSError) as error:
        raise ValueError(worded(str(error), _WORDINGS)) from None
    doubts, notes = ([worded(n, _WORDINGS) for n in said] for said in (result.warnings, notes))
    verdict = VERDICTS[result.outcome] if arguments.strict else result.verdict
    if verdict != VERDICTS[result.outcome]:
        notes.append(
            f"The exit code follows the published test, which says {verdict}. Add --strict to "
            "make it follow the headline."
        )
    if arguments.json:
        (record,) = result.to_frame().to_dict("records")
        row = {k: None if v in (math.inf, -math.inf) else v for k, v in record.items()}
        words = {"summary": sentence_of(result), "warnings": doubts, "notes": notes}
        print(json.dumps(row | words, indent=2, allow_nan=False))
    else:
        facts = (f"  {name}: {value}" for name, value in facts_of(result).items())
        warnings = (f"Warning: {doubt}" for doubt in doubts)
        print(sentence_of(result), *facts, *warnings, *notes, sep="\n")
    return EXIT_CODES[verdict]


def _test(arguments: argparse.Namespace) -> tuple["IntervalResult", list[str]]:
    from vvwidgets.core.interval.decision import interval_test
    from vvwidgets.data.selection import load_samples

    values: dict[str, Any] = {side: _analytic(getattr(arguments, side)) for side in _SIDES}
    choices = {side: _choice(arguments, side) for side in _SIDES if values[side] is None}
    loaded = load_samples(choices, paired=arguments.paired, nan_policy=arguments.nan_policy)
    model, reference = (loaded.data.get(side, values[side]) for side in _SIDES)
    beta_upper = arguments.beta if arguments.beta_upper is None else arguments.beta_upper
    result = interval_test(
        model,
        reference,
        lower=arguments.lower,
        upper=arguments.upper,
        beta=(arguments.beta, beta_upper),
        paired=loaded.paired or arguments.paired,
        equal_var=not arguments.welch,
        method=arguments.method,
        percent=arguments.percent,
    )
    used = [f'{side.capitalize()}: column "{data.name}".' for side, data in loaded.data.items()]
    return result, [*used, *loaded.notes]
