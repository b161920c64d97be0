"""The example queue, parallel runs, resampling, and how time grows with the data."""

import numpy as np

import vvwidgets as vv
from benchmarks.findings import Finding, growth, peak_megabytes, seconds
from tests.helpers import autoregressive
from tests.simulate.test_replications import simpy_queue


def busy(rng):
    total = rng.random()
    for step in range(2_000_000):
        total += step % 7
    return total


def run():
    rng = np.random.default_rng(0)
    ours, simpy = seconds(lambda: vv.examples.queue(0, n=10**6), lambda: simpy_queue(rng, 20_000))
    detail = f"{1 / ours:.1f} million against {0.02 / simpy:.3f} million a second"
    yield Finding("queue: customers a second over SimPy's", 50 * simpy / ours, detail, at_least=100)

    one, two = seconds(
        *(lambda k=k: vv.replicate(busy, 24, workers=k, progress=False) for k in (1, 2))
    )
    yield Finding(
        "replicate: two workers over one", one / two, f"{one:.1f} s, {two:.1f} s", at_least=1.6
    )

    million = autoregressive(rng, 10**6, 0.5)
    for sampling in ("resample", "blocks"):
        extra = peak_megabytes(
            lambda how=sampling: vv.reference_distribution(
                million, million[:10_000], n_samples=10_000, sampling=how
            )
        )
        yield Finding(
            f"10,000 samples of 10,000 from a million, {sampling}: MB", extra, at_most=300
        )

    works = {
        "compare": lambda x: vv.compare(x, x).to_frame(),
        "reference_distribution": lambda x: vv.reference_distribution(x, x[:50]),
        "batch_means": vv.batch_means,
        "warm_up": vv.warm_up,
    }
    for name, work in works.items():
        yield growth(name, work, million[:100_000], million)
