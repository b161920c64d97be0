import numpy as np
import pytest
from matplotlib.figure import Figure

import vvwidgets as vv

MODEL, SYSTEM = np.random.default_rng(0).normal(size=(2, 30, 2))


def drawn(technique, model, system):
    result = vv.apply_technique(model, system, technique=technique)
    return vv.plot_technique(result, ax=Figure().add_subplot())


def test_a_test_of_fit_draws_each_sides_distribution_function():
    sides = MODEL[:, 0], SYSTEM[:, 0]
    for line, side in zip(drawn("kolmogorov-smirnov", *sides).lines, sides, strict=True):
        x, y = line.get_data()
        assert x[1:].tolist() == sorted(side)
        assert y == pytest.approx(np.arange(31) / 30)


def test_hotellings_test_draws_its_region_around_the_difference():
    centre = drawn("hotelling", MODEL, SYSTEM).lines[0].get_xydata()[0]
    assert centre == pytest.approx(MODEL.mean(axis=0) - SYSTEM.mean(axis=0))


def test_plot_technique_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.apply_technique.* given a list"):
        vv.plot_technique([1, 2])
