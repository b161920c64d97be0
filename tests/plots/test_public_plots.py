import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.plots import style

MODEL, SYSTEM = np.random.default_rng(0).gamma(9, size=(2, 200, 2))
ONE = MODEL[:, 0], SYSTEM[:, 0]


def example(name):
    panel = getattr(vv, name)()
    result = panel.result
    panel.close()
    return result


def judged():
    deck = vv.turing_deck(*ONE)
    return vv.turing_test(deck.key, deck.key)


RESULTS = {
    "plot_acceptance_region": lambda: example("IntervalPanel"),
    "plot_behavior": lambda: example("BehaviorPanel"),
    "plot_comparison": lambda: vv.compare(*ONE),
    "plot_correlogram": lambda: vv.batch_means(MODEL[:, 0]),
    "plot_coverage": lambda: example("CoveragePanel"),
    "plot_domain": lambda: example("DomainPanel"),
    "plot_experiment": lambda: example("SensitivityPanel"),
    "plot_inputs": lambda: example("InputPanel"),
    "plot_joint_region": lambda: vv.joint_region(MODEL, SYSTEM),
    "plot_playback": lambda: vv.compare(*ONE),
    "plot_precision": lambda: vv.required_replications(MODEL[:, 0], precision=0.2),
    "plot_queue_exercise": lambda: example("TheoryPanel"),
    "plot_range_of_accuracy": lambda: example("AccuracyPanel"),
    "plot_reference_distribution": lambda: example("ReferencePanel"),
    "plot_repetition": lambda: example("RepeatPanel"),
    "plot_risk_curves": lambda: example("IntervalPanel"),
    "plot_samples": lambda: example("IntervalPanel"),
    "plot_spectra": lambda: vv.compare_spectra(*ONE),
    "plot_technique": lambda: example("TechniquePanel"),
    "plot_trace": lambda: vv.trace_test(*ONE),
    "plot_trade_off": lambda: example("AccuracyPanel"),
    "plot_turing_card": lambda: vv.turing_deck(*ONE),
    "plot_turing_test": judged,
    "plot_warm_up": lambda: vv.warm_up(MODEL[:, 0]),
}
ARGUMENTS = {"plot_playback": [0.5], "plot_trade_off": [500], "plot_turing_card": [1]}


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255


@pytest.mark.parametrize("name", [name for name in vv.__all__ if name.startswith("plot_")])
def test_each_plot_draws_visible_marks_on_the_given_axes(name):
    ax = Figure().add_subplot()
    assert getattr(vv, name)(RESULTS[name](), *ARGUMENTS.get(name, ()), ax=ax) is ax
    drawn = pixels(ax.figure)
    for mark in (*ax.lines, *ax.artists, *ax.collections, *ax.patches):
        mark.remove()
    assert (drawn != pixels(ax.figure)).any()


def test_the_map_puts_each_verdict_in_its_own_cell():
    real = pd.DataFrame({"shift": list("aaabbb"), "wait": [1.0, 1.2, 1.1, 2.0, 2.1, 2.2]})
    model = real.assign(wait=[1.1, 1.2, 1.0, 5.0, 5.2, 5.1])
    result = vv.validity_domain(model, real, condition="shift", lower=-1, upper=1)
    ax = vv.plot_domain(result, ax=Figure().add_subplot())
    image = pixels(ax.figure)
    for column, expected in enumerate((style.GOOD, style.BAD)):
        x, y = ax.transData.transform((column, 0)).astype(int)
        around = image[y - 8 : y + 8, x - 8 : x + 8].reshape(-1, 3)
        assert around[around.sum(axis=1).argmin()] == pytest.approx(to_rgb(expected), abs=0.02)


def test_the_shaded_tail_holds_the_ties_as_the_tail_probability_does():
    counts = np.random.default_rng(0).poisson(2, 3000)
    r = vv.reference_distribution(
        counts, [2] * 15, statistic="median", alternative="greater", rng=0
    )
    x, y = (
        vv.plot_reference_distribution(r, ax=Figure().add_subplot())
        .artists[1]
        ._path.vertices[:-1]
        .T
    )
    assert np.trapezoid(y, x) == pytest.approx(np.mean(r.values >= 2))


def test_long_names_that_differ_at_the_end_stay_apart():
    names = ["Mean waiting time in theatre", "Mean waiting time in therapy"]
    sides = (
        pd.DataFrame(side, columns=names)
        for side in np.random.default_rng(0).normal(size=(2, 9, 2))
    )
    ax = vv.plot_range_of_accuracy(vv.range_of_accuracy(*sides), ax=Figure().add_subplot())
    assert [label.get_text()[-7:] for label in ax.get_yticklabels()] == ["theatre", "therapy"]
