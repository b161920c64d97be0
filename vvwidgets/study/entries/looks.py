"""Judges a pass again, allowing for the earlier tries that did not give one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from vvwidgets.core.calls import call_of
from vvwidgets.core.results import Claim, claims_of
from vvwidgets.study.entries.question import Question


def count_looks(question: Question, questions: Sequence[Question]) -> int:
    """Count this try and those before it. Withdrawing or relabelling one does not undo it."""
    assert question.claim
    tries: list[Question] = []
    # A try that came after the pass gave that pass no second chance.
    for other in takewhile(lambda other: other.entry is not question.entry, questions):
        claim = other.claim
        if not claim or claim.outcome == "passed":
            continue
        if (claim.statistic, claim.condition) != (
            question.claim.statistic,
            question.claim.condition,
        ):
            continue
        change = question.novelty_since(other)
        # Fresh data after a failure are those of a corrected model, which starts anew.
        is_retry = (
            (change, claim.outcome) == ("fresh", "inconclusive")
            and other.key == question.key
            and question.is_as_strict_as(other)
        )
        if (change == "grown" or is_retry) and not any(
            other.novelty_since(seen) == "same" for seen in tries
        ):
            tries.append(other)
    return len(tries) + 1


def claims_at_look(question: Question, look: int) -> tuple[Claim, ...]:
    """Return the entry's claims at its risk divided by look², or none if that cannot be done."""
    call, options = call_of(question.entry), question.options
    if call is None:
        return ()
    if "looks" in options:
        stricter = {"looks": max(look, options["looks"])}
    elif "beta" in options:
        beta = options["beta"]
        is_pair = isinstance(beta, list | tuple)
        stricter = {"beta": tuple(b / look**2 for b in beta) if is_pair else beta / look**2}
    elif "confidence" in options:
        stricter = {"confidence": 1 - (1 - options["confidence"]) / look**2}
    else:
        return ()
    try:
        return claims_of(replace(call, options={**call.options, **stricter}).run())
    except ValueError:
        return ()
