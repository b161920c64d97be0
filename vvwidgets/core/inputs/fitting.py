"""Fitting and ranking input distributions (Balci's Principle 13)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_choice, require_count, require_number
from vvwidgets.core.inputs.families import FAMILIES, Family
from vvwidgets.core.inputs.zeros import lifted, recording_step, rounding_explains_zeros
from vvwidgets.core.observations import assumptions, tables
from vvwidgets.core.observations.samples import summarize
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.values import Floats, NanPolicy
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested
from vvwidgets.core.seeds import Rng, as_seed, stream
from vvwidgets.core.techniques.distributions import anderson_statistic

_FEWEST = 8
_POSITIVE = ("from 0", "above 0")
# Beyond this size the statistic's null distribution has all but stopped changing.
_LARGEST_RESAMPLE = 1000


@dataclass(frozen=True)
class Observed:
    """The data in their order, and sorted without the true zeros, which the fits leave out."""

    in_order: Floats
    fitted: Floats


@dataclass(frozen=True, eq=False, repr=False)
class InputFit(Result):
    """Fitted distributions, best first by AIC. `to_frame` has their parameters and p-values.

    Attributes
    ----------
    distributions : dict
        A frozen SciPy distribution for each family.
    best : str
        The family with the lowest AIC.
    pvalue : float
        The best family's goodness of fit, allowing for its fitted parameters.
    values : array
        The sorted data.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    distributions: dict[str, Any]
    values: Floats
    _fits: pd.DataFrame
    _doubts: tuple[str, ...]
    _workings: Observed

    @property
    def best(self) -> str:
        return next(iter(self.distributions))

    @property
    def pvalue(self) -> float:
        """The best family's goodness of fit, allowing for its fitted parameters."""
        return float(self._fits["pvalue"].iloc[0])

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue)

    def _sentence(self) -> str:
        close = self._fits.index[self._fits["aic"] < self._fits["aic"].iloc[0] + 2][1:]
        best, *close = ("Weibull" if name == "weibull" else name for name in (self.best, *close))
        rivals = f", though the {' and the '.join(close)} would do about as well" if close else ""
        n = len(self._workings.fitted)
        lead = (
            "The"
            if n == len(self.values)
            else f"For the {n:,} values above {self.values[0]:g}, the"
        )
        misfit = " Even so, the data depart from it." if self._grade() == "failed" else ""
        return answer_of_test(self._grade(), f"{lead} {best} fits best{rivals}.{misfit}")

    def _details(self) -> list[str]:
        return [what_was_tested("a misfit of the best family", self.pvalue)]

    def to_frame(self) -> pd.DataFrame:
        return self._fits.copy()

    def _table(self) -> pd.DataFrame:
        headings = {
            "scipy": "Fitted parameters",
            "aic": "AIC (lower is better)",
            "statistic": "Misfit",
            "pvalue": "p-value",
        }
        table = self._fits.assign(pvalue=self._fits["pvalue"].map(text.pvalue_cell))
        return table.rename(columns=headings).rename_axis("Family")


def _distance(family: Family, rows: Floats) -> Floats:
    """Return how far each sorted row is from its own fit: A², or for counts the largest gap."""
    fitted, n = family.estimate(rows), rows.shape[1]
    shares = family.scipy.cdf(rows, **fitted)
    if family.support != "counts":
        return np.asarray(anderson_statistic(shares))
    before = family.scipy.cdf(rows - 1, **fitted)
    gaps = np.maximum(np.arange(1, n + 1) / n - shares, before - np.arange(n) / n)
    return np.asarray(gaps.max(axis=1) * n**0.5)


