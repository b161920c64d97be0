"""How often `diagnose` finds a planted fault or blames a perfect model, and its speed."""

import sys

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding, growth, seconds
from benchmarks.like_risks import log as skewed_log
from vvwidgets.examples.office import FAULTS, Office

TRIALS, MOST_FALSE = 40, 0.07


def rank(name, rng):
    """Return the place of the first finding that points to the fault."""
    model, real = FAULTS[name].planted_in(Office()).log(60, rng), Office().log(20, rng)
    checks = [lead.check for lead in vv.diagnose(model, real, run="day", rng=rng).findings]
    places = (at for at, c in enumerate(checks, 1) if (c.measure, c.by) in FAULTS[name].shows_in)
    return next(places, np.inf)


def false_findings(table, days, n_real, trials, rng):
    """Deal one log's days into a model and a reference, which are then truly alike."""
    found = []
    for _ in range(trials):
        chosen = rng.permutation(days.unique())
        real, model = (table[days.isin(own)] for own in (chosen[:n_real], chosen[n_real:][:180]))
        found.append(bool(vv.diagnose(model, real, run="day", rng=rng).findings))
    return np.mean(found)


def perfect_models(trials, rng):
    office, skewed = Office().log(80, rng), skewed_log(rng, 80, spread=1.0)
    airport = vv.examples.airport_system().reset_index().drop(columns="use")
    for name, table, column, n_real in (
        ("the office", office, "arrived", 20),
        ("skewed days", skewed, "arrived", 20),
        ("halves of LaGuardia's days", airport, "date", 182),
    ):
        share = false_findings(table, table[column].dt.floor("D"), n_real, trials, rng)
        yield Finding(f"a finding for a perfect model: {name}", share, at_most=MOST_FALSE)


def large(n):
    rng = np.random.default_rng(0)
    columns = {"run": np.arange(n) * 50 // n}
    columns |= {
        name: rng.choice([f"{name}{at}" for at in range(k)], n)
        for name, k in zip("abc", (3, 6, 10), strict=True)
    }
    return [pd.DataFrame(columns | {name: rng.gamma(2, 4, n) for name in "wxyz"}) for _ in range(2)]


def by_pandas(sides):
    for side in sides:
        bins = [pd.qcut(side[name], 5, labels=False) for name in "wxyz"]
        for by in (*(side[name] for name in "abc"), *bins):
            side.groupby(by)[list("wxyz")].mean()


def speed():
    def ours(sides):
        vv.diagnose(*sides, run="run", rng=0)

    sides = large(100_000)
    mine, theirs = seconds(lambda: ours(sides), lambda: by_pandas(sides), repeats=3)
    yield Finding(
        "100,000 rows: time over pandas", mine / theirs, f"{mine:.2f} s, {theirs:.2f} s", at_most=5
    )
    yield growth("diagnose", ours, sides, large(1_000_000))


def run(trials=TRIALS):
    rng = np.random.default_rng(0)
    ranks = pd.DataFrame({name: [rank(name, rng) for _ in range(trials)] for name in FAULTS})
    for most, least in ((3, 0.9), (1, 0.7)):
        shares = (ranks <= most).mean()
        misses = ", ".join(f"{name} {share:.0%}" for name, share in shares[shares < least].items())
        yield Finding(f"the fault is among the first {most}", shares.mean(), misses, at_least=least)
    yield from perfect_models(10 * trials, rng)
    yield from speed()


if __name__ == "__main__":
    for finding in run(*map(int, sys.argv[1:])):
        print(finding, flush=True)
