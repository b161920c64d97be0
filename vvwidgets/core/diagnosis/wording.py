"""Turns an answer about counts, conditions or timing into a finding, if it is large enough."""

from calendar import day_name, month_name
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from vvwidgets.core import text
from vvwidgets.core.diagnosis.columns import Measure, Split, share
from vvwidgets.core.diagnosis.dealing import Answer
from vvwidgets.core.diagnosis.lead import Lead, Picture, both, curves, lead_from
from vvwidgets.core.diagnosis.pool import Pool
from vvwidgets.core.diagnosis.questions import LAGS, Question, lagged_errors, ratio
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.conditions import MISSING

_LEAST_COUNT, _LEAST_RELATIVE, _LEAST_ROWS = 0.04, 0.1, 0.02
_CLEAR_CELL = 2
_LEAST_GAIN = 0.9
_SHOWN_STEPS = 15
_OFF_AT_START = "The model’s {} is off at the start of its runs"
_WARM_UP = "Check whether a warm-up is still in the data."


def _shares_differ(shares: Floats) -> Any:
    gap, rarer = np.ptp(shares, axis=0), np.minimum(shares, 1 - shares).max(0)
    return (gap > 0.04) | ((gap > 0.005) & (gap > 0.2 * rarer))


def _worst(answer: Answer, matters: Any) -> int | None:
    gaps = np.abs(answer.gaps) * matters
    return int(gaps.argmax()) if gaps.max() >= _CLEAR_CELL else None


def _place(split: Split, at: int) -> str:
    label = split.labels[at]
    if split.kind == "hour":
        return f"From {int(label):02}:00 to {int(label) + 1:02}:00"
    if split.kind == "start":
        return f"In the {label} of a run" if at in (0, 3) else f"From {label} of the way into a run"
    if split.kind == "calendar":
        return f"In {month_name[int(label)]}" if label.isdigit() else f"On {day_name[at]}s"
    return f"Where {split.key} is {label}"


def _profile(question: Question, split: Split, values: Floats, name: str, at: int) -> Picture:
    """Leave out the conditions with hardly any rows, whose values are mere noise."""
    rows = (question.tops if question.measure is None else question.bottoms).sum(0)
    kept = np.flatnonzero((rows > _LEAST_ROWS / 10 * rows.sum()) | (np.arange(len(rows)) == at))
    x = "Part of the run" if split.kind == "start" else str(split.key)
    labels, marked = [split.labels[cell] for cell in kept], [int(np.searchsorted(kept, at))]
    return Picture([*values[:, kept]], x, name, labels, split.levels.is_ordered, marked)


def _too(values: Floats) -> str:
    return "too many" if values[0] > values[1] else "too few"


def _their_share(shares: Floats) -> str:
    return f"Their share is {both(shares, share)}."


def _rows(pool: Pool) -> str:
    return "arrivals" if "arriv" in str(pool.logs[1].clock_column).casefold() else "rows"


def _count_check(pool: Pool, by: Any = None) -> tuple[Check, str]:
    noun = pool.sides[1].noun
    per = "day" if all(side.noun != "run" for side in pool.sides) else None
    name = f"{_rows(pool).capitalize()} a {per or noun}"
    return Check(f"{name} by {by}" if by else name, statistic="count", per=per, by=by), per or noun


def of_count(pool: Pool, answer: Answer) -> Lead | None:
    question = answer.question
    rates = question.values(pool)[:, 0]
    if np.ptp(rates) < _LEAST_COUNT * rates.max():
        return None
    check, noun = _count_check(pool)
    each = ratio(question.tops, question.bottoms)[:, 0]
    title = f"The model has {_too(rates)} {_rows(pool)} a {noun}"
    said = f"The number a {noun} is {both(rates, text.rounded)}."
    picture = curves([each[pool.is_model], each[~pool.is_model]], check.name)
    return lead_from(answer, title, said, check, rates, picture)


def of_categories(pool: Pool, answer: Answer, split: Split) -> Lead | None:
    values = answer.question.values(pool)
    if (at := _worst(answer, _shares_differ(values) & _is_rarer(values))) is None:
        return None
    label, shares = split.labels[at], values[:, at]
    opening = f"The model has {_too(shares)} rows"
    if not shares.all():
        opening = f"The {'reference' if shares[0] else 'model'} has no rows"
    title, said = f"{opening} where {split.key} is {label}", _their_share(shares)
    check = Check(f"Mix of {split.key}", split.key, statistic="share")
    picture = _profile(answer.question, split, values, "Share of the rows", at)
    return replace(lead_from(answer, title, said, check, shares, picture), condition=label)


