"""Does a model sample what it was meant to? (Kleijnen, section 2)"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.distributions import Composite, as_frozen
from vvwidgets.core.errors import InputError, require_probability
from vvwidgets.core.observations.correlation import autocorrelation
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.values import (
    Floats,
    NanPolicy,
    is_constant,
    rounding_step,
)
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested
from vvwidgets.core.techniques import apply_technique
from vvwidgets.core.techniques.base import is_distribution

_UNITS = {
    60: [("seconds", "minutes"), ("minutes", "hours")],
    3600: [("seconds", "hours")],
    24: [("hours", "days")],
}
_CLOSE = 0.001
_EVEN_KS, _EVEN_CELLS = "Uniform: Kolmogorov-Smirnov", "Uniform: chi-square"


@dataclass(frozen=True, eq=False, repr=False)
class InputCheck(Result):
    """The outcome of `check_input` or `check_stream`. `to_frame` has the p-value of each test.

    Attributes
    ----------
    values : array
        The values that were tested, in their order.
    intended : frozen SciPy distribution
        What they should follow. For a stream, this is the uniform.
    slips : tuple of str
        Classic mistakes that would explain a misfit.
    pvalue : float
        The p-value of all the tests together, by Bonferroni's rule.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    values: Floats
    intended: Any
    slips: tuple[str, ...]
    alpha: float
    _pvalues: dict[str, float]
    _doubts: tuple[str, ...]
    _is_stream: bool = False

    @property
    def pvalue(self) -> float:
        """The p-value of all the tests together, by Bonferroni's rule."""
        return float(min(1.0, len(self._pvalues) * min(self._pvalues.values())))

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue, self.alpha)

    def _sentence(self) -> str:
        if self._is_stream:
            is_faulty = self._grade() == "failed"
            clean = "The numbers look evenly spread and independent."
            return answer_of_test(self._grade(), self._stream_fault() if is_faulty else clean)
        said = (
            f"The sampled values average {text.number(self.values.mean())}, and the intended mean "
            f"is {text.cell(float(self.intended.mean()))}."
        )
        if self.slips:
            said += f" The likely cause is {' or '.join(self.slips)}."
        elif self._grade() == "failed":
            said += " They do not follow the intended distribution."
        return answer_of_test(self._grade(), said)

    def _details(self) -> list[str]:
        sought, advice = (
            "a departure from the intended distribution",
            "Check the code that draws the values.",
        )
        if self._is_stream:
            sought = "a fault in the stream"
            advice = (
                f"A sound generator fails this check at most {text.exact(100 * self.alpha)}% of "
                "the time. If fresh numbers fail too, replace the generator."
            )
        return [what_was_tested(sought, self.pvalue), advice if self._grade() == "failed" else ""]

    def _stream_fault(self) -> str:
        strictest = self.alpha / len(self._pvalues)
        faults = dict.fromkeys(
            "are not spread evenly"
            if test in (_EVEN_KS, _EVEN_CELLS)
            else "depend on those before them"
            for test, pvalue in self._pvalues.items()
            if pvalue <= max(strictest, min(self._pvalues.values()))
        )
        return f"These numbers fail as random numbers: they {' and '.join(faults)}."

    def _facts(self) -> dict[str, str]:
        return {
            "Standard deviation": f"{text.number(self.values.std(ddof=1))} sampled, "
            f"{text.cell(float(self.intended.std()))} intended",
        }

    def to_frame(self) -> pd.DataFrame:
        return pd.Series(self._pvalues).rename_axis("test").to_frame("pvalue")

    def _table(self) -> pd.DataFrame:
        pvalues = self.to_frame()["pvalue"].map(text.pvalue_cell)
        return pvalues.rename_axis("Test").to_frame("p-value")


def _varying(name: str, data: Any, fewest: int, nan_policy: NanPolicy) -> tuple[Floats, list[str]]:
    series, doubts = screened_series(name, data, nan_policy)
    if len(series) < fewest or is_constant(series.to_numpy()):
        raise InputError(f"{name} needs at least {fewest} values that vary.")
    return series.to_numpy(), doubts


def _is_coarsely_rounded(values: Floats, intended: Any) -> bool:
    """Tell whether rounding moves the distribution function by a fair part of its noise."""
    half = rounding_step(values) / 2
    largest_jump = np.max(intended.cdf(values + half) - intended.cdf(values - half))
    return bool(largest_jump * len(values) ** 0.5 > 0.4)


def _fit_tests(values: Floats, intended: Any) -> tuple[dict[str, float], tuple[str, ...]]:
    is_coarse = hasattr(intended, "pmf") or _is_coarsely_rounded(values, intended)
    shape = apply_technique(
        values, intended, technique="chi-square" if is_coarse else "anderson-darling"
    )
    found = {"Shape": shape.pvalue or 0.0}
    if math.isfinite(spread := intended.std()):
        found["Mean"] = 2 * stats.norm.sf(
            abs(values.mean() - intended.mean()) / spread * len(values) ** 0.5
        )
    return found, shape.warnings


