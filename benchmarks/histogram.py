"""The bin slider in JupyterLab, against redrawing seaborn's histplot."""

from benchmarks.findings import Finding
from benchmarks.stopwatch import Subject, measure, notebook

SEABORN = """
import ipywidgets as widgets, matplotlib.pyplot as plt, numpy as np, seaborn, vvwidgets as vv
model, system = np.random.default_rng(0).gamma([[4], [4.5]], size=(2, 10**6))

@widgets.interact(peer=(5, 200))
def histograms(peer=40):
    _, ax = plt.subplots(figsize=(8, 3.3))
    seaborn.histplot({"model": model, "system": system}, bins=peer, element="step", ax=ax)
    plt.show()
"""


def run():
    peer = Subject("seaborn", "peer", 0, watched=".jp-RenderedImage img")
    large, small = Subject("million", "Bins", 1), Subject("ten thousand", "Bins", 2)
    panels = [f"vv.ComparisonPanel(model[:{n}], system[:{n}])" for n in (10**6, 10**4)]
    with notebook(SEABORN, *panels) as opened:
        measure(opened, [peer, large, small])
    detail = f"{large.times} against {peer.times}"
    yield Finding(
        "a million a side: times faster than histplot",
        peer.milliseconds / large.milliseconds,
        detail,
        at_least=10,
    )
    yield Finding(
        "time over that at ten thousand",
        large.milliseconds / small.milliseconds,
        small.times,
        at_most=2,
    )
