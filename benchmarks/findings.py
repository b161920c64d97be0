"""A measured figure beside its target."""

import math
import time
import tracemalloc
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    name: str
    value: float
    detail: str = ""
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def met(self):
        return self.at_least <= self.value <= self.at_most

    def __str__(self):
        target = f"≥ {self.at_least:g}" if self.at_most == math.inf else f"≤ {self.at_most:g}"
        status = "ok    " if self.met else "MISSED"
        return f"{status} {self.name:<62}{self.value:8.2f}  ({target})  {self.detail}"


def seconds(*works, repeats=5, clock=time.perf_counter):
    """Return each function's best time, taking them in turn."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            start = clock()
            work()
            taken.append(clock() - start)
    return [min(taken) for taken in times]


def peak_megabytes(work):
    """Return the most memory that Python and NumPy hold for the function at one time."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def growth(name, work, small, large, at_most=12):
    """Compare the time on ten times the data."""
    first, second = seconds(lambda: work(small), lambda: work(large))
    detail = f"{1000 * first:.1f} ms, {1000 * second:.1f} ms"
    return Finding(f"{name}: time for ten times the data", second / first, detail, at_most=at_most)
