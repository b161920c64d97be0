"""Tests of a trace-driven model against the outputs that the same inputs really gave."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import answers, text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_choice, require_flag, require_probability
from vvwidgets.core.notes import argument, sentences
from vvwidgets.core.observations import assumptions
from vvwidgets.core.observations.correlation import autocorrelation, memory_of
from vvwidgets.core.observations.samples import summarize
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import Floats, NanPolicy, complete_pairs, is_constant
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested
from vvwidgets.core.series.swaps import FEWEST_PAIRS, Swaps

TraceMethod: TypeAlias = Literal["sums", "naive", "paired", "correlation"]

METHODS = {
    "sums": "Regression of differences on sums",
    "naive": "Older regression of model on real",
    "paired": "Paired t test",
    "correlation": "Test for positive correlation",
}
_SOUGHT = {
    "sums": "a difference in mean or in variance",
    "naive": "a departure from the identity line",
    "paired": "a difference in mean",
    "correlation": "a model that rises and falls with the reference",
}
# The usual p-value stands if its 5% test would reject no more than this share of the swaps.
_NOMINAL_LEVEL, _HIGHEST_LEVEL = 0.05, 0.07
_FEW_PAIRS_WARNING = (
    f"With fewer than {FEWEST_PAIRS} pairs the p-value holds only for normal outputs, and skewed "
    "ones make it too small. Collect more pairs."
)
_NAIVE_WARNING = (
    "This older test rejects valid models far too often, and more often the more data there are "
    "(Kleijnen, Bettonvil and Van Groenendaal 1998). Rely on the regression on sums."
)


@dataclass(frozen=True)
class Theil:
    """Theil's inequality coefficient, and three shares of the squared error that add up to 1.

    Attributes
    ----------
    coefficient : float
        0 for a perfect match, and at most 1.
    bias : float
        The share that comes from unequal means.
    variance : float
        The share that comes from unequal spreads.
    covariance : float
        The share that comes from not rising and falling together.
    """

    coefficient: float
    bias: float
    variance: float
    covariance: float


class Pairs(NamedTuple):
    model: pd.Series
    reference: pd.Series
    are_logs: bool


@dataclass(frozen=True, eq=False, repr=False)
class TraceTest(Result):
    """The outcome of `trace_test`.

    Attributes
    ----------
    statistic, pvalue : float
        F for the two regression tests, and t for the other two. The p-value is from the F or t
        distribution, unless the printed result says that the data called for another.
    intercept, slope : float
        The line of differences on sums for "sums" and "paired", or else of model on reference.
    correlation : float
        Pearson's correlation of the model with the reference.
    theil : Theil
        `coefficient`, and the `bias`, `variance` and `covariance` shares of the squared error.
    method : str
        The test that was done.
    alpha : float
        The level at which a result is called significant.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    statistic: float
    pvalue: float
    intercept: float
    slope: float
    correlation: float
    theil: Theil
    method: TraceMethod
    alpha: float
    _workings: Pairs
    _doubts: tuple[str, ...]
    _departure: str  # How the p-value was found, if not in the usual way.

    @property
    def warnings(self) -> tuple[str, ...]:
        return (_NAIVE_WARNING,) * (self.method == "naive") + self._doubts

    def _grade(self) -> Grade:
        if self.method == "correlation":  # Here a small p-value is the good news.
            return "failed" if self.pvalue > self.alpha else "unjudged"
        return grade_of_test(self.pvalue, self.alpha)

    @property
    def _letter(self) -> str:
        return "F" if self.method in ("sums", "naive") else "t"

    def _sentence(self) -> str:
        if self.method == "correlation":
            return sentences(
                answers.headline_of_test(found=self._grade() != "failed", sought="correlation"),
                f"The correlation is {text.rounded(self.correlation)}.",
                "That is not a pass: it says nothing of the model's level.",
            )
        finding = _error_in_words(*self._workings, with_spread=self.method != "paired")
        return answer_of_test(self._grade(), finding)

    def _details(self) -> Iterator[str]:
        model, _, are_logs = self._workings
        yield what_was_tested(_SOUGHT[self.method], self.pvalue)
        yield (
            f"{METHODS[self.method]}, on {len(model):,} pairs{' of logs' if are_logs else ''}, "
            f"gives {self._letter} = {text.number(self.statistic)}."
        )
        yield self._departure and f"The p-value comes from {self._departure}."
        yield f"The error in single pairs comes mainly from {_main_source(self.theil)}."

    def _facts(self) -> dict[str, str]:
        return {
            "Mean difference": text.number(
                (self._workings.model - self._workings.reference).mean()
            ),
            "Correlation": text.number(self.correlation),
            "Theil’s coefficient": text.number(self.theil.coefficient),
        }

    def to_frame(self) -> pd.DataFrame:
        names = ("method", "statistic", "pvalue", "intercept", "slope", "correlation")
        theil = {f"theil_{name}": value for name, value in vars(self.theil).items()}
        return pd.DataFrame([{name: getattr(self, name) for name in names} | theil])


