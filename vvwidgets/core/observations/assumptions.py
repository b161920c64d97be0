"""Checks of what a t test assumes: independence, normality and equal variances."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from vvwidgets.core import text
from vvwidgets.core.notes import setting
from vvwidgets.core.observations.samples import Sample, Summary, standard_error
from vvwidgets.core.observations.values import Floats

# Several checks run on each test, so each is strict enough to keep false alarms rare.
LEVEL = 0.01
_FEWEST_FOR_ORDER = 8
_MATERIAL_AUTOCORRELATION = 0.1
_SMALL_SAMPLE = 50
_MOST_FOR_SHAPIRO = 5000


@dataclass(frozen=True)
class Check:
    """What the data say of one assumption. `subject` is "model", "reference" and so on."""

    assumption: Literal["independence", "normality", "equal variances"]
    subject: str
    status: Literal["ok", "doubt", "unchecked"]
    message: str


def _standardize(sample: Sample) -> Floats:
    return (sample.values - sample.mean) / math.sqrt(sample.variance)


def serial_correlation(values: Floats) -> tuple[float, float]:
    """Return the lag-1 autocorrelation and the z score of von Neumann's ratio test."""
    centred = values - values.mean()
    n, squares = len(values), float(centred @ centred)
    successive = 1 - float(np.square(np.diff(centred)).sum()) / (2 * squares)
    lag_one = float(centred[:-1] @ centred[1:]) / squares
    return lag_one, successive / math.sqrt((n - 2) / (n * n - 1))


def check_independence(subject: str, sample: Summary) -> Check:
    if not isinstance(sample, Sample) or sample.n < _FEWEST_FOR_ORDER or not sample.variance:
        return Check("independence", subject, "unchecked", _why_unchecked(sample))
    lag_one, z = serial_correlation(_standardize(sample))
    finding = f"lag-1 autocorrelation {text.number(lag_one)}"
    if 2 * special.ndtr(-abs(z)) >= LEVEL or abs(lag_one) < _MATERIAL_AUTOCORRELATION:
        return Check("independence", subject, "ok", finding)
    effect = "too small, and the verdict too confident" if lag_one > 0 else "too large"
    said = (
        f"The {_noun(subject)} are autocorrelated ({finding}), so the standard error is {effect}. "
        "Use independent replications, or batch means over long stretches of the series. If the "
        "rows were only sorted, put them back in the order of collection."
    )
    return Check("independence", subject, "doubt", said)


def check_normality(subject: str, sample: Summary) -> Check:
    if not isinstance(sample, Sample) or sample.n < 3 or not sample.variance:
        return Check("normality", subject, "unchecked", _why_unchecked(sample))
    scores = _standardize(sample)
    skewness = float(np.mean(scores * scores * scores))
    finding = f"skewness {text.number(skewness)}"
    # Cochran's rule: the mean is near normal once n exceeds 25 times the squared skewness.
    if sample.n >= max(_SMALL_SAMPLE, 25 * skewness**2):
        return Check("normality", subject, "ok", f"{finding}, and enough data for a normal mean")
    if sample.n <= _MOST_FOR_SHAPIRO:
        from scipy.stats import shapiro  # Slow to import, and summaries never need it.

        pvalue = float(shapiro(scores).pvalue)
        finding += f", Shapiro-Wilk {text.pvalue(pvalue)}"
        if pvalue >= LEVEL:
            return Check("normality", subject, "ok", finding)
    said = (
        f"The {_noun(subject)} are clearly not normal ({finding}), and {sample.n:,} are too few "
        "to make up for it, so the stated risks may be off. Look for outliers, collect more, or "
        "make each observation the mean of a longer run."
    )
    return Check("normality", subject, "doubt", said)


def check_equal_variances(model: Summary, reference: Summary) -> Check:
    small, large = sorted((model, reference), key=lambda side: side.variance)
    ratio = small.variance / large.variance
    below = float(special.fdtr(small.n - 1, large.n - 1, ratio))
    pvalue = 2 * min(below, 1 - below)
    finding = (
        f"model {text.number(model.variance)}, reference {text.number(reference.variance)}, "
        f"F test {text.pvalue(pvalue)}"
    )
    # Unequal sizes make pooling fragile, so less evidence is asked for when it moves the error.
    pooled, welch = (standard_error((model, reference), pooled=flag) for flag in (True, False))
    moves_the_error = pvalue < 0.05 and abs(pooled / welch - 1) > 0.1
    if not (moves_the_error or (pvalue < LEVEL and ratio < 0.5)):
        return Check("equal variances", "both", "ok", finding)
    said = (
        f"The variances are unequal ({finding}), but the pooled test assumes that they are equal. "
        "Use Welch's test (" + setting("equal_var", False) + ")."
    )
    return Check("equal variances", "both", "doubt", said)


def _noun(subject: str) -> str:
    if subject == "differences":
        return "paired differences"
    is_side = text.side(subject) != subject
    return f"{subject.lower()}'s observations" if is_side else f"observations of {subject}"


def _why_unchecked(sample: Summary) -> str:
    if not isinstance(sample, Sample):
        return "only a summary was given"
    return "too few observations" if sample.variance else "all observations are the same"
