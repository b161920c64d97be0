"""Hovering, dragging, clicking and zooming, as the page reports them to each panel."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.core.techniques import TECHNIQUES


def axes(panel):
    return panel._live.layers.figure.axes[0]


def readings(panel, n=12):
    """Sweep the pointer over the chart."""
    user, to_data = User(panel), axes(panel).transAxes + axes(panel).transData.inverted()
    shares = np.linspace(0.02, 0.98, n)
    found = {user.hover(*to_data.transform((x, y))) for x in shares for y in shares}
    assert not user.error
    return found - {None}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "trait", "values"),
    [
        ("AccuracyPanel", "step", range(4)),
        ("BehaviorPanel", "window", [50]),
        ("ComparisonPanel", "kind", ["histogram", "box", "violin", "ecdf", "path"]),
        ("CoveragePanel", "threshold", [0.8]),
        ("InputPanel", "view", ["histogram", "qq", "lag"]),
        ("MethodPanel", "step", [1, 2]),
        ("OutputPanel", "step", range(3)),
        ("ReferencePanel", "statistic", ["mean"]),
        ("RepeatPanel", "difference", [0.5]),
        ("SensitivityPanel", "step", range(4)),
        ("TechniquePanel", "technique", [t for t in TECHNIQUES if t[0] in "ckw"]),
        ("TheoryPanel", "warm_up", [0]),
        ("TracePanel", "view", ["sums", "path", "autocorrelation", "spectrum", "ratio"]),
        ("TuringPanel", "form", ["plot"]),
    ],
)
def test_every_chart_reads_out(name, trait, values):
    panel = getattr(vv, name)()
    for value in values:
        setattr(panel, trait, value)
        assert readings(panel) or readings(panel, 30), value


@pytest.mark.parametrize("log", [False, True])
def test_a_bin_reads_out_its_counts(log):
    panel = vv.ComparisonPanel([1.5, 1.6, 1.7, 9.5], [1.5, 8.5, 9.5], bins=2, log=log)
    said = User(panel).hover(2, axes(panel).get_ylim()[1] / 2)
    assert said.splitlines()[1:] == ["Model: 3 of 4 (75.0%)", "Reference: 1 of 3 (33.3%)"]


def test_a_point_reads_out_its_date_or_its_run():
    days = pd.date_range("2024-03-01", periods=5)
    panel = vv.TracePanel(pd.Series([1, 3, 4, 7, 9], days), pd.Series([2, 2, 5, 6, 9], days))
    assert User(panel).hover(9, -1) == "2024-03-03\nSum: 9\nModel minus reference: −1"
    panel.view = "path"
    assert User(panel).hover(date2num(days[3]), 5) == "2024-03-04\nModel: 7\nReference: 6"
    log = pd.DataFrame({"day": ["Mon", "Mon", "Tue"], "wait": [1, 3, 9]})
    panel = vv.BehaviorPanel(log, x=("wait", "count"), y=("wait", "mean"), run="day")
    assert User(panel).hover(2, 2).startswith("Model, point for Mon\n")


def test_the_warm_up_is_in_close_view_and_its_cut_can_be_dragged():
    panel = vv.OutputPanel([9.0] * 100 + [1.0, 2.0] * 5000)
    user = User(panel)
    assert axes(panel).get_xlim() == (0, 500)
    user.drag("warm_up", 123, 5)
    assert panel.warm_up == 123
    assert user.hover(0.1, 5) == "Observation 0, deleted\nOutput: 9\nMoving average: 9"
    user.zoom(None)
    assert axes(panel).get_xlim() == (0, 10_100)
    user.drag("warm_up", 10_000, 5)
    assert panel.warm_up == 5050


def test_a_run_that_drifts_is_shown_whole():
    panel = vv.OutputPanel(np.r_[np.full(50, 900), np.sin(np.arange(5000) / 1500)])
    assert axes(panel).get_xlim() == (0, 5050)


def test_a_long_path_keeps_its_spike_and_gains_detail_when_zoomed():
    values = np.random.default_rng(0).normal(size=100_001)
    values[50_100] = 40
    panel = vv.ComparisonPanel(values, kind="path")
    assert np.abs(axes(panel).lines[0].get_ydata()).max() < 1
    assert axes(panel).get_ylim()[1] > 40
    User(panel).zoom([0.5, 0.505])
    assert set(values[50_000:50_500]) <= set(axes(panel).lines[0].get_ydata())


def test_the_moment_of_a_zoomed_playback_can_be_dragged():
    panel = vv.PlaybackPanel(np.arange(101.0), np.arange(101.0) + 1)
    User(panel).zoom([0.1, 0.5])
    User(panel).drag("position", 40, 30)
    assert panel.position == pytest.approx(0.4, abs=1e-4)
    User(panel).drag("position", 40.1, 30)  # Less than a step of the slider.
    assert panel.position == pytest.approx(0.401, abs=1e-4)


def test_a_cut_that_is_dragged_to_the_edge_of_a_zoom_keeps_its_grip():
    user = User(panel := vv.OutputPanel())
    for left in (0.1, 0.1003, 0.1007):
        user.zoom([left, 1])
        user.drag("warm_up", axes(panel).get_xlim()[0], 0)
        assert [grip["name"] for grip in user.grips()] == ["warm_up"]
        panel.warm_up = 2000


def test_an_interval_that_goes_beyond_the_chart_ends_in_an_arrow():
    model, real = np.random.default_rng(0).normal(size=(2, 30, 1))
    model += real.mean() - model.mean()

    def arrows(shift, limit):
        result = vv.range_of_accuracy(model + shift, real, lower=-limit, upper=limit)
        lines = vv.plot_range_of_accuracy(result, ax=Figure().add_subplot()).lines
        return sorted({line.get_marker() for line in lines if line.get_markersize() > 6})

    assert (arrows(0, 2), arrows(8, 2), arrows(0, 0.001)) == ([], [">"], ["<", ">"])


def test_the_coverage_threshold_can_be_dragged():
    panel = vv.CoveragePanel()
    User(panel).drag("threshold", 0.702, 1)
    assert (panel.threshold, panel.result.meets_threshold) == (0.7, True)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e9])
def test_an_accuracy_limit_stays_where_it_is_dragged_and_never_crosses_the_other(unit):
    sides = unit * np.random.default_rng(0).normal(size=(2, 30, 2))
    panel = vv.AccuracyPanel(*sides, lower=-2 * unit, upper=2 * unit)
    user = User(panel)
    user.drag("upper 1", 1.5, 1)
    assert list(panel.result.upper) == pytest.approx([2 * unit, 3 * unit], rel=1e-9, abs=0)
    user.drag("upper 1", 0.5, 1)
    assert list(panel.result.upper) == pytest.approx([2 * unit, unit], rel=1e-9, abs=0)
    user.drag("lower 1", 2, 1)
    assert 0.8 * unit < list(panel.result.lower)[1] < unit
    assert not user.error


def test_a_limit_that_was_not_given_has_no_grip():
    panel = vv.AccuracyPanel(*np.random.default_rng(0).normal(size=(2, 30, 1)), upper=2)
    assert [grip["name"] for grip in User(panel).grips()] == ["upper 0"]


def test_a_cell_of_the_map_shows_its_difference_reads_out_and_opens():
    real = pd.DataFrame({"site": ["a"] * 20 + ["b"] * 20, "wait": np.arange(40.0)})
    gaps = np.tile([-1, 1], 20) + np.repeat([0, 7], 20)
    panel = vv.DomainPanel(
        real.assign(wait=real["wait"] + gaps), real, lower=-2, upper=2, paired=True
    )
    user = User(panel)
    assert float(axes(panel).texts[1].get_text()) == 7
    high = 7 + stats.t.isf(0.1 / 4, 19) * stats.sem(gaps[20:])
    assert user.hover(1, 0).startswith("✗ Failed")
    assert float(user.hover(1, 0).split()[-1].rstrip(".")) >= round(high, 3)
    user.click_at(1, 0)
    opened = panel._opened.children[0]
    assert opened.result.difference == pytest.approx(7)
    panel.confidence = 0.8
    assert not panel._opened.children


def test_the_autocorrelations_are_described_without_a_band():
    panel = vv.TracePanel()
    panel.view = "autocorrelation"
    assert "The autocorrelations are furthest apart at lag" in User(panel).text
    assert "band" not in User(panel).text + str(panel.result)


def test_methods_are_charted_by_class_until_a_question_is_answered():
    bars = [bar.get_width() for bar in vv.MethodPanel().figure().axes[0].patches]
    assert (len(bars), sum(bars)) == (4, 75)
