import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.tsa.stattools import acf

import vvwidgets as vv


@pytest.fixture
def ax():
    return Figure().add_subplot()


MODEL, SYSTEM = np.random.default_rng(0).gamma(9, size=(2, 200))


@pytest.mark.parametrize(
    ("plot", "source"),
    [
        (vv.plot_trace, "trace_test"),
        (vv.plot_spectra, "compare_spectra"),
        (vv.plot_warm_up, "warm_up"),
        (vv.plot_correlogram, "batch_means"),
        (vv.plot_precision, "required_replications"),
    ],
)
def test_a_plot_of_plain_numbers_names_the_function_to_call_first(plot, source):
    with pytest.raises(vv.InputError, match=rf"result of vv\.{source}, but was given a list"):
        plot([1, 2, 3])


def test_welchs_plot_smooths_the_run_and_cuts_where_the_transient_ends(ax):
    run = [9.0] * 10 + [1.0, 2.0] * 45
    assert vv.plot_warm_up(vv.warm_up(run), window=1, ax=ax) is ax
    output, cut, smooth = ax.lines
    assert output.get_ydata() == pytest.approx(run)
    assert list(cut.get_xdata()) == [10, 10]
    assert smooth.get_ydata()[1:] == pytest.approx(np.convolve(run, np.ones(3) / 3, "valid"))


def test_the_correlogram_has_a_bar_for_each_lag_and_the_band(ax):
    assert vv.plot_correlogram(vv.batch_means(MODEL, size=2), ax=ax) is ax
    band, bars = (mark._path.vertices for mark in ax.artists)
    assert np.abs(band[:, 1]) == pytest.approx(0.196)
    assert bars[1::4, 1] == pytest.approx(acf(MODEL.reshape(-1, 2).mean(axis=1), nlags=15)[1:])


def test_precision_follows_the_t_interval(ax):
    result = vv.required_replications(vv.Summary(n=10, mean=5, variance=1), 0.2)
    assert vv.plot_precision(result, ax=ax) is ax
    curve, wanted, in_hand, needed = ax.lines
    for n, width in (line.get_xydata().T for line in (curve, in_hand, needed)):
        assert width == pytest.approx(stats.t.ppf(0.975, n - 1) / np.sqrt(n))
    assert list(wanted.get_ydata()) == [0.2, 0.2]
    assert (in_hand.get_xdata(), needed.get_xdata()) == (10, 99)


def test_the_autocorrelations_of_both_series_are_drawn(ax):
    vv.plot_spectra(vv.compare_spectra(MODEL, SYSTEM, lags=8), view="autocorrelation", ax=ax)
    for line, series in zip(ax.lines[-2:], (MODEL, SYSTEM), strict=True):
        assert line.get_ydata() == pytest.approx(acf(series, nlags=8))


def test_a_doubled_series_has_four_times_the_spectrum(ax):
    result = vv.compare_spectra(2 * SYSTEM, SYSTEM, lags=4)
    assert vv.plot_spectra(result, ax=ax) is ax
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[1 / 8, 4], [2 / 8, 4], [3 / 8, 4]]))
    model, reference = vv.plot_spectra(result, view="spectrum", ax=Figure().add_subplot()).lines
    assert model.get_ydata() == pytest.approx(4 * reference.get_ydata())


@pytest.mark.parametrize(
    ("view", "x", "y"), [("sums", MODEL + SYSTEM, MODEL - SYSTEM), ("identity", SYSTEM, MODEL)]
)
def test_a_trace_shows_the_pairs_and_their_least_squares_line(ax, view, x, y):
    assert vv.plot_trace(vv.trace_test(MODEL, SYSTEM), view=view, ax=ax) is ax
    assert ax.lines[0].get_xydata() == pytest.approx(np.c_[x, y])
    ends, fitted = ax.lines[-1].get_data()
    assert fitted == pytest.approx(np.polyval(np.polyfit(x, y, 1), ends))


def test_the_paths_of_a_test_on_logs_are_logs_and_say_so(ax):
    vv.plot_trace(vv.trace_test(MODEL, SYSTEM, log=True), view="path", ax=ax)
    assert np.exp([line.get_ydata() for line in ax.lines]) == pytest.approx(
        np.array([MODEL, SYSTEM])
    )
    assert ax.get_ylabel().endswith(", logs")
