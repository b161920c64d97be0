"""Reading grows in proportion to a file, and an archive that unpacks too far is refused cheaply."""

import bz2
import gzip
import lzma
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.findings import Finding

ROWS, MEGABYTES = 10**6, 5000

# A process of its own, whose imports are done before its CPU time and its peak memory are taken.
MEASURE = """
import contextlib, io, re, resource, sys, time, vvwidgets as vv
from vvwidgets.cli import main
def megabytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
def read_table(path):
    vv.read_table(path)
def check(path):
    assert main(["check", path, "1", "--column", "wait", "--lower", "-1", "--upper", "1"]) != 2
def refuse(path):
    cap = int(1e6 * (megabytes("VmSize") + 300))
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        vv.read_table(path)
    except vv.InputError as error:
        assert "limit" in str(error), error
    else:
        raise AssertionError("It was not refused.")
with contextlib.redirect_stdout(io.StringIO()):
    check(sys.argv[3])
    vv.read_table(sys.argv[3])
    memory, start = megabytes("VmRSS"), time.process_time()
    globals()[sys.argv[1]](sys.argv[2])
print(time.process_time() - start, megabytes("VmHWM") - memory)
"""


def cost(work, path):
    """Return the CPU seconds and the megabytes that the work takes."""
    (tiny := path.with_name("tiny.csv")).write_text("wait\n1\n2\n4\n")
    printed = subprocess.check_output([sys.executable, "-c", MEASURE, work, path, tiny])
    return tuple(map(float, printed.split()))


def oversized(folder):
    piece = b"1\n" * 5 * 10**6
    for suffix, module in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
        # These formats allow one stream after another, so the piece is packed only once.
        (path := folder / f"large.{suffix}").write_bytes(module.compress(piece) * (MEGABYTES // 10))
        yield path
    path = folder / "large.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for n in range(MEGABYTES // 10):
            archive.writestr(f"run{n}.csv", piece)
    yield path


def run():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"run": np.arange(ROWS) // 1000, "wait": rng.exponential(size=ROWS)})
    rows = table.round(6).to_csv(index=False, header=False)
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder) / "small.csv", Path(folder) / "large.csv"
        small.write_text("run,wait\n" + rows)
        large.write_text("run,wait\n" + rows * 10)
        for work in ("read_table", "check"):
            (first, _), (second, _) = cost(work, small), cost(work, large)
            detail = f"{first:.2f} s, {second:.2f} s"
            yield Finding(f"{work}: CPU for ten times the rows", second / first, detail, at_most=13)
        for path in oversized(Path(folder)):
            seconds, megabytes = cost("refuse", path)
            name, detail = f"5 GB as {path.suffix}", f"{seconds:.2f} s"
            yield Finding(
                f"{name}: CPU to refuse, over that check's", seconds / second, detail, at_most=2
            )
            yield Finding(f"{name}: megabytes to refuse", megabytes, at_most=150)