def _main_source(theil: Theil) -> str:
    """A small share for the means does not make them close, so only the largest share is told."""
    share, source = max(
        (theil.bias, "unequal means"),
        (theil.variance, "unequal spreads"),
        (theil.covariance, "timing"),
    )
    return f"{source} ({share:.0%} of the squared error)"


def _error_in_words(
    model: pd.Series, reference: pd.Series, are_logs: bool, *, with_spread: bool
) -> str:
    difference = float((model - reference).mean())
    if are_logs:
        share = float(np.expm1(difference))
        said = f"The model's geometric mean is {text.off_by(share, f'{abs(share):,.1%}')}"
    else:
        said = f"The model's mean is {text.off_by(difference)}"
        if reference.min() >= 0:  # A percentage says little if the values have both signs.
            said += f" ({abs(difference) / reference.mean():,.1%})"
    if not with_spread:
        return f"{said}."
    ratio = text.rounded(model.std() / reference.std())
    return f"{said}, and its spread is {ratio} times the reference's."


def fit_line(x: Floats, y: Floats) -> tuple[float, float, Floats]:
    """Return the least-squares intercept, slope and residuals."""
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    return float(y.mean() - slope * x.mean()), slope, dy - slope * dx


def varying_pairs(
    model: Any, reference: Any, nan_policy: NanPolicy
) -> tuple[pd.Series, pd.Series, list[str]]:
    left, right, left_out = complete_pairs(model, reference, nan_policy)
    if len(left) < 4:
        raise InputError(f"Found {text.count(len(left), 'complete pair')}; at least 4 are needed.")
    for name, side in (("model", left), ("reference", right)):
        if is_constant(side.to_numpy()):
            raise InputError(
                argument(name) + " is constant, so it cannot be set against the other side."
            )
    notes = doubts_about("model", left, model) + doubts_about("reference", right, reference)
    return left, right.set_axis(left.index), notes + [part.message for part in left_out]


def _theil(model: Floats, reference: Floats, correlation: float) -> Theil:
    error = float(np.mean((model - reference) ** 2))
    size = math.sqrt(np.mean(model**2)) + math.sqrt(np.mean(reference**2))
    return Theil(
        math.sqrt(error) / size,
        float(model.mean() - reference.mean()) ** 2 / error,
        float(model.std() - reference.std()) ** 2 / error,
        2 * (1 - correlation) * float(model.std() * reference.std()) / error,
    )


def _checked_by_swaps(pvalue: float, differences: Floats, sums: Floats | None) -> tuple[float, str]:
    """Return the usual p-value if it holds its level on these data, or else that of the swaps."""
    n, fitted = len(differences), 1 if sums is None else 2
    if n < FEWEST_PAIRS:
        return pvalue, ""
    swaps = Swaps(differences, sums)
    if swaps.blocks < n:
        how = f"{swaps.blocks:,} blocks of pairs, because the pairs are autocorrelated"
    elif sums is None:  # Skew alone does not make the t test reject a perfect model too often.
        return pvalue, ""
    else:
        how = "pairs, because the F distribution would reject a perfect model too often here"
    critical_share = special.betaincinv(fitted / 2, (n - fitted) / 2, 1 - _NOMINAL_LEVEL)
    if swaps.share_reaching(critical_share * float(differences @ differences)) <= _HIGHEST_LEVEL:
        return pvalue, ""
    return swaps.share_reaching(swaps.explained), f"swapping the two sides at random within {how}"


