"""How a study's conclusion and its file grow with the number of checks."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding

VERSIONS, RUNS, EACH = 10, 20, 25


def log(seed, measures, shift):
    values = np.random.default_rng(seed).normal(10 + shift, 1, (RUNS * EACH, measures))
    table = pd.DataFrame(values.round(2)).add_prefix("x")
    return table.assign(run=np.arange(RUNS * EACH) // EACH)


def saved(n_checks, file):
    """Save a model that fails at first, is undecided for a while, and passes in the end."""
    checks = [vv.Check(f"Check {n}", f"x{n}", lower=-0.3, upper=0.3) for n in range(n_checks)]
    first, *later = (log(n + 1, n_checks, 0.06 * (VERSIONS - 1 - n)) for n in range(VERSIONS))
    study = vv.Study()
    study.add(vv.validate(first, log(0, n_checks, 0), checks, run="run"))
    for model in later:
        study.add_version(model)
    study.save(file)


def seconds_to_conclude(file):
    """A study that has just been opened has worked nothing out yet."""
    study = vv.Study.load(file)
    start = time.process_time()
    assert study.conclusion.reasons
    return time.process_time() - start


def run():
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / f"{n}.json" for n in (20, 200)]
        for file in files:
            saved(int(file.stem), file)
        few, many = (min(seconds_to_conclude(file) for _ in range(2)) for file in files)
        yield Finding(
            "conclusion: time for ten times the checks",
            many / few,
            f"{few:.1f} s, {many:.1f} s",
            at_most=12,
        )
        size = files[1].stat().st_size
        peer = (VERSIONS + 1) * len(log(0, 200, 0).to_csv(index=False))
        yield Finding(
            "the file, over its logs as CSV", size / peer, f"{size / 1e6:.1f} MB", at_most=2
        )
