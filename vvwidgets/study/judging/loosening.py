"""Notices a panel's range that was loosened after it had not passed. Its notes are plain data."""

import math
from typing import Any

from vvwidgets.core.calls import CHANGED_LATE
from vvwidgets.core.guard import words
from vvwidgets.core.results import Claim, Result, claims_of


def _name(claim: Claim) -> str:
    return f"{claim.statistic} {claim.output} {claim.condition}"


def note_verdicts(seen: dict[str, Any], result: Result, data: str) -> None:
    """Keep the first verdict on each claim. `data` is a key for the data that it was about."""
    for claim in claims_of(result):
        limits, old = (claim.lower, claim.upper), seen.get(_name(claim))
        # A pass on older data, or on half a range, says nothing of what is asked now.
        is_spent = not old or (
            old["passed"] and (old["data"] != data or not all(map(math.isfinite, old["limits"])))
        )
        if is_spent and any(map(math.isfinite, limits)):
            seen[_name(claim)] = {
                "limits": limits,
                "percent": claim.percent,
                "risk": max(claim.risk),
                "passed": claim.outcome == "passed",
                "data": data,
            }


def cautions_about(seen: dict[str, Any], result: Result) -> tuple[str, ...]:
    said = []
    for claim in claims_of(result):
        if claim.outcome == "failed" or not (old := seen.get(_name(claim))) or old["passed"]:
            continue
        lower, upper = old["limits"]
        is_wider = claim.percent != old["percent"] or claim.lower < lower or claim.upper > upper
        if is_wider or max(claim.risk) > old["risk"]:
            before = words.range_in_words(lower, upper, "%" * old["percent"])
            said.append(
                f"{CHANGED_LATE} was seen: it did not pass for a range of {before}, and then the "
                f"{'range' if is_wider else 'risk'} was loosened. A check that is fitted to its "
                "result proves little."
            )
    return tuple(dict.fromkeys(said))
