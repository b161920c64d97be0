"""The 18 statistical techniques of Roungas, Verbraeck and Meijer (2018), Table II."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.distributions import as_frozen
from vvwidgets.core.errors import InputError, require_choice, require_flag, require_probability
from vvwidgets.core.notes import sentences as sentences
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.core.techniques import counts, distributions, means, regression, structure
from vvwidgets.core.techniques.base import Finding, Request


@dataclass(frozen=True)
class Technique:
    """`options` are those that it heeds; "many" marks several outputs, "fit" a distribution."""

    title: str
    run: Callable[[Request], Finding]
    assumptions: str
    options: tuple[str, ...] = ()


_NORMAL = "Independent, roughly normal observations"
_ANY_SHAPE = "Independent observations, and a reference distribution that was not fitted to them"
_LINE = "Pairs that lie along a straight line"
_LINEAR = "Independent rows, and outputs that are related linearly"

TECHNIQUES = {
    "t": Technique("t test", means.t_test, _NORMAL, ("paired", "value")),
    "hotelling": Technique(
        "Hotelling’s T²",
        means.hotelling,
        f"{_NORMAL}, with one covariance for both sides",
        ("paired", "many", "value"),
    ),
    "anova": Technique(
        "Analysis of variance", means.anova, f"{_NORMAL}, with equal variances", ("models",)
    ),
    "manova": Technique(
        "Multivariate analysis of variance",
        means.manova,
        "Independent rows with equal covariances, and normal ones for the standard form",
        ("many", "models", "variant"),
    ),
    "simultaneous": Technique(
        "Simultaneous confidence intervals",
        means.simultaneous,
        _NORMAL,
        ("paired", "many", "value"),
    ),
    "factor": Technique("Factor analysis", structure.factor_analysis, _LINEAR, ("many",)),
    "pca": Technique(
        "Principal component analysis", structure.principal_components, _LINEAR, ("many",)
    ),
    "kolmogorov-smirnov": Technique(
        "Kolmogorov-Smirnov test", distributions.kolmogorov_smirnov, _ANY_SHAPE, ("fit",)
    ),
    "chi-square": Technique("Chi-square test", counts.chi_square, _ANY_SHAPE, ("fit", "bins")),
    "anderson-darling": Technique(
        "Anderson-Darling test", distributions.anderson_darling, _ANY_SHAPE, ("fit",)
    ),
    "cramer-von-mises": Technique(
        "Cramér-von Mises test", distributions.cramer_von_mises, _ANY_SHAPE, ("fit",)
    ),
    "kuiper": Technique("Kuiper’s test", distributions.kuiper, _ANY_SHAPE, ("fit",)),
    "r-squared": Technique(
        "Adjusted R²", regression.r_squared, f"{_LINE}, with independent errors"
    ),
    "mann-whitney": Technique(
        "Mann-Whitney-Wilcoxon test",
        means.mann_whitney,
        "Independent observations that can be ranked, of one shape on both sides",
        ("paired",),
    ),
    "white": Technique("White’s test", regression.white, f"{_LINE}, with independent errors"),
    "glejser": Technique(
        "Glejser’s test", regression.glejser, f"{_LINE}, with independent, symmetric errors"
    ),
    "spectral": Technique(
        "Spectral analysis",
        regression.spectral,
        "Two long, stationary, evenly spaced series that are independent of each other",
        ("lags",),
    ),
    "durbin-watson": Technique(
        "Durbin-Watson statistic",
        regression.durbin_watson,
        f"{_LINE}, in time order, with normal errors",
    ),
}


@dataclass(frozen=True, eq=False, repr=False)
class TechniqueResult(Result):
    """The outcome of `apply_technique`.

    Attributes
    ----------
    technique : str
        The name that was asked for, such as "t".
    statistic : float
        The technique's own statistic.
    pvalue : float or None
        None for simultaneous intervals and principal components, which have none.
    effect : float
        The size of the effect.
    effect_name : str
        The measure of that size, such as Cohen's d.
    assumptions : str
        What the technique takes for granted.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    technique: str
    statistic: float
    pvalue: float | None
    effect: float
    effect_name: str
    assumptions: str
    alpha: float
    _workings: Finding
    _doubts: tuple[str, ...]

    def _grade(self) -> Grade:
        if self.technique == "simultaneous":
            return "failed" if self.statistic else "unjudged"
        if not self._workings.sought or self.pvalue is None:
            return "unjudged"
        return grade_of_test(self.pvalue, self.alpha)

    def _sentence(self) -> str:
        finding = self._workings
        if not finding.sought:
            return finding.remark
        size = f"This tests for {finding.sought}. {self.effect_name}: {text.rounded(self.effect)}."
        return answer_of_test(self._grade(), finding.remark or size)

    def _details(self) -> list[str]:
        sought = self._workings.sought
        tested = what_was_tested(sought, self.pvalue) if sought and self.pvalue is not None else ""
        return [tested, f"Method: {TECHNIQUES[self.technique].title} ({self._workings.form})."]

    def _facts(self) -> dict[str, str]:
        return {
            self._workings.statistic[0]: text.cell(self._workings.statistic[1]),
            "p-value": "none" if self.pvalue is None else f"{self.pvalue:.3g}",
            self.effect_name: text.number(self.effect),
            "Assumes": self.assumptions,
        }

    def to_frame(self) -> pd.DataFrame:
        names = ("technique", "statistic", "pvalue", "effect_name", "effect")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])


