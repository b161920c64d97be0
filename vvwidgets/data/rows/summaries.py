"""Summary rows that only their numbers give away: under text labels, or with no label at all."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from vvwidgets.core.observations.tables import is_counter
from vvwidgets.core.observations.values import Floats
from vvwidgets.data.cells.summary_labels import AVERAGES, CERTAIN, TOTALS, is_summary_label

LAST_ROWS = 40
_MOST_CANDIDATES = 2000


def summary_rows(table: pd.DataFrame, set_aside: set[int]) -> tuple[list[int], list[int]]:
    """Return the rows that are summaries, and those that only look like one and are kept."""
    labels = _leading_text(table)
    labelled = _labelled(labels)
    gaps = _lacking_identifier(table)
    numbers = [table[at].to_numpy() for at in table if table[at].dtype.kind in "fi"]
    found: list[int] = []
    start, counts = 0, Counter[str | None](labelled.values())
    for place in sorted({*labelled, *gaps, len(table) - 1}):
        is_marked = place in labelled or place in gaps or table.index[place] - 1 in set_aside
        blocks = [slice(start, place), *([np.delete(np.arange(place), found)] if found else [])]
        is_category = counts[labelled.get(place)] > max(1, len(table) / 2.5)
        if not is_category and any(
            _restates(numbers, rows, place, labelled.get(place, ""), is_marked) for rows in blocks
        ):
            found.append(place)
            start = place + 1
    found = sorted(
        {
            *found,
            *_statistics_of_runs(labelled, len(table)),
            *_closing_block(labels, labelled, gaps, found, len(table)),
        }
    )
    single = pd.Series(labelled, dtype=object).drop_duplicates(keep=False)
    doubtful = [place for place in single.index if place not in found and len(single[place]) > 2]
    if len(found) == len(table):
        return [], []
    return table.index[found].tolist(), table.index[doubtful].tolist()


def _statistics_of_runs(labelled: dict[int, str], n: int) -> range:
    """Return the last rows, if they give an average and other statistics, each equally often."""
    first = next((place + 1 for place in reversed(range(n)) if place not in labelled), n)
    counts = Counter(labelled[place] for place in range(first, n))
    has_average = any(map(CERTAIN.fullmatch, counts))
    has_spread = any(re.match(r"(?i)st|s\.?d", label) for label in counts)
    is_block = has_average and has_spread and len(set(counts.values())) == 1
    # Labels that come earlier too are the kinds of row of a long table.
    is_new = not any(label in counts for place, label in labelled.items() if place < first)
    return range(first, n) if is_block and is_new else range(0)


def _leading_text(table: pd.DataFrame) -> list[pd.Series]:
    """Return the text columns in which a summary's label may stand: those among the first two."""
    leading = [table[at] for at in table.columns[:2]]
    first, *rest = leading
    # A row that has an identifier of its own is data, whatever its text says.
    others = [
        column.where(first.isna()) if first.dtype.kind != "O" else column
        for column in rest
        if column.dtype.kind == "O" and (first.dtype.kind == "O" or first.hasnans)
    ]
    return [first] * (first.dtype.kind == "O") + others


def _labelled(labels: list[pd.Series]) -> dict[int, str]:
    found: dict[int, str] = {}
    for column in reversed(labels):
        sample = pd.concat([column.iloc[:_MOST_CANDIDATES], column.iloc[-LAST_ROWS:]])
        if words := list(filter(is_summary_label, sample.unique())):
            places = np.flatnonzero(column.isin(words))[-_MOST_CANDIDATES:]
            found |= dict(zip(places.tolist(), column.iloc[places], strict=True))
    return found


def _lacking_identifier(table: pd.DataFrame) -> set[int]:
    """Return the rows with a gap where an identifier belongs, and no identifier of their own."""
    leading = [table[at] for at in table.columns[:3]]
    gaps = np.zeros(len(table), bool)
    for place, column in enumerate(leading):
        if not column.hasnans or (missing := column.isna().to_numpy()).mean() > 0.34:
            continue
        counts = [is_counter(c.iloc[:_MOST_CANDIDATES].dropna(), loosely=True) for c in leading]
        # Under a first column of values, only the last rows.
        if column.dtype.kind in "fi" and not counts[place]:
            is_first = place == 0 and len(leading) > 1
            missing = np.logical_and.accumulate(missing[::-1])[::-1] & is_first
        for at, other in enumerate(leading):
            if other.dtype.kind not in "fi" or (at < place and counts[at]):
                missing = missing & (other.isna() | (other == other.shift())).to_numpy()
        gaps |= missing
    return set(np.flatnonzero(gaps).tolist()) if gaps.sum() <= _MOST_CANDIDATES else set()


def _restates(numbers: list[Floats], rows: object, place: int, label: str, is_marked: bool) -> bool:
    matches = 0
    for column in numbers:
        above, value = column[rows], float(column[place])  # type: ignore[call-overload]
        if not np.isfinite(value):
            continue
        # A row with no mark at all must be a sum that chance would not give.
        fewest = 5 if value.is_integer() else 3
        if not is_marked and (
            len(set(above[:LAST_ROWS])) < fewest or value <= 2 * above[:LAST_ROWS].max()
        ):
            if len(set(above[:LAST_ROWS])) != 1:
                return False
            continue
        above = above[np.isfinite(above)]
        if len(above) == 1 and re.search(TOTALS, label, re.IGNORECASE) and above[0] == value:
            matches += 1
        if len(above) < 2 or above.min() == above.max():
            continue
        spread = float(above.std(ddof=1))
        statistics = [above.sum(), *[above.mean()] * is_marked]
        if len(label) > 3 and not re.search(f"(?i){TOTALS}|{AVERAGES}|^all ", label):
            spreads = spread, above.std(), spread**2
            statistics = [np.median(above), *spreads, above.min(), above.max()]
        decimals = len(f"{value:.9f}".rstrip("0").partition(".")[2])
        # Rounding may explain a small miss, but not one that chance would often produce.
        slack = min(0.51 * 10.0**-decimals, (0.05 if label else 0.01) * spread) + 1e-9 * abs(value)
        if np.abs(np.array(statistics) - value).min() > slack:
            return False
        matches += 1
    return matches > 0


def _closing_block(
    labels: list[pd.Series], labelled: dict[int, str], gaps: set[int], found: list[int], n: int
) -> range:
    """Return the last rows, if they are one block of statistics that holds a certain summary."""
    tail = range(max(n - LAST_ROWS, 2), n)
    is_new = [~column.duplicated(keep=False).to_numpy() for column in labels] if labelled else []

    def is_unique(place: int) -> bool:
        return any(flags[place] for flags in is_new)

    certain = [
        place
        for place in tail
        if place in found or (CERTAIN.fullmatch(labelled.get(place, "")) and is_unique(place))
    ]
    if not certain:
        return range(0)
    first = certain[-1]
    below = [place for place in range(first + 1, n) if place not in gaps]
    # A word alone, as in "Low, Average, High", does not speak for the rows under it.
    if not all(is_unique(place) and (first in found or place in labelled) for place in below):
        return range(0)
    while first - 1 in tail and first - 1 in labelled and is_unique(first - 1):
        first -= 1
    return range(first, n)
