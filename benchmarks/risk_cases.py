"""Data on which a model is exactly at its limit, so that every pass is a false one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from scipy.signal import lfilter

import vvwidgets as vv
from vvwidgets.core.interval.looks import beta_for_each_look


@dataclass(frozen=True)
class Case:
    """`draw` gives the model and the reference. Their true difference is `limit`."""

    data: str
    draw: Callable
    limit: float
    options: dict = field(default_factory=dict)

    def test(self, rng):
        limits = {"lower": -abs(self.limit), "upper": abs(self.limit)}
        return vv.interval_test(*self.draw(rng), **limits, **self.options)

    def accuracy(self, rng):
        model, reference = ({"x": side} for side in self.draw(rng))
        return vv.range_of_accuracy(model, reference, lower=-abs(self.limit), upper=abs(self.limit))


def waits(rng, load, shape):
    """Return the waits in a single-server queue that starts empty, along the last axis."""
    walk = np.cumsum(rng.exponential(load, shape) - rng.exponential(1, shape), axis=-1)
    return walk - np.minimum(np.minimum.accumulate(walk, axis=-1), 0)


@cache
def day_means(load):
    """A population of days of 100 customers, whose mean is therefore known exactly."""
    return waits(np.random.default_rng(0), load, (20_000, 100)).mean(axis=1)


def days(rng, load, n):
    return rng.choice(day_means(load), n)


def lognormal(rng, n, sigma=1.0):
    return rng.lognormal(-(sigma**2) / 2, sigma, n)


def autoregressive(rng, n, phi):
    return lfilter([math.sqrt(1 - phi**2)], [1, -phi], rng.normal(size=n + 200))[200:]


def shared_load(rng, n):
    load = lognormal(rng, n)
    return load * lognormal(rng, n, 0.3), 1.5 * load * lognormal(rng, n, 0.3)


def missed_delay(rng, n):
    common = rng.normal(10, 1, n)
    return common + rng.normal(0, 0.3, n), common + lognormal(rng, n)


def rare_pairs(rng, n):
    chance = rng.random(n)
    return chance < 0.02, chance < 0.07


def half_queue(rng):
    return days(rng, 0.66, 100), days(rng, 0.8, 10)


def cases():
    queue_gap = day_means(0.66).mean() - day_means(0.8).mean()
    paired, welch = {"paired": True}, {"equal_var": False}
    return [
        Case(
            "Queue day means, the model's half the system's, 100 + 10, pooled",
            half_queue,
            queue_gap,
        ),
        Case("The same, Welch", half_queue, queue_gap, welch),
        Case(
            "Normal, the model's spread half, 100 + 5",
            lambda g: (g.normal(10, 0.5, 100), g.normal(10.7, 1, 5)),
            0.7,
        ),
        Case(
            "Lognormal, 200 + 10", lambda g: (lognormal(g, 200), 1.5 * lognormal(g, 10)), 0.5, welch
        ),
        Case(
            "Lognormal less 3, so partly negative, 200 + 10",
            lambda g: (lognormal(g, 200) - 3, 1.5 * lognormal(g, 10) - 3),
            0.5,
            welch,
        ),
        Case(
            "Yes or no, 1% against 3%, 5,000 + 50",
            lambda g: (g.random(5000) < 0.01, g.random(50) < 0.03),
            0.02,
            welch,
        ),
        Case(
            "Yes or no, 2% against 6%, 300 + 300",
            lambda g: (g.random(300) < 0.02, g.random(300) < 0.06),
            0.04,
        ),
        *(
            Case(
                f"Autocorrelation {phi}, 20 + 20",
                lambda g, phi=phi: (autoregressive(g, 20, phi), autoregressive(g, 20, phi) + 1.5),
                1.5,
            )
            for phi in (0.3, 0.5)
        ),
        Case(
            "Limit of 50%, 200 + 20",
            lambda g: (g.normal(15, 3, 200), g.normal(10, 3, 20)),
            50,
            {"percent": True},
        ),
        Case("One sample, lognormal, 10", lambda g: (lognormal(g, 10), 0.2), 0.8),
        Case(
            "One sample, queue day means, 10",
            lambda g: (days(g, 0.8, 10), 1.0),
            day_means(0.8).mean() - 1,
        ),
        Case("One sample, yes or no, 10%, 60", lambda g: (g.random(60) < 0.1, 0.0), 0.1),
        Case(
            "One sample, autocorrelation 0.5, 20", lambda g: (autoregressive(g, 20, 0.5), 1.5), 1.5
        ),
        Case(
            "One sample, 1,000 waits in one run at load 0.8",
            lambda g: (waits(g, 0.8, 1500)[500:], 0.0),
            3.2,
        ),
        Case(
            "Paired, normal, 10",
            lambda g: (g.normal(10, 1, 10), g.normal(11.5, 1, 10)),
            1.5,
            paired,
        ),
        Case("Paired, a shared lognormal load, 20", lambda g: shared_load(g, 20), 0.5, paired),
        Case(
            "Paired, a lognormal delay that the model lacks, 20",
            lambda g: missed_delay(g, 20),
            1,
            paired,
        ),
        Case("Paired, yes or no, 2% against 7%, 100", lambda g: rare_pairs(g, 100), 0.05, paired),
        Case(
            "Paired, autocorrelation 0.5, 20",
            lambda g: (autoregressive(g, 20, 0.5), autoregressive(g, 20, 0.5) + 2),
            2,
            paired,
        ),
        Case(
            "Paired, limit of 50%, 20",
            lambda g: (g.normal(15, 3, 20), g.normal(10, 3, 20)),
            50,
            paired | {"percent": True},
        ),
    ]


def hard_cases():
    """Those on which the guard is known to fall short."""
    return [
        Case(
            "One sample, autocorrelation 0.5, only 8", lambda g: (autoregressive(g, 8, 0.5), 2.0), 2
        ),
        Case(
            "Paired, a lognormal delay that the model lacks, only 10",
            lambda g: missed_delay(g, 10),
            1,
            {"paired": True},
        ),
        Case(
            "One sample, a slow drift under noise, 500",
            lambda g: (0.4 * autoregressive(g, 500, 0.97) + g.normal(size=500), 0.6),
            0.6,
        ),
        Case(
            "A system with a huge value on 1 day in 50, 200 + 20",
            lambda g: (g.normal(10, 1, 200), g.normal(10, 1, 20) + 50 * (g.random(20) < 0.02)),
            1,
        ),
    ]


def results_of_looks(rng, *, planned):
    """Test after each of five additions of 20 + 20, as the interval panel does."""
    model, reference = rng.normal([[10], [11]], 1, (2, 100))
    for look in range(1, 6):
        options = {"beta": _POCOCK} if planned else {"looks": look}
        n = 20 * look
        yield vv.interval_test(model[:n], reference[:n], lower=-1, upper=1, **options)


_POCOCK = beta_for_each_look(0.05, 5)
