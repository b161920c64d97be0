"""Kleijnen's exercise: verify an M/M/1 program against theory, many times over."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import require_count, require_probability
from vvwidgets.core.experiments.effects import mean_interval
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.queues import queue_means
from vvwidgets.core.results import Result
from vvwidgets.core.seeds import Rng, as_seed, stream

LONGEST_RUN = 2000
_RUNS = 4000
_TRIALS = 500
_FAULT = 0.95


class Intervals(NamedTuple):
    """Each verification's mean and half-width. The correct program has row 0, the faulty row 1."""

    means: Floats
    halves: Floats


@dataclass(frozen=True, eq=False, repr=False)
class QueueExercise(Result):
    """How often a 5% t test against the steady-state mean wait gets a program wrong.

    Attributes
    ----------
    theory : float
        The steady-state mean wait.
    builder_risk : float
        How often the correct program is rejected.
    user_risk : float
        How often a faulty program, whose service times are 5% too short, goes unnoticed.
    bias : float
        The correct program's error from starting empty, as a share of `theory`.
    warnings : tuple of str
        Always empty, since the truth is known here.
    """

    theory: float
    builder_risk: float
    user_risk: float
    bias: float
    _workings: Intervals

    def _sentence(self) -> str:
        return (
            f"The test finds a difference in the correct program {text.percent(self.builder_risk)} "
            "of the time, where 5% is intended. It finds none in the faulty program "
            f"{text.percent(self.user_risk)} of the time."
        )

    def _details(self) -> Iterator[str]:
        yield (
            f"Each program was verified {_TRIALS} times. On average, the correct program's mean "
            f"wait is {abs(self.bias):.0%} too {'low' if self.bias < 0 else 'high'}."
        )

    def to_frame(self) -> pd.DataFrame:
        names = "theory", "builder_risk", "user_risk", "bias"
        return pd.DataFrame([{name: getattr(self, name) for name in names}])


@lru_cache(maxsize=1)
def _total_waits(load: float, seed: int) -> Any:
    """Return the running total of the waits in each run, of the correct and the faulty program."""
    rng, totals = stream(seed, 0), np.zeros((2, LONGEST_RUN + 1, _RUNS), np.float32)
    waits, speeds = np.zeros((2, _RUNS)), np.array([[1], [_FAULT]])
    for customer in range(LONGEST_RUN):
        totals[:, customer + 1] = totals[:, customer] + waits
        waits = np.maximum(
            waits + speeds * rng.exponential(1, _RUNS) - rng.exponential(1 / load, _RUNS), 0
        )
    return totals


@recorded
def queue_exercise(
    *,
    load: float = 0.9,
    run_length: int = 200,
    warm_up: int = 0,
    replications: int = 10,
    rng: Rng = 0,
) -> QueueExercise:
    """See how run length, warm-up, traffic and replications drive both errors of a verification.

    Each of 500 verifications draws its replications from 4,000 runs that start empty.

    Parameters
    ----------
    load : float
        The share of the time that the server is busy, above 0 and below 1.
    run_length : int
        The number of customers whose waits are averaged in each run.
    warm_up : int
        The number of customers who are left out before those. The two add up to 2,000 at most.
    replications : int
        The number of runs in one verification, from 2 to 200.
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.

    Returns
    -------
    QueueExercise
        How often a correct program is rejected (`builder_risk`), and how often a fault is missed
        (`user_risk`).

    See Also
    --------
    vvwidgets.plot_queue_exercise, vvwidgets.TheoryPanel

    References
    ----------
    Kleijnen. Verification and validation of simulation models. Tilburg University.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.examples.queue_exercise(load=0.9, run_length=50, replications=50).builder_risk
    1.0
    """
    warm_up = require_count("warm_up", warm_up, minimum=0, maximum=LONGEST_RUN - 1)
    run_length = require_count("run_length", run_length, minimum=1, maximum=LONGEST_RUN - warm_up)
    replications = require_count("replications", replications, minimum=2, maximum=200)
    seed = as_seed(rng)
    theory = queue_means(arrival_rate=require_probability("load", load), service_rate=1).wait
    totals = _total_waits(load, seed)
    run_means = (totals[:, warm_up + run_length] - totals[:, warm_up]).astype(float) / run_length
    drawn = stream(seed, 1).integers(_RUNS, size=(replications, _TRIALS)).T
    means, halves = (
        x.reshape(2, -1) for x in mean_interval(run_means[:, drawn].reshape(-1, replications), 0.95)
    )
    rejected = (np.abs(means - theory) > halves).mean(axis=1)
    builder_risk, user_risk = float(rejected[0]), float(1 - rejected[1])
    bias = float(run_means[0].mean() / theory - 1)
    return QueueExercise(theory, builder_risk, user_risk, bias, Intervals(means, halves))
