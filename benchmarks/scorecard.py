"""A scorecard of 30 rows, against the pandas group-by that gives only its point values."""

from dataclasses import replace

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding, growth, peak_megabytes, seconds

OPTIONS = {"by": "site", "lower": -0.05, "upper": 0.05}
CHECKS = [
    vv.Check("Mean", "wait", **OPTIONS),
    vv.Check("Long", "wait", statistic=0.9, **OPTIONS),
    vv.Check("Late", "wait", statistic="share", above=15, **OPTIONS),
]


def logs(n):
    rng, sites = np.random.default_rng(0), np.array([f"site {at}" for at in range(10)])
    return [
        pd.DataFrame(
            {
                "run": np.arange(n) * 100 // n,
                "site": rng.choice(sites, n),
                "wait": rng.gamma(2, 4, n),
            }
        )
        for _ in range(2)
    ]


def ours(sides):
    return vv.validate(*sides, CHECKS, run="run").to_frame()


def peer(sides):
    for side in sides:
        groups = side.assign(late=side["wait"] > 15).groupby("site")
        groups["wait"].mean(), groups["wait"].quantile(0.9), groups["late"].mean()


def time_average():
    rng, n = np.random.default_rng(0), 1_000_000
    monitor = pd.DataFrame(
        {
            "run": np.arange(n) * 100 // n,
            "time": rng.exponential(size=(100, n // 100)).cumsum(axis=1).ravel(),
            "length": rng.poisson(3, n),
        }
    )
    sides, check = (
        (monitor, monitor[: n - 1]),
        vv.Check("Queue", "length", statistic="time average"),
    )

    def by_pandas():
        for side in sides:
            held = side.groupby("run")["time"].shift(-1) - side["time"]
            (held * side["length"]).sum() / held.sum()

    mine, theirs = seconds(lambda: vv.validate(*sides, [check], run="run").to_frame(), by_pandas)
    detail = f"{mine:.3f} s, {theirs:.3f} s"
    return Finding(
        "a time average of a million events, over pandas", mine / theirs, detail, at_most=3
    )


def run():
    yield time_average()
    small, large = logs(100_000), logs(1_000_000)
    mine, theirs = seconds(lambda: ours(large), lambda: peer(large))
    yield Finding(
        "a million events a side: time over pandas",
        mine / theirs,
        f"{mine:.2f} s, {theirs:.2f} s",
        at_most=3,
    )
    size = sum(side.memory_usage(deep=True).sum() for side in large) / 1e6
    peak = peak_megabytes(lambda: ours(large))
    yield Finding(
        "memory over the tables'", peak / size, f"{peak:.0f} MB, {size:.0f} MB", at_most=2
    )
    yield growth("scorecard", ours, small, large)
    wider = [replace(check, lower=-0.07, upper=0.07) for check in CHECKS]
    cards = [vv.validate(*sides, CHECKS, run="run") for sides in (small, large)]
    yield growth(
        "a new range and β",
        lambda card: card.with_checks(wider, beta=0.1).to_frame(),
        *cards,
        at_most=2,
    )
