"""Reference distributions (Sargent, Goldsman and Yaacoub, Figure 7)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.answers import headline_of_test
from vvwidgets.core.errors import InputError, require_choice, require_count, require_number
from vvwidgets.core.notes import argument, sentences
from vvwidgets.core.observations.correlation import correlation_time, is_correlated
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.results import Grade, Result, grade_of_test

Statistic: TypeAlias = str | Callable[[Floats], float]
Sampling: TypeAlias = Literal["auto", "replications", "batches", "resample", "blocks"]
Alternative: TypeAlias = Literal["two-sided", "less", "greater"]

STATISTICS: dict[str, Callable[[Floats], Any]] = {
    "mean": lambda rows: rows.mean(axis=1),
    "median": lambda rows: np.median(rows, axis=1),
    "variance": lambda rows: rows.var(axis=1, ddof=1),
    "sd": lambda rows: rows.std(axis=1, ddof=1),
    "minimum": lambda rows: rows.min(axis=1),
    "maximum": lambda rows: rows.max(axis=1),
    "90th percentile": lambda rows: np.quantile(rows, 0.9, axis=1),
}

_VALUES_AT_A_TIME = 1_000_000
_RARE = 0.05


class Provenance(NamedTuple):
    name: str  # Of the statistic.
    origin: str  # Of the model's samples.
    doubts: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class ReferenceDistribution(Result):
    """Where the system's statistic falls among those of model samples of the same size.

    Attributes
    ----------
    values : array
        The statistic of each model sample.
    observed : float
        The statistic of the system's sample.
    size : int
        The number of observations in each sample.
    sampling : {"replications", "batches", "resample", "blocks"}
        Where the model samples came from.
    alternative : {"two-sided", "less", "greater"}
        The side on which the system's value counts as extreme.
    percentile : float
        The percentage of model samples below the system's, with ties counted as half.
    pvalue : float
        How often the model gives a value as extreme. A large one does not show that it is
        close enough.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    values: Floats
    observed: float
    size: int
    sampling: str
    alternative: Alternative
    _workings: Provenance

    @property
    def percentile(self) -> float:
        """The percentage of model samples below the system's, with ties counted as half."""
        at_or_below, at_or_above = tail_counts(self)
        return 50 * (1 + (at_or_below - at_or_above) / len(self.values))

    @property
    def pvalue(self) -> float:
        """The tail probability. The system's sample is counted among the model's, as are ties."""
        low, high = ((count + 1) / (len(self.values) + 1) for count in tail_counts(self))
        return {"less": low, "greater": high}.get(self.alternative, min(1.0, 2 * min(low, high)))

    @property
    def warnings(self) -> tuple[str, ...]:
        doubts = list(self._workings.doubts)
        least = (2 if self.alternative == "two-sided" else 1) / (len(self.values) + 1)
        if least > _RARE:
            doubts.append(
                f"With {text.count(len(self.values), 'sample')}, the tail probability cannot fall "
                f"below {text.number(min(least, 1))}. Use more samples."
            )
        if self.values.min() == self.values.max():
            name = self._workings.name
            doubts.append(f"Every model sample has the same {name}, so there is no spread.")
        return tuple(doubts)

    def _why_no_pass(self) -> str:
        at_or_below, at_or_above = tail_counts(self)
        untested = {"less": at_or_above, "greater": at_or_below}.get(self.alternative)
        if untested is not None and untested <= _RARE * len(self.values):
            return "The value is far out on the other side, which this one-sided test ignores."
        if not min(at_or_below, at_or_above):
            return "No model sample is as extreme, but they are too few to tell how rare that is."
        return "This is not a pass: a small sample hides large differences."

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue)

    def _sentence(self) -> str:
        name = "standard deviation" if self._workings.name == "sd" else self._workings.name
        spread, (low, high) = float(self.values.std()), usual_band(self)
        if np.isfinite(low) and np.isfinite(high):
            usual = f"95% of the model's samples give {text.span(low, high)}"
        elif np.isfinite(low) or np.isfinite(high):
            end, way = (low, "more") if np.isfinite(low) else (high, "less")
            usual = (
                f"95% of the model's samples give {text.number(end, resolution=spread)} or {way}"
            )
        else:
            usual = f"the model's samples give {text.span(self.values.min(), self.values.max())}"
        found = self.pvalue <= _RARE
        return sentences(
            headline_of_test(found=found),
            f"The reference's {name} is {text.number(self.observed, resolution=spread)}, and "
            f"{usual}.",
            "" if found else self._why_no_pass(),
        )

    def _details(self) -> Iterator[str]:
        if self.pvalue <= _RARE:
            yield (
                "The model seldom gives such a value, so the two probably differ. That does not "
                "show that the difference is too large for your purpose."
            )
        yield (
            f"The reference is at percentile {self.percentile:.1f} of {len(self.values):,} samples "
            f"of size {self.size:,} ({self._workings.origin}; "
            f"{'two' if self.alternative == 'two-sided' else 'one'}-sided "
            f"{text.pvalue(self.pvalue)})."
        )

    def to_frame(self) -> pd.DataFrame:
        names = ("observed", "percentile", "pvalue", "size", "sampling", "alternative")
        row = {"statistic": self._workings.name} | {name: getattr(self, name) for name in names}
        return pd.DataFrame([row | {"n_samples": len(self.values)}])


