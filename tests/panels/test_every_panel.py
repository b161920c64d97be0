"""The panel rules, tried on each panel's example with each of its controls."""

import ipywidgets as widgets
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User, run_code
from vvwidgets.core.results import sentence_of
from vvwidgets.panels.compatibility import open_widgets

NAMES = [name for name in vv.__all__ if name.endswith("Panel")]


def pages(panel):
    for step in range(len(panel._steps._steps) if panel.has_trait("step") else 1):
        if panel.has_trait("step"):
            panel.step = step
        yield step


def outcomes_in_frame(panel):
    """AccuracyPanel writes them beside its axes, so a new outcome needs a new frame."""
    return getattr(panel._chart()[0], "outcomes", ()) if isinstance(panel, vv.AccuracyPanel) else ()


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_on_an_example_that_its_code_reproduces_and_closes_whole(name):
    n_widgets = len(open_widgets)
    panel = getattr(vv, name)()
    assert User(panel).error == ""
    assert panel._is_example or not (panel._gives_evidence and panel._sides_to_load())
    pd.testing.assert_frame_equal(run_code(panel).to_frame(), panel.result.to_frame())
    assert "data:image/png" in panel._describe()[0]
    panel.close()
    assert len(open_widgets) == n_widgets


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if getattr(vv, name)._gives_evidence])
def test_its_evidence_from_each_page_opens_again(
    name, opened, without_layout, tmp_path, monkeypatch
):
    panel, study = opened(getattr(vv, name)()), vv.Study()
    monkeypatch.setattr(panel, "_still_figure", lambda: None)  # Slow, and tested above.
    if name == "TuringPanel":
        for label in ["Real"] * panel.n_cards + ["Reveal"]:
            User(panel).click(label)
    for _ in pages(panel):
        study.add(panel, element="Wait")
    study.save(tmp_path / "study.json")
    for entry in vv.Study.load(tmp_path / "study.json").evidence:
        assert sentence_of(entry.result) == entry.summary


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_its_sliders_move_the_marks_and_leave_the_axes_alone(name, opened, without_layout):
    user = User(opened(getattr(vv, name)()))
    for _ in pages(user.panel):
        assert (user.error, bool(user.text)) == ("", True)
        for slider in [w for w in user.visible() if isinstance(w, widgets.IntSlider)]:
            start, seen = slider.value, set()
            for position in (slider.min, slider.max, start):
                frame, outcomes = user.frame, outcomes_in_frame(user.panel)
                slider.value = position
                assert user.error == "", slider.description
                if outcomes == outcomes_in_frame(user.panel):
                    assert user.frame == frame, slider.description
                seen.add(user.marks + user.text)
            assert len(seen) > 1, slider.description


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_no_choice_crashes_it(name, opened, without_layout):
    user, tried = User(opened(getattr(vv, name)())), set()
    for _ in pages(user.panel):
        for box in [
            w for w in user.visible() if isinstance(w, widgets.Dropdown) and w not in tried
        ]:
            tried.add(box)
            start = box.index
            for index in [*range(min(len(box.options), 7)), start]:
                box.index = index
                # Only an InputError is shown without the name of its class.
                assert "Error: " not in user.error, (box.description, box.label)
            assert user.error == ""
