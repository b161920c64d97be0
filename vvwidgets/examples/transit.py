"""A transit network from node 1 to node 9, and a simplified model of it.

The networks are our own. Their exact means, 7.760 and 6.890, are those of Figures 2 and 3 in
Sargent, Goldsman and Yaacoub (2016), and their variances are near the paper's.
"""

from typing import TypeAlias, overload

import numpy as np

from vvwidgets.core.errors import require_count
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.seeds import Rng, as_generator

# For each node, its arcs as (next node, probability, time).
_Network: TypeAlias = dict[int, list[tuple[int, float, int]]]

SYSTEM: _Network = {
    1: [(2, 0.5, 1), (3, 0.5, 1)],
    2: [(4, 0.5, 2), (5, 0.5, 2)],
    3: [(5, 0.8, 1), (6, 0.2, 4)],
    4: [(7, 0.8, 4), (8, 0.2, 4)],
    5: [(7, 0.7, 2), (8, 0.3, 1)],
    6: [(8, 1.0, 2)],
    7: [(9, 1.0, 3)],
    8: [(9, 1.0, 2)],
}
# The model leaves out the detour through node 6, and misjudges the choices at nodes 1 and 5.
MODEL: _Network = SYSTEM | {
    1: [(2, 0.3, 1), (3, 0.7, 1)],
    3: [(5, 1.0, 1)],
    5: [(7, 0.6, 2), (8, 0.4, 1)],
}


def routes(network: _Network, node: int = 1) -> list[tuple[float, int]]:
    """Return the probability and the time of each route from the node to the end."""
    if node not in network:
        return [(1.0, 0)]
    return [
        (chance * later_chance, time + later_time)
        for onward, chance, time in network[node]
        for later_chance, later_time in routes(network, onward)
    ]


def _travel(network: _Network, rng: Rng, n: int | None) -> float | Floats:
    chances, times = np.array(routes(network)).T
    size = 1 if n is None else require_count("n", n, minimum=1)
    drawn: Floats = times[as_generator(rng).choice(len(times), size, p=chances)]
    return float(drawn[0]) if n is None else drawn


@overload
def transit_system(rng: Rng = None) -> float: ...
@overload
def transit_system(rng: Rng = None, *, n: int) -> Floats: ...
def transit_system(rng: Rng = None, *, n: int | None = None) -> float | Floats:
    """Draw travel times through the network that plays the real system.

    The network is our own. Its exact mean, 7.760, is that of the paper's.

    Parameters
    ----------
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.
    n : int, optional
        How many times to draw.

    Returns
    -------
    float or array
        One time, or an array of `n` times.

    See Also
    --------
    transit_model

    References
    ----------
    Sargent, Goldsman and Yaacoub (2016). A tutorial on the operational validation of simulation
    models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(float(vv.examples.transit_system(0, n=100_000).mean()), 1)
    7.8
    """
    return _travel(SYSTEM, rng, n)


@overload
def transit_model(rng: Rng = None) -> float: ...
@overload
def transit_model(rng: Rng = None, *, n: int) -> Floats: ...
def transit_model(rng: Rng = None, *, n: int | None = None) -> float | Floats:
    """Draw travel times through a simplified model of the network.

    The network is our own. Its exact mean, 6.890, is that of the paper's.

    Parameters
    ----------
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.
    n : int, optional
        How many times to draw.

    Returns
    -------
    float or array
        One time, or an array of `n` times.

    See Also
    --------
    transit_system

    References
    ----------
    Sargent, Goldsman and Yaacoub (2016). A tutorial on the operational validation of simulation
    models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(float(vv.examples.transit_model(0, n=100_000).mean()), 1)
    6.9
    """
    return _travel(MODEL, rng, n)
