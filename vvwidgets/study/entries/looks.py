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
        self._tries: list[Question] = []
        self._by_key: dict[Hashable, list[int]] = defaultdict(list)
        self._by_value: dict[Hashable, dict[bytes, int]] = defaultdict(dict)
        self._unread: dict[Hashable, list[int]] = defaultdict(list)

    def add(self, question: Question) -> None:
        if question.claim and question.claim.outcome != "passed":
            self._by_key[question.key].append(len(self._tries))
            self._unread[question.rows].append(len(self._tries))
            self._tries.append(question)

    def _on_part_of_the_data(self, question: Question) -> Iterator[int]:
        # Reading a try's data is slow, and a try on the very same rows is on no part of them.
        others = self._unread.keys() - {question.rows}
        for at in sorted(at for rows in others for at in self._unread.pop(rows)):
            for shelf, values in _shelved(tried := self._tries[at]):
                self._by_value[shelf, max(values, default=None)].setdefault(tried.digest, at)
        for shelf, values in _shelved(question):
            for value in (None, *values):
                for at in self._by_value.get((shelf, value), {}).values():
                    # Among many checks, rounded values often have their largest in common.
                    if dict(_shelved(self._tries[at]))[shelf] <= values:
                        yield at

    def look_of(self, question: Question) -> int:
        """Count this try and those before it."""
        if not self._tries:
            return 1
        earlier = {*self._by_key[question.key], *self._on_part_of_the_data(question)}
        tries: list[Question] = []
        for other in (self._tries[at] for at in sorted(earlier)):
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


def _shelved(question: Question) -> Iterator[tuple[Hashable, set[float]]]:
    """Yield the values of each sample, with what an earlier part of it must have in common."""
    topic = question.statistic, question.claim and question.claim.selection
    for name, values in question.samples.items():
        if not isinstance(values, Summary):
            yield (topic, name), set(values.tolist())
