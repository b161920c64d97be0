"""False verdicts of rates, time averages and shares, and of sides whose units differ."""

import sys

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding
from vvwidgets.core.results import workings

TRIALS, MOST_FALSE, LOW = 400, 0.07, 0.75
MONDAY, A_DAY, WEEK = np.datetime64("2026-03-02", "s"), 86_400, [1.25] * 5 + [0.5, 0.25]
BY_DAY = {"run": "day"}
AGAINST_RUNS = {"run": ("replication", "day")}
STAYS = {"statistic": "time average", "between": ("arrived", "left")}


def lognormal(rng, spread, n):
    return rng.lognormal(-(spread**2) / 2, spread, n)


def log(rng, days, runs=1, *, rate=40, size=1.0, share=0.2, week=(1,), spread=0.3):
    """Each day has a load and a level of its own. `x` has the mean 10 × size."""
    n = days * runs
    counts = rng.poisson(rate * np.tile(np.resize(week, days), runs) * lognormal(rng, 0.15, n))
    day, level = np.repeat(np.arange(n), counts), np.repeat(lognormal(rng, spread, n), counts)
    seconds = np.sort((day + rng.random(len(day))) * A_DAY) % (days * A_DAY)
    x = 10 * size * level * rng.exponential(size=len(day))
    table = pd.DataFrame(
        {
            "arrived": MONDAY + seconds.astype(int),
            "left": MONDAY + (seconds + 360 * x).astype(int),
            "x": x,
            "is_gone": rng.random(len(day)) < share * level,
        }
    )
    return table.assign(replication=day // days) if runs > 1 else table


def monitor(rng, runs, busy):
    spells = rng.exponential([busy, 1 - busy], (runs, 400, 2)).reshape(runs, -1)
    times = np.minimum(spells.cumsum(axis=1) - spells, 100)
    table = {
        "run": np.arange(runs).repeat(800),
        "time": times.ravel(),
        "busy": [1, 0] * (400 * runs),
    }
    return pd.DataFrame(table).drop_duplicates(["run", "time"])


# Each makes a model that is k times the truth, and the real log.
CASES = {
    "Count a day, 14-day runs against 10 days": (
        lambda g, k: (log(g, 14, 10, rate=40 * k), log(g, 10)),
        {"statistic": "count", "per": "day"},
        AGAINST_RUNS,
    ),
    "Count a day, one event in two days, 100 days": (
        lambda g, k: (log(g, 100, 10, rate=0.5 * k), log(g, 100, rate=0.5)),
        {"statistic": "count", "per": "day"},
        AGAINST_RUNS,
    ),
    **{
        f"Count a day, quiet weekends, {n} days": (
            lambda g, k, n=n: (
                log(g, 140, rate=100 * k, week=WEEK),
                log(g, n, rate=100, week=WEEK),
            ),
            {"statistic": "count"},
            BY_DAY,
        )
        for n in (10, 20)
    },
    **{
        f"{name}, 100 days against 20": (
            lambda g, k: (log(g, 100, size=k), log(g, 20)),
            check,
            BY_DAY,
        )
        for name, check in {
            "Total a week": {"measure": "x", "statistic": "total", "per": "week"},
            "Highest a day": {"measure": "x", "statistic": "max"},
            "Lowest a day": {"measure": "x", "statistic": "min"},
            "Time average between two stamps": STAYS,
            "The same at one hour of day": STAYS | {"where": {"hour of day": 15}},
        }.items()
    },
    "Time average of a monitor, 30 runs against 10": (
        lambda g, k: (monitor(g, 30, 0.4 * k), monitor(g, 10, 0.4)),
        {"measure": "busy", "statistic": "time average"},
        {"run": "run"},
    ),
    "The same, one long run a side": (
        lambda g, k: (monitor(g, 1, 0.4 * k), monitor(g, 1, 0.4)),
        {"measure": "busy", "statistic": "time average"},
        {},
    ),
    "Share of a category, 100 days against 20": (
        lambda g, k: (log(g, 100, share=0.2 * k), log(g, 20)),
        {"measure": "is_gone", "statistic": "share", "equals": True},
        BY_DAY,
    ),
    "Mean, one long run against 60 days": (
        lambda g, k: (log(g, 200, size=k)[["x"]], log(g, 60)),
        {"measure": "x"},
        {"run": (None, "day")},
    ),
    "Mean, 30-day runs against 10 skewed days": (
        lambda g, k: (log(g, 30, 10, size=k, spread=0.5), log(g, 10, spread=0.5)),
        {"measure": "x"},
        AGAINST_RUNS,
    ),
    "Mean, a deterministic model against 20 days": (
        lambda g, k: (pd.DataFrame({"x": [10 * k]}), log(g, 20)),
        {"measure": "x"},
        {"run": (None, "day"), "deterministic": True},
    ),
}


def outcomes(name, factor, trials):
    make, asked, options = CASES[name]
    limit, rng = 100 * (1 - LOW), np.random.default_rng(1)
    check = vv.Check(name, lower=-limit, upper=limit, percent=True, **asked)
    cards = (vv.validate(*make(rng, factor), [check], **options) for _ in range(trials))
    return np.array([workings(card).rows[0].outcome for card in cards])


def run(trials=TRIALS):
    for name in CASES:
        low, high = (outcomes(name, factor, trials) for factor in (LOW, 2 - LOW))
        perfect = np.mean(outcomes(name, 1, trials // 4) == "passed")
        passes, failures = (
            max(np.mean(own == of) for own in (low, high)) for of in ("passed", "failed")
        )
        said = f"{name}: false failures {failures:.1%}, perfect passes {perfect:.0%}, false passes"
        yield Finding(said, passes, at_most=MOST_FALSE)


if __name__ == "__main__":
    for finding in run(*map(int, sys.argv[1:])):
        print(finding, flush=True)
