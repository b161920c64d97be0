import weakref

import ipywidgets as widgets
import pytest

import vvwidgets as vv
from tests.helpers import User
from tests.panels.test_every_panel import NAMES, pages
from vvwidgets.panels.compatibility import open_widgets
from vvwidgets.panels.reruns import release_unheld


@pytest.mark.slow
@pytest.mark.parametrize("name", [*NAMES, "Workbench"])
def test_a_panel_that_nothing_holds_is_released_whole(name, without_layout):
    before = set(open_widgets)
    outputs = {1: getattr(vv, name)()}
    panel = weakref.ref(outputs[1])
    release_unheld([weakref.ref(outputs[1]._tenancy)], [(outputs, 1)])
    assert panel() is None
    assert set(open_widgets) <= before


@pytest.mark.parametrize("open_on", [lambda study: vv.Workbench(study=study), vv.CoveragePanel])
def test_a_study_does_not_hold_the_panels_that_follow_it(open_on, without_layout):
    study = vv.Study()
    tenancy = weakref.ref(open_on(study)._tenancy)
    release_unheld([tenancy])
    assert tenancy() is None
    study.add(vv.interval_test([1, 2, 3], [1, 2, 4], lower=-5, upper=5), element="Wait")


@pytest.mark.slow
def test_a_workbench_is_released_with_the_pages_that_were_opened(without_layout):
    before, user = set(open_widgets), User(vv.Workbench())
    user.click("Try the example")
    for step in range(7):
        user.panel.step = step
        if any(getattr(w, "description", "") == "Question" for w in user.visible()):
            user.set("Question", "Is the mean close enough?")
            user.set("Question", "How do I batch a long run?")
    tenancy = weakref.ref(user.panel._tenancy)
    del user
    release_unheld([tenancy])
    assert tenancy() is None
    assert set(open_widgets) <= before


def test_a_panel_in_a_box_of_the_user_s_keeps_working(opened, without_layout):
    box = widgets.VBox([vv.IntervalPanel(step=0)])
    before, outputs = set(open_widgets), {1: box.children[0]}
    release_unheld([weakref.ref(box.children[0]._tenancy)], [(outputs, 1)])
    panel = opened(box.children[0])
    assert (set(open_widgets), outputs) == (before, {1: panel})
    update = {"method": "custom", "content": {"event": "click"}}
    User(panel).find("Next").comm._msg_callback({"content": {"data": update}, "buffers": []})
    assert panel.step == 1
    box.close()


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_panel_works_with_plain_figures(name, opened, without_layout, monkeypatch):
    monkeypatch.setenv("VVWIDGETS_PLAIN_FIGURES", "1")
    before = set(open_widgets)
    user = User(opened(getattr(vv, name)()))
    user.panel._ipython_display_()
    for _ in pages(user.panel):
        for slider in [w for w in user.visible() if isinstance(w, widgets.IntSlider)][:1]:
            slider.value += 1
        assert user.error == ""
    assert 'role="img" aria-label="Chart. ' in user.panel._live.children[1].value
    modules = {open_widgets[key]._model_module for key in set(open_widgets) - before}
    assert all(module.startswith("@jupyter-widgets/") for module in modules)
