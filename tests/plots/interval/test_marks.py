"""Where the marks are, against SciPy and arithmetic."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv
from vvwidgets.plots.interval.risks import RiskChart

MODEL, REAL = [4.0, 5.0, 9.0], [1.0, 3.0, 5.0]
RESULT = vv.interval_test(MODEL, REAL, lower=-6, upper=8, beta=0.2)
ERROR = np.sqrt((7 + 4) / 3)
LOW, HIGH = stats.nct.ppf(0.8, 4, -6 / ERROR), stats.nct.ppf(0.2, 4, 8 / ERROR)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def passes(d):
    return stats.nct.cdf(HIGH, 4, d / ERROR) - stats.nct.cdf(LOW, 4, d / ERROR)


@pytest.mark.parametrize("plot", [vv.plot_risk_curves, vv.plot_acceptance_region, vv.plot_samples])
def test_the_wrong_thing_is_refused(plot):
    with pytest.raises(vv.InputError, match=r"vv\.interval_test, but was given a list"):
        plot([1, 2, 3])


def test_a_wrong_comparison_and_a_projection_without_an_estimate_are_refused():
    with pytest.raises(vv.InputError, match="given a float"):
        vv.plot_risk_curves(RESULT, compare=[0.1])
    with pytest.raises(vv.InputError, match="a projection has none"):
        vv.plot_acceptance_region(RESULT.with_sample_sizes(model=9))


def test_the_risk_curves_are_those_of_the_noncentral_t(ax):
    builder, user = (line.get_xydata() for line in vv.plot_risk_curves(RESULT, ax=ax).lines)
    assert builder[[0, -1], 0].tolist() == [-6, 8]
    assert builder[:, 1] == pytest.approx(1 - passes(builder[:, 0]), abs=1e-6)
    # SciPy's noncentral t fails far out in the tails.
    d, risk = user[np.abs(user[:, 0]) < 10].T
    assert ((d <= -6).sum() > 3, (d >= 8).sum() > 3, ((d > -6) & (d < 8)).sum()) == (True, True, 0)
    assert risk == pytest.approx(passes(d), abs=1e-6)


def test_the_range_the_region_and_the_estimate_are_in_place(ax):
    vv.plot_acceptance_region(RESULT, ax=ax)
    assert ax.artists[0]._path.vertices[:2, 0].tolist() == [-6, 8]
    region, _, estimate = (line.get_xdata() for line in ax.lines)
    assert region == pytest.approx([LOW * ERROR, HIGH * ERROR])
    assert np.mean(estimate) == pytest.approx(3)


@pytest.mark.parametrize("options", [{}, {"beta": 0.4}, {"beta": (0.01, 0.3)}, {"looks": 3}])
def test_the_bar_against_the_range_gives_the_outcome(options, ax):
    sides, seen = (vv.Summary(n=n, mean=0, variance=1) for n in (12, 8)), set()
    model, reference = sides
    for lower in np.arange(-5.95, 2, 0.4):
        result = vv.interval_test(model, reference, lower=lower, upper=lower + 4, **options)
        low, high = vv.plot_acceptance_region(result, ax=ax).lines[-2].get_xdata()
        is_inside, is_outside = lower <= low and high <= lower + 4, high < lower or low > lower + 4
        read = "passed" if is_inside else "failed" if is_outside else "inconclusive"
        assert read == result.outcome
        seen.add(read)
    assert len(seen) == 3


def test_each_side_has_its_row_of_observations_and_its_spread(ax):
    vv.plot_samples(RESULT, ax=ax)
    rows = {label.get_text(): label.get_position()[1] for label in ax.get_yticklabels()}
    for name, marker, values in (("Model", "o", MODEL), ("Reference", "s", REAL)):
        (points,) = (line for line in ax.lines if line.get_marker() == marker)
        assert list(points.get_xdata()) == values
        assert set(np.round(points.get_ydata())) == {rows[name]}
    bars = np.array([bar[2][0].get_segments()[0][:, 0] for bar in ax.containers])
    assert bars == pytest.approx(np.array([[6 - 7**0.5, 6 + 7**0.5], [1, 5]]))


@pytest.mark.parametrize("limit", [0.75, 1.5, 1.8])
@pytest.mark.parametrize("inches", [5, 8])
def test_no_label_is_cut_off_at_the_edge(limit, inches):
    sides = vv.Summary(n=25, mean=7.1, variance=2.8), vv.Summary(n=20, mean=7.8, variance=2.7)
    result = vv.interval_test(*sides, lower=-limit, upper=limit, beta=0.2)
    ax = RiskChart((-2, 2)).plot(result, Figure((inches, 4.2)).add_subplot())
    assert "A poor model passes" in " ".join(label.get_text() for label in ax.texts)
    for label in ax.texts:
        box = label.get_window_extent()
        assert ax.bbox.x0 - 2 <= box.x0 < box.x1 <= ax.bbox.x1 + 2, label.get_text()