def _correlation_pvalue(statistic: float, model: Floats, reference: Floats) -> tuple[float, str]:
    """Allow, by Bartlett's formula, for the chance likeness of two slowly moving series."""
    n = len(model)
    worth, departure = float(n), ""
    if memory := min(memory_of(model), memory_of(reference)):
        lags = min(n // 4, math.ceil(3 * memory))
        inflation = 2 * float(autocorrelation(model, lags) @ autocorrelation(reference, lags)) - 1
        if inflation > 1:
            worth = max(3.0, n / inflation)
            departure = (
                f"the t distribution for {worth:,.0f} independent pairs, which is what these "
                "autocorrelated ones are worth"
            )
    scaled = statistic * math.sqrt((worth - 2) / (n - 2))
    return float(special.stdtr(worth - 2, -scaled)), departure


def _doubts_about(errors: Floats, noun: str, *, assumes_normal: bool) -> list[str]:
    """Say how the errors break the test's assumptions, calling them by their own name."""
    sample, doubts = summarize(noun, errors), []
    if assumptions.check_independence(noun, sample).status == "doubt":
        lag_one = text.number(assumptions.serial_correlation(errors)[0])
        doubts.append(
            f"The {noun} are autocorrelated (lag-1 autocorrelation {lag_one}), so the p-value is "
            "only rough. Use independent runs, or means over long stretches of the series. If the "
            "rows were only sorted, put them back in the order of collection."
        )
    if assumes_normal and assumptions.check_normality(noun, sample).status == "doubt":
        doubts.append(
            f"The {noun} are clearly not normal, and {len(errors):,} are too few to make up for "
            "it, so the p-value may be off. Look for outliers, take logs, or collect more."
        )
    return doubts


@recorded
def trace_test(
    model: Any,
    reference: Any,
    *,
    method: TraceMethod = "sums",
    log: bool = False,
    alpha: float = 0.05,
    nan_policy: NanPolicy = "raise",
) -> TraceTest:
    """Test paired outputs of a model that was driven by the system's own inputs.

    Skewed or autocorrelated outputs can make the usual p-value far too small. For "sums" and
    "paired" it then comes from swapping the two sides within pairs, and the result says so. The
    same data always give the same p-value.

    Parameters
    ----------
    model, reference : array_like
        Two Series pair by index, and anything else by position.
    method : {"sums", "naive", "paired", "correlation"}
        Kleijnen, Bettonvil and Van Groenendaal's test of equal means and variances; Kleijnen's
        older test of intercept 0 and slope 1; the paired t test; or the one-sided test for a
        positive correlation.
    log : bool
        Whether to take logs first, as is advised for the skewed outputs of queues.
    alpha : float
        The level at which the sentence calls a result significant.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    TraceTest
        The `statistic` and its `pvalue`. A large p-value does not show that the model is valid.

    See Also
    --------
    plot_trace, compare_spectra, TracePanel

    References
    ----------
    Kleijnen, Bettonvil and Van Groenendaal (1998), for the regression on sums.

    Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(vv.trace_test([1, 3, 4, 7, 9], [2, 2, 5, 6, 9], method="paired").pvalue, 3)
    1.0
    """
    require_choice("method", method, get_args(TraceMethod))
    left, right, notes = varying_pairs(model, reference, nan_policy)
    if require_flag("log", log):
        for name, side in (("model", left), ("reference", right)):
            if n_bad := int((side <= 0).sum()):
                raise InputError(
                    argument(name)
                    + f" has {text.count(n_bad, 'value')} at or below 0, with no log."
                )
        left, right = np.log(left), np.log(right)
    w, v, n = left.to_numpy(), right.to_numpy(), len(left)
    magnitude = float(np.abs(w).max())
    on_sums = method in ("sums", "paired")
    x, y = (w + v, w - v) if on_sums else (v, w)
    if is_constant(x, magnitude=magnitude) or is_constant(
        fit_line(x, y)[2], magnitude=10 * magnitude
    ):
        raise InputError(
            argument("model")
            + " is an exact linear function of reference, so there is no error to test."
        )
    intercept, slope, residuals = fit_line(x, y)
    correlation, squares = float(np.corrcoef(w, v)[0, 1]), float(residuals @ residuals)
    if method == "paired":
        statistic = float(y.mean() / y.std(ddof=1)) * math.sqrt(n)
        pvalue, departure = _checked_by_swaps(2 * special.stdtr(n - 1, -abs(statistic)), y, None)
    elif method == "correlation":
        statistic = slope * float(x.std()) * math.sqrt(n * (n - 2) / squares)
        pvalue, departure = _correlation_pvalue(statistic, w, v)
    else:
        statistic = max(0.0, float((w - v) @ (w - v)) - squares) / 2 / (squares / (n - 2))
        pvalue, departure = special.fdtrc(2, n - 2, statistic), ""
        if on_sums:
            pvalue, departure = _checked_by_swaps(pvalue, y, x)
    errors, noun = (
        (y, "paired differences") if method == "paired" else (residuals, "residuals about the line")
    )
    if method == "sums" and n < FEWEST_PAIRS:
        notes.insert(0, _FEW_PAIRS_WARNING)
    doubts = (*_doubts_about(errors, noun, assumes_normal=method != "sums"), *notes)
    theil, alpha = _theil(w, v, correlation), require_probability("alpha", alpha)
    pairs = Pairs(left, right, log)
    return TraceTest(
        statistic,
        float(pvalue),
        intercept,
        slope,
        correlation,
        theil,
        method,
        alpha,
        pairs,
        doubts,
        departure,
    )
