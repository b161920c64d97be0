"""The chi-square test, on categories or on binned numbers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_count, require_probability
from vvwidgets.core.notes import OMIT_MISSING, argument
from vvwidgets.core.observations.tables import MODEL, REFERENCE
from vvwidgets.core.observations.values import Floats, rounding_step
from vvwidgets.core.techniques.base import Finding, Request, Sketch, is_distribution

_LEAST_EXPECTED = 5
_FEW_VALUES = 50


def chi_square(request: Request) -> Finding:
    request.require_unpaired()
    is_given = is_distribution(request.reference) or isinstance(request.reference, Mapping)
    model = request.column("model", request.model)
    are_categories = isinstance(request.reference, Mapping) or (
        np.ndim(model) == 1 and pd.Series(model).infer_objects().dtype.kind in "Ob"
    )
    table, is_possible = (_categories(request, model), True) if are_categories else _bins(request)
    if is_given:
        table[REFERENCE] *= table[MODEL].sum()
    if is_given and are_categories:
        for label in table.index[(table[REFERENCE] == 0) & (table[MODEL] > 0)]:
            raise InputError(f"The model has {label!r}, which the reference gives no probability.")
    expected = (
        table[REFERENCE]
        if is_given
        else table.sum(axis=1) * table.sum().min() / table.to_numpy().sum()
    )
    order = np.arange(len(table))
    if are_categories:
        # Ties go by name. In order of appearance, a merged bin would hold one side's categories.
        order = np.lexsort((np.array(list(map(str, table.index))), expected.to_numpy()))
    merged = _merged(table.iloc[order], expected.to_numpy()[order], are_categories=are_categories)
    if len(merged) < 2:
        raise InputError("The data are too few for 2 bins that each expect 5 observations.")
    if len(merged) < len(table):
        request.doubts.append(
            f"Sparse bins were merged, {len(table)} into {len(merged)}, so that each expects 5."
        )
    if is_given:
        statistic, pvalue = stats.chisquare(merged[MODEL], merged[REFERENCE])
        effect = ("Cohen’s w", math.sqrt(statistic / merged[MODEL].sum()))
    else:
        statistic, pvalue, *_ = stats.chi2_contingency(merged, correction=False)
        effect = ("Cramér’s V", math.sqrt(statistic / merged.to_numpy().sum()))
    shares = {name: (list(merged.index), column / column.sum()) for name, column in merged.items()}
    form = f"{'one sample' if is_given else 'two samples'}, {len(merged)} bins"
    return Finding(
        form,
        ("χ²", statistic),
        pvalue if is_possible else 0.0,
        effect,
        Sketch("bars", shares, "", "Share"),
        "a difference in the distributions",
    )


def _tally(name: str, data: Any, request: Request) -> pd.Series:
    labels = pd.Series(data)
    if n := int(labels.isna().sum()):
        if request.nan_policy == "raise":
            raise InputError(
                argument(name)
                + f" has {text.count(n, 'missing value')}. "
                + OMIT_MISSING
                + " to leave them out."
            )
        request.doubts.append(f"Left out {text.count(n, 'missing value')} of {text.side(name)}.")
    return labels.astype(object).value_counts(sort=False)


def _categories(request: Request, model: Any) -> pd.DataFrame:
    if is_distribution(request.reference):
        raise InputError(
            "Categories need a dict of probabilities or observations as the reference."
        )
    if isinstance(request.reference, Mapping):
        reference = pd.Series(
            {
                k: require_probability(f"The probability of {k!r}", p)
                for k, p in request.reference.items()
            }
        )
        if not math.isclose(reference.sum(), 1, abs_tol=1e-9):
            raise InputError(f"The reference's probabilities add up to {reference.sum():g}, not 1.")
    else:
        reference = _tally("reference", request.column("reference", request.reference), request)
    table = pd.concat(
        {MODEL: _tally("model", model, request), REFERENCE: reference}, axis=1, sort=False
    )
    return table.fillna(0).astype(float)


def _is_possible(model: Floats, request: Request) -> bool:
    """Tell whether the reference can give all the values. The end bins would hide any others."""
    if hasattr(request.reference, "pmf"):
        impossible = model[np.isneginf(request.reference.logpmf(model))]
    else:
        (low, high), slack = request.reference.ppf([0, 1]), rounding_step(model) / 2
        impossible = model[(model < low - slack) | (model > high + slack)]
    if len(impossible):
        request.doubts.append(
            f"The model has {text.count(len(impossible), 'value')} that the reference never "
            f"gives, such as {text.short(impossible[0])}, so the p-value is 0."
        )
    return not len(impossible)


def _bins(request: Request) -> tuple[pd.DataFrame, bool]:
    """Return the counts, and whether the model's values are all possible."""
    model = request.sample("model", request.model)
    reference = (
        None
        if is_distribution(request.reference)
        else request.sample("reference", request.reference)
    )
    n = len(model) if reference is None else min(len(model), len(reference))
    usual = max(2, min(20, n // _LEAST_EXPECTED, round(2 * n**0.4)))
    bins = require_count(
        "bins", usual if request.bins is None else request.bins, minimum=2, maximum=1000
    )
    shares = np.arange(1, bins) / bins
    if reference is None:
        edges = np.unique(request.reference.ppf(shares))
        if hasattr(request.reference, "pmf") and not np.isnan(edges).any():
            low, high = request.reference.ppf([1e-9, 1 - 1e-9])
            is_few = request.bins is None and high - low <= _FEW_VALUES
            edges = (
                np.arange(low, max(high, low + 1))
                if is_few
                else np.unique(np.minimum(edges, high - 1))
            )
        elif step := rounding_step(model):
            # Midway between recorded values, rounding moves no observation across an edge.
            edges = np.unique(np.floor(edges / step) + 0.5) * step
        if np.isnan(edges).any():
            raise InputError("The reference distribution has parameters that are not allowed.")
        second = np.diff(request.reference.cdf(edges), prepend=0, append=1)
    else:
        pooled = np.concatenate([model, reference])
        values = np.unique(pooled)
        # Each of a few repeated values is a category. Otherwise the largest must not be an edge.
        is_few = request.bins is None and len(values) <= min(_FEW_VALUES, len(pooled) / 2)
        edges = values if is_few else np.quantile(pooled, shares, method="lower")
        edges = np.unique(np.minimum(edges, values[-2:][0]))
        second = _count(reference, edges)
    table = pd.DataFrame(
        {MODEL: _count(model, edges), REFERENCE: second}, [*edges, math.inf], dtype=float
    )
    return table, reference is not None or _is_possible(model, request)


def _count(values: Floats, edges: Floats) -> Any:
    return np.bincount(np.searchsorted(edges, values), minlength=len(edges) + 1)


def _merged(table: pd.DataFrame, expected: Floats, *, are_categories: bool) -> pd.DataFrame:
    """Join neighbouring rows until each expects enough. Bins come indexed by their upper edges."""
    starts, gathered = [0], 0.0
    for place, count in enumerate(expected):
        gathered += count
        if gathered >= _LEAST_EXPECTED - 1e-9:
            starts, gathered = [*starts, place + 1], 0.0
    stops = [*starts[1:-1], len(table)]
    starts = starts[: len(stops)]
    if are_categories:
        names = list(map(str, table.index))
        labels = [" + ".join(names[a:b]) for a, b in zip(starts, stops, strict=True)]
    else:
        edges = [table.index[start - 1] for start in starts[1:]] or [-math.inf]
        labels = [*(f"≤ {edge:.4g}" for edge in edges), f"> {edges[-1]:.4g}"][-len(starts) :]
    return pd.DataFrame(np.add.reduceat(table.to_numpy(), starts), labels, table.columns)
