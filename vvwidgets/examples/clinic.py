"""A made-up clinic: a log of its visits, and two versions of a model of it."""

import heapq
from pathlib import Path

import numpy as np
import pandas as pd

from vvwidgets.core.errors import require_choice
from vvwidgets.core.seeds import Rng

_DOCTORS = 4
_BOOKED_BY_HOUR = np.array([13, 17, 13, 6, 4, 7, 16, 15, 6, 3])
_WALK_INS_BY_HOUR = np.array([4, 6, 5, 4, 3, 3, 4, 5, 4, 2])


def clinic_model(rng: Rng = None, *, version: int = 2) -> pd.DataFrame:
    """Simulate one day, from 08:00 to 18:00, of a clinic with four doctors.

    Patients check in, and then see the first doctor who is free, in the order of checking in.

    Parameters
    ----------
    rng : int or Generator, optional
        The source of randomness.
    version : {1, 2}
        Version 1 spreads the day's patients evenly over the hours, so it misses both rushes and
        its waits are too short. Version 2 follows the clinic's daily profile.

    Returns
    -------
    DataFrame
        A row for each patient, with `arrival_time` in minutes from opening, `wait` in minutes,
        and `patient_type`, which is "booked" or "walk-in".

    See Also
    --------
    clinic_log, clinic_files

    Examples
    --------
    >>> import vvwidgets as vv
    >>> list(vv.examples.clinic_model(0, version=1))
    ['arrival_time', 'wait', 'patient_type']
    """
    require_choice("version", version, (1, 2))
    random = np.random.default_rng(rng)
    n_booked, n_walk_ins = _BOOKED_BY_HOUR.sum(), random.binomial(50, _WALK_INS_BY_HOUR.sum() / 50)
    slots = _minutes((np.arange(n_booked) + 0.5) / n_booked, _BOOKED_BY_HOUR, version)
    booked = np.abs(slots + random.uniform(-6, 6, n_booked))
    walk_ins = _minutes(random.random(n_walk_ins), _WALK_INS_BY_HOUR, version)
    arrivals = np.sort(np.concatenate([booked, walk_ins]))
    is_walk_in = np.isin(arrivals, walk_ins)
    ready = arrivals + random.gamma(6, np.where(is_walk_in, 6, 3) / 6)
    visits = random.gamma(12, 13 / 12, len(arrivals))
    free, starts = [0.0] * _DOCTORS, np.empty(len(arrivals))
    for patient in np.argsort(ready):
        starts[patient] = max(ready[patient], free[0])
        heapq.heapreplace(free, starts[patient] + visits[patient])
    return pd.DataFrame(
        {
            "arrival_time": arrivals,
            "wait": starts - arrivals,
            "patient_type": np.where(is_walk_in, "walk-in", "booked"),
        }
    )


def _minutes(shares: np.ndarray, by_hour: np.ndarray, version: int) -> np.ndarray:
    """Return the times by which these shares of the day's patients have come."""
    come = np.cumsum([0, *(by_hour if version == 2 else np.ones(len(by_hour)))])
    return np.asarray(np.interp(shares, come / come[-1], 60 * np.arange(len(come))))


def clinic_log() -> pd.DataFrame:
    """Return the made-up log of 20 working days at the clinic that `clinic_model` simulates.

    Returns
    -------
    DataFrame
        A row for each `visit`, with the timestamps `arrived` and `service_start`, and
        `patient_type`. As in most real logs, the wait has yet to be worked out.

    See Also
    --------
    clinic_files : The same log as a file.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.examples.clinic_log()["arrived"].dt.date.nunique()
    20
    """
    return pd.read_csv(clinic_files()["log"], parse_dates=["arrived", "service_start"])


def clinic_files() -> dict[str, Path]:
    """Return the paths of the clinic's raw CSV files.

    Returns
    -------
    dict
        "log" is `clinic_log`. "model_v1" and "model_v2" each hold 30 runs of `clinic_model`,
        numbered in the column `replication`.

    See Also
    --------
    clinic_log, clinic_model

    Examples
    --------
    >>> import vvwidgets as vv
    >>> files = vv.examples.clinic_files()
    >>> log = vv.read_table(files["log"], derive={"wait": "service_start - arrived in minutes"})
    >>> log.attrs["units"]
    {'wait': 'minutes'}
    """
    folder = Path(__file__).parent / "data"
    return {name: folder / f"clinic_{name}.csv" for name in ("log", "model_v1", "model_v2")}
