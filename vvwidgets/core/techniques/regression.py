"""Techniques on the regression of the reference on the model, and on the two spectra."""

from typing import Any

import numpy as np
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import argument, coded
from vvwidgets.core.observations.correlation import is_correlated
from vvwidgets.core.observations.screening import SUSPECT
from vvwidgets.core.observations.tables import MODEL
from vvwidgets.core.observations.values import Floats, is_constant
from vvwidgets.core.series.spectra import compare_spectra
from vvwidgets.core.series.trace import fit_line
from vvwidgets.core.techniques.base import Finding, Request, Sketch

_UNEVEN = "errors whose spread changes with the model's value"


def _residuals(request: Request, *, check_order: bool = True) -> tuple[Floats, Floats, Floats]:
    model, reference = request.pairs()
    residuals = fit_line(model, reference)[2]
    if is_constant(residuals, magnitude=10 * float(np.abs(reference).max())):
        raise InputError(
            argument("reference") + " is an exact linear function of model, so there are no errors."
        )
    if check_order and is_correlated(residuals):
        request.doubts.append(
            "The residuals are autocorrelated, so the p-value is too small. Use batch means."
        )
    return model, reference, residuals


def _scores(values: Floats) -> Floats:
    return np.asarray((values - values.mean()) / values.std())


def r_squared(request: Request) -> Finding:
    model, reference, _ = _residuals(request)
    fit, n = stats.linregress(model, reference), len(model)
    adjusted = 1 - (1 - fit.rvalue**2) * (n - 1) / (n - 2)
    efficiency = 1 - np.mean((model - reference) ** 2) / reference.var()
    remark = (
        f"A straight line through the model's values explains {max(adjusted, 0):.0%} of the "
        f"reference's variance ({text.pvalue(fit.pvalue)} against no relation). That share stays "
        "the same if the model is always too high or too low, so read the efficiency too."
    )
    picture = Sketch("points", {MODEL: (model, reference)}, "Model", "Reference", "identity")
    effect = ("Nash-Sutcliffe efficiency", efficiency)
    return Finding("paired", ("Adjusted R²", adjusted), fit.pvalue, effect, picture, remark=remark)


def white(request: Request) -> Finding:
    from statsmodels.stats.diagnostic import het_white

    model, _, residuals = _residuals(request)
    statistic, pvalue, *_ = het_white(
        _scores(residuals), np.column_stack([np.ones(len(model)), _scores(model)])
    )
    picture = Sketch("points", {MODEL: (model, residuals)}, "Model", "Residual", "zero")
    effect = ("R² of the squared residuals", statistic / len(model))
    return Finding("paired", ("nR²", statistic), pvalue, effect, picture, _UNEVEN)


def glejser(request: Request) -> Finding:
    model, _, residuals = _residuals(request)
    forms: dict[str, Any] = {"x": model}
    if model.min() > 0:
        forms |= {"√x": np.sqrt(model), "1/x": 1 / model}
    fits = {name: stats.linregress(x, np.abs(residuals)) for name, x in forms.items()}
    best = min(fits, key=lambda name: -abs(fits[name].rvalue))
    fit = fits[best]
    # Picking the best of three forms would inflate the error rate, so the p-value pays for it.
    pvalue = min(1.0, len(fits) * fit.pvalue)
    picture = Sketch("points", {MODEL: (model, np.abs(residuals))}, "Model", "Size of the residual")
    effect = ("R² of the absolute residuals", fit.rvalue**2)
    return Finding(
        f"paired, on {best}", ("t", fit.slope / fit.stderr), pvalue, effect, picture, _UNEVEN
    )


def durbin_watson(request: Request) -> Finding:
    from statsmodels.stats import stattools

    model, _, residuals = _residuals(request, check_order=False)
    statistic, n = float(stattools.durbin_watson(residuals)), len(model)
    # Durbin and Watson's (1971) beta approximation, from the statistic's exact mean and variance.
    steps = np.diff(_scores(model)) / n**0.5
    first, second = (
        float(steps @ steps),
        float(np.square(np.diff(steps, prepend=0, append=0)).sum()),
    )
    p, q = 2 * (n - 1) - first, 2 * (3 * n - 4) - 2 * second + first**2
    mean = p / (n - 2)
    variance = 2 * (q - p * mean) / ((n - 2) * n)
    total = mean * (4 - mean) / variance - 1
    beta = stats.beta(total * mean / 4, total * (1 - mean / 4), scale=4)
    pvalue = 2 * min(beta.cdf(statistic), beta.sf(statistic))
    picture = Sketch(
        "points", {MODEL: (residuals[:-1], residuals[1:])}, "Residual", "Next residual", "zero"
    )
    effect = (
        "Lag-1 autocorrelation",
        float(residuals[:-1] @ residuals[1:] / (residuals @ residuals)),
    )
    return Finding(
        "paired", ("d", statistic), pvalue, effect, picture, "errors that follow one another"
    )


def spectral(request: Request) -> Finding:
    model, reference = (
        request.sample(name, getattr(request, name), in_order=True)
        for name in ("model", "reference")
    )
    found = compare_spectra(model, reference, lags=request.lags, alpha=request.alpha)
    request.doubts += [doubt for doubt in found.warnings if not coded(doubt, SUSPECT)]
    effect = ("Typical factor between the spectra", np.exp(np.abs(np.log(found.ratio)).mean()))
    statistic = ("Most extreme ratio", found.statistic)
    return Finding(
        f"{found.lags} lags", statistic, found.pvalue, effect, found, "a difference in the spectra"
    )
