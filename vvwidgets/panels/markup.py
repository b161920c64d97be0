"""Pieces of HTML. Every function takes plain text, and escapes it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.notes import coded, worded
from vvwidgets.core.results import Result, details_of, facts_of, table_of
from vvwidgets.panels import glossary
from vvwidgets.panels.wordings import for_panel


def _worded(content: str) -> str:
    return escape(for_panel(content))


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


def note(content: str, kind: str = "info") -> str:
    """Return a box. `kind` is "warning", "error" or "info"."""
    if not content:
        return ""
    sign = "" if kind == "info" else '<span class="vv-sign" aria-hidden="true">⚠</span>'
    role = ' role="alert"' if kind == "error" else ""
    return f'<div class="vv-note vv-{kind}"{role}>{sign}<span>{_worded(content)}</span></div>'


def answer(sentence: str) -> str:
    """Return a result's sentence, under its headline if it has one."""
    if (headline := coded(sentence, "headline")) is None:
        return paragraph(sentence)
    title, outcome = headline.values["title"], headline.values["outcome"]
    rest = worded(for_panel(sentence), {"headline": lambda **_: ""}).strip()
    return (
        f'<div class="vv-answer vv-is-{outcome or "unjudged"}">'
        f"{paragraph(title, 'headline')}{paragraph(rest)}</div>"
    )


def caution(doubts: Sequence[str]) -> str:
    """Return one line with the first doubt, and the number of the others."""
    if not doubts:
        return ""
    first = _worded(doubts[0])
    others = f"<b>and {len(doubts) - 1:,} more in Details</b>" if doubts[1:] else ""
    return f'<div class="vv-caution" title="{first}"><b>⚠</b><span>{first}</span>{others}</div>'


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


def particulars(outcome: Result) -> str:
    """Return all that a result says after its sentence, but for its warnings."""
    named = "".join(
        f"<span><small>{escape(k)}</small> {escape(v)}</span>" for k, v in facts_of(outcome).items()
    )
    said = "".join(map(paragraph, details_of(outcome)))
    return said + numbers(outcome) + (named and f'<div class="vv-named">{named}</div>')


def details(title: str, lines: Iterable[str]) -> str:
    return f"<details><summary>{escape(title)}</summary>{'<br>'.join(map(escape, lines))}</details>"


def facts(items: dict[str, str]) -> str:
    """Return labelled values in cells of a fixed size, so that changing one moves nothing."""
    cells = "".join(
        f'<div title="{escape(value)}"><small>{escape(name)}</small>{escape(value)}</div>'
        for name, value in items.items()
    )
    return f'<div class="vv-facts">{cells}</div>'
