"""`vvwidgets validate`: a plan's scorecard, with the verdict as the exit code."""

import argparse
import json
import logging
import math
import sys
from collections.abc import Callable
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vvwidgets.cli.check import EXIT_CODES

if TYPE_CHECKING:
    from vvwidgets.core.diagnosis.lead import Lead
    from vvwidgets.core.scorecard.card import Scorecard

_OUTPUTS = {
    "json": "the verdict and the rows as JSON",
    "markdown": "the report as Markdown",
    "html": "the report, with a page to sign",
}
SCREEN = "-"
_MOST_FINDINGS = 3


def register(add_command: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_command(
        "validate",
        help="answer the checks of a plan",
        description="Read the two files that a plan names, and answer its checks.",
        epilog="Exit codes: 0 passed, 1 failed, 2 bad input, 3 inconclusive.",
    )
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a TOML file")
    parser.add_argument("--model", type=Path, metavar="FILE", help="in place of the plan's")
    for name, what in _OUTPUTS.items():
        parser.add_argument(
            f"--{name}",
            nargs="?",
            const=SCREEN,
            metavar="FILE",
            help=f"write {what}; with no file, print it",
        )
    parser.set_defaults(run=_validate)


def _validate(arguments: argparse.Namespace) -> int:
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
    title = f"Checks of {arguments.plan.name}"
    for name, file in targets.items():
        content = _json(card, notes) if name == "json" else _report(card, notes, title, name)
        if file == SCREEN:
            print(content, end="")
        else:
            write_atomically(Path(file), content.encode())
    if SCREEN not in targets.values():
        print(card, *notes, sep="\n")
        if leads := _findings(card):
            print("\nWhere the model differs (leads, which change no outcome):")
            print(*(f"{number}. {lead}" for number, lead in enumerate(leads, 1)), sep="\n")
        for file in targets.values():
            print(f"Wrote {file}")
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
    leads = [
        {"title": lead.title, "sentence": lead.sentence, "pvalue": lead.pvalue}
        for lead in _findings(card)
    ]
    document = found | said | {"findings": leads}
    return json.dumps(document, indent=2, allow_nan=False, default=str) + "\n"


def _findings(card: "Scorecard") -> tuple["Lead", ...]:
    from vvwidgets.validation.diagnosis import findings_for

    return findings_for(card)[0][:_MOST_FINDINGS] if card.outcome == "failed" else ()


def _report(card: "Scorecard", notes: list[str], title: str, form: str) -> str:
    from vvwidgets.study.exports.card_page import card_report
    from vvwidgets.study.exports.document import as_html, in_words

    blocks = card_report(card, title, notes)
    return as_html(title, blocks) if form == "html" else in_words(blocks)
