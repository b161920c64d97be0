import io

import matplotlib as mpl
import numpy as np
import pytest
import seaborn as sns
from matplotlib.figure import Figure
from PIL import Image

import vvwidgets as vv
from vvwidgets.plots.chart import render
from vvwidgets.plots.layers import Layers

STYLES = {
    "dark": "dark_background",
    "ggplot": "ggplot",
    "seaborn": {**sns.axes_style("darkgrid"), **sns.plotting_context("poster")},
    "big": {"font.size": 30},
    "tex": {"text.usetex": True},
    "saving": {"svg.fonttype": "none", "savefig.bbox": "tight", "savefig.transparent": True},
}


@pytest.fixture(scope="module")
def charts():
    panels = [
        vv.IntervalPanel(),
        vv.ComparisonPanel(),
        vv.DomainPanel(condition="load"),
        vv.CoveragePanel(),
    ]
    panels[0].step = 5
    yield [panel._live._showing for panel in panels]
    for panel in panels:
        panel.close()


def pixels(figure):
    return np.asarray(Image.open(io.BytesIO(render(figure, "png", dpi=50))), float) / 255


@pytest.fixture(scope="module")
def unstyled(charts):
    return [pixels(chart.figure(shown)) for chart, shown in charts]


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_a_style_leaves_exports_on_white_and_live_charts_whole(style, charts, unstyled):
    with mpl.style.context(STYLES[style]):
        settings = dict(mpl.rcParams)
        for (chart, shown), usual in zip(charts, unstyled, strict=True):
            styled = pixels(chart.figure(shown))
            assert styled[0, 0].tolist() == [1, 1, 1, 1]
            assert styled.mean() == pytest.approx(usual.mean(), abs=0.02)  # Paddings may differ.
            if style in ("dark", "tex", "saving"):
                assert np.abs(styled - usual).max() < 0.1
            frame, marks = Layers().render(chart, shown)
            width, height = (f"{72 * side:g}" for side in chart.size)
            assert f'viewBox="0 0 {width} {height}"'.encode() in frame
            assert b"fill: #ffffff" in frame
            # Only our own labels are left for the browser to set.
            assert marks.count("<text") == marks.count(";text-anchor:")
        assert dict(mpl.rcParams) == settings


def test_our_lines_stand_out_on_a_user_s_dark_axes_and_theirs_are_left_alone():
    result = vv.interval_test([1, 2, 3], [1, 2, 4], lower=-5, upper=5)
    with mpl.style.context("dark_background"):
        ax = Figure().add_subplot()
        (theirs,) = ax.plot([0, 1], color="#222222")
        vv.plot_risk_curves(result, ax=ax)
    ours = [line for line in ax.lines if line is not theirs]
    assert min(max(mpl.colors.to_rgb(line.get_color())) for line in ours) > 0.6
    assert (theirs.get_color(), ax.get_facecolor()) == ("#222222", (0, 0, 0, 1))
