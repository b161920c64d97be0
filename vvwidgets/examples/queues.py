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

SERVICES: tuple[Service, Service] = "uniform", "exponential"  # The model's, and the system's.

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
        The seed. The same seed gives the same numbers.
    n : int
        The number of customers.
    load : float
        How many arrive in one unit of time, on average. From 1 up, the queue grows without end.
    service : {"exponential", "uniform"}
        Uniform service times lie between 0 and 2.
    arrivals : array_like, optional
        Arrival times in order, which make the queue trace-driven and replace `n` and `load`.

    Returns
    -------
    DataFrame
        Each customer's `arrival`, `service`, `wait` and `system_time`.

    See Also
    --------
    queue_theory : The exact long-run means.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.examples.queue(0, n=50).shape
    (50, 4)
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
    """Return the exact long-run means of `queue`, when it draws its own arrivals.

    Parameters
    ----------
    load : float
        How many customers arrive in one unit of time, on average. It must be below 1.
    service : {"exponential", "uniform"}
        The distribution of the service times, whose mean is 1.

    Returns
    -------
    QueueMeans
        The mean `wait`, `system_time`, `queue_length`, `in_system` and `utilization`.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.examples.queue_theory(load=0.5).wait
    1.0
    """
    variance = _VARIANCES[require_choice("service", service, _VARIANCES)]
    return queue_means(arrival_rate=load, service_rate=1, service_variance=variance)


def service_desk(
    rng: Rng = None, *, arrival_rate: float = 0.6, service_time: float = 1, variability: float = 1
) -> dict[str, float]:
    """Simulate 500 customers at one desk, as a model with factors to vary.

    Parameters
    ----------
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.
    arrival_rate : float
        How many customers arrive in one unit of time, on average.
    service_time : float
        The mean of the service times, which follow a gamma distribution.
    variability : float
        The standard deviation of the service times, divided by their mean.

    Returns
    -------
    dict
        The mean `wait`, and the `utilization`: the share of the time that the desk is busy.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> quiet, busy = (vv.examples.service_desk(0, arrival_rate=rate) for rate in (0.3, 0.9))
    >>> quiet["wait"] < busy["wait"]
    True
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


def days_by_load() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return 60 days of 2,000 customers at each of six loads, for the model and for the system."""
    generator = as_generator(0)

    def days(service: Service, load: float) -> pd.DataFrame:
        waits = queue(generator, n=120_000, load=load, service=service)["wait"].to_numpy()
        waits = waits.reshape(60, -1)
        late = 100 * (waits > 2).mean(axis=1)
        return pd.DataFrame({"mean_delay": waits.mean(axis=1), "late_percent": late, "load": load})

    loads = 0.3, 0.4, 0.5, 0.6, 0.7, 0.8
    model, system = (
        pd.concat([days(service, load) for load in loads], ignore_index=True)
        for service in SERVICES
    )
    return model, system
