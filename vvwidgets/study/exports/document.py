"""A document as plain data, and its two written forms. Only here does text meet markup."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal, TypeAlias
from urllib.parse import quote


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    """`lead` is written first, in bold."""

    text: str
    lead: str = ""
    look: Literal["", "headline", "warning", "small"] = ""


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """The first row is the header. `outcomes` colour the last cell of each of the others."""

    rows: Sequence[Sequence[str]]
    outcomes: Sequence[str] = ()


@dataclass(frozen=True)
class Picture:
    file: str
    png: bytes
    description: str

    @property
    def address(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


@dataclass(frozen=True)
class Code:
    source: str


Block: TypeAlias = Heading | Paragraph | Points | Table | Picture | Code


def as_html(title: str, blocks: Sequence[Block]) -> str:
    import jinja2

    # Each heading opens a section, which a printer keeps on one page if it can.
    sections: list[list[tuple[str, Block]]] = [[]]
    for block in blocks:
        is_under_heading = [kind for kind, _ in sections[-1]] in ([], ["Heading"])
        if isinstance(block, Heading) and not is_under_heading:
            sections.append([])
        sections[-1].append((type(block).__name__, block))
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return pages.from_string(template).render(title=title, sections=sections)


def _as_text(words: str) -> str:
    """Keep Markdown from reading a label as markup, a link, a mention or the end of a cell."""
    escaped = re.sub(
        r"[\\`*_\[\]<>|~$&#@!]|:(?=\S)|(?<=www)\.", r"\\\g<0>", " ".join(words.split())
    )
    return re.sub(r"^(\d*)([-+.)])(?=\s|-|$)", r"\1\\\2", escaped)


def as_markdown(blocks: Sequence[Block], folder: str = "") -> str:
    """Pictures are linked to in `folder`. With none, they are held at the end of the text."""
    held = [f"[{b.file}]: {b.address}" for b in blocks if isinstance(b, Picture) and not folder]
    return "\n\n".join([*filter(None, (_written(b, folder) for b in blocks)), *held]) + "\n"


def _written(block: Block, folder: str) -> str:
    match block:
        case Heading(words, level):
            return f"{'#' * level} {_as_text(words)}"
        case Paragraph(words, lead, look):
            said = f"{f'**{_as_text(lead)}**' * bool(lead)} {_as_text(words)}".strip()
            return "> ⚠ " * (look == "warning") + said
        case Points(items):
            return "\n".join(f"- {_as_text(item)}" for item in items)
        case Table(rows):
            header, *body = ([*map(_as_text, row)] for row in rows)
            lines = header, ["---"] * len(header), *body
            return "\n".join(f"| {' | '.join(line)} |" for line in lines)
        case Picture(file, _, description):
            link = f"({quote(f'{folder}/{file}')})" if folder else f"[{file}]"
            return f"![{_as_text(description)}]{link}"
        case Code(source):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", source))])
            return f"{fence}python\n{source}\n{fence}"
