"""What all results share, and how the other layers read them.

Every plain name on a result is a promise to users. What only the package needs is therefore
private, and is read through the functions at the end of this file.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from html import escape
from typing import Literal, Protocol, TypeAlias, TypeVar
from warnings import warn

import pandas as pd

from vvwidgets.core import answers, text
from vvwidgets.core.notes import sentences
from vvwidgets.core.ranges import Range
from vvwidgets.core.selection import Selection

Outcome: TypeAlias = Literal["passed", "failed", "inconclusive"]
Grade: TypeAlias = Literal[Outcome, "unjudged"]
"""How a result counts as evidence. An unjudged one found no fault, but proves nothing by itself."""

_Workings = TypeVar("_Workings", covariant=True)


class Verdict(StrEnum):
    """The outcome of a validation test. Each member equals its lower-case name."""

    VALID = "valid"
    INVALID = "invalid"
    INCONCLUSIVE = "inconclusive"

    def __bool__(self) -> bool:
        if self is not Verdict.VALID:
            warn(
                f"The verdict {self.value!r} counts as true. Compare it with 'valid'.", stacklevel=2
            )
        return True


GRADES: dict[str, Outcome] = {
    "valid": "passed",
    "invalid": "failed",
    "inconclusive": "inconclusive",
}
VERDICTS: dict[str, Verdict] = {outcome: Verdict(verdict) for verdict, outcome in GRADES.items()}


def overall_verdict(parts: Collection[str]) -> Verdict:
    worst = (Verdict.INVALID, Verdict.INCONCLUSIVE)
    return next((verdict for verdict in worst if verdict.value in parts), Verdict.VALID)


def overall_outcome(parts: Collection[str]) -> Outcome:
    return (
        "failed" if "failed" in parts else "inconclusive" if "inconclusive" in parts else "passed"
    )


def grade_of_test(pvalue: float, alpha: float = 0.05) -> Grade:
    """A test of no difference can find a fault, but cannot show that there is none."""
    return "failed" if pvalue <= alpha else "unjudged"


def answer_of_test(grade: Grade, finding: str) -> str:
    """Return the headline of a test that has no range, with its one finding."""
    found = grade == "failed"
    caveat = "" if found else "That is not a pass."
    return sentences(answers.headline_of_test(found=found), finding, caveat)


def what_was_tested(sought: str, pvalue: float) -> str:
    return (
        f"The test looks for {sought} ({text.pvalue(pvalue)}). Few or noisy data can hide a "
        "large error, and many data can show one that is too small to matter."
    )


@dataclass(frozen=True)
class Bounds:
    """The two ends of an interval.

    Attributes
    ----------
    low, high : float
    """

    low: float
    high: float

    def __str__(self) -> str:
        width = abs(self.high - self.low)
        low, high = (text.number(end, resolution=width) for end in (self.low, self.high))
        return f"({low}, {high})"


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One statistic of one output under one condition, judged against an acceptable range.

    The limits are as they were asked for, so they are percentages if `percent` is set. `risk` is
    the chance of passing at each limit. `doubts` are reasons not to trust a pass by itself.
    """

    outcome: Outcome
    lower: float
    upper: float
    risk: tuple[float, float]
    percent: bool = False
    statistic: str = "mean"
    output: str = ""
    selection: Selection = field(default_factory=Selection)
    doubts: tuple[str, ...] = ()

    @property
    def range(self) -> Range:
        return Range(self.lower, self.upper, self.percent)


class Result(ABC):
    """Prints in plain words, renders as HTML in a notebook and converts to a table.

    Attributes
    ----------
    warnings : tuple of str
        Doubts about the assumptions, in plain words.
    """

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the assumptions, in plain words."""
        return getattr(self, "_doubts", ())

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the numbers as a table."""

    @abstractmethod
    def _sentence(self) -> str:
        """Return the headline, if there is one, and the finding in the data's units."""

    def _details(self) -> Iterable[str]:
        """Return further sentences, which a panel keeps under "Details"."""
        return ()

    def _facts(self) -> dict[str, str]:
        return {}

    def _table(self) -> pd.DataFrame | None:
        """Return a few rows to show under the sentence."""
        return None

    def _grade(self) -> Grade:
        return "unjudged"

    def _claims(self) -> tuple[Claim, ...]:
        """Return what was judged against a range. Other results count by their grade alone."""
        return ()

    def __repr__(self) -> str:
        return "\n".join([sentence_of(self), *(f"Warning: {doubt}" for doubt in self.warnings)])

    def _repr_html_(self) -> str:
        doubts = "".join(f"<p><b>Warning:</b> {escape(doubt)}</p>" for doubt in self.warnings)
        table, facts = self._table(), self._facts().items()
        rows = [] if table is None else text.cells(table)
        return (
            f'<div class="{NO_MATH}"><p>{escape(sentence_of(self))}</p>'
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


class _HasWorkings(Protocol[_Workings]):
    @property
    def _workings(self) -> _Workings: ...


def workings(result: _HasWorkings[_Workings]) -> _Workings:
    """Return the internal object from which a result was computed, and plots are drawn."""
    return result._workings


def sentence_of(result: Result) -> str:
    return sentences(result._sentence(), *result._details())


def lead_of(result: Result) -> str:
    return result._sentence()


def details_of(result: Result) -> tuple[str, ...]:
    return tuple(filter(None, result._details()))


def facts_of(result: Result) -> dict[str, str]:
    return result._facts()


def table_of(result: Result) -> pd.DataFrame | None:
    return result._table()


def grade_of(result: Result) -> Grade:
    return result._grade()


def claims_of(result: Result) -> tuple[Claim, ...]:
    return result._claims()
