"""What the scorecard panel says."""

import math
from collections.abc import Sequence

from vvwidgets.core import answers, text
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import facts_of, workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import statistic_in_words
from vvwidgets.core.scorecard.row import Row
from vvwidgets.panels import markup
from vvwidgets.panels.ranges import EXAMPLES

ABOUT_INTERVAL = (
    "Each run gives one value, adjusted for its size. The scorecard’s own interval can be "
    "wider, and changes here do not reach it."
)
_OUTCOMES = {
    "valid": "close enough",
    "invalid": "too far off",
    "inconclusive": "not shown either way",
}


def verdict(card: Scorecard) -> str:
    """Return the verdict in one line, since the table beneath it names the rows."""
    rows = workings(card).rows
    if not any(row.is_judged for row in rows):
        return markup.note(
            f"Nothing is judged yet. In a row, type the error that you can accept: {EXAMPLES}."
        )
    verdicts = [row.verdict for row in rows]
    counts = ", ".join(
        f"{n:,} {said}"
        for kind, said in (_OUTCOMES | {"not judged": "with no range"}).items()
        if (n := verdicts.count(kind))
    )
    return markup.answer(
        answers.headline(card.outcome) + f" Of {text.count(len(rows), 'row')}: {counts}."
    )


def finding(row: Row) -> str:
    """Say what one row found, in the data's units."""
    said, unit = row.in_words(), f" {row.unit}".rstrip()
    statistic = statistic_in_words(row.check)
    sentences = []
    if row.guard is not None:
        size = f"{text.rounded(abs(row.difference))}{unit}"
        way = f"{size} too {'high' if row.difference > 0 else 'low'}" if row.difference else "equal"
        sentences.append(
            f"The model’s {statistic} is {way}."
            if row.is_difference
            else f"The {statistic} is {text.rounded(row.difference)}{unit}."
        )
        sentences.append(
            "These data set no bounds on it."
            if math.isinf(row.interval.low) and math.isinf(row.interval.high)
            else f"{'The difference' if row.is_difference else 'It'} could be {said['Could be']}."
        )
        if row.range.percent and row.range:
            limits = (float(f"{end:.3g}") for end in (row.limits.low, row.limits.high))
            sentences.append(
                f"Here your range is {Range(next(limits), next(limits)).in_words(row.unit)}."
            )
    return " ".join(
        [f"{row.name}:", *sentences, *filter(None, [row.why_unbounded]), row.remark]
    ).strip()


def small_print(card: Scorecard, loading: Sequence[str]) -> str:
    facts = [f"{name}: {fact}" for name, fact in facts_of(card).items()]
    read = markup.details("How the files were read", loading) if loading else ""
    return markup.paragraph(" · ".join(facts), "small") + read
