import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.core.graphs.reference import usual_band


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.parametrize(
    ("plot", "source"),
    [
        (vv.plot_behavior, "behavior"),
        (vv.plot_comparison, "compare"),
        (lambda result: vv.plot_playback(result, 0.5), "compare"),
        (vv.plot_reference_distribution, "reference_distribution"),
    ],
)
def test_a_plot_of_plain_numbers_names_the_function_to_call_first(plot, source):
    with pytest.raises(vv.InputError, match=rf"result of vv\.{source}, but was given a list"):
        plot([1, 2, 3])


def test_behavior_has_a_point_for_each_run_of_each_side(ax):
    log = pd.DataFrame({"day": [1, 1, 2, 2, 2], "wait": [1, 3, 2, 4, 9]})
    real = log.assign(wait=2 * log["wait"])
    result = vv.behavior(log, real, x=("wait", "count"), y=("wait", "mean"), run="day")
    assert vv.plot_behavior(result, ax=ax) is ax
    assert [line.get_xydata().tolist() for line in ax.lines[::2]] == [
        [[2, 2], [3, 5]],
        [[2, 4], [3, 10]],
    ]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Count of wait", "Mean of wait")


def test_histograms_are_densities_on_shared_bins(ax):
    sides = np.random.default_rng(0).uniform(size=(2, 100))
    assert vv.plot_comparison(vv.compare(*sides), bins=5, ax=ax) is ax
    for line, side in zip(ax.lines, sides, strict=True):
        heights, edges = np.histogram(side, 5, (sides.min(), sides.max()), density=True)
        assert line.get_xdata()[::2] == pytest.approx(edges)
        assert line.get_ydata()[1:-1:2] == pytest.approx(heights)


@pytest.mark.parametrize("kind", ["box", "violin"])
def test_a_box_spans_the_quartiles_and_marks_the_mean(ax, kind):
    vv.plot_comparison(vv.compare([1, 2, 3, 4, 10], [2, 4, 6, 8, 10]), kind=kind, ax=ax)
    assert [(box.get_x(), box.get_x() + box.get_width()) for box in ax.patches] == [(2, 4), (4, 8)]
    assert [line.get_xdata()[0] for line in ax.lines if line.get_marker() == "D"] == [4, 6]


@pytest.mark.parametrize(
    ("kind", "points"),
    [
        ("ecdf", [[1, 0], [1, 0.25], [2, 0.75], [6, 1]]),
        ("qq", [[3, 1], [4, 2], [5, 2], [7, 6]]),
        ("path", [[0, 2], [1, 6], [2, 1], [3, 2]]),
    ],
)
def test_the_models_line_goes_through_the_points_worked_by_hand(ax, kind, points):
    vv.plot_comparison(vv.compare([2, 6, 1, 2], [7, 3, 5, 4]), kind=kind, ax=ax)
    assert ax.lines[0].get_xydata().tolist() == points


def test_playback_marks_the_moment_and_each_sides_latest_value(ax):
    assert vv.plot_playback(vv.compare([1, 4, 2, 6], [2, 3, 5, 7]), 0.5, ax=ax) is ax
    now, model, reference = ax.lines[-3:]
    assert list(now.get_xdata()) == [1.5, 1.5]
    assert [line.get_xydata()[0].tolist() for line in (model, reference)] == [[1.5, 4], [1.5, 3]]


def test_the_reference_is_marked_on_a_histogram_of_unit_area(ax):
    result = vv.reference_distribution(range(500), [300, 420], rng=0)
    assert vv.plot_reference_distribution(result, ax=ax) is ax
    outline, observed, _ = ax.lines
    assert np.trapezoid(outline.get_ydata(), outline.get_xdata()) == pytest.approx(1)
    assert list(observed.get_xdata()) == [360, 360]


def test_the_shaded_tail_holds_the_ties_as_the_tail_probability_does():
    counts = np.random.default_rng(0).poisson(2, 3000)
    r = vv.reference_distribution(
        counts, [2] * 15, statistic="median", alternative="greater", rng=0
    )
    x, y = (
        vv.plot_reference_distribution(r, ax=Figure().add_subplot())
        .artists[3]
        ._path.vertices[:-1]
        .T
    )
    assert np.trapezoid(y, x) == pytest.approx(np.mean(r.values >= 2))


def test_behavior_draws_and_states_each_sides_least_squares_line(ax):
    rng = np.random.default_rng(0)
    sides = [pd.DataFrame(rng.normal(size=(30, 2)) @ [[1, k], [0, 1]]) for k in (2, -3)]
    result = vv.behavior(*sides, x=(0, "mean"), y=(1, "mean"))
    vv.plot_behavior(result, ax=ax)
    for side, trend in zip(sides, ax.lines[1::2], strict=True):
        fit = np.polyfit(side[0], side[1], 1)
        assert trend.get_ydata() == pytest.approx(np.polyval(fit, trend.get_xdata()))
        assert f"{abs(fit[0]):.2f}" in str(result)


def test_both_tails_are_shaded_and_together_hold_the_p_value(ax):
    result = vv.reference_distribution(range(500), [350, 420], rng=0)
    vv.plot_reference_distribution(result, ax=ax)
    areas = [np.trapezoid(*tail._path.vertices.T[::-1]) for tail in ax.artists[2:4]]
    assert areas == pytest.approx([result.pvalue / 2] * 2, abs=0.015)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("n", [10, 39, 100])
def test_a_difference_is_found_exactly_outside_the_band(alternative, n):
    for value in (-1, 0, 0.5, 1, 3, 4, n - 5, n - 4, n - 2, n - 1, n):
        result = vv.reference_distribution(
            np.arange(n), [value], sampling="batches", alternative=alternative
        )
        low, high = usual_band(result)
        assert (not low <= value <= high) == (result.pvalue <= 0.05)
        assert str(result).startswith("Difference found") == (result.pvalue <= 0.05)
