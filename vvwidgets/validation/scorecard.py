"""`validate`: from two logs, or a model function and a log, to a scorecard."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from typing import Any

import pandas as pd

from vvwidgets.core.calls import Call, seed_note
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.tables import RUN, TIME, as_table
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.scorecard.card import Scorecard, described_checks, remembered, score
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.setup import Setup, for_each_side
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.simulate.replications import is_runnable, replicate


def validate(
    model: Any,
    reference: Any,
    checks: Iterable[Check] | None = None,
    *,
    run: Hashable | tuple[Hashable, Hashable] = None,
    time: Hashable | tuple[Hashable, Hashable] = None,
    beta: float = 0.05,
    paired: bool = False,
    nan_policy: NanPolicy = "raise",
    replications: int = 30,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
    deterministic: bool = False,
) -> Scorecard:
    """Say what must agree between a model and the real system, and get one table that answers it.

    Each statistic is taken over all of a side's rows together. Rows of one run are not
    independent, so how much it could vary is worked out from the differences between the runs.

    Parameters
    ----------
    model : DataFrame or callable
        A log with a row for each event, or a function of `rng` that returns one run's table.
    reference : DataFrame
        The real system's log. Give None if every check has a `reference` figure of its own.
    checks : list of Check, optional
        By default, the mean of each shared measure is described and not judged.
    run : str or (str, str), optional
        The column that numbers the runs, or "hour", "day", "week", "month", "quarter", "year" or
        "water year" of the dates. Give one name, or the model's and the reference's. With none,
        each row is a unit, and the intervals widen if successive rows resemble each other.
    time : str or (str, str), optional
        The column that says when each row happened. By default the first one of dates. For a time
        average it may hold numbers.
    beta : float
        The chance that a row passes when the model's error is right at a limit.
    paired : bool
        Whether the sides saw the same inputs. Rows pair by their index, such as a date. Without
        one, runs pair by their names, or with no runs, rows pair by position.
    nan_policy : {"raise", "omit"}
        Whether rows with no value are an error, or are left out and counted.
    replications : int
        How often a model function is run.
    rng : int or Generator, optional
    workers : int
    executor : Executor, optional
        How a model function is run, as in `replicate`.
    deterministic : bool
        Whether the model has no randomness, so that one run gives its exact values.

    Returns
    -------
    Scorecard
        Its `verdict` is valid only if every row with a range is.

    See Also
    --------
    Check : One question, with its acceptable range.
    read_table : Reads a log, and derives columns such as a wait.
    ScorecardPanel, plot_scorecard : Show the table, and the data behind a row.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"day": [1, 1, 2, 2, 3, 3], "wait": [4, 6, 5, 7, 3, 6]}
    >>> real = {"day": [1, 1, 2, 2, 3, 3], "wait": [5, 6, 4, 8, 5, 4]}
    >>> checks = [vv.Check("Mean wait", "wait", lower=-2, upper=2)]
    >>> print(vv.validate(model, real, checks, run="day").verdict)
    valid
    """
    notes: tuple[str, ...] = ()
    if is_runnable(model):
        seed = as_seed(rng)
        model, own_run = logged_runs(
            model, 1 if deterministic else replications, seed, workers, executor
        )
        run = (own_run, for_each_side("run", run)[1])
        notes = (seed_note("model", seed),)
    setup = Setup((), run, time, beta, paired, nan_policy, deterministic)
    if isinstance(reference, Real | Summary) and checks is not None:
        given = replace(setup, checks=tuple(checks)).checks
        checks = [replace(c, reference=reference) if c.reference is None else c for c in given]
        reference = None
    logs = Logs(model, reference, setup)
    asked: Any = described_checks(logs) if checks is None else checks
    return remembered(score(logs, replace(setup, checks=asked)), Call(validate, {}, notes=notes))


def logged_runs(
    model: Any, replications: int, seed: int, workers: int, executor: Executor | None
) -> tuple[Any, Hashable]:
    """Return a model function's runs as one log, and the column that numbers them."""
    runs = replicate(model, replications, rng=seed, workers=workers, executor=executor)
    table = as_table("The model's runs", runs)
    if TIME in table and RUN in table and table[RUN].nunique() < len(runs):
        # A run that gave no rows is still a run, with a count of 0.
        table[RUN] = pd.Categorical(table[RUN], range(len(runs)), ordered=True)
    # With one number from each run, the rows are the runs.
    return table, RUN if TIME in table else None
