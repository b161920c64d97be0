import pytest
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.plots import theme


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_a_plot_of_plain_numbers_names_the_functions_to_call_first():
    with pytest.raises(vv.InputError, match=r"vv\.sensitivity_analysis, .* given a list"):
        vv.plot_experiment([1, 2, 3])


def test_each_effect_is_drawn_in_its_own_row_and_marked_by_its_sign(ax):
    result = vv.sensitivity_analysis(
        lambda rng, a, b: 3 * a - b + rng.normal(),
        {"a": (0, 2), "b": (0, 2)},
        expected={"a": "+", "b": "+"},
        rng=0,
    )
    assert vv.plot_experiment(result, ax=ax) is ax
    points = {line.get_color(): line.get_xydata()[0] for line in ax.lines[::-1]}
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b", "a × b"]
    assert points[theme.MODEL] == pytest.approx([6, 0])
    assert points[theme.FAILED] == pytest.approx([-2, 1])
    assert theme.PASSED not in points


def test_a_sweep_follows_the_model(ax):
    vv.plot_experiment(vv.sweep(lambda rng, a: a**2, {"a": (0, 4)}, factor="a", n_points=3), ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [2, 4], [4, 16]]


def test_extremes_show_the_share_of_crashes_at_each_setting(ax):
    result = vv.extreme_conditions(lambda rng, n, m: m / n, {"n": (0, 5), "m": (1, 2)})
    vv.plot_experiment(result, ax=ax)
    names = [label.get_text() for label in ax.get_yticklabels()]
    shares = dict(zip(names, ax.containers[1].datavalues, strict=True))
    assert shares == {"n = 0": 1, "n = 5": 0, "m = 1": 0.5, "m = 2": 0.5}


def test_risk_marks_the_outer_points_of_a_uniform_output(ax):
    vv.plot_experiment(vv.risk_analysis(lambda rng, a: 2 * a, {"a": (0.0, 1.0)}, rng=0), ax=ax)
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([0.1, 1.9], abs=0.02)
    assert ax.patches[0].get_data().values == pytest.approx(0.5, abs=0.06)
