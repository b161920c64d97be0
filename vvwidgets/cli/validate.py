"""`vvwidgets validate`: a plan's scorecard, with the verdict as the exit code."""

import argparse
import json
import logging
import math
import sys
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vvwidgets.cli.check import BAD_INPUT, EXIT_CODES

if TYPE_CHECKING:
    from vvwidgets.core.scorecard.card import Scorecard
    from vvwidgets.study.exports.document import Block

_OUTPUTS = {
    "json": "the verdict and the rows as JSON",
    "markdown": "the table as Markdown",
    "html": "a report, as one page",
}
_SCREEN = "-"


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "validate",
        help="answer the checks of a plan",
        description="Read the two files that a plan names, and answer its checks.",
        epilog="Exit codes: 0 passed, 1 failed, 2 bad input, 3 inconclusive.",
        allow_abbrev=False,
    )
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a TOML file")
    parser.add_argument("--model", type=Path, metavar="FILE", help="in place of the plan's")
    for name, what in _OUTPUTS.items():
        parser.add_argument(
            f"--{name}",
            nargs="?",
            const=_SCREEN,
            metavar="FILE",
            help=f"write {what}; with no file, print it",
        )
    parser.set_defaults(run=_validate)


def _validate(arguments: argparse.Namespace) -> int:
    try:
        return _answer(arguments)
    except (ValueError, OSError) as error:
        # Not left to `main`, which would word it in the flags of `check`.
        if arguments.json == _SCREEN:
            print(json.dumps({"error": str(error)}))
        print(f"vvwidgets: {error}", file=sys.stderr)
        return BAD_INPUT


def _answer(arguments: argparse.Namespace) -> int:
    from vvwidgets.core.notes import worded
    from vvwidgets.core.results import workings
    from vvwidgets.data.saving import write_atomically
    from vvwidgets.validation.plan import Plan
    from vvwidgets.validation.plan_file import WORDINGS

    plan = Plan.load(arguments.plan)
    inputs = [arguments.plan, arguments.model, *(one.file for one in workings(plan).recipes)]
    targets = {name: file for name in _OUTPUTS if (file := getattr(arguments, name))}
    _require_places(targets, inputs)
    logger, heard = logging.getLogger("vvwidgets"), BufferingHandler(sys.maxsize)
    logger.addHandler(heard)
    try:
        card = plan.run(arguments.model)
    finally:
        logger.removeHandler(heard)
    notes = [" ".join(worded(record.getMessage(), WORDINGS).split()) for record in heard.buffer]
    writers = {"json": _json, "markdown": _markdown, "html": _html}
    for name, file in targets.items():
        content = writers[name](card, notes)
        if file == _SCREEN:
            print(content, end="")
        else:
            write_atomically(Path(file), content.encode())
    if _SCREEN not in targets.values():
        print(card, *notes, *(f"Wrote {file}" for file in targets.values()), sep="\n")
    return EXIT_CODES[card.verdict]


def _require_places(targets: dict[str, str], inputs: list[Any]) -> None:
    from vvwidgets.data.formats.runs import matches

    if len(set(targets.values())) < len(targets):
        raise ValueError("Give each output a file of its own. Only one can be printed.")
    taken = {Path(file).resolve() for file in inputs if file}
    taken |= {found.resolve() for pattern in taken for found in matches(pattern)}
    for name, file in targets.items():
        path = Path(file).resolve()
        if path in taken:
            raise ValueError(f"--{name} would write over {file}, which is an input.")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"--{name} ({file}) must name a file in a folder that exists.")


def _json(card: "Scorecard", notes: list[str]) -> str:
    from vvwidgets.core.results import sentence_of

    rows = [
        {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in row.items()}
        for row in card.to_frame().to_dict("records")
    ]
    found = {"verdict": card.verdict, "outcome": card.outcome, "summary": sentence_of(card)}
    said = {"beta": card.beta, "rows": rows, "warnings": card.warnings, "notes": notes}
    return json.dumps(found | said, indent=2, allow_nan=False, default=str) + "\n"


def _blocks(card: "Scorecard", notes: list[str]) -> list["Block"]:
    from vvwidgets.core import text
    from vvwidgets.core.results import facts_of, sentence_of, table_of
    from vvwidgets.study.exports.document import Paragraph, Points, Table

    said = [
        *(f"{name}: {fact}" for name, fact in facts_of(card).items()),
        *(f"Warning: {doubt}" for doubt in card.warnings),
        *(f"{check.name}: {check.note}" for check in card.checks if check.note),
        *notes,
    ]
    headline = Paragraph(sentence_of(card), look="headline")
    return [headline, Table(text.cells(table_of(card))), Points(said)]


def _markdown(card: "Scorecard", notes: list[str]) -> str:
    from vvwidgets.study.exports.document import as_markdown

    return as_markdown(_blocks(card, notes))


def _html(card: "Scorecard", notes: list[str]) -> str:
    from vvwidgets.plots.chart import render
    from vvwidgets.plots.scorecard.rows import scorecard_chart
    from vvwidgets.study.exports.document import Heading, Paragraph, Picture, as_html

    guide = Paragraph(
        "The difference is the model's value minus the reference's. A row is close enough when "
        "all that the difference could be is acceptable."
    )
    png = render(scorecard_chart(card).figure(card), "png", dpi=120)
    picture = Picture("scorecard.png", png, "Each row's interval, against its acceptable band")
    headline, *rest = _blocks(card, notes)
    return as_html("Scorecard", [Heading("Scorecard", 1), headline, picture, *rest, guide])
