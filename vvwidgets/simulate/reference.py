"""Draws the model samples of a reference distribution, from runs or from recorded output."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import Call, recorded_on_runs, remember, seed_note
from vvwidgets.core.errors import InputError, require_choice, require_count, require_number
from vvwidgets.core.graphs.reference import (
    Alternative,
    Pool,
    Provenance,
    ReferenceDistribution,
    Sampling,
    Statistic,
    evaluate,
    statistic_name,
)
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.correlation import is_correlated
from vvwidgets.core.observations.samples import is_analytic
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.tables import without_records
from vvwidgets.core.observations.values import Floats, NanPolicy, as_series
from vvwidgets.core.results import workings
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.simulate.replications import RunLog, Runnable, is_runnable


@recorded_on_runs
def reference_distribution(
    model: Any,
    reference: Any,
    *,
    statistic: Statistic = "mean",
    size: int | None = None,
    n_samples: int = 1000,
    sampling: Sampling = "auto",
    block: int | None = None,
    alternative: Alternative = "two-sided",
    nan_policy: NanPolicy = "raise",
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> ReferenceDistribution:
    """Place the system's statistic among those of many model samples of the same size.

    Parameters
    ----------
    model : array_like or callable
        One long run; a 2-D array with a replicated sample in each row; or a function of `rng`
        that returns one observation, or a whole sample.
    reference : array_like or float
        The system's observations, or the value of its statistic.
    statistic : str or callable
        "mean", "median", "variance", "sd", "minimum", "maximum", "90th percentile", or a function
        of one sample.
    size : int, optional
        The sample size. By default all the system's observations; a smaller size uses the first
        of them. It is required when `reference` is a value.
    n_samples : int
        The most model samples to take. Batches and recorded samples may run out sooner.
    sampling : {"auto", "replications", "batches", "resample", "blocks"}
        Fresh runs, disjoint batches of one run, or draws with replacement of single observations
        or of blocks. "auto" resamples an array, in blocks if it is autocorrelated.
    block : int, optional
        The blocks' length. By default `size`, up to a twentieth of the run.
    alternative : {"two-sided", "less", "greater"}
        The side of the histogram on which the system's value would count as extreme.
    nan_policy, rng, workers, executor
        As in `interval_test` and `replicate`.

    Returns
    -------
    ReferenceDistribution
        The model's `values`, and the `percentile` and `pvalue` of the system's among them.

    See Also
    --------
    plot_reference_distribution, ReferencePanel

    References
    ----------
    Sargent, Goldsman and Yaacoub (2016), A tutorial on the operational validation of simulation
    models, Figure 7.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.reference_distribution(range(500), [900, 950], n_samples=99, rng=0).pvalue
    0.02
    """
    system, seed = System(reference, nan_policy), as_seed(rng)
    if was_run := is_runnable(model):
        require_choice("With a model to run, sampling", sampling, ("auto", "replications"))
        runs = SampleRuns(model, seed, workers, executor)
        runs.extend(system.size(size), require_count("n_samples", n_samples, minimum=1))
        model = runs.samples(system.size(size))
    source = ModelOutput(model, nan_policy)
    result = place(source, system, statistic, size, n_samples, sampling, block, alternative, seed)
    if callable(statistic):
        return remember(result, recorded_reference(result))
    if was_run:
        options = {
            "statistic": statistic,
            "size": size,
            "n_samples": n_samples,
            "alternative": alternative,
            "nan_policy": nan_policy,
        }
        note = seed_note("model", seed)
        data = {"model": model, "reference": reference}
        remember(result, Call(reference_distribution, data, options, (note,)))
    return result


def recorded_reference(result: ReferenceDistribution) -> Call[ReferenceDistribution]:
    """Return a call that repeats a result from the recorded values of a user's statistic."""
    data = {"model": result.values[:, None], "reference": result.observed}
    options = {"size": 1, "n_samples": len(result.values), "alternative": result.alternative}
    name, origin, doubts = workings(result)
    note = (
        f"The data are recorded values of the function {name}, on samples of "
        f"{result.size:,} ({origin}). Each stands as a sample of 1."
    )
    return Call(reference_distribution, data, options, (note, *doubts))


