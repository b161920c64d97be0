"""Single-server queues with exponential or uniform service (Sargent et al., Figures 8 and 9)."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vvwidgets.core.errors import InputError, require_choice, require_count, require_positive
from vvwidgets.core.queues import QueueMeans, queue_means
from vvwidgets.core.seeds import Rng, as_generator
from vvwidgets.core.values import complete_series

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
    # Lindley's recursion without a loop: a wait is the walk's height above its lowest point so far.
    wait = np.zeros(n)
    np.cumsum(work[:-1], out=wait[1:])
    wait -= times
    wait -= np.minimum.accumulate(wait)
    columns = {"arrival": times, "service": work, "wait": wait, "system_time": wait + work}
    return pd.DataFrame(columns, copy=False)


def queue_theory(*, load: float = 0.8, service: Service = "exponential") -> QueueMeans:
    """Return the steady-state means of the self-driven `queue`."""
    variance = _VARIANCES[require_choice("service", service, _VARIANCES)]
    return queue_means(arrival_rate=load, service_rate=1, service_variance=variance)