@recorded
def fit_inputs(
    data: Any,
    *,
    families: Sequence[str] | None = None,
    location: float = 0,
    n_resamples: int = 499,
    nan_policy: NanPolicy = "raise",
    rng: Rng = None,
) -> InputFit:
    """Fit distributions to observed inputs, and rank them.

    The ranking is by AIC, which rewards a close fit and charges for each parameter. The best of the
    families may still fit badly, so read its p-value too.

    Zeros, or values at `location`, are taken as small values that were rounded down where rounding
    can explain them. Otherwise the fits describe the other values. A warning says which was done.

    Parameters
    ----------
    data : array_like
        At least 8 observed values, such as times between arrivals.
    families : list of str, optional
        Of "exponential", "gamma", "weibull", "lognormal", "normal", "triangular", "uniform" and
        "poisson". By default all that the data allow.
    location : float
        The known least possible value, where the exponential, gamma, Weibull, lognormal and Poisson
        start.
    n_resamples : int
        The size of the parametric bootstrap behind each p-value, which fits each resample anew.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Returns
    -------
    InputFit
        The fitted `distributions`, and the name of the `best`.

    See Also
    --------
    plot_inputs : Draw the data against a fit.
    check_input : Test against a distribution that was chosen beforehand.

    References
    ----------
    Balci (1998), Principle 13.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> gaps = vv.examples.lane(5).rvs(500, random_state=0)
    >>> vv.fit_inputs(gaps, n_resamples=99, rng=0).best
    'lognormal'
    """
    series, doubts = screened_series("data", data, nan_policy)
    if len(series) < _FEWEST or not (sample := summarize("data", series.to_numpy())).variance:
        raise InputError(f"Fitting needs at least {_FEWEST} values that vary.")
    values, seed = np.sort(sample.values), as_seed(rng)
    location = require_number("location", location)
    n_resamples = require_count("n_resamples", n_resamples, minimum=19, maximum=20_000)
    are_whole = bool((values == values.round()).all())
    wanted = [
        require_choice("A family", name, FAMILIES)
        for name in tables.as_names(FAMILIES if families is None else families)
    ]
    kept, step, zero_notes = _settle_zeros(values, location, wanted)
    everything, values = values, kept
    allowed = {"any": True, "from 0": values[0] >= location}
    allowed["above 0"] = values[0] > location or step > 0
    allowed["counts"] = are_whole and allowed["from 0"] and location.is_integer()
    # Values that lie close together, far from 0, need more digits to tell where they are.
    digits = 4 + int(np.log10(max(1, abs(sample.mean) / sample.variance**0.5)))
    rows, distributions = {}, {}
    for name in (name for name in wanted if allowed[FAMILIES[name].support]):
        family = FAMILIES[name]
        shift = 0 if family.support == "any" else location
        shifted = values[None] - shift
        is_lifted = step > 0 and family.support in _POSITIVE
        tested = lifted(shifted, step) if is_lifted else shifted
        estimates = family.estimate(tested if family.support == "above 0" else shifted)
        fitted = {key: float(column[0, 0]) for key, column in estimates.items()}
        shape = n_resamples, min(len(values), _LARGEST_RESAMPLE)
        drawn = family.scipy.rvs(
            **fitted, size=shape, random_state=stream(seed, list(FAMILIES).index(name))
        )
        drawn = np.maximum(drawn, 1e-300) if family.support == "above 0" else drawn
        if is_lifted:  # The resamples are recorded as the data were, unless that leaves no spread.
            rounded = lifted((drawn / step).round() * step, step)
            drawn = np.where(np.ptp(rounded, axis=1, keepdims=True) > 0, rounded, drawn)
        statistic = float(_distance(family, tested)[0])
        as_far = (_distance(family, np.sort(drawn)) >= statistic * (1 - 1e-12)).sum()
        distributions[name] = family.scipy(**fitted, **({"loc": shift} if shift else {}))
        aic = 2 * len(fitted) - 2 * _log_likelihood(distributions[name], values, step or are_whole)
        written = ", ".join(
            f"{key}={value:.{digits}g}" for key, value in distributions[name].kwds.items()
        )
        rows[name] = (
            f"{family.scipy.name}({written})",
            aic,
            statistic,
            (1 + as_far) / (n_resamples + 1),
        )
    skipped = [
        name for name in wanted if name not in rows and (families is not None or name != "poisson")
    ]
    why = f"{', '.join(skipped)}: the data are not all above {location:g}, or are not counts."
    if not rows:
        raise InputError(f"Cannot fit {why}")
    if skipped:
        doubts.append(f"Not fitted were {why}")
    doubts += zero_notes
    if assumptions.check_independence("data", sample).status == "doubt":
        doubts.append(
            "The data are autocorrelated, so independent draws from any of these would miss that."
        )
    if (np.diff(values) == 0).mean() > 0.2 and rows.keys() - {"poisson"}:
        doubts.append(
            "The data have many ties, so rounding alone may reject the continuous families."
        )
    fits = pd.DataFrame(
        rows.values(), pd.Index(list(rows), name="family"), ["scipy", "aic", "statistic", "pvalue"]
    ).sort_values("aic")
    ranked = {name: distributions[name] for name in fits.index}
    return InputFit(ranked, everything, fits, tuple(doubts), Observed(series.to_numpy(), values))


def _settle_zeros(
    values: Floats, location: float, wanted: list[str]
) -> tuple[Floats, float, list[str]]:
    """Return the values to fit, the step if some were rounded to `location`, and what was done."""
    if values[0] != location or not any(FAMILIES[name].support in _POSITIVE for name in wanted):
        return values, 0.0, []
    above, step = values[values > location], recording_step(values - location)
    n = len(values) - len(above)
    found = f"{n:,} of the {len(values):,} values {'is' if n == 1 else 'are'} exactly {location:g}"
    if rounding_explains_zeros(values - location, step):
        note = (
            f"{found}, which rounding to the nearest {step:g} can explain. The families that start "
            f"there take each as a value below {text.exact(round(location + step / 2, 10))}."
        )
        return values, step, [note]
    if len(above) < _FEWEST or above[0] == above[-1]:
        return values, 0.0, [f"{found}, and the rest are too few or too alike to fit alone."]
    note = (
        f"{found}, which rounding does not explain, so the fits and their plots describe only the "
        f"other {len(above):,}. If that is no recording error, have the model draw {location:g} "
        f"with probability {n / len(values):.3g}, and otherwise draw from the fit."
    )
    return above, 0.0, [note]


def _log_likelihood(distribution: Any, values: Floats, step: float) -> float:
    if not step:
        return float(distribution.logpdf(values).sum())
    # Rounded values get the probability of rounding to them, so that densities and counts compare.
    half = step / 2
    lower, upper = (
        f(values + half) - f(values - half) for f in (distribution.cdf, distribution.sf)
    )
    return float(np.log(np.maximum(np.maximum(lower, -upper), 1e-300)).sum())
