"""Pieces of HTML. Every function takes plain text, and escapes it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import coded, parts_of
from vvwidgets.core.results import (
    VERDICTS,
    Result,
    facts_of,
    grade_of,
    sentence_of,
    table_of,
)
from vvwidgets.panels import glossary
from vvwidgets.panels.wordings import for_panel

_SIGNS = {"valid": "✓", "invalid": "✗", "inconclusive": "?", "warning": "⚠", "error": "⚠"}


def _worded(content: str) -> str:
    return "".join(
        f"<b>{escape(part)}</b>" if coded(part, "headline") else escape(for_panel(part))
        for part in parts_of(content)
    )


def paragraph(content: str, kind: str = "") -> str:
    return f'<p class="vv-{kind or "text"}">{_worded(content)}</p>' if content else ""


@lru_cache(maxsize=128)
def guide(content: str) -> str:
    """Return a paragraph whose terms show their meanings. It is for our words, never a user's."""
    pieces, done = [], 0
    for term, (start, end) in glossary.first_uses(content).items():
        meaning = escape(f"{term.name}: {term.meaning}")
        word = f'<dfn tabindex="0" data-meaning="{meaning}">{escape(content[start:end])}</dfn>'
        pieces += [escape(content[done:start]), word]
        done = end
    return content and f'<p class="vv-text vv-guide">{"".join(pieces)}{escape(content[done:])}</p>'


def meanings(content: str) -> str:
    """Return a list of the terms that a text uses, with their meanings."""
    used = glossary.first_uses(content)
    entries = "".join(
        f"<dt>{escape(term.name)}</dt><dd>{escape(term.meaning)}</dd>"
        for term in glossary.TERMS
        if term in used
    )
    entries = entries or "<dt>This page uses no special terms.</dt>"
    return f'<dl tabindex="0" aria-label="The terms on this page">{entries}</dl>'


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
    aside = aside and f'<span class="vv-aside">{escape(aside)}</span>'
    return (
        f'<div class="vv-note vv-{kind}"{role}>{sign}<span>{_worded(content)}</span>{aside}</div>'
    )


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


def numbers(outcome: Result) -> str:
    """Return a result's table, under the headings that are meant for reading."""
    rows = table_of(outcome)
    return "" if rows is None else frame(rows)


def more(markup: str) -> str:
    """Mark HTML as detail, which a panel with a `controls.unfolder` shows on request."""
    return markup and f'<div class="vv-more">{markup}</div>'


def result(outcome: Result) -> str:
    """Return a result's sentence, boxed if it has a verdict, with its table and warnings."""
    verdict = getattr(outcome, "verdict", None)
    # The colour is that of what the data establish, so a doubted pass is never green.
    verdict = verdict and VERDICTS.get(grade_of(outcome), verdict)
    said = sentence_of(outcome)
    sentence = note(said, verdict.value) if verdict else paragraph(said)
    named = "".join(
        f"<span><small>{escape(k)}</small> {escape(v)}</span>" for k, v in facts_of(outcome).items()
    )
    figures = more(numbers(outcome)) + (named and f'<div class="vv-named">{named}</div>')
    doubts = outcome.warnings
    first, rest = doubts[:1], doubts[1:]
    count = text.count(len(rest), "more warning")
    # While the rest are folded away, the style sheet shows their number in their place.
    others = f'<div class="vv-count" data-count="{count}">{more(warnings(rest))}</div>' * bool(rest)
    return sentence + figures + warnings(first) + others


def details(title: str, lines: Iterable[str]) -> str:
    return f"<details><summary>{escape(title)}</summary>{'<br>'.join(map(escape, lines))}</details>"


def facts(items: dict[str, str]) -> str:
    """Return labelled values in cells of a fixed size, so that changing one moves nothing."""
    cells = "".join(
        f'<div title="{escape(value)}"><small>{escape(name)}</small>{escape(value)}</div>'
        for name, value in items.items()
    )
    return f'<div class="vv-facts">{cells}</div>'
