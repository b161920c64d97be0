"""Reads the terms of art from glossary.md, and finds them in a text."""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Term(NamedTuple):
    """`forms` is a pattern for the ways in which the panels write the term."""

    name: str
    forms: str
    meaning: str


_ENTRY = re.compile(r"^- \*\*(.+?)\*\*: (.+?)(?: <!-- (.+) -->)?$", re.MULTILINE)
_PAGE = files("vvwidgets.panels").joinpath("glossary.md").read_text(encoding="utf-8")
TERMS = tuple(
    Term(name, forms or re.escape(name), meaning) for name, meaning, forms in _ENTRY.findall(_PAGE)
)
_BY_GROUP = {f"term{number}": term for number, term in enumerate(TERMS)}


@cache
def _pattern() -> re.Pattern[str]:
    forms = "|".join(f"(?P<{group}>{term.forms})" for group, term in _BY_GROUP.items())
    return re.compile(rf"(?<![\w-])(?:{forms})(?![\w-])", re.IGNORECASE)


def first_uses(content: str) -> dict[Term, tuple[int, int]]:
    """Return where each term in a text first starts and ends, in the order of the text."""
    places: dict[Term, tuple[int, int]] = {}
    for match in _pattern().finditer(content):
        places.setdefault(_BY_GROUP[str(match.lastgroup)], match.span())
    return places
