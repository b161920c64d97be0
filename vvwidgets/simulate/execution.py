"""Runs jobs here, on joblib workers or on an executor, and hands back each outcome."""

import operator
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeAlias
from warnings import catch_warnings, simplefilter

from vvwidgets.core.errors import InputError, require_count

Progress: TypeAlias = bool | Callable[[int, int], None]

_MOST_SUBMITTED = 1024


@dataclass(frozen=True)
class Outcome:
    """A job's value, or its error. Errors travel as text, since not all can be pickled."""

    number: int
    value: Any = None
    error: str = ""
    trace: str = ""


_Attempt: TypeAlias = Callable[[int], Outcome]


def _attempt(job: Callable[[int], Any], number: int) -> Outcome:
    try:
        return Outcome(number, job(number))
    except Exception as error:
        return Outcome(number, None, describe(error), traceback.format_exc())


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def check_workers(workers: int, executor: Executor | None) -> None:
    if workers != -1:
        require_count("workers", workers, minimum=1)
    if executor is not None and workers != 1:
        raise InputError("Give workers or executor, not both.")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, not a {type(executor).__name__}. "
            "For a Dask client, pass client.get_executor()."
        )


def outcomes(
    job: Callable[[int], Any], numbers: Sequence[int], workers: int, executor: Executor | None
) -> Generator[Outcome, None, None]:
    """Yield the outcomes as they finish. Closing the generator cancels the jobs that remain."""
    attempt = partial(_attempt, job)
    if executor is not None:
        yield from _on_executor(attempt, numbers, executor)
    elif workers == 1:
        yield from map(attempt, numbers)
    else:
        yield from _on_workers(attempt, numbers, workers)


def _on_workers(attempt: _Attempt, numbers: Sequence[int], workers: int) -> Iterator[Outcome]:
    import joblib

    # The multiprocessing backend hands back nothing until all is done, so Loky stands in for it.
    backend, _ = joblib.parallel.get_active_backend()
    parallel = joblib.Parallel(
        n_jobs=workers,
        backend=None if backend.supports_return_generator else "loky",
        return_as="generator_unordered",
        max_nbytes=None,
    )
    running = parallel(joblib.delayed(attempt)(number) for number in numbers)
    try:
        # Not `yield from`, which would close `running` before the warning is silenced.
        for outcome in running:  # noqa: UP028
            yield outcome
    finally:
        with catch_warnings():
            simplefilter("ignore")  # joblib warns of the cancelling that we ask for.
            running.close()


def _on_executor(
    attempt: _Attempt, numbers: Sequence[int], executor: Executor
) -> Iterator[Outcome]:
    import joblib

    # Plain pickle, which process pools use, cannot carry a function defined in a notebook.
    portable = joblib.wrap_non_picklable_objects(attempt, keep_wrapper=False)
    waiting = iter(numbers)
    pending: set[Future[Outcome]] = set()
    try:
        while True:
            for number in islice(waiting, _MOST_SUBMITTED - len(pending)):
                pending.add(executor.submit(operator.call, portable, number))
            if not pending:
                return
            done, pending = wait(pending, return_when=FIRST_COMPLETED)
            # Failures come last, so that the caller has kept the rest by the time it stops.
            for future in sorted(done, key=lambda f: bool(f.exception() or f.result().error)):
                yield future.result()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def progress_reporter(progress: Progress, total: int) -> Iterator[Callable[[int], object]]:
    """Yield a function to call with the number of finished jobs."""
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress:
        from tqdm.auto import tqdm

        with tqdm(total=total, unit="run", delay=0.5, leave=False) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None
