"""Counts how often a verdict was seen while the data grew, and holds a plan for further looks."""

from dataclasses import dataclass, field

from vvwidgets.core import text
from vvwidgets.core.interval.decision import Beta, require_beta
from vvwidgets.core.interval.looks import MOST_LOOKS, beta_for_each_look, risk_over_looks

# What is left for a plan that is made after a look, which has already used its share of the risk.
_LATE_SHARE = 0.5


@dataclass
class Looks:
    """A state of the data is known by how many additions it has had."""

    additions: int = 0
    seen: set[int] = field(default_factory=set)
    planned: int = 1
    planned_beta: tuple[float, float] = (1.0, 1.0)

    @property
    def count(self) -> int:
        """The looks so far, with one at the data as they are now."""
        return len(self.seen | {self.additions})

    def plan(self, total: int, beta: Beta) -> Beta:
        """Plan this many looks in all, and return the β for each."""
        share = _LATE_SHARE / len(self.seen) if self.seen else 1.0
        low, high = (beta_for_each_look(share * end, total) for end in require_beta(beta))
        self.planned, self.planned_beta = total, (low, high)
        return (low, high) if isinstance(beta, tuple) else low

    def is_planned(self, beta: Beta) -> bool:
        ends = zip(require_beta(beta), self.planned_beta, strict=True)
        return self.planned > 1 and all(end <= allowed for end, allowed in ends)

    def unplanned(self, beta: Beta) -> int:
        """Return the `looks` of `interval_test`. Planned looks have paid in advance, as one."""
        return max(1, self.count - self.planned + 1) if self.is_planned(beta) else self.count

    def in_words(self, beta: Beta) -> str:
        most = max(require_beta(beta))
        if self.is_planned(beta) and self.count <= self.planned:
            return (
                f"This is look {self.count} of the {self.planned} that you planned. β was lowered "
                f"to {text.exact(most)} to pay for them. Add about as much data each time."
            )
        if self.count == 1:
            return "This is your first look. If you may add data and test again, plan the looks."
        risk = risk_over_looks(most, min(self.count, MOST_LOOKS))
        return (
            f"This is look {self.count}. Stopping at the first pass of that many looks would "
            f"pass a model at the limit {text.about(risk)} of the time, not "
            f"{text.percent(most)}, so the outcome now asks for stronger evidence."
        )
