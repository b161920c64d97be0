"""The mean of `pass_probability` beside the share of simulated trials that pass."""

import math

import numpy as np

import vvwidgets as vv
from benchmarks.findings import Finding

TRIALS = 400


def normal(n_model, n_reference, level=0.0, spread=1.0):
    return lambda rng, d: (
        rng.normal(level + d, 1, n_model),
        rng.normal(level, spread, n_reference),
    )


def one_sample(rng, d):
    return rng.normal(d, 1, 15), 0.0


def pairs(rng, d):
    shared = rng.normal(20, 3, 15)
    return shared + rng.normal(d, 1, 15), shared


def lognormal(n_model, n_reference):
    return lambda rng, d: (
        rng.lognormal(0, 0.8, n_model) * (1 + d / math.exp(0.32)),
        rng.lognormal(0, 0.8, n_reference),
    )


def correlated(rng, d):
    series = rng.normal(size=(2, 60))
    for at in range(1, 60):
        series[:, at] += 0.5 * series[:, at - 1]
    return series[0, 20:] + d, series[1, 20:]


def within(limit, **options):
    return {"lower": -limit, "upper": limit, **options}


# The data, the test, a D at its upper limit, and the data at the sizes that are projected to.
CASES = {
    "Pooled, 12 + 8, a wide range": (normal(12, 8), within(1.6), 1.6),
    "The same, a narrow range": (normal(12, 8), within(1.15), 1.15),
    "Welch, 30 + 10, unequal spreads": (normal(30, 10, spread=2), within(2, equal_var=False), 2),
    "Paired, 15": (pairs, within(0.8, paired=True), 0.8),
    "One sample, 15": (one_sample, within(0.8), 0.8),
    "Percent limits, 20 + 20": (normal(20, 20, 10), within(9, percent=True), 0.9),
    "One-sided, 12 + 8": (normal(12, 8), {"lower": -math.inf, "upper": 1}, 1),
    "β of 0.01 and 0.2": (normal(20, 20), within(0.9, beta=(0.01, 0.2)), 0.9),
    "β of 0.4": (normal(25, 20), within(0.45, beta=0.4), 0.45),
    "β of 0.7": (normal(25, 20), within(0.45, beta=0.7), 0.45),
    "Projected from 15 + 10 to 60 + 40": (normal(15, 10), within(0.6), 0.6, normal(60, 40)),
    "Lognormal, 100 + 20": (lognormal(100, 20), within(1), 1),
    "Lognormal, from 20 + 20 to 80 + 80": (lognormal(20, 20), within(0.6), 0.6, lognormal(80, 80)),
    "AR(1) of 0.5, 40 + 40": (correlated, within(1.1), 1.1),
}


def rates(draw, options, d, draw_later=None, trials=TRIALS):
    """Return the share that passed, and the means of our curve and of the paper's, at D."""
    rng, found = np.random.default_rng(22), []
    for _ in range(trials):
        plan = result = vv.interval_test(*draw(rng, d), **options)
        if draw_later:
            result = vv.interval_test(*draw_later(rng, d), **options)
            plan = plan.with_sample_sizes(model=result.model.n, reference=result.reference.n)
        curves = plan.pass_probability(d), plan.acceptance_probability(d)
        found.append((result.outcome == "passed", *curves))
    return 100 * np.mean(found, axis=0)


def run():
    for name, (draw, options, limit, *later) in CASES.items():
        for place, d in (("D = 0", 0), ("halfway", limit / 2), ("at U", limit)):
            passed, ours, papers = rates(draw, options, d, *later)
            detail = f"{passed:.0f}% passed; our curve {ours:.0f}%, the paper's {papers:.0f}%"
            # Five points, and two standard errors of the simulation.
            yield Finding(f"{name}, {place}: points off", abs(ours - passed), detail, at_most=10)
