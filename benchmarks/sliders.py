"""The panels' sliders in JupyterLab, against `interact` and against a slider that sets a label."""

from benchmarks.findings import Finding
from benchmarks.stopwatch import Subject, measure, notebook

LABEL_ONLY = """
import ipywidgets as widgets
slider, label = widgets.IntSlider(40, description="label"), widgets.HTML("<i>40</i>")
slider.observe(lambda change: setattr(label, "value", f"<i>{change.new}</i>"), "value")
widgets.VBox([slider, label])
"""

# What a user would write today: the same two risk curves, from SciPy, on a new pyplot figure.
INTERACT = """
import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import nct

@widgets.interact(peer=(1, 99))
def risk_curves(peer=40):
    se, df, d = 0.643, 23, np.linspace(-2.5, 2.5, 100)
    high = nct.ppf(peer / 100, df, 0.75 / se)
    passes = nct.cdf(high, df, d / se) - nct.cdf(-high, df, d / se)
    inside = abs(d) <= 0.75
    _, ax = plt.subplots(figsize=(8, 3.3))
    ax.plot(d, np.where(inside, 1 - passes, np.nan), label="Builder's risk")
    ax.plot(d, np.where(inside, np.nan, passes), "--", label="User's risk")
    ax.axvspan(-0.75, 0.75, alpha=0.1)
    ax.set(xlabel="D", ylabel="Risk", ylim=(0, 1))
    ax.legend()
    plt.show()
"""

PANELS = ["import vvwidgets as vv\ninterval = vv.IntervalPanel()\ninterval"]


def subjects():
    interval = [
        (3, "β"),
        (3, "L"),
        (3, "U"),
        (4, "Model n"),
        (4, "Reference n"),
        (5, "β"),
        (5, "L"),
        (5, "U"),
    ]
    return [
        Subject(f"interval step {step}, {label}", label, 2, setup=f"interval.step = {step}")
        for step, label in interval
    ]


def run():
    floor = Subject("label", "label", 0, watched=".widget-html i")
    peer = Subject("interact", "peer", 1, watched=".jp-RenderedImage img")
    ours = subjects()
    with notebook(LABEL_ONLY, INTERACT, *PANELS) as opened:
        measure(opened, [floor, peer, *ours])
    for subject in ours:
        time = subject.milliseconds
        yield Finding(
            f"{subject.name}: times faster than interact",
            peer.milliseconds / time,
            f"{subject.times} against {peer.times}",
            at_least=5,
        )
        yield Finding(
            f"{subject.name}: time over a label's",
            time / floor.milliseconds,
            f"label {floor.times}",
            at_most=2,
        )
        yield Finding(f"{subject.name}: most kB in a step", subject.kilobytes, at_most=25)
