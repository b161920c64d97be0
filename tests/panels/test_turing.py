import re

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
    assert "Export…" not in [getattr(w, "description", "") for w in user.visible()]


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
