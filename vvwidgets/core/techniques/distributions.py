"""The Kolmogorov-Smirnov, Cramér-von Mises, Anderson-Darling and Kuiper tests."""

import math
from functools import partial
from typing import Any
from warnings import catch_warnings, simplefilter

import numpy as np
from scipy import stats

from vvwidgets.core.errors import InputError
from vvwidgets.core.graphs.comparison import ecdf
from vvwidgets.core.observations.tables import MODEL, REFERENCE
from vvwidgets.core.observations.values import Floats, rounding_step
from vvwidgets.core.techniques.base import Finding, Request, Sketch, is_distribution

_LETTERS = {"ks": "D", "cvm": "ω²", "ad": "A²", "kuiper": "V"}
_PERMUTATIONS = 1999
_MOST_CELLS = 500
_SOUGHT = "a difference in the distributions"


def _test(which: str, request: Request) -> Finding:
    request.require_unpaired()
    model = np.sort(request.sample("model", request.model))
    if is_distribution(request.reference):
        form, x = "one sample", request.reference.ppf(np.linspace(0.001, 0.999, 400))
        statistic, pvalue, gap = _one_sample(which, model, request)
        curve = x, request.reference.cdf(x)
    else:
        reference = np.sort(request.sample("reference", request.reference))
        form, statistic, pvalue, gap = _two_samples(which, model, reference, request.seed)
        curve = ecdf(reference)
    picture = Sketch("steps", {MODEL: ecdf(model), REFERENCE: curve}, "Value", "Share at or below")
    effect = ("Largest gap between the curves", gap)
    pvalue = min(1.0, max(0.0, pvalue))
    remark = f"The curves are up to {100 * gap:.3g} percentage points apart."
    return Finding(form, (_LETTERS[which], statistic), pvalue, effect, picture, _SOUGHT, remark)


kolmogorov_smirnov, cramer_von_mises, anderson_darling, kuiper = (
    partial(_test, w) for w in _LETTERS
)


def _one_sample(which: str, model: Floats, request: Request) -> tuple[float, float, float]:
    if hasattr(request.reference, "pmf"):
        raise InputError("This test needs a continuous distribution. Use the chi-square test.")
    n, shares = len(model), request.reference.cdf(model)
    if np.isnan(shares).any():
        raise InputError("The reference distribution has parameters that are not allowed.")
    if (np.diff(model) == 0).mean() > 0.05:
        request.doubts.append(
            "The data have many ties, which a continuous distribution never gives, so rounding "
            "alone may cause a rejection. The chi-square test allows for it."
        )
    above, below = (np.arange(1, n + 1) / n - shares).max(), (shares - np.arange(n) / n).max()
    if which == "ad":
        statistic = float(anderson_statistic(_off_the_ends(shares, model, request.reference)))
        pvalue = _anderson_tail(statistic)
    elif which == "kuiper":
        statistic = above + below
        pvalue = _kuiper_tail(statistic * (n**0.5 + 0.155 + 0.24 / n**0.5))
    else:
        found = (stats.kstest if which == "ks" else stats.cramervonmises)(shares, "uniform")
        statistic, pvalue = found.statistic, found.pvalue
    return statistic, pvalue, max(above, below)


def _off_the_ends(shares: Floats, values: Floats, distribution: Any) -> Floats:
    """Give a value that was rounded onto an end of the support, where A² is infinite, its cell."""
    half, at_end = rounding_step(values) / 2, (shares == 0) | (shares == 1)
    middles = (
        distribution.cdf(values[at_end] - half) + distribution.cdf(values[at_end] + half)
    ) / 2
    return np.sort(np.concatenate([shares[~at_end], middles]))


def anderson_statistic(shares: Floats) -> Any:
    """Return A² of sorted values of a distribution function, along the last axis."""
    n, shares = shares.shape[-1], np.clip(shares, 1e-300, 1 - 1e-16)
    return -n - (np.log(shares) + np.log1p(-shares[..., ::-1])) @ (2 * np.arange(n) + 1.0) / n


def _anderson_tail(z: float) -> float:
    """The limiting distribution, by the approximation of Marsaglia and Marsaglia (2004)."""
    if z < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], z)
        return float(1 - math.exp(-1.2337141 / z) / math.sqrt(z) * series)
    if z > 8:  # Their fit ends here; this is the tail of the largest term of the series for A².
        return float(math.sqrt(3) * math.erfc(math.sqrt(z)))
    power = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], z)
    return -math.expm1(-math.exp(power))


def _kuiper_tail(scaled: float) -> float:
    """The limiting distribution, for a statistic scaled as Stephens (1970) gives."""
    squares = np.square(np.arange(1, 101) * scaled)
    return 1.0 if scaled < 0.4 else float(2 * ((4 * squares - 1) * np.exp(-2 * squares)).sum())


def _from_counts(which: str, first: Any, totals: Any) -> Any:
    """Return the statistic from the first sample's count, and the total, of each distinct value."""
    n, size = first.sum(axis=-1, keepdims=True), totals.sum()
    below, all_below = first.cumsum(axis=-1), totals.cumsum()
    gaps = below / n - (all_below - below) / (size - n)
    if which == "ks":
        return np.abs(gaps).max(axis=-1)
    if which == "kuiper":
        return gaps.max(axis=-1) - gaps.min(axis=-1)
    weight = (n * (size - n))[..., 0] / size**2
    if which == "cvm":
        return weight * (gaps**2 @ totals)
    share = all_below[:-1] / size
    return weight * (gaps[..., :-1] ** 2 @ (totals[:-1] / (share * (1 - share))))


def _two_samples(
    which: str, model: Floats, reference: Floats, seed: int
) -> tuple[str, float, float, float]:
    values, totals = np.unique(np.concatenate([model, reference]), return_counts=True)
    if len(values) < 2:
        raise InputError("All the values are the same, so there are no distributions to compare.")
    first = np.diff(np.searchsorted(model, values, "right"), prepend=0)
    statistic, gap = (float(_from_counts(name, first, totals)) for name in (which, "ks"))
    if totals.max() == 1 and which in ("ks", "cvm"):
        with catch_warnings():
            simplefilter("ignore", RuntimeWarning)  # SciPy falls back to its asymptotic form.
            found = (stats.ks_2samp if which == "ks" else stats.cramervonmises_2samp)(
                model, reference
            )
        return "two samples", statistic, found.pvalue, gap
    # The tables of these tests assume no ties. Permuting does not, and merging neighbouring values
    # keeps its cost the same for any amount of data.
    cells = (totals.cumsum() - totals) * _MOST_CELLS // totals.sum()
    first, totals = (
        np.add.reduceat(x, np.unique(cells, return_index=True)[1]) for x in (first, totals)
    )
    drawn = np.random.default_rng(seed).multivariate_hypergeometric(
        totals, len(model), _PERMUTATIONS
    )
    as_large = _from_counts(which, drawn, totals) >= _from_counts(which, first, totals) * (
        1 - 1e-12
    )
    return "two samples, by permutation", statistic, (1 + as_large.sum()) / (_PERMUTATIONS + 1), gap
