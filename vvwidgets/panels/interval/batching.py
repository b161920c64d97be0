"""Turns an interval panel's autocorrelated observations into batch means."""

from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets.core.interval.difference import MeanDifference
from vvwidgets.core.notes import about_side, coded
from vvwidgets.core.observations.periods import useful_periods
from vvwidgets.core.observations.samples import Sample
from vvwidgets.core.observations.screening import SUSPECT
from vvwidgets.core.observations.values import NanPolicy, complete_pairs, complete_series, unwrapped
from vvwidgets.core.results import workings
from vvwidgets.core.series.batches import batch_means, suggested_size
from vvwidgets.panels.interval.in_hand import SIDES, InHand


def correlated(comparison: MeanDifference) -> list[str]:
    """Return the sides that need batching."""
    subjects = [
        check.subject
        for check in comparison.checks
        if check.assumption == "independence" and check.status == "doubt"
    ]
    return list(SIDES) if "differences" in subjects else subjects


def periods(in_hand: InHand, sides: list[str]) -> list[str]:
    offers = [useful_periods(getattr(in_hand.sides[name], "index", None)) for name in sides]
    return [period for period in offers[0] if all(period in offer for offer in offers)]


def batched(
    in_hand: InHand, comparison: MeanDifference, period: str | None, nan_policy: NanPolicy
) -> InHand:
    """Batch by the period, or else by the suggested size. Pairs are aligned first, and stay so."""
    series: dict[str, pd.Series] = {}
    options: dict[str, Any] = {"period": period}
    if isinstance(comparison.pairs, Sample):
        model, reference = (in_hand.sides[name] for name in SIDES)
        series["model"], aligned, _ = complete_pairs(model, reference, nan_policy)
        series["reference"] = aligned.set_axis(series["model"].index)
        options["size"] = None if period else suggested_size(comparison.pairs.values)
    else:
        for name in correlated(comparison):
            series[name] = complete_series(name, in_hand.sides[name], nan_policy)[0]
    notes = [part.message for part in comparison.left_out]
    means = {}
    for name, values in series.items():
        batches = batch_means(values, **options)
        means[name] = unwrapped(batches)
        batch, doubts = workings(batches).batch, workings(batches).notes
        said = f"The {name}’s data are means of {batch}, as any further ones must be."
        notes += [about_side(name, said), *(doubt for doubt in doubts if not coded(doubt, SUSPECT))]
    runners = {name: runner for name, runner in in_hand.runners.items() if name not in means}
    return replace(
        in_hand, sides=in_hand.sides | means, runners=runners, notes=tuple(dict.fromkeys(notes))
    )