class System:
    """The reference: observations, or only the value of their statistic."""

    def __init__(self, reference: Any, nan_policy: NanPolicy) -> None:
        self.observations: Floats | None = None
        self._notes: list[str] = []
        if is_analytic(reference):
            self._value = require_number("reference", reference)
            return
        series, self._notes = screened_series("reference", reference, nan_policy)
        if series.empty:
            raise InputError(argument("reference") + " has no observations.")
        self.observations = series.to_numpy()
        self.is_correlated = is_correlated(self.observations)

    def size(self, size: int | None) -> int:
        if size is not None:
            size = require_count("size", size, minimum=1)
        if self.observations is None:
            if size is None:
                raise InputError(
                    argument("reference") + " is one value, so give the size of its sample as size."
                )
            return size
        if size is not None and size > len(self.observations):
            raise InputError(
                argument("size")
                + f" ({size:,}) exceeds the reference's {len(self.observations):,} observations. "
                "Both sides must have samples of one size."
            )
        return size or len(self.observations)

    def observe(self, statistic: Statistic, size: int) -> tuple[float, list[str]]:
        if self.observations is None:
            return self._value, []
        n = len(self.observations)
        partly = [f"Only the first {size:,} of the reference's {n:,} observations are used."]
        value = float(evaluate(statistic, self.observations[None, :size])[0])
        return value, self._notes + partly * (size < n)


class ModelOutput:
    """Recorded output: replicated samples as `rows`, or one run as a `pool`."""

    def __init__(self, model: Any, nan_policy: NanPolicy) -> None:
        self.rows: Floats | None = None
        self.pool: Pool | None = None
        self.notes: list[str] = []
        if isinstance(model, list | np.ndarray) and len(np.shape(model[:1])) == 2:
            if len({len(row) for row in model}) > 1:
                raise InputError("The model's samples differ in length.")
            flat, self.notes = screened_series("model", np.ravel(model), "raise")
            self.rows = flat.to_numpy().reshape(len(model), -1)
        else:
            series, self.notes = screened_series("model", model, nan_policy)
            self.pool = Pool(series.to_numpy())


class SampleRuns:
    """Runs a model that returns one observation, or one sample, and keeps the runs."""

    def __init__(self, model: Runnable, seed: int, workers: int, executor: Executor | None) -> None:
        self._log = RunLog(model, seed, workers, executor)
        self._log.extend_to(1)
        self._gives_samples = np.ndim(self._column().iloc[0]) > 0

    def _column(self) -> pd.Series:
        runs = without_records(self._log.table)
        if runs.shape[1] != 1:
            raise InputError(f"The model must return one output, not {list(runs.columns)}.")
        return runs.iloc[:, 0]

    def missing(self, size: int, n_samples: int) -> int:
        return max(0, n_samples * (1 if self._gives_samples else size) - len(self._log.table))

    def extend(self, size: int, n_samples: int, progress: Any = True) -> None:
        self._log.extend_to(len(self._log.table) + self.missing(size, n_samples), progress)

    def samples(self, size: int) -> Floats:
        if not self._gives_samples:
            values = as_series("model", self._column()).to_numpy()
            return np.asarray(values[: len(values) // size * size].reshape(-1, size))
        shortest = min(map(len, self._column()))
        if shortest < size:
            raise InputError(
                f"A run of the model gave {text.count(shortest, 'observation')}, but the samples "
                f"need {size:,}."
            )
        return np.array([run[:size] for run in self._column()])


def place(
    source: ModelOutput,
    system: System,
    statistic: Statistic,
    size: int | None,
    n_samples: int,
    sampling: Sampling,
    block: int | None,
    alternative: Alternative,
    seed: int,
) -> ReferenceDistribution:
    require_choice("alternative", alternative, ("two-sided", "less", "greater"))
    size, n_samples = system.size(size), require_count("n_samples", n_samples, minimum=1)
    observed, doubts = system.observe(statistic, size)
    if source.pool is None:
        assert source.rows is not None
        require_choice("With replicated samples, sampling", sampling, ("auto", "replications"))
        if not len(source.rows) or source.rows.shape[1] < size:
            raise InputError(f"The model has no replicated sample of {size:,} observations.")
        how, origin = "replications", "fresh replications"
        values = evaluate(statistic, source.rows[:n_samples, :size])
    else:
        how, block = source.pool.plan(sampling, size, block)
        origin = {
            "batches": "disjoint batches of one run",
            "resample": "resampled",
            "blocks": f"resampled in blocks of {block:,}",
        }[how]
        chunks = source.pool.samples(how, size, block, n_samples, seed)
        values = np.concatenate([evaluate(statistic, chunk) for chunk in chunks])
        doubts = doubts + source.pool.doubts(how, size, block)
        if how == "resample" and system.observations is not None and system.is_correlated:
            doubts.append(
                "The reference's observations are autocorrelated and the model's samples are not, "
                "so the histogram may be too narrow."
            )
    provenance = Provenance(statistic_name(statistic), origin, (*source.notes, *doubts))
    return ReferenceDistribution(values, observed, size, how, alternative, provenance)