def of_count_by(pool: Pool, answer: Answer, split: Split) -> Lead | None:
    values, tested = answer.question.values(pool), answer.question.values(pool, plain=False)
    gaps = np.nan_to_num(np.ptp(tested, axis=0))
    matters = (gaps > _LEAST_RELATIVE * tested.max(0)) & (gaps > 0.05 * np.nanmean(tested))
    if (at := _worst(answer, matters)) is None:
        return None
    check, noun = _count_check(pool, split.key)
    usual = values[:, np.nan_to_num(values).max(0) > 0.25 * np.nanmean(values)]
    ours, theirs = np.nanstd(usual, axis=1) / np.nanmean(usual, axis=1)
    rows, subject = _rows(pool), "hour" if split.kind == "hour" else str(split.key)
    title = f"The model’s {rows} follow the {subject} differently"
    if min(ours, theirs) < max(ours, theirs) / 2:
        first, second = ("Real", "the model’s") if ours < theirs else ("The model’s", "real ones")
        title = f"{first} {rows} follow the {subject}, but {second} are nearly flat"
    rates = values[:, at]
    said = f"{_place(split, at)}, the number of {rows} a {noun} is {both(rates, text.rounded)}."
    picture = _profile(answer.question, split, values, f"{rows.capitalize()} a {noun}", at)
    lead = lead_from(answer, title, said, check, rates, picture)
    return replace(lead, condition=split.levels.values[at])


def _is_rarer(shares: Floats) -> Any:
    """Of two categories, the rarer one is the news."""
    return shares.sum(0) <= shares.sum(0).min() if shares.shape[1] == 2 else True


def of_missing(pool: Pool, answer: Answer, measure: Measure) -> Lead | None:
    shares, name = answer.question.values(pool)[:, 0], measure.name
    if not _shares_differ(shares):
        return None
    title = f"The model has {_too(shares)} rows with no {name}"
    check = Check(f"Share with no {name}", measure.key, statistic="share", equals=MISSING)
    picture = Picture([*shares[:, None]], "", "Share of the rows", [f"No {name}"], False)
    return lead_from(answer, title, _their_share(shares), check, shares, picture)


def gap_parts(pool: Pool, question: Question) -> tuple[Floats, Floats, float]:
    """Return each group's share of the rows, its part of the gap, and the part due to the mix.

    This is Kitagawa's decomposition. A group that one side lacks counts towards the mix.
    """
    assert question.plain is not None
    means, rows = question.values(pool), pool.side_sums(question.plain[1])
    shares = rows / rows.sum(1, keepdims=True)
    means = np.nan_to_num(np.where(np.isnan(means), means[::-1], means))
    within = shares.mean(0) * (means[0] - means[1])
    return shares.mean(0), within, float((shares[0] - shares[1]) @ means.mean(0))


def of_condition(pool: Pool, answer: Answer, measure: Measure, split: Split) -> Lead | None:
    question = answer.question
    values, tested = question.values(pool), question.values(pool, plain=False)
    rows, within, mix = gap_parts(pool, question)
    scale = np.abs(tested).max(0) if measure.is_positive else 2 * measure.some.std()
    gaps = np.nan_to_num(np.ptp(tested, axis=0))
    is_large = (gaps > _LEAST_RELATIVE * scale) & (gaps > 0.05 * measure.some.std())
    matters = is_large & (rows > _LEAST_ROWS / 2)
    if _worst(answer, matters) is None:
        return None
    # Beside a group that is off, the others are off too in relative terms. Name the one that is.
    plain = np.nan_to_num(np.abs(values[0] - values[1])) * np.sqrt(rows) * np.abs(answer.gaps)
    at = int((plain * (np.abs(answer.gaps) >= _CLEAR_CELL)).argmax())
    subject = f"share of {measure.equals}" if measure.equals else measure.name
    figure = subject if measure.equals else f"mean {subject}"
    place = _place(split, at)
    if pool.paired and split.kind == "number":
        place = f"Where a pair’s average {split.key} is {split.labels[at]}"
    said = f"{place}, the {figure} is {both(values[:, at], measure.amount)}."
    gap = within.sum() + mix
    if abs(gap) > np.abs(within).sum() / 2 and 1.3 * rows[at] < within[at] / gap <= 1.05:
        carried = share(min(within[at] / gap, 1))
        said += f" That is {share(rows[at])} of the rows, and {carried} of the gap."
    title = f"The model’s {subject} depends differently on {split.key}"
    if split.kind == "start":
        title = f"The model’s {subject} changes differently in the course of a run"
    elif pool.paired and str(split.key) == measure.name:
        title = f"The model’s error in {subject} depends on its level"
    is_first = at == 0 and split.kind in ("start", "clock")
    if is_first or (split.kind == "hour" and _starts_low(answer)):
        title, said = _OFF_AT_START.format(subject), f"{said} {_WARM_UP}"
    name = figure[0].upper() + figure[1:]
    check = Check(f"{name} by {split.key}" if split.key else name, measure.key, by=split.key)
    if measure.equals:
        check = replace(check, statistic="share", equals=measure.equals)
    y_label = name if measure.equals else f"Mean {measure.title}"
    picture = _profile(question, split, values, y_label, at)
    lead = lead_from(answer, title, said, check, values[:, at], picture)
    return replace(lead, condition=split.levels.values[at])


