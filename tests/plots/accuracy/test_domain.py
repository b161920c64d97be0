import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.plots import theme


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255


def test_the_map_puts_each_verdict_in_its_own_cell():
    real = pd.DataFrame({"shift": list("aaabbb"), "wait": [1.0, 1.2, 1.1, 2.0, 2.1, 2.2]})
    model = real.assign(wait=[1.1, 1.2, 1.0, 5.0, 5.2, 5.1])
    result = vv.validity_domain(model, real, condition="shift", lower=-1, upper=1)
    ax = vv.plot_domain(result, ax=Figure().add_subplot())
    image = pixels(ax.figure)
    for column, expected in enumerate((theme.PASSED, theme.FAILED)):
        x, y = ax.transData.transform((column, -0.17)).astype(int)
        around = image[y - 8 : y + 8, x - 8 : x + 8].reshape(-1, 3)
        assert around[around.sum(axis=1).argmin()] == pytest.approx(to_rgb(expected), abs=0.02)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "b"]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["wait"]


def test_plot_domain_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.validity_domain.* given a list"):
        vv.plot_domain([1, 2])
