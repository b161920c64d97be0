import gc
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import nbformat
import pytest
from matplotlib.figure import Figure
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.panels.compatibility import open_widgets


def census():
    gc.collect()
    figures = sum(isinstance(item, Figure) for item in gc.get_objects())
    return len(open_widgets), figures, threading.active_count()


@pytest.mark.slow
def test_a_thousand_updates_leak_nothing_and_closing_releases_all():
    n_widgets, settings = len(open_widgets), matplotlib.rcParams.copy()
    panel = vv.IntervalPanel()
    panel.step = 3
    before, artists = census(), len(panel._live.layers._ax.get_children())
    for update in range(1000):
        panel.beta = 0.1 + update / 2000
    assert all(now <= then for now, then in zip(census(), before, strict=True))
    assert len(panel._live.layers._ax.get_children()) == artists
    panel.close()
    assert len(open_widgets) == n_widgets
    assert matplotlib.rcParams == settings


@pytest.mark.slow
def test_updates_from_several_threads_end_in_the_right_picture(opened):
    busy, calm = (User(opened(vv.IntervalPanel())) for _ in range(2))
    busy.panel.step = calm.panel.step = 3
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: setattr(busy.panel, "beta", k / 100), range(1, 80)))
    calm.panel.beta = busy.panel.beta
    assert (busy.marks, busy.error) == (calm.marks, "")


def test_two_panels_share_no_svg_id_and_no_style(opened):
    panels = [opened(vv.IntervalPanel()) for _ in range(2)]
    for panel in panels:
        panel.step = 5
    layers = [panel._live.drawing["marks"] for panel in panels]
    ids = re.findall(r' id="([^"]+)"', "".join(layers))
    assert len(ids) == len(set(ids)) > 0
    assert "<style" not in layers[0]


def test_the_frame_ignores_a_users_tight_bounding_box(opened):
    user = User(opened(vv.IntervalPanel()))
    with matplotlib.rc_context({"savefig.bbox": "tight"}):
        user.panel.step = 3
    assert re.search(r'viewBox="[^"]+"', user.marks)[0].encode() in user.frame


@pytest.mark.slow
def test_nbconvert_shows_the_figure_and_the_latest_verdict():
    cells = ["import vvwidgets as vv\npanel = vv.IntervalPanel()\npanel", "panel.lower = -1"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    ExecutePreprocessor(store_widget_state=False).preprocess(notebook)
    page, _ = HTMLExporter().from_notebook_node(notebook)
    assert "data:image/png;base64" in page
    assert "Passed: close enough" in page
    assert "Inconclusive:" not in page


def test_marks_that_have_not_changed_are_not_sent_again(opened):
    panel, sent = opened(vv.IntervalPanel()), []
    panel.step = 5
    panel._live.observe(sent.append, "drawing")
    panel.measure = "Another name"
    assert not sent


def test_evidence_with_no_element_typed_is_filed_under_the_measure():
    panel = vv.IntervalPanel([1, 2, 4], [2, 3, 5], lower=-9, upper=9, measure="Mean wait")
    panel.study = vv.Study()
    User(panel).click("Add to the study")
    assert [entry.element for entry in panel.study.evidence] == ["Mean wait"]
