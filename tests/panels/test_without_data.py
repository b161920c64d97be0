import re

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User, run_code


def everything_sent(widget):
    state = {k: v for k, v in widget.get_state().items() if k not in ("layout", "style")}
    return [state, *(everything_sent(child) for child in getattr(widget, "children", ()))]


def test_nothing_in_the_browser_depends_on_the_answers_before_the_reveal(opened):
    user, sent = User(opened(vv.TuringPanel(form="table", rng=0))), []
    for key in (user.panel.result.key, ("real",) * 6 + ("simulated",) * 6):
        object.__setattr__(user.panel.result, "key", key)
        user.click("Real")
        user.click("Printable deck")
        state = re.sub(r"vv[0-9a-f]{6}\w+", "", str(everything_sent(user.panel)))
        sent.append((state, user.panel._describe()))
        user.click("Take back")
    assert sent[0] == sent[1]
    assert "Export code and figure" not in [getattr(w, "description", "") for w in user.visible()]


def test_two_judges_then_the_reveal(opened):
    user = User(opened(vv.TuringPanel(n_cards=8, form="table")))
    key = user.panel.result.key
    for last in ("Next judge", "Reveal"):
        user.set("Reason", "<i>spiky</i>")
        for source in key:
            assert user.find("Reveal").disabled or last == "Reveal"
            user.click(source.capitalize())
        user.click(last)
    assert "16 of 16 answers were right" in user.text
    assert "<i>spiky</i>" in user.text
    assert run_code(user.panel).pvalue == pytest.approx(1 / 70)


def test_a_users_model_waits_for_the_button_and_resumes_after_an_interrupt(opened):
    calls = []

    def run(rng, a, b):
        calls.append(a)
        if len(calls) == 20:
            raise KeyboardInterrupt
        return a + b + rng.normal()

    user = User(opened(vv.SensitivityPanel(run, {"a": (0.0, 1.0), "b": (0.0, 2.0)})))
    assert not calls
    user.click("Run 50 times")
    assert "Kept 19 finished runs" in user.error
    user.click("Run 31 times")
    user.set("Raising it should", "Lower the output")
    assert (len(calls), user.panel.result.contradictions) == (51, ["a"])
    assert run_code(user.panel).to_frame().equals(user.panel.result.to_frame())
    user.set("High", "3")
    assert "Invalid" not in user.text


def test_the_input_examples_show_a_slip_and_a_poor_stream(opened):
    user = User(opened(vv.InputPanel()))
    user.click("Check")
    assert "a factor of 60 too small" in user.text
    user.set("Intended distribution", "weibull_min(0.8773, scale=0.1453)")
    assert "no clear evidence" in user.text
    user.click("Stream")
    assert run_code(user.panel).pvalue < 0.001


def test_playback_holds_each_sides_latest_value(opened):
    model = pd.DataFrame({"t": [0, 4, 10], "queue": [1, 5, 2]})
    user = User(opened(vv.PlaybackPanel(model, model[:2].assign(queue=np.array([7, 8])), time="t")))
    for position, words in (
        (0.3, "Time 3 Model 1.000 Reference 7.000"),
        (0.5, "Model 5.000 Reference –"),
    ):
        user.panel.position = position
        assert words in user.text


def test_each_output_keeps_its_expected_signs(opened):
    def run(rng, a):
        return {"wait": a, "cost": -a}

    user = User(opened(vv.SensitivityPanel(run, {"a": (0, 2)}, expected={"a": "-"})))
    user.panel.run()
    user.set("Output", "cost")
    assert "no sign was expected" in user.text
    user.set("Output", "wait")
    assert "the sign contradicts the expert for a" in user.text
