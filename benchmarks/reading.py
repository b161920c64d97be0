"""A clean CSV of a million rows, and one of 20,000 columns, against pandas.read_csv."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import vvwidgets as vv
from benchmarks.findings import Finding, seconds

ROWS = 10**6

# A process of its own, and its peak, since the parser's buffers are invisible to tracemalloc.
PEAK = """
import re, sys, pandas as pd, vvwidgets as vv
def status(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
read = {reader}
before = status("VmRSS")
read(sys.argv[1])
print(status("VmHWM") - before)
"""


def megabytes(reader, path):
    return float(subprocess.check_output([sys.executable, "-c", PEAK.format(reader=reader), path]))


def run():
    rng = np.random.default_rng(0)
    numbers = pd.DataFrame(
        {
            "run": np.arange(ROWS) // 1000,
            "wait": rng.exponential(size=ROWS),
            "cost": rng.normal(50, 9, ROWS).round(2),
        }
    )
    mixed = numbers.assign(
        site=rng.choice(["north", "south"], ROWS),
        time=pd.date_range("2020", periods=ROWS, freq="min"),
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "clean.csv"
        for name, table in (("numbers", numbers), ("numbers, text and dates", mixed)):
            table.to_csv(path, index=False)
            ours, peer = seconds(
                lambda: vv.read_table(path), lambda: pd.read_csv(path), clock=time.process_time
            )
            yield Finding(
                f"{name}: time over read_csv's",
                ours / peer,
                f"{ours:.2f} s, {peer:.2f} s",
                at_most=1.5,
            )
            ours, peer = megabytes("vv.read_table", path), megabytes("pd.read_csv", path)
            yield Finding(
                f"{name}: memory over read_csv's",
                ours / peer,
                f"{ours:.0f} MB, {peer:.0f} MB",
                at_most=2,
            )
        for rows in (10, 200):
            wide = pd.DataFrame(rng.normal(size=(rows, 20_000)).round(4)).add_prefix("v")
            wide.to_csv(path, index=False)
            ours, peer = seconds(
                lambda: vv.read_table(path),
                lambda: pd.read_csv(path),
                repeats=3,
                clock=time.process_time,
            )
            yield Finding(
                f"20,000 columns, {rows} rows: time over read_csv's",
                ours / peer,
                f"{ours:.2f} s, {peer:.2f} s",
                at_most=5,
            )
