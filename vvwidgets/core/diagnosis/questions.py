"""The small questions, each a ratio of two sums over the units."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from vvwidgets.core.diagnosis.columns import Measure, Split
from vvwidgets.core.diagnosis.pool import Pool
from vvwidgets.core.observations.values import Floats

Kind = Literal["count", "mix", "mean", "zeros", "low", "high", "spread", "missing", "by", "lag"]
TAIL, _FAR_TAILS = 0.1, (0.97, 0.99)
LAGS = range(1, 8)


@dataclass(frozen=True, eq=False)
class Question:
    """`tops` and `bottoms` have a row for each unit, and a column for each cell of the question."""

    kind: Kind
    tops: Floats
    bottoms: Floats
    measure: Measure | None = None
    split: Split | None = None
    plain: tuple[Floats, Floats] | None = None
    """The sums in the data's units, where those that are tested are relative to a level."""

    def values(self, pool: Pool, *, plain: bool = True) -> Floats:
        """Return the model's and the reference's ratio in each cell."""
        tops, bottoms = (plain and self.plain) or (self.tops, self.bottoms)
        return ratio(pool.side_sums(tops), pool.side_sums(bottoms), np.nan)


def ratio(top: Any, bottom: Any, otherwise: float = 0.0) -> Floats:
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom != 0))


def _by_side(pool: Pool, totals: Floats) -> Floats:
    """Give each unit the total of its side."""
    return np.asarray(np.where(pool.is_model[:, None], *pool.side_sums(totals)))


def _is_of_units(pool: Pool, rows: Floats) -> bool:
    """Tell whether a split sorts whole units, as the weekday does, and not the rows in them."""
    return bool(pool.paired or np.median(np.count_nonzero(rows[rows.any(1)], axis=1)) < 2)


def _of_counts(pool: Pool, rows_by: dict[Split, Floats]) -> Iterator[Question]:
    rows, watched = pool.sums(), None if pool.watched is None else pool.watched[:, None]
    if watched is not None:
        yield Question("count", rows, watched)
    for split, cells in rows_by.items():
        shares = cells, rows + 0 * cells
        if split.kind == "category":
            yield Question("mix", *shares, None, split)
            if not cells.all() and not pool.paired:
                # A rare category comes in bursts, so whether a run has it at all says more.
                has_any = (cells > 0).astype(float)
                yield Question("mix", has_any, np.ones_like(cells), None, split, shares)
        elif split.kind in ("hour", "clock") and watched is not None:
            yield Question("mix", *shares, None, split, (cells, watched + 0 * cells))
        elif split.kind == "calendar" and watched is not None and _is_of_units(pool, cells):
            days = watched * (cells > 0)
            level = _by_side(pool, rows) / _by_side(pool, watched)
            yield Question("mix", cells / level, days, None, split, (cells, days))


def _of_shape(pool: Pool, measure: Measure) -> Iterator[Question]:
    values, rows = measure.values, pool.sums(measure.is_known)
    totals = pool.sums(measure.terms)
    yield Question("mean", totals, rows, measure)
    if pool.paired:  # A few large errors hide a steady one, which the signs still show.
        ours, theirs = pool.apart(values)
        is_higher = np.append(ours > theirs, theirs > ours)
        yield Question("mean", pool.sums(is_higher), pool.sums(), measure)
    if not (measure.is_known.all() or measure.is_blanked):
        yield Question("missing", pool.sums(~measure.is_known), pool.sums(), measure)
    if (values == 0).any() and measure.is_positive:
        yield Question("zeros", pool.sums(values == 0), rows, measure)
    low, *highs = np.quantile(measure.some, [TAIL, 1 - TAIL, *_FAR_TAILS])
    yield Question("low", pool.sums(values < low), rows, measure)
    for high in highs:
        yield Question("high", pool.sums(values > high), rows, measure)
    means = ratio(totals, rows)
    deviations = pool.sums(np.abs(measure.terms - means[pool.unit, 0]) * measure.is_known)
    spreads = ratio(deviations, means) if measure.is_positive else deviations
    yield Question("spread", spreads, rows, measure)


def _by(pool: Pool, measure: Measure, split: Split, all_rows: Floats) -> Question:
    """Take out each unit's overall level, in a way that a different mix of rows does not move."""
    codes, cells = split.levels.codes, len(split.labels)
    rows = all_rows if measure.is_known.all() else pool.sums(measure.is_known, codes, cells)
    totals = pool.sums(measure.terms, codes, cells)
    found = totals.sum(1, keepdims=True)
    due = rows @ ratio(totals.sum(0), rows.sum(0))[:, None]
    n = rows.sum(1, keepdims=True)
    if _is_of_units(pool, rows):
        found, due, n = (_by_side(pool, sums) for sums in (found, due, n))
    if measure.is_positive or measure.equals is not None:
        tested = totals * ratio(due, found), rows * (found > 0)
    else:
        tested = totals - rows * ratio(found - due, n), rows
    return Question("by", *tested, measure, split, (totals, rows))


def lagged_errors(pool: Pool, measure: Measure, lag: int) -> Floats:
    """Return the squared gaps to the other side `lag` rows later, on a common scale."""
    scaled = [(v - np.nanmean(v)) / (np.nanstd(v) or 1) for v in pool.apart(measure.values)]
    gaps = [own - np.roll(other, -lag) for own, other in (scaled, scaled[::-1])]
    for own in gaps:
        own[len(own) - lag :] = 0
    return np.asarray(np.nan_to_num(np.square(np.concatenate(gaps))))


def questions(pool: Pool, measures: list[Measure], splits: list[Split]) -> list[Question]:
    rows = {split: pool.sums(None, split.levels.codes, len(split.labels)) for split in splits}
    asked, keys = list(_of_counts(pool, rows)), [split.key for split in splits]
    for measure in measures:
        is_share, own = measure.equals is not None, measure.column
        asked += [] if is_share else _of_shape(pool, measure)
        for split in splits:
            # Of two columns of categories, the later one is taken for the outcome.
            is_later = split.kind == "category" and keys.index(split.key) >= keys.index(own)
            if is_share and (is_later or split.kind == "number"):
                continue
            if len(split.labels) > 1 and (pool.paired or split.key != own):
                asked.append(_by(pool, measure, split, rows[split]))
        clock = pool.logs[1].clock
        is_series = pool.paired and pool.logs[1].step and clock and (np.diff(clock.times) > 0).all()
        if is_series and not is_share and len(pool.unit) > 20 * LAGS[-1]:
            errors = np.hstack([pool.sums(lagged_errors(pool, measure, lag)) for lag in LAGS])
            asked.append(Question("lag", errors, pool.sums() + 0 * errors, measure))
    return asked