@recorded
def apply_technique(
    model: Any,
    reference: Any = None,
    *,
    technique: str,
    outputs: Hashable | Sequence[Hashable] = None,
    paired: bool = False,
    variant: str = "standard",
    bins: int | None = None,
    lags: int | None = None,
    alpha: float = 0.05,
    nan_policy: NanPolicy = "raise",
    rng: Rng = None,
) -> TechniqueResult:
    """Apply one of the 18 statistical techniques.

    Most of them ask whether there is any difference at all, and no model is exact. Read the size of
    the effect as well as the p-value.

    Parameters
    ----------
    model : array_like or DataFrame
        The model's observations. For "anova" and "manova", also a dict of several by name.
    reference : optional
        Observations. For a one-sample form: a value ("t"), a dict of values by output ("hotelling",
        "simultaneous"), a frozen SciPy distribution (the tests of fit), or a dict of probabilities
        by category ("chi-square"). "factor" and "pca" can do without.
    technique : str
        "t", "hotelling", "anova", "manova", "simultaneous", "factor", "pca", "kolmogorov-smirnov",
        "chi-square", "anderson-darling", "cramer-von-mises", "kuiper", "r-squared", "mann-whitney",
        "white", "glejser", "spectral" or "durbin-watson".
    outputs : str or list, optional
        The column or columns to use.
    paired : bool
        Whether rows pair up, for "t", "hotelling", "simultaneous" and "mann-whitney". The
        regressions always pair.
    variant : {"standard", "permutation", "ranks"}
        The form of "manova". Only the standard one needs normal data.
    bins, lags : int, optional
        The number of bins for "chi-square", and of lags for "spectral". By default they are chosen
        from the data.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Returns
    -------
    TechniqueResult
        The `statistic`, the `pvalue` and the `effect`.

    See Also
    --------
    plot_technique : Draw the result.
    select_techniques : Find the techniques that suit your data.
    interval_test : Tell whether the model is close enough.

    References
    ----------
    Roungas, Verbraeck and Meijer (2018), Table II.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.apply_technique([1, 2, 3, 4], [3.5, 5, 6, 7], technique="mann-whitney").statistic
    1.0
    """
    chosen = TECHNIQUES[require_choice("technique", technique, TECHNIQUES)]
    for name, is_set in (
        ("variant", variant != "standard"),
        ("bins", bins is not None),
        ("lags", lags is not None),
    ):
        if is_set and name not in chosen.options:
            raise InputError(f'The technique "{technique}" has no option {name}.')
    names = None if outputs is None else tables.as_names(outputs)
    alpha = require_probability("alpha", alpha)
    paired, seed = require_flag("paired", paired), as_seed(rng)
    reference = as_frozen(reference)
    request = Request(model, reference, names, paired, variant, bins, lags, alpha, nan_policy, seed)
    found = chosen.run(request)
    return TechniqueResult(
        technique,
        float(found.statistic[1]),
        None if found.pvalue is None else float(found.pvalue),
        float(found.effect[1]),
        found.effect[0],
        chosen.assumptions,
        alpha,
        found,
        tuple(dict.fromkeys(request.doubts)),
    )
