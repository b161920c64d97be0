"""How often the trace tests, spectra, batches and warm-up mislead, by seeded simulation.

Run as `python -m benchmarks.series_risks`.
"""

import numpy as np
from scipy import signal

import vvwidgets as vv

MOST_FALSE, MOST_MISSED = 0.07, 0.1
REJECTED, FOLLOWS = "Perfect model rejected", "Unrelated model said to follow the system"
MISSED = "95% interval misses the mean, with no warning"
FALSE_ALARM = "Warning on a long stable run"


def waits(rng, n, load, gaps=None):
    """Return a single server's waits from empty, by Lindley's recursion. A service averages 1."""
    gaps = rng.exponential(1 / load, n - 1) if gaps is None else gaps
    walk = np.cumsum(np.append(0, rng.exponential(1, n - 1) - gaps))
    return walk - np.minimum.accumulate(walk)


def autoregressive(rng, n, phi):
    return signal.lfilter([1], [1, -phi], rng.normal(size=n + 200))[200:]


def normal_pairs(rng, n):
    return 0.5 * rng.normal(size=n) + 0.33 * rng.normal(size=(2, n))


def skewed_pairs(rng, n):
    return np.exp(normal_pairs(rng, n))


def slow_pairs(rng, n, phi, shared=1):
    common = shared * autoregressive(rng, n, phi)
    return [common + autoregressive(rng, n, phi) for _ in range(2)]


def queue_pairs(rng, n, load):
    gaps = rng.exponential(1 / load, n - 1)
    return [waits(rng, n, load, gaps) for _ in range(2)]


def doubted(batches):
    return any(not warning.startswith("Left out") for warning in batches.warnings)


def batches_of(run, trimmed):
    return vv.batch_means(run, warm_up=vv.warm_up(run).length if trimmed else 0)


def misses(batches, load):
    return not batches.interval.low <= load / (1 - load) <= batches.interval.high


def _row(data, function, counted, trials, limit, happens):
    rng = np.random.default_rng(0)
    rate = sum(bool(happens(rng)) for _ in range(trials)) / trials
    return data, function, counted, rate, trials, limit


def _trace_rows():
    for data, method, draw, *settings in (
        ("Normal, 25 pairs", "sums", normal_pairs, 25),
        ("Normal, 100 pairs", "naive", normal_pairs, 100),
        ("Lognormal, 5 pairs", "sums", skewed_pairs, 5),
        ("Lognormal, 10 pairs", "sums", skewed_pairs, 10),
        ("Lognormal, 100 pairs", "sums", skewed_pairs, 100),
        ("Lognormal, 2,000 pairs", "sums", skewed_pairs, 2000),
        ("Lognormal, 25 pairs", "paired", skewed_pairs, 25),
        ("AR(1) of 0.5, 30 pairs", "sums", slow_pairs, 30, 0.5),
        ("AR(1) of 0.5, 30 pairs", "paired", slow_pairs, 30, 0.5),
        ("AR(1) of 0.7, 200 pairs", "sums", slow_pairs, 200, 0.7),
        ("AR(1) of 0.7, 200 pairs", "paired", slow_pairs, 200, 0.7),
        ("Queue waits at load 0.8, 2,000 pairs", "sums", queue_pairs, 2000, 0.8),
        ("AR(1) of 0.9, 200 pairs", "correlation", slow_pairs, 200, 0.9, 0),
    ):

        def rejects(rng, draw=draw, settings=settings, method=method):
            return vv.trace_test(*draw(rng, *settings), method=method).pvalue <= 0.05

        counted = FOLLOWS if method == "correlation" else REJECTED
        yield _row(data, f"trace_test, {method}", counted, 1000, MOST_FALSE, rejects)


def _spectra_rows():
    for data, sizes, draw in (
        ("AR(1) of 0.5", (2000, 500), lambda rng, n: autoregressive(rng, n, 0.5)),
        ("Lognormal", (2000, 100), lambda rng, n: rng.lognormal(size=n)),
        ("Lognormal", (100, 100), lambda rng, n: rng.lognormal(size=n)),
        ("Lognormal", (30, 30), lambda rng, n: rng.lognormal(size=n)),
        ("Queue waits at load 0.8", (1000, 1000), lambda rng, n: waits(rng, n, 0.8)),
    ):

        def rejects(rng, draw=draw, sizes=sizes):
            return vv.compare_spectra(*(draw(rng, n) for n in sizes)).pvalue <= 0.05

        data = f"{data}, {sizes[0]:,} + {sizes[1]:,}"
        yield _row(data, "compare_spectra", REJECTED, 500, MOST_FALSE, rejects)


def _batch_rows():
    for load, n, trimmed in (
        (0.5, 200, False),
        (0.8, 1000, False),
        (0.8, 2000, False),
        (0.8, 5000, False),
        (0.8, 5000, True),
        (0.9, 2000, True),
        (0.9, 5000, True),
        (0.9, 20_000, True),
    ):

        def misleads(rng, load=load, n=n, trimmed=trimmed):
            batches = batches_of(waits(rng, n, load), trimmed)
            return misses(batches, load) and not doubted(batches)

        function = "batch_means" + " after warm_up" * trimmed
        yield _row(
            f"Queue at load {load}, {n:,} waits", function, MISSED, 500, MOST_MISSED, misleads
        )
    data, function = "Queue at load 0.8, 40,000 waits", "batch_means after warm_up"
    for counted, happens in (
        ("95% interval misses the mean", lambda batches: misses(batches, 0.8)),
        (FALSE_ALARM, doubted),
    ):

        def counts(rng, happens=happens):
            return happens(batches_of(waits(rng, 40_000, 0.8), trimmed=True))

        yield _row(data, function, counted, 500, MOST_MISSED, counts)


def _warm_up_rows():
    for load, n in ((1.0, 200), (1.0, 5000), (1.05, 2000), (0.8, 10_000), (0.9, 50_000)):

        def errs(rng, load=load, n=n):
            return bool(vv.warm_up(waits(rng, n, load)).warnings) == (load < 1)

        counted = FALSE_ALARM if load < 1 else "No warning that the queue never settles"
        yield _row(f"Queue at load {load}, {n:,} waits", "warm_up", counted, 500, 0.05, errs)


def rows():
    """Yield the data, the function, what is counted, its rate, the trials and the highest rate."""
    for group in (_trace_rows, _spectra_rows, _batch_rows, _warm_up_rows):
        yield from group()


if __name__ == "__main__":
    for data, function, counted, rate, trials, limit in rows():
        print(f"{data} | {function} | {counted} | {rate:.1%} of {trials} | at most {limit:.0%}")
