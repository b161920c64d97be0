"""A document as plain data, and its two written forms. Only here does text meet markup."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal, TypeAlias
from urllib.parse import quote

from vvwidgets.plots import theme
from vvwidgets.plots.scorecard.strip import STRIP_CSS, Strip, as_svg

_LINES_ON_A_SHEET, _LETTERS_IN_A_LINE, _LETTERS_IN_A_CELL = 52, 110, 24


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    """`lead` is written first, in bold."""

    text: str
    lead: str = ""
    look: Literal["", "small"] = ""


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """The first row is the header. `outcomes` colour the others, and `strips` draw their errors."""

    rows: Sequence[Sequence[str]]
    outcomes: Sequence[str] = ()
    strips: Sequence[Strip | None] = ()


@dataclass(frozen=True)
class Picture:
    """One with a `caption` is small, and stands beside the next."""

    file: str
    png: bytes
    description: str
    caption: str = ""

    @property
    def address(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


@dataclass(frozen=True)
class Answer:
    outcome: str
    headline: str
    text: str


@dataclass(frozen=True)
class Signatures:
    """The lines to sign, which end the first page."""

    labels: Sequence[str]


Block: TypeAlias = Heading | Paragraph | Points | Table | Picture | Answer | Signatures


def _height(block: Block) -> float:
    """Guess how many lines of a printed sheet it takes, on the safe side."""

    def lines(said: str, letters: int = _LETTERS_IN_A_LINE) -> int:
        return 1 + len(said) // letters

    match block:
        case Heading(words, level):
            return 2 * lines(words, 55) if level == 1 else 1.6
        case Paragraph(words, lead):
            return lines(lead + words)
        case Points(items):
            return sum(map(lines, items))
        case Table(rows):
            tall = (lines(max(row, key=len), _LETTERS_IN_A_CELL) for row in rows)
            return sum(0.6 + 0.8 * max(n, 2 if any(block.strips) else 1) for n in tall)
        case Picture(_, _, description, caption):
            return 10.5 + (lines(description, 45) + lines(caption, 55) if caption else 1)
        case Answer(_, _, words):
            return 2.5 + lines(words)
        case Signatures():
            return 3.5


def as_html(title: str, blocks: Sequence[Block]) -> str:
    import jinja2

    end = next((at + 1 for at, block in enumerate(blocks) if isinstance(block, Signatures)), 0)
    # A browser cannot be told to fit a sheet, so a full one is printed a little smaller.
    pictures = [_height(block) for block in blocks[:end] if isinstance(block, Picture)]
    height = sum(map(_height, blocks[:end])) - sum(pictures) + max(pictures, default=0)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return pages.from_string(template).render(
        title=title,
        parts=[[(type(b).__name__, b) for b in part] for part in (blocks[:end], blocks[end:])],
        scale=_LINES_ON_A_SHEET / max(height, _LINES_ON_A_SHEET),
        style=theme.css_variables("body") + STRIP_CSS,
        as_svg=as_svg,
    )


def in_words(blocks: Sequence[Block]) -> str:
    """Return Markdown for a screen that shows no pictures, and on which nobody signs."""
    kept = (b for b in blocks if not isinstance(b, Picture) or b.caption)
    told = (
        Paragraph(b.caption, f"{b.description}.") if isinstance(b, Picture) else b for b in kept
    )
    return as_markdown([block for block in told if not isinstance(block, Signatures)])


def _as_text(words: str) -> str:
    """Keep Markdown from reading a label as markup, a link, a mention or the end of a cell."""
    escaped = re.sub(
        r"[\\`*_\[\]<>|~$&#@!]|:(?=\S)|(?<=www)\.", r"\\\g<0>", " ".join(words.split())
    )
    return re.sub(r"^(\d*)([-+.)])(?=\s|-|$)", r"\1\\\2", escaped)


def as_markdown(blocks: Sequence[Block], folder: str = "") -> str:
    """Pictures are linked to in `folder`."""
    return "\n\n".join(filter(None, (_written(block, folder) for block in blocks))) + "\n"


def _written(block: Block, folder: str) -> str:
    match block:
        case Heading(words, level):
            return f"{'#' * level} {_as_text(words)}"
        case Paragraph(words, lead):
            return f"**{_as_text(lead)}** {_as_text(words)}".strip() if lead else _as_text(words)
        case Points(items):
            return "\n".join(f"- {_as_text(item)}" for item in items)
        case Table(rows):
            header, *body = ([*map(_as_text, row)] for row in rows)
            lines = header, ["---"] * len(header), *body
            return "\n".join(f"| {' | '.join(line)} |" for line in lines)
        case Picture(file, _, description, caption):
            above = f"**{_as_text(description)}.** {_as_text(caption)}\n\n" if caption else ""
            return f"{above}![{_as_text(description)}]({quote(f'{folder}/{file}')})"
        case Answer(_, headline, words):
            return f"**{_as_text(headline)}.** {_as_text(words)}".strip()
        case Signatures(labels):
            return "\n\n".join([*(f"{label}: {'…' * 12}" for label in labels), "---"])
