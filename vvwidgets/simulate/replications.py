"""Independent replications of a user's model."""

import copy
import reprlib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from numbers import Real
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_count
from vvwidgets.core.notes import for_python
from vvwidgets.core.observations.frames import as_pandas, is_grid
from vvwidgets.core.seeds import Rng, as_seed, stream
from vvwidgets.simulate.execution import (
    Progress,
    check_workers,
    describe,
    outcomes,
    progress_reporter,
)


class HasSingleRun(Protocol):
    def single_run(self, replication_number: int, /) -> Any: ...


Runnable: TypeAlias = Callable[[np.random.Generator], Any] | HasSingleRun


class _Unfinished(BaseException):
    runs: pd.DataFrame
    remaining: list[int]
    failed: int | None
    seed: int
    _cause: str


def restate(error: _Unfinished, failure: str, advice: str = "") -> None:
    """Write the error's message. If a run failed, `failure` says which."""
    cause = error._cause.rstrip(".")  # noqa: SLF001
    error.args = (
        (f"{cause}." if error.failed is None else f"{failure}: {cause}.")
        + for_python(advice)
        + f" Kept {text.count(len(error.runs), 'finished run')}"
        + for_python(" in this error's .runs (in a notebook, sys.last_value.runs)")
        + ".",
    )


class ReplicationError(_Unfinished, RuntimeError):
    """A run of the model failed. The error keeps the runs that finished, so no work is lost.

    Attributes
    ----------
    runs : DataFrame
        The runs that finished.
    failed : int or None
        The number of the run that failed, or None if a worker was lost.
    remaining : list of int
        The runs still to do, the failed one included.
    seed : int
        The `rng` that repeats them.

    See Also
    --------
    replicate

    Examples
    --------
    >>> import vvwidgets as vv
    >>> try:
    ...     vv.replicate(lambda rng: 1 / 0, 3, rng=0)
    ... except vv.ReplicationError as error:
    ...     print(error.failed, error.remaining)
    0 [0, 1, 2]
    """


class ReplicationInterrupt(_Unfinished, KeyboardInterrupt):
    """The user stopped the runs. It has the attributes of `ReplicationError`."""


def is_runnable(model: object) -> bool:
    return hasattr(model, "single_run") or callable(model)


def _run_once(model: Any, seed: int, number: int) -> dict[Any, Any]:
    if not hasattr(model, "single_run"):
        return _as_run(model(stream(seed, number)))
    # Each run gets a copy. A model that holds a live generator or a file must reset itself.
    with suppress(TypeError):
        model = copy.deepcopy(model)
    return _as_run(model.single_run(number))


def _as_run(returned: Any) -> dict[Any, Any]:
    row = as_row(returned)
    if isinstance(returned, list | np.ndarray) and "value" not in row:
        # As any list, records are also an array under this name.
        is_mixed = isinstance(returned, list) and not is_grid(returned)
        row["value"] = np.array(returned, object if is_mixed else None)
    return row


def as_row(returned: Any) -> dict[Any, Any]:
    if isinstance(returned := as_pandas(returned), pd.DataFrame):
        return {name: column.to_numpy(copy=True) for name, column in returned.items()}
    if isinstance(returned, Mapping | pd.Series):
        return copy.deepcopy(dict(returned.items()))  # A model may refill the same array.
    if isinstance(returned, Real | np.bool_ | np.ndarray | list):
        value = np.array(returned)
        return {"value": value if value.ndim else value.item()}
    raise InputError(
        f"The model returned {reprlib.repr(returned)}. It must return a number, an array, a "
        "dict of them, or a table."
    )


