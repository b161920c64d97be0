"""The scorecard's false verdicts, and its power, on the logs of simulated queues."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.stats import wasserstein_distance

import vvwidgets as vv
from benchmarks.risk_cases import waits
from vvwidgets.core.results import workings

TRIALS, POPULATION, SYSTEM_LOAD = 1000, 20_000, 0.8
STATISTICS = {
    "mean": ({}, np.mean),
    "median": ({"statistic": "median"}, np.median),
    "90th percentile": ({"statistic": 0.9}, lambda x: np.quantile(x, 0.9)),
    "share over 5": ({"statistic": "share", "above": 5}, lambda x: np.mean(x > 5)),
    "standard deviation": ({"statistic": "sd"}, np.std),
    "count": ({"statistic": "count"}, lambda x: len(x) / POPULATION),
    "total": ({"statistic": "total"}, lambda x: x.sum() / POPULATION),
    "area": ({"statistic": "area"}, None),
}


@cache
def population(load):
    """Days whose statistics are known exactly, since logs are drawn from them. NaN pads a day."""
    rng = np.random.default_rng(0)
    sizes = rng.poisson(125 * load, POPULATION)
    days = waits(rng, load, (POPULATION, sizes.max()))
    return np.where(np.arange(sizes.max()) < sizes[:, None], days, np.nan)


def log(rng, load, n):
    days = population(load)[rng.integers(POPULATION, size=n)]
    day, at = np.nonzero(~np.isnan(days))
    return pd.DataFrame({"day": day, "wait": days[day, at]})


@cache
def truth(name, load):
    model, system = (days[~np.isnan(days)] for days in map(population, (load, SYSTEM_LOAD)))
    statistic = STATISTICS[name][1]
    return (
        statistic(model) - statistic(system) if statistic else wasserstein_distance(model, system)
    )


def at_the_limit(name, load):
    limit = abs(truth(name, load))
    return vv.Check(name, "wait", lower=-limit, upper=limit, **STATISTICS[name][0])


def rates(load, n_days, trials=TRIALS, run="day", checks=None):
    """Return, for each statistic, the shares of valid and of invalid rows."""
    rng = np.random.default_rng(1)
    checks = checks or [
        at_the_limit(name, load) for name in STATISTICS if run or name not in ("count", "total")
    ]
    cards = (
        vv.validate(log(rng, load, 100), log(rng, SYSTEM_LOAD, n_days), checks, run=run)
        for _ in range(trials)
    )
    found = pd.DataFrame(
        [[row.verdict for row in workings(card).rows] for card in cards],
        columns=[c.name for c in checks],
    )
    return (found == "valid").mean(), (found == "invalid").mean()


def worst(data, counted, found):
    return data, "validate", f"{counted}, at worst ({found.idxmax()})", found.max(), TRIALS, 0.07


def rows():
    for load, n_days, run in (
        (0.66, 10, "day"),
        (0.9, 10, "day"),
        (0.66, 30, "day"),
        (0.66, 100, "day"),
        (0.66, 20, None),
    ):
        valid, invalid = rates(load, n_days, run=run)
        data = (
            f"Queue logs at loads {load} and 0.8, 100 runs + {n_days} "
            f"days{'' if run else ', runs not named'}"
        )
        yield worst(data, "False pass", valid)
        yield worst(data, "False failure", invalid)


def power():
    """Return how often a perfect model passes, and one at load 0.5 fails, as a Markdown table."""
    checks = [at_the_limit(name, 0.66) for name in STATISTICS]
    columns = {
        f"{what}, {n_days} days": rates(load, n_days, TRIALS // 4, checks=checks)[which]
        for what, load, which in (("Perfect passes", SYSTEM_LOAD, 0), ("Load 0.5 fails", 0.5, 1))
        for n_days in (10, 30, 100)
    }
    lines = [["Statistic", *columns], ["---"] * (len(columns) + 1)]
    lines += [[name, *(f"{found[name]:.0%}" for found in columns.values())] for name in STATISTICS]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    print(power())
