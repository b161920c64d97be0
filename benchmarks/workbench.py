"""How soon the workbench shows its first scorecard, and what saving as you go costs a slider."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.findings import Finding
from benchmarks.stopwatch import notebook

ROWS = 100_000
ROUNDS = 3
# Both panels are stepped in turn on the same run means. Only the first is saved as it goes.
SLIDERS = """
import time
page = bench._pages["Questions"]
inside = page.panel
call = inside._call()
alone = vv.IntervalPanel(*call.data.values(), lower=-1, upper=1, equal_var=False)
inside.step = alone.step = 3
def seconds(panel, beta):
    start = time.perf_counter()
    panel.beta = beta
    return time.perf_counter() - start
steps = [[seconds(panel, n / 100) for panel in (inside, alone)] for n in range(6, 46)]
"""


def write_logs(folder):
    rng = np.random.default_rng(0)
    days, kinds = np.arange(ROWS) // 500, rng.choice(["booked", "walk-in"], ROWS)
    waits = rng.exponential(10, (2, ROWS))
    arrived = pd.Timestamp("2026-01-05 08:00") + pd.to_timedelta(
        days * 86_400 + np.arange(ROWS) % 500 * 60, "s"
    )
    served = arrived + pd.to_timedelta((waits[1] * 60).round(), "s")
    tables = {
        "model.csv": {"replication": days, "wait": waits[0].round(2), "patient_type": kinds},
        "log.csv": {"arrived": arrived, "service_start": served, "patient_type": kinds},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / name, index=False)
    return [folder / name for name in tables]


def seconds_in_a_new_kernel(opened, code, button):
    opened.show("")
    opened.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    opened.python()
    start = time.perf_counter()
    opened.show(code)
    opened.button(button).wait_for()
    return time.perf_counter() - start


def seconds_to_scorecard(opened, files):
    with opened.page.expect_file_chooser() as chooser:
        opened.click("Choose files")
    start = time.perf_counter()
    chooser.value.set_files(files)
    opened.page.locator(".vv-scorecard .vv-sheet").wait_for(timeout=120_000)
    opened.expect("Nothing is judged yet")
    return time.perf_counter() - start


def run():
    with notebook("") as opened, tempfile.TemporaryDirectory() as folder:
        files = write_logs(Path(folder))
        rounds = [
            (
                seconds_in_a_new_kernel(opened, "vv.IntervalPanel()", "Step by step"),
                seconds_in_a_new_kernel(opened, "(bench := vv.Workbench())", "Choose files"),
                seconds_to_scorecard(opened, files),
            )
            for _ in range(ROUNDS)
        ]
        peer, opening, card = map(statistics.median, zip(*rounds, strict=True))
        for name, ours, most in (
            ("appearing", opening, 1.5),
            (f"two files of {ROWS:,} rows to a scorecard", card, 2),
        ):
            yield Finding(
                f"{name}, over IntervalPanel in a new kernel",
                ours / peer,
                f"{ours:.2f} s, {peer:.2f} s",
                at_most=most,
            )
        opened.type("Acceptable range, row 1", "1")
        opened.click("Questions")
        opened.choose("Question", "Is the mean close enough?")
        opened.expect("Passed: close enough")
        opened.expect("Draft kept")
        medians = opened.python(SLIDERS, "np.median(steps, axis=0).tolist()")
        ours, peer = map(float, medians.strip("[]").split(","))
        yield Finding(
            "a step of β with saving, over one without",
            ours / peer,
            f"{1000 * ours:.1f} ms, {1000 * peer:.1f} ms",
            at_most=1.1,
        )
