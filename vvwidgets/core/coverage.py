"""Validation coverage (Raunak and Olsen 2014, equation 1)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from vvwidgets.core.answers import plain_headline
from vvwidgets.core.errors import InputError, require_choice, require_number, require_positive
from vvwidgets.core.notes import argument
from vvwidgets.core.results import Result

ASPECTS = ("resources", "requests", "workflow")
STATUSES = ("applied", "passed", "failed")
# The weights of their Table 1.
WEIGHTS = {
    "face validation": 2.0,
    "goodness of fit": 3.0,
    "animation": 1.0,
    "sensitivity analysis": 2.0,
    "extreme conditions": 2.0,
    "model comparison": 3.0,
    "result validation": 4.0,
}
TECHNIQUES_FOR = {
    "input": ("face validation", "goodness of fit"),
    "output": tuple(name for name in WEIGHTS if name != "goodness of fit"),
}


@dataclass(frozen=True)
class Element:
    """A part of a model that needs validating.

    Parameters
    ----------
    name : str
        What you call it, such as "Mean wait".
    aspect : {"resources", "requests", "workflow"}
        Whether it is about those who serve, those who ask for service, or the way between them.
    kind : {"output", "input"}
        Whether the model produces it, or is given it.
    weight : float
        How much it matters, compared with the other elements.
    applicable : list of str, optional
        The techniques that could check it. An input allows "face validation" and "goodness of fit".
        An output allows "face validation", "animation", "sensitivity analysis", "extreme
        conditions", "model comparison" and "result validation". By default all that are allowed.
    status : dict, optional
        "passed", "failed" or "applied" (with no clear outcome) for each technique that was tried.

    See Also
    --------
    validation_coverage : Score a list of elements.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.Element("Arrivals", kind="input").applicable
    ('face validation', 'goodness of fit')
    """

    name: str
    aspect: str = field(default="workflow", kw_only=True)
    kind: str = field(default="output", kw_only=True)
    weight: float = field(default=1, kw_only=True)
    applicable: Sequence[str] = field(default=None, kw_only=True)  # type: ignore[arg-type]
    status: Mapping[str, str] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"An element needs a name, not {self.name!r}.")
        object.__setattr__(self, "name", self.name.strip())
        require_choice("aspect", self.aspect, ASPECTS)
        allowed = TECHNIQUES_FOR[require_choice("kind", self.kind, TECHNIQUES_FOR)]
        given = [self.applicable] if isinstance(self.applicable, str) else self.applicable
        chosen = allowed if given is None else given
        for technique in chosen:
            require_choice(f"A technique for the {self.kind} {self.name}", technique, allowed)
        if not chosen:
            raise InputError(f"{self.name} needs at least one applicable technique.")
        for technique, status in self.status.items():
            require_choice(f"A technique tried on {self.name}", technique, chosen)
            require_choice("A status", status, STATUSES)
        object.__setattr__(
            self, "weight", require_positive(f"The weight of {self.name}", self.weight)
        )
        object.__setattr__(self, "applicable", tuple(name for name in allowed if name in chosen))
        object.__setattr__(self, "status", dict(self.status))


@dataclass(frozen=True, eq=False, repr=False)
class Coverage(Result):
    """How much of the applicable validation has passed. `to_frame` scores each element.

    Attributes
    ----------
    score : float
        The weighted share of the checks that have passed, from 0 to 1. It is not the chance that
        the model is right.
    threshold : float
        The score that counts as enough.
    meets_threshold : bool
        Whether the score reaches the threshold.
    by_aspect : Series
        The score of each aspect that has elements.
    next_checks : DataFrame
        The checks that have not passed, with the one that would add most on top.
    elements : tuple of Element
        The parts of the model that were scored.
    weights : dict
        The weight of each technique.
    warnings : tuple of str
        The checks that failed, and any doubts about a study's evidence.
    """

    elements: tuple[Element, ...]
    weights: dict[str, float]
    threshold: float
    _doubts: tuple[str, ...] = ()

    @cached_property
    def _checks(self) -> pd.DataFrame:
        """Each applicable check, with the share of the whole coverage that it stands for."""
        total = sum(element.weight for element in self.elements)
        rows = []
        for e in self.elements:
            possible = sum(self.weights[name] for name in e.applicable)
            for name in e.applicable:
                gain = e.weight / total * self.weights[name] / possible
                rows.append((e.name, e.aspect, name, e.status.get(name, "not tried"), gain))
        checks = pd.DataFrame(rows, columns=["element", "aspect", "technique", "status", "gain"])
        return checks.assign(earned=checks["gain"].where(checks["status"] == "passed", 0.0))

    def _scores(self, by: str) -> pd.Series:
        sums = self._checks.groupby(by, sort=False)[["earned", "gain"]].sum()
        return (sums["earned"] / sums["gain"]).rename("score")

    @property
    def score(self) -> float:
        return float(min(1, self._checks["earned"].sum()))

    @property
    def by_aspect(self) -> pd.Series:
        return self._scores("aspect")

    @property
    def meets_threshold(self) -> bool:
        return bool(self.elements) and self.score >= self.threshold - 1e-12

    @property
    def next_checks(self) -> pd.DataFrame:
        """The checks that have not passed, ranked by the coverage that a pass would add."""
        open_checks = self._checks.loc[
            self._checks["status"] != "passed", ["element", "technique", "status", "gain"]
        ]
        return open_checks.sort_values("gain", ascending=False, kind="stable").set_index("element")

    @property
    def warnings(self) -> tuple[str, ...]:
        failed = self._checks[self._checks["status"] == "failed"]
        return (
            *(f"{row.element} failed {row.technique}." for row in failed.itertuples()),
            *self._doubts,
        )

    def _sentence(self) -> str:
        place = "meets" if self.meets_threshold else "is below"
        title = f"Coverage is {percent_covered(self)}"
        if self.threshold:
            title += f", which {place} the threshold of {100 * self.threshold:g}%"
        return plain_headline(title) + (
            " It measures how much checking has passed, not the chance that the model is right."
        )

    def to_frame(self) -> pd.DataFrame:
        rows = {e.name: (e.aspect, e.kind, e.weight) for e in self.elements}
        table = pd.DataFrame(
            rows.values(), pd.Index(list(rows), name="element"), ["aspect", "kind", "weight"]
        )
        return table.assign(score=self._scores("element"))

    def _table(self) -> pd.DataFrame:
        return self.to_frame().rename(columns=str.capitalize).rename_axis("Element")


def as_if_passed(coverage: Coverage) -> Coverage:
    """Score what was tried, whatever came of it."""
    tried = (replace(e, status=dict.fromkeys(e.status, "passed")) for e in coverage.elements)
    return replace(coverage, elements=tuple(tried))


def percent_covered(coverage: Coverage) -> str:
    """Write the score, with the decimals that it takes not to round it across the threshold."""
    for decimals in range(1, 12):
        if (round(coverage.score, decimals + 2) >= coverage.threshold) == coverage.meets_threshold:
            break
    return f"{coverage.score:.{decimals}%}"


def checked_weights(weights: Mapping[str, float] | None) -> dict[str, float]:
    return WEIGHTS | {
        require_choice("A technique", name, WEIGHTS): require_positive(
            f"The weight of {name}", weight
        )
        for name, weight in (weights or {}).items()
    }


def checked_threshold(name: str, threshold: object) -> float:
    if not 0 <= (share := require_number(name, threshold)) <= 1:
        raise InputError(
            argument(name) + f" ({share:g}) must be from 0 to 1. For 80 percent, write 0.8."
        )
    return share


def validation_coverage(
    elements: Iterable[Element],
    *,
    weights: Mapping[str, float] | None = None,
    threshold: float = 0.8,
) -> Coverage:
    """Score the weighted share of the applicable techniques that have passed.

    Parameters
    ----------
    elements : list of Element
        The parts of the model that need validating, each with the checks that were tried on it.
    weights : dict, optional
        Replaces some of the techniques' weights, as in ``{"animation": 2}``. The rest keep those of
        the paper's Table 1.
    threshold : float
        The score that counts as enough. The paper leaves it to you.

    Returns
    -------
    Coverage
        The `score` from 0 to 1, whether it `meets_threshold`, and the best `next_checks`.

    See Also
    --------
    plot_coverage, CoveragePanel

    References
    ----------
    Raunak and Olsen (2014). Quantifying validation of discrete event simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> arrivals = vv.Element("Arrivals", kind="input", status={"goodness of fit": "passed"})
    >>> vv.validation_coverage([arrivals]).score
    0.6
    """
    listed = tuple(elements)
    if not all(isinstance(element, Element) for element in listed):
        raise InputError("elements must be a list of vv.Element.")
    if len({element.name for element in listed}) < len(listed):
        raise InputError("Two elements have the same name.")
    return Coverage(listed, checked_weights(weights), checked_threshold("threshold", threshold))
