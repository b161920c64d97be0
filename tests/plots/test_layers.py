"""The live layers take short cuts, and must still draw what a plain figure draws."""

import html
import re
from collections import Counter

import numpy as np
import pytest

import vvwidgets as vv
from vvwidgets.plots.chart import render
from vvwidgets.plots.layers import Layers

NUMBER = re.compile(r"-?\d+\.?\d*")


def outlines(svg):
    found = re.findall(r'<path d="([^"]*)"[^>]* style="([^"]*)"', svg)
    return [(np.array(NUMBER.findall(d), float), style) for d, style in found]


def shapes(svg):
    """Count the coloured strokes and fills. Ticks and labels, which are black, may differ."""
    styles = re.findall(r'<path d=[^>]*style="([^"]*)"', svg)
    return Counter(style for style in styles if "#000000" not in style)


@pytest.mark.parametrize(
    ("name", "trait", "values"),
    [
        ("PlaybackPanel", "position", [0.2, 0.6]),
        ("RepeatPanel", "beta", [0.1, 0.3]),
        ("ReferencePanel", "n_samples", [200, 400]),
    ],
)
def test_marks_after_several_steps_are_those_of_a_new_figure(name, trait, values, opened):
    panel, layers = opened(getattr(vv, name)()), Layers()
    for value in values:
        setattr(panel, trait, value)
        chart, shown = panel._live._showing
        _, marks = layers.render(chart, shown)
    plain = outlines(render(chart.figure(shown), "svg").decode())
    assert len(outlines(marks)) >= 3
    for points, style in outlines(marks):
        assert any(
            style == theirs and len(points) == len(known) and np.allclose(points, known, atol=0.02)
            for known, theirs in plain
        ), style


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["IntervalPanel", "OutputPanel", "AccuracyPanel", "ScorecardPanel"]
)
def test_the_two_layers_hold_every_shape_of_the_plain_figure(name, opened):
    panel = opened(getattr(vv, name)())
    for step in {"IntervalPanel": [4, 5], "AccuracyPanel": [1]}.get(name, [0]):
        if step:
            panel.step = step
        chart, shown = panel._live._showing
        layers = Layers()
        layers.render(chart, shown)
        layers.forget_frame()  # A frame that follows marks must be whole as well.
        frame, marks = layers.render(chart, shown)
        plain = render(chart.figure(shown), "svg").decode()
        assert shapes(frame.decode()) + shapes(marks) == shapes(plain)


def test_a_name_among_the_marks_stays_as_it_was_written(opened):
    name, rng = "<b> $12.3456 & $", np.random.default_rng(0)
    panel = opened(vv.ComparisonPanel({name: rng.normal(size=50)}, rng.normal(size=50)))
    panel.kind = "histogram"
    assert f">{html.escape(name)}</text>" in panel._live.drawing["marks"]
