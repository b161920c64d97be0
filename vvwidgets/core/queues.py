"""Steady-state means of queues, from theory."""

from dataclasses import asdict, dataclass

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_count, require_number, require_positive
from vvwidgets.core.notes import argument
from vvwidgets.core.results import Result


@dataclass(frozen=True, repr=False)
class QueueMeans(Result):
    """Long-run means, in the time unit of the rates.

    Attributes
    ----------
    wait, system_time : float
        The time in the queue, and that plus the service.
    queue_length, in_system : float
        The number of customers waiting, and that plus those in service.
    utilization : float
        The share of the time that a server is busy.
    warnings : tuple of str
        Always empty, since the means are exact.
    """

    wait: float
    system_time: float
    queue_length: float
    in_system: float
    utilization: float

    def _sentence(self) -> str:
        return (
            f"At a utilization of {text.number(self.utilization)}, the mean wait is "
            f"{text.number(self.wait)} and the mean time in the system is "
            f"{text.number(self.system_time)}."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([asdict(self)])


@recorded
def queue_means(
    *,
    arrival_rate: float,
    service_rate: float,
    servers: int = 1,
    service_variance: float | None = None,
) -> QueueMeans:
    """Return the steady-state means of an M/M/1, M/M/c or M/G/1 queue.

    A simulation of such a queue should come close to them once it has warmed up.

    Parameters
    ----------
    arrival_rate : float
        The mean number of customers who arrive in one unit of time, at random (Poisson).
    service_rate : float
        One over the mean service time of one server.
    servers : int
        The number of servers, who share one queue.
    service_variance : float, optional
        The variance of the service time, for M/G/1. Without it, service is exponential.

    Returns
    -------
    QueueMeans
        The long-run mean `wait`, `system_time`, `queue_length`, `in_system` and `utilization`.

    See Also
    --------
    TheoryPanel : See how a check against these means can go wrong.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(vv.queue_means(arrival_rate=0.8, service_rate=1).wait, 6)
    4.0
    """
    arrivals = require_positive("arrival_rate", arrival_rate)
    service = 1 / require_positive("service_rate", service_rate)
    servers = require_count("servers", servers, minimum=1, maximum=10**6)
    load = arrivals * service / servers
    if load >= 1 - 1e-12:
        raise InputError(
            f"The queue is unstable: arrivals ({arrivals:g}) come at least as fast as all the "
            f"servers can work ({servers / service:g}), so it grows without end and has no mean."
        )
    if service_variance is None:
        blocked = 1.0
        for k in range(1, servers + 1):  # Erlang B, whose recursion cannot overflow.
            blocked = load * servers * blocked / (k + load * servers * blocked)
        wait = blocked / (1 - load * (1 - blocked)) * service / (servers * (1 - load))
    elif servers > 1:
        raise InputError("There is no exact mean for several servers with general service times.")
    elif (variance := require_number("service_variance", service_variance)) < 0:
        raise InputError(argument("service_variance") + f" ({variance:g}) must not be negative.")
    else:
        wait = arrivals * (variance + service**2) / (2 * (1 - load))  # Pollaczek and Khinchine.
    return QueueMeans(wait, wait + service, arrivals * wait, arrivals * (wait + service), load)