def _slips(values: Floats, intended: Any) -> tuple[str, ...]:
    """Undo each classic slip, and name the one after which the sample fits best, if it does fit."""
    mean, sd = float(intended.mean()), float(intended.std())
    if not math.isfinite(sd):
        return ()
    scales: dict[str, float] = {}
    for factor, units in _UNITS.items():
        finer = ", or ".join(f"{short} where {long} were meant" for short, long in units)
        coarser = ", or ".join(f"{long} where {short} were meant" for short, long in units)
        scales[f"values a factor of {factor} too large ({finer})"] = 1 / factor
        scales[f"values a factor of {factor} too small ({coarser})"] = factor
    scales |= {"a rate in the place of the mean, or the reverse": mean**2} if mean > 0 else {}
    undone = {name: values * scale for name, scale in scales.items()}
    undone["the variance in the place of the standard deviation"] = mean + (values - mean) / sd
    undone["the standard deviation in the place of the variance"] = mean + (values - mean) * sd**0.5

    def fit(candidate: Floats) -> float:
        if hasattr(intended, "pmf"):  # Scaled counts are no counts, so only the mean can tell.
            return float(stats.ttest_1samp(candidate, mean).pvalue)
        return float(stats.kstest(candidate, intended.cdf).pvalue)

    fits = {name: fit(corrected) for name, corrected in undone.items()}
    best = max(fits, key=lambda name: fits[name])
    return (best,) if fits[best] > max(_CLOSE, 100 * fit(values)) else ()


@recorded
def check_input(
    sampled: Any, intended: Any, *, alpha: float = 0.05, nan_policy: NanPolicy = "raise"
) -> InputCheck:
    """Test the inputs that a model sampled against the distribution that it was meant to use.

    This tests the shape and the mean. After a misfit it looks for a classic slip, such as minutes
    for seconds, or a rate for a mean. A small p-value shows a fault. A large one does not prove
    that there is none.

    Parameters
    ----------
    sampled : array_like
        At least 10 values that the model drew.
    intended : SciPy distribution
        Such as ``stats.expon(scale=3)`` or ``stats.Normal(mu=5, sigma=1)``.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.

    Returns
    -------
    InputCheck
        The `pvalue`, and any likely `slips`.

    See Also
    --------
    plot_inputs : Draw the values against the distribution.
    fit_inputs : Choose a distribution from observed data.

    References
    ----------
    Kleijnen, Verification and validation of simulation models, section 2.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> lane = vv.examples.lane(4)
    >>> vv.check_input(60 * lane.rvs(200, random_state=0), lane).slips[0][:31]
    'values a factor of 60 too large'
    """
    intended = as_frozen(intended)
    if not (
        is_distribution(intended) and (hasattr(intended, "dist") or isinstance(intended, Composite))
    ):
        raise InputError(
            "intended must be a frozen SciPy distribution, such as stats.expon(scale=3)."
        )
    values, notes = _varying("sampled", sampled, 10, nan_policy)
    pvalues, doubts = _fit_tests(values, intended)
    is_off = len(pvalues) * min(pvalues.values()) <= require_probability("alpha", alpha)
    slips = _slips(values, intended) if is_off else ()
    return InputCheck(values, intended, slips, alpha, pvalues, (*notes, *doubts))


@recorded
def check_stream(
    numbers: Any, *, alpha: float = 0.05, nan_policy: NanPolicy = "raise"
) -> InputCheck:
    """Test a stream of at least 100 random numbers between 0 and 1 for uniformity and independence.

    Two tests ask whether the numbers are spread evenly, and four whether one foretells the next. A
    small p-value shows a fault. A large one does not prove that there is none.

    Parameters
    ----------
    numbers : array_like
        The numbers, in the order in which they were generated.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.

    Returns
    -------
    InputCheck
        The `pvalue` of the six tests together. `to_frame` has each one's.

    See Also
    --------
    plot_inputs : With ``view="lag"``, draw each number against the next.

    References
    ----------
    Kleijnen, Verification and validation of simulation models, section 2.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.check_stream([k * 0.618034 % 1 for k in range(500)]).pvalue < 0.001
    True
    """
    u, notes = _varying("numbers", numbers, 100, nan_policy)
    if u.min() < 0 or u.max() > 1:
        raise InputError(
            f"A random stream lies between 0 and 1, but these go from {u.min():g} to {u.max():g}."
        )
    n, lags = len(u), np.arange(1, 11)
    ljung_box = n * (n + 2) * (autocorrelation(u, 10)[1:] ** 2 / (n - lags)).sum()
    runs = 1 + np.count_nonzero(np.diff(np.diff(u) > 0))
    pvalues = {
        _EVEN_KS: stats.kstest(u, "uniform").pvalue,
        _EVEN_CELLS: _even_cells(u, 1),
        "Independent: pairs": _even_cells(u, 2),
        "Independent: triples": _even_cells(u, 3),
        "Independent: Ljung-Box, 10 lags": stats.chi2.sf(ljung_box, 10),
        "Independent: runs up and down": 2
        * stats.norm.sf(abs(runs - (2 * n - 1) / 3) / ((16 * n - 29) / 90) ** 0.5),
    }
    return InputCheck(
        u, stats.uniform(), (), require_probability("alpha", alpha), pvalues, tuple(notes), True
    )


def _even_cells(u: Floats, dimensions: int) -> float:
    """Test whether disjoint tuples fall evenly on a grid."""
    tuples = u[: len(u) // dimensions * dimensions].reshape(-1, dimensions)
    sides = max(2, min(50, int((len(tuples) / 10) ** (1 / dimensions))))
    counts = np.histogramdd(tuples, sides, [(0, 1)] * dimensions)[0]
    return float(stats.chisquare(counts.ravel()).pvalue)