def _starts_low(answer: Answer) -> bool:
    gaps = answer.gaps[answer.gaps != 0]
    return bool(np.abs(gaps).argmax() == 0 and gaps[0] < 0)


def of_lag(pool: Pool, answer: Answer, measure: Measure) -> Lead | None:
    errors = answer.question.values(pool)
    side, at = np.unravel_index(errors.argmin(), errors.shape)
    if (left := errors.min() / (lagged_errors(pool, measure, 0).mean() or 1)) > _LEAST_GAIN:
        return None
    log, sides, name = pool.logs[1], pool.apart(measure.values), measure.name
    step = {24.0: "day", 1.0: "hour"}.get(round(log.step, 6) if log.is_in_hours else 0, "step")
    steps = text.count(LAGS[at], step)
    peak = int(np.nanargmax(sides[1]))
    shown = np.arange(max(peak - _SHOWN_STEPS, 0), min(peak + _SHOWN_STEPS + 1, len(sides[1])))
    title = f"The model’s {name} rises and falls about {steps} {'late' if side else 'early'}"
    said = f"Moving it by {steps} takes away {share(1 - left)} of the squared error, apart from "
    said += "that in its level and scale."
    x_label, labels = "Steps from the reference’s highest value", [*map(str, shown - peak)]
    picture = Picture([own[shown] for own in sides], x_label, measure.title, labels)
    check = Check(f"NSE of {name}", measure.key, statistic="nse")
    return lead_from(answer, title, said, check, map(np.nanmean, sides), picture)


def of_first_days(
    pool: Pool, measure: Measure, n_measures: int, share_of_risk: float
) -> Lead | None:
    """Set the days with which the model's long runs start against its later ones."""
    first, model = pool.sides[0].is_first, pool.is_model
    if first is None or min(first.sum(), (~first).sum()) < 3:
        return None
    totals, rows = (pool.sums(terms)[:, 0] for terms in (measure.terms, measure.is_known))
    is_later = np.append(~first, np.ones(pool.sides[1].n, bool))
    usual = ratio(
        np.bincount(pool.strata, totals * is_later), np.bincount(pool.strata, rows * is_later)
    )
    excess = (totals - usual[pool.strata] * rows)[model]
    means = ratio(np.bincount(~first, totals[model]), np.bincount(~first, rows[model]))
    if not (excess[first].std() and np.ptp(means) > _LEAST_RELATIVE * np.abs(means).max()):
        return None
    # Skewed days make one test or the other too eager, so both must agree.
    by_t = stats.ttest_ind(excess[first], excess[~first], equal_var=False)
    pvalue = max(by_t.pvalue, stats.mannwhitneyu(excess[first], excess[~first]).pvalue)
    name, reference = measure.name, float(totals[~model].sum() / rows[~model].sum())
    lines, labels = [means, np.full(2, reference)], ["first", "later"]
    return Lead(
        _OFF_AT_START.format(name),
        f"Its mean is {measure.amount(means[0])} on the first day of a run, and "
        f"{measure.amount(means[1])} later. {_WARM_UP}",
        Check(f"Mean {name}", measure.key),
        "first day",
        means[0],
        reference,
        min(pvalue * n_measures / share_of_risk, 1),
        abs(by_t.statistic),
        Picture(lines, "Day of the run", f"Mean {measure.title}", labels, marked=[0]),
    )
