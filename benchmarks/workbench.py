"""How long the workbench takes to appear in JupyterLab, against IntervalPanel alone."""

import statistics
import time

from benchmarks.findings import Finding
from benchmarks.stopwatch import notebook


def seconds_to_appear(opened, name, *, restart):
    opened.show("")
    if restart:
        opened.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        opened.python()
    start = time.perf_counter()
    opened.show(f"vv.{name}()")
    opened.button("Next").wait_for()
    return time.perf_counter() - start


def run():
    with notebook("") as opened:
        for state, restart in (("new kernel", True), ("warm kernel", False)):
            rounds = [
                [
                    seconds_to_appear(opened, name, restart=restart)
                    for name in ("Workbench", "IntervalPanel")
                ]
                for _ in range(3)
            ]
            ours, peer = map(statistics.median, zip(*rounds, strict=True))
            yield Finding(
                f"{state}: time over IntervalPanel's",
                ours / peer,
                f"{ours:.2f} s, {peer:.2f} s",
                at_most=1.5,
            )
