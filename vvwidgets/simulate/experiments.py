"""Designed experiments on a user's model, `run(rng, **factors)`."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_count
from vvwidgets.core.experiments import designs
from vvwidgets.core.experiments.designs import Design, Point, as_factors, describe_point
from vvwidgets.core.experiments.effects import Effects, estimate_effects, output_values
from vvwidgets.core.experiments.exploration import (
    Extremes,
    RiskAnalysis,
    Sweep,
    summarize_sweep,
)
from vvwidgets.core.observations import tables
from vvwidgets.core.provenance import noted
from vvwidgets.core.seeds import Rng, as_seed, stream
from vvwidgets.simulate.execution import Progress, describe
from vvwidgets.simulate.replications import (
    ReplicationError,
    ReplicationInterrupt,
    RunLog,
    as_row,
    restate,
)

Model: TypeAlias = Callable[..., Any] | pd.DataFrame
Assertions: TypeAlias = Mapping[str, Callable[[dict[str, Any]], object]]


@dataclass(frozen=True)
class _Job:
    """Runs one line of a plan. With `assertions`, whatever goes wrong is a finding."""

    run: Callable[..., Any]
    plan: list[tuple[Point, int]]
    seed: int
    assertions: Assertions | None

    def __deepcopy__(self, memo: object) -> "_Job":
        return self

    def single_run(self, number: int) -> dict[str, Any]:
        point, replication = self.plan[number]
        try:
            outputs = as_row(self.run(stream(self.seed, replication), **point))
            if clashes := outputs.keys() & {*point, "replication", "finding"}:
                raise InputError(
                    f"The output {clashes.pop()!r} has the name of a factor or of a column of ours."
                )
        except (Exception, SystemExit) as error:
            if self.assertions is None:
                raise
            return point | {"replication": replication, "finding": f"Crashed. {describe(error)}"}
        row = point | {"replication": replication} | outputs
        if self.assertions is not None:
            row["finding"] = _judge(row, outputs, self.assertions)
        return row


def _judge(row: dict[str, Any], outputs: dict[str, Any], assertions: Assertions) -> str:
    findings = [f"{name} is {value!s:.40}" for name, value in outputs.items() if _is_broken(value)]
    for name, holds in assertions.items():
        try:
            answer = holds(dict(row))
            findings += [] if answer and not _is_broken(answer) else [f"Broke: {name}"]
        except Exception as error:
            findings.append(f"Could not check: {name} ({describe(error)})")
    return "; ".join(findings)


def _is_broken(output: Any) -> bool:
    values = np.asarray(output)
    kind = values.dtype.kind
    return output is None or kind == "c" or (kind == "f" and not np.isfinite(values).all())


class Experiment:
    """Settings to run, each with the same replications, and the runs that are done."""

    def __init__(
        self,
        run: Callable[..., Any],
        points: list[Point],
        replications: int | None,
        seed: int,
        workers: int = 1,
        executor: Executor | None = None,
        assertions: Assertions | None = None,
    ) -> None:
        """Replication r has the same stream at every point. With None, each point has its own."""
        if not callable(run):
            raise InputError(
                "run must be a function of rng and the factors, or a table of recorded runs."
            )
        if replications is None:
            self._plan = [(point, number) for number, point in enumerate(points)]
        else:
            numbers = range(require_count("replications", replications, minimum=1))
            self._plan = [(point, number) for number in numbers for point in points]
        self._log = RunLog(_Job(run, self._plan, seed, assertions), seed, workers, executor)
        self.n_runs = len(self._plan)
        self._assertion_names = tuple(map(str, assertions or {}))

    @property
    def runs(self) -> pd.DataFrame:
        return noted(self._log.table.reset_index(drop=True), assertions=self._assertion_names)

    @property
    def n_missing(self) -> int:
        return self.n_runs - len(self._log.table)

    def finish(self, progress: Progress = True) -> pd.DataFrame:
        try:
            self._log.extend_to(self.n_runs, progress)
        except (ReplicationError, ReplicationInterrupt) as stopped:
            stopped.runs, failure = self.runs, ""
            if stopped.failed is not None:
                point, replication = self._plan[stopped.failed]
                which = f"Replication {replication} (rng={stopped.seed})"
                failure = f"{which} failed at {describe_point(point)}"
            restate(stopped, failure)
            raise
        return self.runs


def _runs(run: Model, points: Callable[[], list[Point]], *settings: Any) -> pd.DataFrame:
    return run if isinstance(run, pd.DataFrame) else Experiment(run, points(), *settings).finish()


@recorded
def sensitivity_analysis(
    run: Model,
    factors: Mapping[str, Any],
    *,
    expected: Mapping[str, str] | None = None,
    output: str | None = None,
    design: Design = "auto",
    replications: int = 10,
    confidence: float = 0.95,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Effects:
    """Estimate how each factor, and each pair of them, moves an output.

    Parameters
    ----------
    run : callable or DataFrame
        ``run(rng, **factors)``, which returns a number or a dict; or an earlier result's `runs`.
    factors : dict
        For each name: (low, high), which takes whole values if both are ints; a SciPy
        distribution, whose 5% and 95% points are the range; or a list of named levels, each of
        which is a scenario with effects of its own.
    expected : dict, optional
        "+" or "-" for each factor whose sign an expert can tell.
    output : str, optional
        By default the first.
    design : {"auto", "full", "resolution V", "resolution IV"}
        All corners, or a fraction that keeps the interactions apart, or only the main effects.
        "auto" takes them in that order for up to 4, up to 11, and more factors. A centre is
        added where the ranges have one.
    replications : int
        Each uses the same random numbers at every setting.
    confidence : float
        The level of each interval by itself.
    rng, workers, executor
        As in `replicate`.

    Returns
    -------
    Effects
        Its `to_frame` ranks the effects, and its `verdict` says if their signs are as expected,
        on average and at each corner. Its `outcome` says whether the runs establish that.

    See Also
    --------
    sweep, extreme_conditions, risk_analysis, plot_experiment, SensitivityPanel

    References
    ----------
    Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> run = lambda rng, a, b: 3 * a - b + rng.normal()
    >>> vv.sensitivity_analysis(run, {"a": (0, 2), "b": (0, 2)}, expected={"b": "+"}).contradictions
    ['b']
    """
    checked = as_factors(factors)
    settings = replications, as_seed(rng), workers, executor
    runs = _runs(run, lambda: designs.corner_points(checked, design, centre=True), *settings)
    return estimate_effects(runs, checked, output, expected, confidence)


@recorded
def sweep(
    run: Model,
    factors: Mapping[str, Any],
    *,
    factor: str,
    n_points: int = 9,
    output: str | None = None,
    replications: int = 10,
    confidence: float = 0.95,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Sweep:
    """Step one factor through its range, with the others at mid-range.

    This shows the curves and thresholds that the two ends of a range miss.

    Parameters
    ----------
    run, factors
        The model and its factors, as in `sensitivity_analysis`.
    factor : str
        The one to step.
    n_points : int
        How many evenly spaced values it takes. A range of whole numbers may have fewer.
    output, replications, confidence, rng, workers, executor
        As in `sensitivity_analysis`.

    Returns
    -------
    Sweep
        Its `to_frame` has the mean output, with an interval, at each value.

    See Also
    --------
    sensitivity_analysis, plot_experiment

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.sweep(lambda rng, a: a**2, {"a": (0, 4)}, factor="a", n_points=3)
    >>> result.to_frame()["mean"].tolist()
    [0.0, 4.0, 16.0]
    """
    checked, n = as_factors(factors), require_count("n_points", n_points, minimum=2)
    settings = replications, as_seed(rng), workers, executor
    runs = _runs(run, lambda: designs.sweep_points(checked, factor, n), *settings)
    return summarize_sweep(runs, checked, factor, output, confidence)


@recorded
def extreme_conditions(
    run: Model,
    factors: Mapping[str, Any],
    *,
    assertions: Assertions | None = None,
    design: Design = "full",
    replications: int = 1,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Extremes:
    """Run the model at the corners of its ranges. A crash is a finding, and the runs go on.

    Parameters
    ----------
    assertions : dict, optional
        For each name, a function of a dict of the run's factors and outputs that must be true.
    run, factors, design, replications, rng, workers, executor
        As in `sensitivity_analysis`.

    Returns
    -------
    Extremes
        Its `findings` list the settings at which the model went wrong, and how. Its `outcome` is
        "passed" only if assertions were given and kept.

    See Also
    --------
    sensitivity_analysis, plot_experiment

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.extreme_conditions(lambda rng, n: 1 / n, {"n": (0, 5)}).findings["n"].tolist()
    [0]
    """
    checked = as_factors(factors)
    if assertions and isinstance(run, pd.DataFrame):
        raise InputError("Assertions are checked as the model runs. Give the model, not its runs.")
    settings = replications, as_seed(rng), workers, executor, assertions or {}
    return Extremes(
        _runs(run, lambda: designs.corner_points(checked, design, centre=False), *settings), checked
    )


@recorded
def risk_analysis(
    run: Model,
    factors: Mapping[str, Any],
    *,
    n: int = 200,
    output: str | None = None,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> RiskAnalysis:
    """Carry uncertain inputs through the model, to find the distribution of an output.

    The factors are drawn as a Latin hypercube, which spreads the runs evenly over each factor's
    distribution. A factor that is a range or a list of levels is drawn uniformly.

    Parameters
    ----------
    run, factors
        The model and its factors, as in `sensitivity_analysis`.
    n : int
        The number of runs.
    output, rng, workers, executor
        As in `sensitivity_analysis`.

    Returns
    -------
    RiskAnalysis
        The `values` of the output, and their rank `correlations` with the factors.

    See Also
    --------
    sensitivity_analysis, plot_experiment

    References
    ----------
    Kleijnen, Verification and validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> result = vv.risk_analysis(lambda rng, a: 2 * a, {"a": (0.0, 1.0)}, rng=0)
    >>> round(float(result.values.mean()), 2)
    1.0
    """
    checked, seed, n = as_factors(factors), as_seed(rng), require_count("n", n, minimum=2)
    runs = _runs(
        run, lambda: designs.hypercube_points(checked, n, seed), None, seed, workers, executor
    )
    if not tables.column("The table of runs", runs, "replication").is_unique:
        raise InputError("These runs repeat their random numbers, so they are no Latin hypercube.")
    return RiskAnalysis(runs, output_values(runs, checked, output), checked)
