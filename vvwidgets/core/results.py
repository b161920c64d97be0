"""What all results share."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from html import escape

import pandas as pd

from vvwidgets.core import text


class Verdict(StrEnum):
    """The outcome of a validation test. Each member equals its lower-case name."""

    VALID = "valid"
    INVALID = "invalid"
    INCONCLUSIVE = "inconclusive"

    @classmethod
    def _of_all(cls, parts: Collection[str]) -> "Verdict":
        return next((v for v in (cls.INVALID, cls.INCONCLUSIVE) if v.value in parts), cls.VALID)


def significance(pvalue: float, alpha: float, sought: str) -> str:
    """Say what a test of no difference shows, and what it does not."""
    if pvalue <= alpha:
        return (
            f"There is evidence of {sought} ({text.pvalue(pvalue)}). Whether that matters depends "
            "on its size and on your purpose."
        )
    return (
        f"There is no clear evidence of {sought} ({text.pvalue(pvalue)}). That is no proof of a "
        "good model: few or noisy data hide large errors."
    )


@dataclass(frozen=True)
class Bounds:
    """The two ends of an interval."""

    low: float
    high: float

    def __str__(self) -> str:
        width = abs(self.high - self.low)
        low, high = (text.number(end, resolution=width) for end in (self.low, self.high))
        return f"({low}, {high})"


class Result(ABC):
    """Prints in plain words, renders as HTML in a notebook and converts to a table."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the assumptions, in plain words."""
        return ()

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the numbers as a table."""

    @abstractmethod
    def _sentence(self) -> str: ...

    def _facts(self) -> dict[str, str]:
        return {}

    def _table(self) -> pd.DataFrame | None:
        """Return a few rows to show under the sentence."""
        return None

    def __repr__(self) -> str:
        return "\n".join([self._sentence(), *(f"Warning: {doubt}" for doubt in self.warnings)])

    def _repr_html_(self) -> str:
        doubts = "".join(f"<p><b>Warning:</b> {escape(doubt)}</p>" for doubt in self.warnings)
        table, facts = self._table(), self._facts().items()
        rows = [] if table is None else text.cells(table)
        return (
            f'<div class="{NO_MATH}"><p>{escape(self._sentence())}</p>'
            f"{doubts}{_html_table(rows, has_header=True)}{_html_table(facts)}</div>"
        )


# Jupyter would otherwise typeset whatever stands between two dollar signs in a user's label.
NO_MATH = "tex2jax_ignore mathjax_ignore"


def _html_table(rows: Iterable[Sequence[str]], *, has_header: bool = False) -> str:
    lines = []
    for number, row in enumerate(rows):
        tags = ["th"] + ["th" if has_header and not number else "td"] * (len(row) - 1)
        cells = (
            f'<{tag} style="text-align:left">{escape(cell)}</{tag}>'
            for tag, cell in zip(tags, row, strict=True)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>" if lines else ""
