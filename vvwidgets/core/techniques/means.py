"""Techniques that compare means or locations."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.accuracy.joint import clearest_gap, joint_region
from vvwidgets.core.accuracy.range_of_accuracy import range_of_accuracy
from vvwidgets.core.errors import InputError, require_choice
from vvwidgets.core.graphs.comparison import compare
from vvwidgets.core.interval.difference import mean_difference
from vvwidgets.core.notes import Note, argument
from vvwidgets.core.observations.matrices import is_analytic_row, require_full_rank
from vvwidgets.core.observations.samples import Sample, is_analytic
from vvwidgets.core.observations.values import Floats, is_constant
from vvwidgets.core.results import workings
from vvwidgets.core.techniques.base import Finding, Request, Sketch

_MEANS = "a difference in the means"


def t_test(request: Request) -> Finding:
    model = request.column("model", request.model)
    reference = request.column("reference", request.reference)
    paired = request.paired and not is_analytic(reference)
    data = mean_difference(
        model, reference, paired=paired, equal_var=False, nan_policy=request.nan_policy
    )
    request.doubts += [check.message for check in data.checks if check.status == "doubt"]
    request.doubts += [*data.suspects, *(part.message for part in data.left_out)]
    t = data.estimate / data.standard_error
    shown = [
        side.values if isinstance(side, Sample) else [getattr(side, "mean", side)]
        for side in (data.model, data.reference)
    ]
    effect = ("Cohen’s d", data.estimate / math.sqrt(data.pooled_variance))
    pvalue = 2 * stats.t.sf(abs(t), data.df)
    remark = f"The model's mean is {text.off_by(data.estimate)}."
    return Finding(data.design, ("t", t), pvalue, effect, compare(*shown), _MEANS, remark)


def _form(request: Request) -> str:
    if is_analytic_row(request.reference):
        return "one sample"
    if request.reference is None or (
        isinstance(request.model, Mapping)
        and any(isinstance(v, pd.DataFrame) for v in request.model.values())
    ):
        raise InputError(
            "This technique compares one model with a reference. For more, use the MANOVA."
        )
    return "paired" if request.paired else "two samples"


def hotelling(request: Request) -> Finding:
    form = _form(request)
    region = joint_region(
        request.model,
        request.reference,
        paired=request.paired,
        confidence=1 - request.alpha,
        outputs=request.outputs,
        nan_policy=request.nan_policy,
    )
    if len(region.outputs) < 2:
        raise InputError("Hotelling's T² needs at least 2 outputs. For one, use the t test.")
    request.doubts += region.warnings
    distance = ("Mahalanobis distance", math.sqrt(region.statistic * workings(region).scale))
    statistic = ("T²", region.statistic)
    return Finding(form, statistic, region.pvalue, distance, region, _MEANS, clearest_gap(region))


def simultaneous(request: Request) -> Finding:
    form = _form(request)
    found = range_of_accuracy(
        request.model,
        request.reference,
        approach="III" if request.paired else "I",
        confidence=1 - request.alpha,
        outputs=request.outputs,
        nan_policy=request.nan_policy,
    )
    request.doubts += found.warnings
    excludes = (found.low > 0) | (found.high < 0)
    parts = workings(found).data.parts.values()
    spread = np.sqrt(np.mean([part.var(axis=0, ddof=1) for part in parts], axis=0))
    remark = (
        f"The intervals exclude zero for {workings(found).named(excludes)}."
        if excludes.any()
        else "Every interval includes zero."
    ) + " Judge their ends against acceptable ranges, "
    remark += Note("with range_of_accuracy", "range of accuracy") + "."
    effect = ("Largest Cohen’s d", float(np.abs(found.estimate / spread).max()))
    statistic = ("Intervals that exclude zero", int(excludes.sum()))
    return Finding(form, statistic, None, effect, found, _MEANS, remark)


def _several(request: Request) -> dict[str, pd.DataFrame]:
    request.require_unpaired()
    groups = request.groups()
    if len(groups) < 2:
        raise InputError(
            "This technique needs 2 or more data sets: a dict of models, or a reference."
        )
    return groups


def anova(request: Request) -> Finding:
    groups = {
        name: request.sample(name, frame, normal=True) for name, frame in _several(request).items()
    }
    samples = list(groups.values())
    variances = [sample.var(ddof=1) for sample in samples]
    if not any(np.ptp(sample) for sample in samples):
        raise InputError("There is no variance within the data sets, so an F test cannot be made.")
    if max(variances) > 4 * min(variances):
        request.doubts.append(
            "The variances differ more than fourfold. Prefer Welch's t test on each pair."
        )
    f, pvalue = stats.f_oneway(*samples)
    between, within = len(samples) - 1, sum(map(len, samples)) - len(samples)
    reference = groups.pop("Reference", None)
    effect = ("η²", f * between / (f * between + within))
    return Finding(
        f"{len(samples)} data sets", ("F", f), pvalue, effect, compare(groups, reference), _MEANS
    )


def manova(request: Request) -> Finding:
    from statsmodels.multivariate.manova import MANOVA

    variant = require_choice("variant", request.variant, ("standard", "permutation", "ranks"))
    groups = _several(request)
    names = list(next(iter(groups.values())).columns)
    if len(names) < 2:
        raise InputError("The MANOVA needs at least 2 outputs. For one, use the ANOVA.")
    for name, frame in groups.items():
        for key in names:
            request.checked(f"{key} in {text.side(name)}", frame[key], normal=variant == "standard")
    for key in names:
        if all(is_constant(frame[key].to_numpy()) for frame in groups.values()):
            raise InputError(
                f"The column {key!r} has no variance within the data sets. Leave it out, and "
                "compare its values directly."
            )
    data = np.concatenate([frame.to_numpy() for frame in groups.values()])
    data = stats.rankdata(data, axis=0) if variant == "ranks" else data
    sizes = np.array([len(frame) for frame in groups.values()])
    labels = np.arange(len(sizes)).repeat(sizes)
    within = data - pd.DataFrame(data).groupby(labels).transform("mean").to_numpy()
    require_full_rank(np.cov(within.T), names, len(data) - len(sizes))
    scores = (data - data.mean(axis=0)) / data.std(axis=0)
    contrasts = np.eye(len(sizes))[1:] - np.eye(len(sizes))[0]
    try:
        with np.errstate(divide="ignore", invalid="ignore"):
            tested = MANOVA(scores, np.eye(len(sizes))[labels]).mv_test([("groups", contrasts)])
        pillai = tested.results["groups"]["stat"].loc["Pillai's trace"]
    except ValueError:  # statsmodels finds no eigenvalue above its tolerance when the means agree.
        pillai = {"Value": 0.0, "Pr > F": 1.0}
    if pillai["Value"] >= (most := min(len(names), len(sizes) - 1)):
        pillai = {"Value": most, "Pr > F": 0.0}  # Past its bound by rounding, F would be negative.
    pvalue = (
        _permuted(scores, sizes, request.seed) if variant == "permutation" else pillai["Pr > F"]
    )
    means = {name: (names, scores[labels == at].mean(axis=0)) for at, name in enumerate(groups)}
    effect = ("Partial η²", pillai["Value"] / most)
    picture = Sketch("bars", means, "", "Mean, in standard deviations", "zero")
    return Finding(
        f"{len(sizes)} data sets, {variant}",
        ("Pillai’s trace", pillai["Value"]),
        pvalue,
        effect,
        picture,
        _MEANS,
    )


def _permuted(scores: Floats, sizes: Any, seed: int) -> float:
    # The total covariance is the same for every permutation, so whitening once leaves only sums.
    white = np.ascontiguousarray(np.linalg.qr(scores)[0].T)
    labels = np.arange(len(sizes), dtype=np.min_scalar_type(len(sizes))).repeat(sizes)
    rng, n = np.random.default_rng(seed), 999 if len(scores) <= 10_000 else 199

    def pillai(order: Any) -> float:
        dealt = np.empty_like(labels)
        dealt[order] = labels  # Moving the labels is far quicker than moving the rows.
        sums = np.array([white @ (dealt == group) for group in range(len(sizes))])
        return float((np.square(sums) / sizes[:, None]).sum())

    observed = pillai(slice(None)) * (1 - 1e-12)
    as_large = sum(pillai(rng.permutation(len(labels))) >= observed for _ in range(n))
    return (1 + as_large) / (n + 1)


def _as_ranks(name: str, data: Any) -> Any:
    if not isinstance(getattr(data, "dtype", None), pd.CategoricalDtype):
        return data
    if not data.dtype.ordered:
        raise InputError(
            f"The categories of {name} have no order. Order them, or use the chi-square test."
        )
    codes = pd.Series(data).cat.codes
    return codes.where(codes >= 0)


def mann_whitney(request: Request) -> Finding:
    sides = {name: request.column(name, getattr(request, name)) for name in ("model", "reference")}
    kinds = (getattr(side, "dtype", None) for side in sides.values())
    if len({tuple(getattr(kind, "categories", ())) for kind in kinds}) > 1:
        raise InputError(
            argument("model") + " and reference must have the same categories, in the same order."
        )
    request.model, request.reference = (_as_ranks(name, side) for name, side in sides.items())
    if request.paired:
        model, reference = request.pairs()
        if (model == reference).all():
            raise InputError("Every pair is tied, so there is nothing to rank.")
        form, found = "paired, by Wilcoxon’s signed ranks", stats.wilcoxon(model, reference)
        higher = float(np.mean(np.sign(model - reference) + 1) / 2)
    else:
        model, reference = (
            request.sample("model", request.model),
            request.sample("reference", request.reference),
        )
        pooled = np.concatenate([model, reference])
        if not np.ptp(pooled):
            raise InputError("All the values are tied, so there is nothing to rank.")
        is_exact = len(pooled) < 100 and len(np.unique(pooled)) == len(pooled)
        found = stats.mannwhitneyu(model, reference, method="exact" if is_exact else "asymptotic")
        form, higher = "two samples", found.statistic / (len(model) * len(reference))
    effect = ("Chance that the model is higher", higher)
    return Finding(
        form,
        ("W", found.statistic),
        found.pvalue,
        effect,
        compare(model, reference),
        "a shift in location",
        f"The model is the higher {higher:.0%} of the time.",
    )
