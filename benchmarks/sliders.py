"""The panels' sliders in JupyterLab, against `interact` and against a slider that sets a label."""

import os
from dataclasses import replace

from benchmarks.findings import Finding
from benchmarks.stopwatch import MARKS, Subject, notebook, set_up, time_steps
from tests.browser.distance import drag_upper_limit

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

PANELS = {
    "interval": "vv.IntervalPanel()",
    "accuracy": "vv.AccuracyPanel(*wide, lower=-0.6, upper=0.6)",
    "domain": 'vv.DomainPanel(*wide_by_site, condition="site", lower=-1.3, upper=1.3)',
    "trace": "vv.TracePanel()",
    "comparison": "vv.ComparisonPanel(wide[0][0], wide[1][0])",
    "reference": "vv.ReferencePanel()",
    "output": "vv.OutputPanel()",
    "theory": "vv.TheoryPanel()",
    "repeat": "vv.RepeatPanel()",
    "playback": "vv.PlaybackPanel()",
    "coverage": "vv.CoveragePanel()",
}
TWENTY_OUTPUTS = """
wide = [pd.DataFrame(side) for side in np.random.default_rng(0).normal(size=(2, 120, 20))]
wide_by_site = [side.assign(site=np.arange(120) % 6) for side in wide]
"""
# For each panel, the Python that reaches a page, and the sliders on that page.
SLIDERS = {
    "interval": {"beta = 0.4": ["β", "L", "U", "Model n", "Reference n"]},
    "accuracy": {
        "step = 1": ["Confidence", "Model n"],
        "step = 2": ["Reference n"],
        "step = 3": ["Confidence"],
    },
    "domain": {"confidence = 0.8": ["Confidence"]},
    "trace": {"view = 'ratio'": ["Lags"]},
    "comparison": {"kind = 'histogram'": ["Bins"]},
    "reference": {"size = 12": ["Sample size", "Samples"]},
    "output": {"step = 0": ["Window", "Delete first"], "step = 1": ["Batch size"]},
    "theory": {"load = 0.9": ["Run length", "Warm-up", "Replications"]},
    "repeat": {"repeats = 999": ["True error", "β, user’s risk", "n, each side"]},
    "playback": {"position = 0.25": ["Position"]},
    "coverage": {"threshold = 0.8": ["Threshold"]},
}
# The map need not change at each step, but the details do, or in release 0.1.0 the sentence.
WATCHED = {"domain": ".vv-details, .vv-readout"}
# The interval panel's curves are previewed in the browser, so distance must not slow them.
PREVIEWED, ROUND_TRIP = "interval", 100
TRIP = f"{ROUND_TRIP} ms round trip"
OUR_STEPS, PEER_STEPS = 12, 6
FLOOR = Subject("label", "label", 1, watched=".widget-html i")
PEER = Subject("interact", "peer", 2, watched=".jp-RenderedImage img")


def chosen_panels():
    return os.environ.get("PANELS", " ".join(PANELS)).split()


def cell_of(name):
    return f"{TWENTY_OUTPUTS}panel = {PANELS[name]}\npanel"


def subjects_of(name):
    for setup, labels in SLIDERS[name].items():
        for label in labels:
            title = f"{name}, {setup}, {label}"
            yield Subject(title, label, 0, WATCHED.get(name, MARKS), f"panel.{setup}")


def run():
    with notebook("", LABEL_ONLY, INTERACT) as opened:
        for name in chosen_panels():
            opened.show(cell_of(name))
            for subject in subjects_of(name):
                yield from _nearby(opened, subject, 15 if name == PREVIEWED else 5)
                if name == PREVIEWED:
                    far, peer = _timed(opened, subject, PEER, round_trip=ROUND_TRIP)
                    yield _speed_up(f"{subject.name}, {TRIP}", far, peer, 25)
            if name == PREVIEWED:
                yield from _long_drag(opened, peer)


def _timed(opened, subject, *peers, round_trip=0):
    """Time the peers afresh just before each slider, so that a busy spell hits them alike."""
    *peers, subject = (replace(s, round_trip=round_trip, steps=[]) for s in (*peers, subject))
    set_up(opened, subject)
    for peer in peers:
        time_steps(opened, peer, PEER_STEPS)
    time_steps(opened, subject, OUR_STEPS)
    return subject, *peers


def _speed_up(name, subject, peer, target):
    return Finding(
        f"{name}: times faster than interact",
        peer.milliseconds / subject.milliseconds,
        f"{subject.times} against {peer.times}",
        at_least=target,
    )


def _nearby(opened, subject, target):
    subject, floor, peer = _timed(opened, subject, FLOOR, PEER)
    yield _speed_up(subject.name, subject, peer, target)
    yield Finding(
        f"{subject.name}: time over a label's",
        subject.milliseconds / floor.milliseconds,
        f"label {floor.times}",
        at_most=2,
    )
    yield Finding(f"{subject.name}: most kB in a step", subject.kilobytes, at_most=25)


def _long_drag(opened, peer):
    opened.page.evaluate(f"roundTrip = {ROUND_TRIP}")
    drag = drag_upper_limit(opened.page)
    opened.page.evaluate("roundTrip = 0")
    # One message is on its way and one waits, so two answers are due when the hand stops.
    yield Finding(
        f"3 s drag, {TRIP}: wait for the verdict, in steps of interact",
        drag.backlog_ms / peer.milliseconds,
        f"{drag.backlog_ms:.0f} ms",
        at_most=2,
    )
    yield Finding(f"3 s drag, {TRIP}: largest jump back, in pixels", drag.jump_pixels, at_most=0.5)
