"""Times between vehicles, in seconds, in the lanes of a crossing: Balci (1998), Table 10.1."""

import math
from typing import Any

from vvwidgets.core.errors import require_count

# Family, location, scale and shape. The table gives lanes 1 and 2 one row.
_LANES = {
    1: ("gamma", 0.06494, 4.05843, 1.1031),
    2: ("gamma", 0.06494, 4.05843, 1.1031),
    3: ("weibull_min", 1.99415, 31.1737, 0.79453),
    4: ("weibull_min", 0, 8.71858, 0.8773),
    5: ("lognorm", 0, 1.42075, 1.40056),
    6: ("weibull_min", 0, 32.9441, 1.14441),
    7: ("weibull_min", 0.99627, 27.6663, 0.70053),
    8: ("weibull_min", 0, 33.1788, 1.46385),
    9: ("lognorm", 0, 1.93024, 1.11273),
    10: ("weibull_min", 0, 6.91658, 0.78088),
    11: ("weibull_min", 0, 5.57763, 0.71616),
}


def lane(number: int) -> Any:
    """Return the distribution of the seconds between vehicles in one lane of a crossing.

    We read the table's lognormal scale as the mean of the logarithm.

    Parameters
    ----------
    number : int
        The lane, from 1 to 11.

    Returns
    -------
    frozen SciPy distribution
        Its `rvs` method draws a sample.

    References
    ----------
    Balci (1998). Verification, validation and testing. Handbook of Simulation, Table 10.1.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.examples.lane(4).rvs(200, random_state=0).shape
    (200,)
    """
    from scipy import stats

    family, location, scale, shape = _LANES[require_count("number", number, minimum=1, maximum=11)]
    return getattr(stats, family)(
        shape, loc=location, scale=math.exp(scale) if family == "lognorm" else scale
    )
