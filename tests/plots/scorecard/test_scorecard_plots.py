import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL
from vvwidgets.core.results import workings
from vvwidgets.plots.chart import render
from vvwidgets.plots.scorecard.rows import scorecard_chart
from vvwidgets.plots.scorecard.strip import strip_of


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def log(seed, shift=0.0):
    rng = np.random.default_rng(seed)
    hours = rng.choice([8, 9, 10, 12], 2000)
    waits = rng.exponential(hours - 6) + shift
    days = rng.integers(20, size=2000)
    return pd.DataFrame({"day": days, "hour": hours, "wait": waits, "size": rng.normal(size=2000)})


MODEL, REAL = log(0, 1), log(1)


def card_of(*checks):
    return vv.validate(MODEL, REAL, checks, run="day")


def test_the_picture_alone_gives_each_outcome():
    ranges = [(-5, 5), (-0.1, 0.1), (-1, 1), (None, 5), (None, 0), (0, None), (3, None), (50, 60)]
    checks = [vv.Check(str(r), "wait", lower=r[0], upper=r[1]) for r in ranges]
    card = card_of(*checks)
    rows = workings(card).rows
    assert len({row.outcome for row in rows}) == 3
    for row in rows:
        (start, end), (left, right) = strip_of(row).interval, strip_of(row).band
        is_inside, is_outside = left <= start and end <= right, end < left or right < start
        assert (is_inside, is_outside) == (row.outcome == "passed", row.outcome == "failed")
    assert [strip_of(rows[at]).arrows for at in (0, 1, -1)] == [(), (1,), (0,)]
    written = [text.get_text() for text in vv.plot_scorecard(card).texts]
    assert written[-len(rows) :] == [row.finding for row in rows]


def test_the_range_of_a_score_ends_at_its_best_value():
    card = vv.validate(REAL * 1.01, REAL, [vv.Check("a", "wait", statistic="nse", lower=0.5)])
    strip = strip_of(workings(card).rows[0])
    assert strip.band[0] < strip.point == pytest.approx(strip.band[1], abs=0.01)
    assert np.isnan(strip.zero)


def test_long_labels_leave_a_profile_its_height():
    sides = [
        side.assign(ward="A very long name " * 4 + side.day.astype(str)) for side in (MODEL, REAL)
    ]
    ax = vv.plot_scorecard(vv.validate(*sides, [vv.Check("a", "wait", by="ward")]), check="a")
    ax.figure.draw_without_rendering()
    assert ax.get_position().height > 0.6


@pytest.mark.parametrize("scale", [1e-8, 1e9])
def test_a_row_has_its_own_scale(scale):
    sides = [side.assign(wait=side.wait * scale) for side in (MODEL, REAL)]
    card = vv.validate(*sides, [vv.Check("a", "wait", upper=4 * scale)], run="day")
    strip = strip_of(workings(card).rows[0])
    share = (strip.point - strip.zero) / (strip.band[1] - strip.zero)
    assert share == pytest.approx((MODEL.wait.mean() - REAL.wait.mean()) / 4)
    assert strip.band[0] == 0


def test_a_profile_has_the_means_the_spread_of_the_runs_and_a_gap():
    ax = vv.plot_scorecard(card_of(vv.Check("a", "wait", by="hour")), check="a")
    bars, means = (line.get_ydata() for line in ax.lines[:2])
    expected = MODEL.groupby("hour").wait.mean().reindex(range(8, 13))
    np.testing.assert_allclose(means, expected)
    days = MODEL[MODEL.hour == 8].groupby("day").wait.mean()
    np.testing.assert_allclose(bars[:2], days.quantile([0.1, 0.9]))


def test_the_histograms_hold_every_row():
    axes = vv.plot_scorecard(card_of(vv.Check("a", "wait", by="hour")), view="distributions")
    assert len(axes) == 4
    edges, heights = axes[0].lines[0].get_data()
    assert heights[:-1].sum() == pytest.approx(100)
    assert heights[0] == pytest.approx(100 * (MODEL[MODEL.hour == 8].wait < edges[1]).mean())


def test_the_matrix_has_a_point_for_each_run():
    axes = vv.plot_scorecard(card_of(vv.Check("a", "wait"), vv.Check("b", "size")), view="behavior")
    expected = REAL.groupby("day")[["wait", "size"]].mean()
    np.testing.assert_allclose(axes[1, 0].collections[1].get_offsets(), expected)


def test_awkward_labels_and_a_condition_on_one_side_are_drawn():
    model = MODEL.assign(**{AWKWARD_LABEL: MODEL.hour.map({8: AWKWARD_LABEL}).fillna("x")})
    check = vv.Check(AWKWARD_LABEL, "wait", by=AWKWARD_LABEL, lower=-9, upper=9, percent=True)
    card = vv.validate(model, REAL.assign(**{AWKWARD_LABEL: "x"}), [check], run="day")
    figures = [scorecard_chart(card).figure(card)]
    figures += [
        np.ravel(vv.plot_scorecard(card, view=v))[0].figure for v in ("profile", "distributions")
    ]
    assert all(b"<script>" not in render(figure, "svg") for figure in figures)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"check": "Wiat"}, "no check 'Wiat'"), ({"view": "profile"}, "no conditions")],
)
def test_what_cannot_be_drawn_is_named(options, cause):
    with pytest.raises(vv.InputError, match=cause):
        vv.plot_scorecard(card_of(vv.Check("Wait", "wait")), **options)
