"""How often the screen names a value that is data, and what it adds to the time of reading.

Run as `python -m benchmarks.screening FILE ...` to try it on files of your own.
"""

import logging
import sys
import time
from functools import partial

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding, seconds
from vvwidgets.core.observations.screening import screen
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options
from vvwidgets.data.stacking import open_table
from vvwidgets.data.suspects import cautions_about

SIZES = {5: 300, 10: 300, 30: 200, 300: 100, 10_000: 30}
SAMPLES = {
    "lognormal, σ = 1": lambda rng, n: rng.lognormal(0, 1, n),
    "lognormal, σ = 2": lambda rng, n: rng.lognormal(0, 2, n),
    "Pareto, α = 1.2": lambda rng, n: 1 + rng.pareto(1.2, n),
    "exponential with zeros": lambda rng, n: rng.exponential(5, n) * (rng.random(n) < 0.5),
    "small counts": lambda rng, n: rng.poisson(2, n),
    "overdispersed counts": lambda rng, n: rng.negative_binomial(0.5, 0.05, n),
    "rounded lognormal": lambda rng, n: rng.lognormal(3, 1, n).round(),
    "rounded normal, seldom negative": lambda rng, n: rng.normal(2, 1, n).round(1),
}


def run():
    rng = np.random.default_rng(0)
    for name, draw in SAMPLES.items():
        rates = [
            100 * np.mean([bool(screen({"x": pd.Series(draw(rng, n))})) for _ in range(repeats)])
            for n, repeats in SIZES.items()
        ]
        detail = ", ".join(f"{rate:.1f} at n = {n}" for n, rate in zip(SIZES, rates, strict=True))
        overall = np.average(rates, weights=list(SIZES.values()))
        yield Finding(f"{name}: false alarms, %", overall, detail, at_most=2)
    for n in (100, 10_000, 300_000):
        columns = {"run": np.arange(n) // 50, "wait": rng.exponential(size=n)}
        table = pd.DataFrame(columns).assign(time=pd.date_range("2020", periods=n, freq="min"))
        content = table.to_csv(index=False).encode()
        opened = open_table(Source("log.csv", content), Options())
        reading, screening = seconds(
            partial(vv.read_table, content),
            partial(cautions_about, opened, list(table), opened.rows, False),
            clock=time.process_time,
        )
        added = 100 * screening / (reading - screening)
        yield Finding(f"{n:,} rows: time added, %", added, f"of {reading:.3f} s", at_most=10)


if __name__ == "__main__":
    logging.disable()
    tables = [vv.read_table(path).select_dtypes("number") for path in sys.argv[1:]]
    named = [suspect for table in tables for suspect in screen(dict(table.items()))]
    print(*(suspect.caution(str(suspect.column)) for suspect in named), sep="\n")
    print(f"Named {len(named)} in {sum(table.shape[1] for table in tables)} columns of numbers.")