def replicate(
    run: Runnable,
    n: int | Iterable[int],
    *,
    rng: Rng = None,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Progress = True,
) -> pd.DataFrame:
    """Run a model several times, each time on its own stream of random numbers.

    A run's stream depends only on the seed and the run's number. So 40 runs start with the same 20
    as 20 runs do, and the numbers are the same however the runs are spread over workers.

    Parameters
    ----------
    run : callable or object
        A function of a NumPy Generator, or an object with ``single_run(replication_number)``,
        which seeds itself from that number and takes no notice of `rng`. It returns a number, an
        array, a dict of them, or a table of events, whose columns are kept as arrays. A table may
        be pandas, polars, Arrow, or a list of dicts or named tuples.
    n : int or iterable of int
        How many runs, numbered from 0; or which, such as ``range(20, 40)``.
    rng : int or Generator, optional
        The seed. The one that was used is in the table's ``attrs["seed"]``.
    workers : int
        The number of processes, or -1 for one on each core.
    executor : concurrent.futures.Executor, optional
        Runs the model in place of `workers`, for example Dask's ``client.get_executor()``.
    progress : bool or callable
        Whether to show a bar for work that lasts, or a function of (finished, total).

    Returns
    -------
    DataFrame
        One row for each run, and a column for each key of the dict, or one named "value".

    Raises
    ------
    ReplicationError
        If a run fails. It holds the finished runs, as does the KeyboardInterrupt of an interrupt.

    See Also
    --------
    interval_test, required_replications

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.replicate(lambda rng: {"wait": rng.exponential()}, 20, rng=0).shape
    (20, 1)
    """
    if not is_runnable(run):
        raise InputError(
            "run must be a function of rng, or an object with single_run(replication_number), "
            f"not {reprlib.repr(run)}."
        )
    numbers, seed = _run_numbers(n), as_seed(rng)
    check_workers(workers, executor)
    rows: dict[int, dict[Any, Any]] = {}

    def unfinished(kind: type[_Unfinished], cause: str, failed: int | None = None) -> _Unfinished:
        error = kind()
        error.runs, error.failed, error.seed = _table(rows, seed), failed, seed
        error.remaining = [number for number in numbers if number not in rows]
        error._cause = cause  # noqa: SLF001
        repeat = f" Repeat it with vv.replicate(run, [{failed}], rng={seed})."
        restate(error, f"Run {failed} failed", "" if failed is None else repeat)
        return error

    running = outcomes(partial(_run_once, run, seed), numbers, workers, executor)
    try:
        with closing(running), progress_reporter(progress, len(numbers)) as report:
            for outcome in running:
                if outcome.error:
                    break
                rows[outcome.number] = outcome.value
                report(len(rows))
            else:
                return _table(rows, seed)
    except KeyboardInterrupt:
        raise unfinished(ReplicationInterrupt, f"Interrupted, with rng={seed}") from None
    except Exception as error:
        raise unfinished(ReplicationError, f"The runs stopped: {describe(error)}") from error
    failure = unfinished(ReplicationError, outcome.error, outcome.number)
    failure.add_note(outcome.trace)
    raise failure


def _run_numbers(n: int | Iterable[int]) -> list[int]:
    if isinstance(n, str) or not isinstance(n, Iterable):
        return list(range(require_count("n", n, minimum=1)))
    numbers = [require_count("A run's number", number, minimum=0) for number in n]
    if len(set(numbers)) < len(numbers):
        raise InputError("n lists a run twice, and its copies would not be independent.")
    return numbers


def _table(rows: dict[int, dict[Any, Any]], seed: int) -> pd.DataFrame:
    numbers = sorted(rows)
    listed = [rows[number] for number in numbers]
    # An empty list of records cannot name its columns, so it takes those of another run.
    full = next((row for row in listed if not _is_empty_list(row)), {})
    if full and all(isinstance(one, np.ndarray) and one.ndim for one in full.values()):
        empty = {name: values[:0] for name, values in full.items()}
        listed = [empty if _is_empty_list(row) else row for row in listed]
    table = pd.DataFrame(listed, pd.Index(numbers, name="replication"))
    table.attrs["seed"] = seed
    return table


def _is_empty_list(row: dict[Any, Any]) -> bool:
    return list(row) == ["value"] and getattr(row["value"], "size", 1) == 0


class RunLog:
    """The runs of a model so far, which a failure or an interrupt does not lose."""

    def __init__(
        self, model: Runnable, seed: int, workers: int = 1, executor: Executor | None = None
    ) -> None:
        self._replicate = partial(replicate, model, rng=seed, workers=workers, executor=executor)
        self.table = _table({}, seed)

    def extend_to(self, n: int, progress: Progress = True) -> None:
        try:
            self._add(self._replicate(np.setdiff1d(range(n), self.table.index), progress=progress))
        except _Unfinished as stopped:
            self._add(stopped.runs)
            stopped.runs = self.table
            raise

    def _add(self, runs: pd.DataFrame) -> None:
        if len(runs):
            self.table = pd.concat([self.table, runs]).sort_index() if len(self.table) else runs
