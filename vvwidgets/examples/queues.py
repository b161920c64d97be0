"""Single-server queues with exponential or uniform service (Sargent et al., Figures 8 and 9)."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from vvwidgets.core.errors import InputError, require_choice, require_count, require_positive
from vvwidgets.core.observations.values import Floats, complete_series
from vvwidgets.core.queues import QueueMeans, queue_means
from vvwidgets.core.seeds import Rng, as_generator

Service: TypeAlias = Literal["exponential", "uniform"]

_VARIANCES = {"exponential": 1.0, "uniform": 1 / 3}


def queue(
    rng: Rng = None,
    *,
    n: int = 1000,
    load: float = 0.8,
    service: Service = "exponential",
    arrivals: ArrayLike | None = None,
) -> pd.DataFrame:
    """Simulate a first-come, first-served queue that starts empty. The mean service time is 1.

    Parameters
    ----------
    rng : int or Generator, optional
    n, load
        The number of customers and their Poisson arrival rate, when the queue is self-driven.
    service : {"exponential", "uniform"}
        Uniform service times lie between 0 and 2.
    arrivals : array_like, optional
        Arrival times in order, which make the queue trace-driven and replace `n` and `load`.

    Returns
    -------
    DataFrame
        Each customer's `arrival`, `service`, `wait` and `system_time`.
    """
    generator = as_generator(rng)
    require_choice("service", service, _VARIANCES)
    if arrivals is None:
        n = require_count("n", n, minimum=1)
        times = np.cumsum(generator.exponential(1 / require_positive("load", load), n))
    else:
        times = complete_series("arrivals", arrivals, "raise")[0].to_numpy()
        if not len(times) or (np.diff(times) < 0).any():
            raise InputError("arrivals must be times in rising order, not the gaps between them.")
    n = len(times)
    work = generator.exponential(1, n) if service == "exponential" else generator.uniform(0, 2, n)
    wait = _waits(times, work)
    columns = {"arrival": times, "service": work, "wait": wait, "system_time": wait + work}
    return pd.DataFrame(columns, copy=False)


def queue_theory(*, load: float = 0.8, service: Service = "exponential") -> QueueMeans:
    """Return the steady-state means of the self-driven `queue`."""
    variance = _VARIANCES[require_choice("service", service, _VARIANCES)]
    return queue_means(arrival_rate=load, service_rate=1, service_variance=variance)


def service_desk(
    rng: Rng = None, *, arrival_rate: float = 0.6, service_time: float = 1, variability: float = 1
) -> dict[str, float]:
    """Return the mean `wait` and the `utilization` for 500 customers, as a model with factors.

    Service times are gamma, and `variability` is their standard deviation over their mean.
    """
    generator, n = as_generator(rng), 500
    times = np.cumsum(generator.exponential(1 / require_positive("arrival_rate", arrival_rate), n))
    shape = require_positive("variability", variability) ** -2
    # Inversion keeps the random numbers in step across settings.
    work = (
        special.gammaincinv(shape, generator.random(n))
        / shape
        * require_positive("service_time", service_time)
    )
    wait = _waits(times, work)
    return {
        "wait": float(wait.mean()),
        "utilization": float(work.sum() / (times[-1] + wait[-1] + work[-1])),
    }


def _waits(times: Floats, work: Floats) -> Floats:
    """Lindley's recursion: a wait is the walk's height above its lowest point so far."""
    wait = np.zeros(len(times))
    np.cumsum(work[:-1], out=wait[1:])
    wait -= times
    wait -= np.minimum.accumulate(wait)
    return wait
