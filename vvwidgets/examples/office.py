"""A made-up permit office, whose model can be given any one of several faults."""

import heapq
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.seeds import Rng

_MONDAY, _OPENS = pd.Timestamp("2026-03-02"), 8 * 60
_KINDS = np.array(["renewal", "new", "appeal"])


@dataclass(frozen=True)
class Office:
    """Times are in minutes. The defaults are the real office."""

    a_day: float = 120
    by_hour: tuple[float, ...] = (8, 15, 17, 12, 8, 13, 16, 11)
    by_weekday: tuple[float, ...] = (1.25, 1.05, 1, 0.95, 0.75)
    mix: tuple[float, ...] = (0.5, 0.35, 0.15)
    minutes: tuple[float, ...] = (9, 13, 20)
    """The mean service of each kind."""
    by_pages: float = 0.2
    """How much longer each further page makes a service."""
    spread: float = 0.45
    referred: float = 0.04
    """The share of cases that go to a manager, which keeps no clerk busy."""
    clerks: int = 4
    is_urgent_first: bool = True
    patience: float = 90
    at_the_door: int = 12
    """How many are waiting when the office opens."""
    wait_units: float = 1

    def log(self, days: int, rng: Rng) -> pd.DataFrame:
        """Return a row for each visitor on this many working days."""
        random = np.random.default_rng(rng)
        columns = pd.DataFrame([self._day(day, random) for day in range(days)])
        table = pd.DataFrame({key: np.concatenate(own.tolist()) for key, own in columns.items()})
        table["arrived"] = _MONDAY + pd.to_timedelta(table["arrived"], unit="min").dt.round("s")
        return table.round({"wait": 2, "service": 2})

    def _day(self, day: int, random: np.random.Generator) -> dict[str, Any]:
        n = random.poisson(self.a_day * self.by_weekday[day % 5] * random.lognormal(0, 0.05))
        hours = random.choice(8, n, p=np.array(self.by_hour) / sum(self.by_hour))
        arrived = np.sort(60 * (hours + random.random(n)))
        # Those at the door came before the log opened. They have no rows, but they delay the rest.
        arrived, n = np.append(np.zeros(self.at_the_door), arrived), n + self.at_the_door
        kind, pages = random.choice(3, n, p=self.mix), 1 + random.binomial(4, 0.375, n)
        usual = np.array(self.minutes)[kind] * (1 + self.by_pages * (pages - 2.5))
        service = usual * random.gamma(self.spread**-2, self.spread**2, n)
        is_urgent = random.random(n) < 0.2
        leaves = arrived + self.patience * random.gamma(2, 0.5, n)
        leaves[: self.at_the_door] = np.inf
        start = self._starts(arrived, service, leaves, is_urgent & self.is_urgent_first)
        is_served = start <= leaves
        service += (random.random(n) < self.referred) * random.uniform(60, 120, n)
        columns = {
            "arrived": arrived + _OPENS + 1440 * (day + 2 * (day // 5)),
            "kind": _KINDS[kind],
            "priority": np.where(is_urgent, "urgent", "routine"),
            "pages": pages,
            "wait": (np.minimum(start, leaves) - arrived) * self.wait_units,
            "service": service,
            "result": np.where(is_served, "served", "left"),
        }
        return {name: values[self.at_the_door :] for name, values in columns.items()}

    def _starts(self, arrived: Any, service: Any, leaves: Any, goes_first: Any) -> Any:
        """Return when each visitor is called. One who has left by then takes no time."""
        free, queue = [0.0] * self.clerks, list[tuple[bool, int]]()
        starts, coming = np.empty(len(arrived)), 0
        while queue or coming < len(arrived):
            now = free[0] if queue else max(free[0], arrived[coming])
            while coming < len(arrived) and arrived[coming] <= now:
                heapq.heappush(
                    queue, (not goes_first[coming] and coming >= self.at_the_door, coming)
                )
                coming += 1
            _, called = heapq.heappop(queue)
            starts[called] = max(now, arrived[called])
            if starts[called] <= leaves[called]:
                heapq.heapreplace(free, starts[called] + service[called])
        return starts


@dataclass(frozen=True)
class Fault:
    """`shows_in` lists the (measure, by) of the findings that point to it."""

    words: str
    changes: dict[str, Any]
    shows_in: tuple[tuple[str | None, str | None], ...]

    def planted_in(self, office: Office) -> Office:
        return replace(office, **self.changes)


FAULTS = {
    "load": Fault("Too many visitors come.", {"a_day": 145}, ((None, None),)),
    "flat day": Fault(
        "Visitors come evenly through the day.", {"by_hour": (1,) * 8}, ((None, "hour of day"),)
    ),
    "flat week": Fault(
        "Every weekday is as busy as the others.", {"by_weekday": (1,) * 5}, ((None, "weekday"),)
    ),
    "mix": Fault("Too many cases are appeals.", {"mix": (0.4, 0.33, 0.27)}, (("kind", None),)),
    "slow service": Fault(
        "Every service takes a quarter longer.", {"minutes": (11.3, 16.3, 25)}, (("service", None),)
    ),
    "quick appeals": Fault(
        "Appeals are served too quickly.", {"minutes": (9, 13, 11)}, (("service", "kind"),)
    ),
    "ignored pages": Fault(
        "The number of pages makes no difference to a service.",
        {"by_pages": 0},
        (("service", "pages"),),
    ),
    "steady service": Fault("Services vary too little.", {"spread": 0.1}, (("service", None),)),
    "no referrals": Fault(
        "No case is referred to a manager, so none takes very long.",
        {"referred": 0},
        (("service", None),),
    ),
    "no priority": Fault(
        "Urgent cases do not go first.",
        {"is_urgent_first": False},
        (("wait", "priority"), ("result", "priority")),
    ),
    "nobody leaves": Fault("Nobody gives up waiting.", {"patience": np.inf}, (("result", None),)),
    "units": Fault("Waits are in seconds.", {"wait_units": 60}, (("wait", None),)),
    "warm-up": Fault(
        "Each day starts with nobody waiting.",
        {"at_the_door": 0},
        (("wait", "hour of day"), ("wait", "arrived")),
    ),
}
