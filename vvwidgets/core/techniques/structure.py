"""Techniques that reduce many outputs to a few. With a reference, they compare the two patterns."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import stats

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.matrices import is_analytic_row, require_full_rank
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.techniques.base import Finding, Request, Sketch


def _reduce(
    request: Request, noun: str, fewest: int, load: Callable[[pd.DataFrame], Floats]
) -> tuple[Finding, pd.DataFrame]:
    groups = (
        replace(request, reference=None).groups()
        if is_analytic_row(request.reference)
        else request.groups()
    )
    first = next(iter(groups.values()))
    if first.shape[1] < fewest:
        raise InputError(
            f"This technique needs at least {fewest} outputs, and has {first.shape[1]}."
        )
    loadings = {}
    for name, frame in groups.items():
        require_full_rank(np.cov(frame.T), list(frame.columns), len(frame) - 1)
        loadings[name] = load(frame)
    lead = next(iter(loadings.values()))
    lead = lead if lead.sum() >= 0 else -lead
    loadings = {name: found if found @ lead >= 0 else -found for name, found in loadings.items()}
    sizes = np.linalg.eigvalsh(first.corr())[::-1]
    remark = (
        f"The first {noun} carries {lead @ lead / len(lead):.0%} of the variance, and "
        f"the number of eigenvalues above 1 is {(sizes > 1).sum()}. This describes how the outputs "
        "move together; it does not test their levels."
    )
    effect = (f"Share of variance in the first {noun}", float(lead @ lead / len(lead)))
    for one, other in list(pairwise(loadings.values()))[-1:]:
        congruence = float(one @ other / np.linalg.norm(one) / np.linalg.norm(other))
        effect = ("Congruence of the two patterns (1 is alike)", congruence)
    bars = {name: (list(first.columns), found) for name, found in loadings.items()}
    picture = Sketch("bars", bars, "", f"Loading on the first {noun}", "zero")
    return Finding(
        "correlation matrix", ("First eigenvalue", sizes[0]), None, effect, picture, remark=remark
    ), first


def principal_components(request: Request) -> Finding:
    from statsmodels.multivariate.pca import PCA

    def load(frame: pd.DataFrame) -> Floats:
        fit = PCA(frame.to_numpy(), ncomp=1, method="eig", normalize=False)
        return np.asarray(fit.eigenvecs[:, 0] * np.sqrt(fit.eigenvals[0] / len(frame)))

    return _reduce(request, "component", 2, load)[0]


def factor_analysis(request: Request) -> Finding:
    from statsmodels.multivariate.factor import Factor

    def load(frame: pd.DataFrame) -> Floats:
        loadings = np.real(
            Factor(corr=frame.corr().to_numpy(), n_factor=1).fit(maxiter=500).loadings[:, 0]
        )
        if np.abs(loadings).max() > 1:
            request.doubts.append("A loading exceeds 1, so one factor does not fit these outputs.")
        return np.asarray(loadings)

    finding, frame = _reduce(request, "factor", 3, load)
    n, k = frame.shape
    statistic = -(n - 1 - (2 * k + 5) / 6) * np.linalg.slogdet(frame.corr())[1]
    pvalue = stats.chi2.sf(statistic, k * (k - 1) / 2)
    remark = f"{finding.remark} The p-value is Bartlett's, against no correlation at all."
    return replace(
        finding,
        form="principal axes",
        statistic=("Bartlett’s χ²", statistic),
        pvalue=pvalue,
        remark=remark,
    )
