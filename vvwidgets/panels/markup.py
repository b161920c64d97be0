"""Pieces of HTML. Every function takes plain text, and escapes it."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.results import (
    GRADES,
    VERDICTS,
    Result,
    facts_of,
    grade_of,
    sentence_of,
    table_of,
)

_SIGNS = {"valid": "✓", "invalid": "✗", "inconclusive": "?", "warning": "⚠", "error": "⚠"}


def paragraph(content: str, kind: str = "") -> str:
    return f'<p class="vv-{kind or "text"}">{escape(content)}</p>' if content else ""


def heading(content: str) -> str:
    return paragraph(content, "heading")


def note(content: str, kind: str = "info", aside: str = "") -> str:
    """Return a box. `kind` is a verdict, "warning", "error" or "info"."""
    if not content:
        return ""
    sign = (
        f'<span class="vv-sign" aria-hidden="true">{_SIGNS[kind]}</span>' if kind in _SIGNS else ""
    )
    role = ' role="alert"' if kind == "error" else ""
    lead, stop, rest = content.partition(". ")
    is_verdict = kind in GRADES
    body = f"<b>{escape(lead + stop)}</b>{escape(rest)}" if is_verdict else escape(content)
    aside = aside and f'<span class="vv-aside">{escape(aside)}</span>'
    return f'<div class="vv-note vv-{kind}"{role}>{sign}<span>{body}</span>{aside}</div>'


def warnings(doubts: Iterable[str]) -> str:
    return "".join(note(doubt, "warning") for doubt in doubts)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, numeric: bool = True) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    kind = "vv-table vv-numeric" if numeric else "vv-table"
    return f'<div class="{kind}"><table><tr>{head}</tr>{body}</table></div>'


def frame(data: pd.DataFrame) -> str:
    header, *rows = text.cells(data)
    return table(header, rows)


def more(markup: str) -> str:
    """Mark HTML as detail, which a panel with a `controls.unfolder` shows on request."""
    return markup and f'<div class="vv-more">{markup}</div>'


def result(outcome: Result) -> str:
    """Return a result's sentence, boxed if it has a verdict, with its table and warnings."""
    verdict, rows = getattr(outcome, "verdict", None), table_of(outcome)
    # The colour is that of what the data establish, so a doubted pass is never green.
    verdict = verdict and VERDICTS.get(grade_of(outcome), verdict)
    sentence = (
        note(sentence_of(outcome), verdict.value) if verdict else paragraph(sentence_of(outcome))
    )
    named = "".join(
        f"<span><small>{escape(k)}</small> {escape(v)}</span>" for k, v in facts_of(outcome).items()
    )
    numbers = ("" if rows is None else more(frame(rows))) + (
        named and f'<div class="vv-named">{named}</div>'
    )
    first, rest = outcome.warnings[:1], outcome.warnings[1:]
    count = text.count(len(rest), "more warning")
    # While the rest are folded away, the style sheet shows their number in their place.
    others = f'<div class="vv-count" data-count="{count}">{more(warnings(rest))}</div>' * bool(rest)
    return sentence + numbers + warnings(first) + others


def details(title: str, lines: Iterable[str]) -> str:
    return f"<details><summary>{escape(title)}</summary>{'<br>'.join(map(escape, lines))}</details>"


def facts(items: dict[str, str]) -> str:
    """Return labelled values in cells of a fixed size, so that changing one moves nothing."""
    cells = "".join(
        f'<div title="{escape(value)}"><small>{escape(name)}</small>{escape(value)}</div>'
        for name, value in items.items()
    )
    return f'<div class="vv-facts">{cells}</div>'