def tail_counts(result: ReferenceDistribution) -> tuple[int, int]:
    """Count the values at or below, and at or above, the observed one."""
    # Sums taken in another order differ in their last digits, and must still tie.
    slack = 1e-14 * abs(result.observed) + 1e-12 * float(np.ptp(result.values))
    gaps = result.values - result.observed
    return int((gaps <= slack).sum()), int((gaps >= -slack).sum())


def usual_band(result: ReferenceDistribution) -> tuple[float, float]:
    """Return the 95% band. A difference is found exactly when the reference is outside it."""
    per_rare_value = round((2 if result.alternative == "two-sided" else 1) / _RARE)
    rare = (len(result.values) + 1) // per_rare_value
    ordered = np.r_[-np.inf, np.sort(result.values), np.inf]
    low = -np.inf if result.alternative == "greater" else ordered[rare]
    return low, np.inf if result.alternative == "less" else ordered[-1 - rare]


def statistic_name(statistic: Statistic) -> str:
    if callable(statistic):
        name = getattr(statistic, "__name__", "<lambda>")
        return "statistic" if name == "<lambda>" else name
    return require_choice("statistic", statistic, STATISTICS)


def evaluate(statistic: Statistic, rows: Floats) -> Floats:
    if callable(statistic):
        name = f"The value of {statistic_name(statistic)}"
        return np.array([require_number(name, statistic(row.copy())) for row in rows])
    if rows.shape[1] < 2 and statistic in ("variance", "sd"):
        raise InputError(f"The {statistic} needs samples of at least 2 observations.")
    return np.asarray(STATISTICS[statistic_name(statistic)](rows))


class Pool:
    """Model observations, in their order, to take samples from."""

    def __init__(self, values: Floats) -> None:
        if len(values) < 2:
            raise InputError(
                argument("model") + f" has {text.count(len(values), 'observation')} to sample from."
            )
        self.values = values

    @cached_property
    def is_correlated(self) -> bool:
        return is_correlated(self.values)

    @cached_property
    def _memory(self) -> float:
        return correlation_time(self.values) if self.is_correlated else 1.0

    def plan(self, sampling: Sampling, size: int, block: int | None) -> tuple[str, int]:
        """Return the way of sampling, and the length of the stretches that it keeps whole."""
        require_choice("sampling", sampling, ("auto", "batches", "resample", "blocks"))
        n = len(self.values)
        if sampling == "auto":
            sampling = "blocks" if block is not None or self.is_correlated else "resample"
        if block is not None and sampling != "blocks":
            raise InputError(f'block applies only to sampling="blocks", not "{sampling}".')
        if sampling == "batches" and n < 2 * size:
            raise InputError(
                argument("model") + f"'s {n:,} observations make fewer than 2 batches of {size:,}."
            )
        if sampling != "blocks":
            return sampling, size if sampling == "batches" else 1
        if block is None:
            return sampling, max(1, min(size, n // 20))
        return sampling, min(size, require_count("block", block, minimum=1, maximum=n // 2))

    def samples(
        self, sampling: str, size: int, block: int, n_samples: int, seed: int
    ) -> Iterator[Floats]:
        """Yield the samples as rows, a few at a time to bound the memory."""
        n = len(self.values)
        if sampling == "batches":
            yield self.values[: min(n // size, n_samples) * size].reshape(-1, size)
            return
        rng = np.random.default_rng(seed)
        at_a_time = max(1, _VALUES_AT_A_TIME // size)
        for done in range(0, n_samples, at_a_time):
            rows = min(at_a_time, n_samples - done)
            places = rng.integers(n, size=(rows, -(-size // block)))
            if block > 1:
                places = (places[..., None] + np.arange(block)).reshape(rows, -1)[:, :size]
            yield self.values.take(places, mode="wrap")

    def doubts(self, sampling: str, size: int, block: int) -> list[str]:
        doubts, n = [], len(self.values)
        if sampling != "batches" and n < 10 * size:
            doubts.append(
                f"The model's {n:,} observations are few beside samples of {size:,}. Their own "
                "sampling error is ignored, so the tail probability is too small. Run the model "
                "for at least ten times the sample size."
            )
        if block < min(size, 5 * self._memory) and self.is_correlated:
            doubts.append(
                f"The model's output is correlated over about {self._memory:,.0f} observations, "
                f"which {'blocks of ' + str(block) if block > 1 else 'single draws'} break up, so "
                "the histogram is too narrow. Use longer blocks from a longer run."
            )
        return doubts
