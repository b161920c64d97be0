"""Counts the tries at a question that gave no pass, since each was a chance of a lucky one."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from vvwidgets.core.observations.samples import Summary
from vvwidgets.study.entries.question import Question


class Tries:
    """The tries so far, in order. Withdrawing or relabelling one does not undo it.

    They are filed by question and by a value of their data, so none is sought among them all.
    """

    def __init__(self) -> None:
        self._by_key: dict[Hashable, list[Question]] = defaultdict(list)
        self._by_value: dict[Hashable, dict[float | None, dict[bytes, Question]]] = {}
        self._order: dict[Question, int] = {}

    def add(self, question: Question) -> None:
        if question.claim is None or question.claim.outcome == "passed":
            return
        self._order[question] = len(self._order)
        self._by_key[question.key].append(question)
        for name, values in question.samples.items():
            if not isinstance(values, Summary):
                filed = self._by_value.setdefault((_topic(question), name), {})
                largest = float(values.max()) if len(values) else None
                filed.setdefault(largest, {}).setdefault(question.digest, question)

    def _on_part_of_the_data(self, question: Question) -> Iterator[Question]:
        for name, values in question.samples.items():
            filed = self._by_value.get((_topic(question), name))
            if filed and not isinstance(values, Summary):
                for value in filed.keys() & {None, *values.tolist()}:
                    yield from filed[value].values()

    def look_of(self, question: Question) -> int:
        """Count this try and those before it."""
        if not self._order:
            return 1
        earlier = {*self._by_key[question.key], *self._on_part_of_the_data(question)}
        tries: list[Question] = []
        for other in sorted(earlier, key=self._order.__getitem__):
            assert other.claim
            change = question.novelty_since(other)
            # Fresh data after a failure are those of a corrected model, which starts anew.
            is_retry = (
                (change, other.claim.outcome) == ("fresh", "inconclusive")
                and other.key == question.key
                and question.is_as_strict_as(other)
            )
            if (change == "grown" or is_retry) and not any(
                other.novelty_since(seen) == "same" for seen in tries
            ):
                tries.append(other)
        return len(tries) + 1


def _topic(question: Question) -> Hashable:
    return question.statistic, question.claim and question.claim.selection
