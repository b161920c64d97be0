"""One finding: a place where the logs differ, with its picture and its check."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vvwidgets.core.diagnosis.dealing import Answer
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.check import Check

_CURVE = np.linspace(0, 1, 201)


@dataclass(frozen=True, eq=False)
class Picture:
    """With `labels`, each side has a value at each. With none, `sides` are quantiles."""

    sides: Sequence[Floats]
    x: str
    y: str = ""
    labels: Sequence[str] = ()
    is_ordered: bool = True
    marked: Sequence[int] = ()


def curves(sides: Sequence[Floats], name: str) -> Picture:
    return Picture([np.quantile(side[np.isfinite(side)], _CURVE) for side in sides], name)


@dataclass(frozen=True, eq=False, repr=False)
class Lead:
    """A place where the model and the reference differ. It says where, and never why.

    Attributes
    ----------
    title, sentence : str
        What was found, in brief and in the data's units.
    check : Check
        The check that would keep watch on it. It has no range, since only you can set one.
    condition : str or None
        The condition under which the sides differ most, if the check has `by`.
    model, reference : float
        The check's statistic under that condition.
    pvalue : float
        The chance that a perfect model would show anything as strong, in any of the questions.
    """

    title: str
    sentence: str
    check: Check
    condition: Hashable
    model: float
    reference: float
    pvalue: float
    _strength: float
    _workings: Picture = field(repr=False)

    def __repr__(self) -> str:
        return f"{self.title}. {self.sentence}"


def lead_from(
    answer: Answer, title: str, said: str, check: Check, values: Any, picture: Picture
) -> Lead:
    """`values` are the model's and the reference's."""
    ours, theirs = map(float, values)
    return Lead(title, said, check, None, ours, theirs, answer.pvalue, answer.strength, picture)


def weakness(lead: Lead) -> float:
    """The key that sorts findings strongest first."""
    return -lead._strength  # noqa: SLF001


def both(values: Iterable[Any], write: Callable[[Any], str]) -> str:
    return "{} in the model and {} in the reference".format(*map(write, values))
