import pytest

import vvwidgets as vv
from tests.helpers import User


def offers_scorecard(user):
    return "Open the scorecard" in [getattr(w, "description", "") for w in user.visible()]


@pytest.mark.parametrize(
    ("step", "question", "answer"),
    [(1, "Real data at hand", "No"), (1, "Purpose", "model verification"), (2, "Data sets", "One")],
)
def test_the_scorecard_is_recommended_until_it_does_not_fit(opened, step, question, answer):
    user = User(opened(vv.MethodPanel()))
    user.panel.step = step
    assert offers_scorecard(user)
    user.set(question, answer)
    assert not offers_scorecard(user)


def test_the_signpost_opens_the_scorecard_on_the_data(opened):
    user = User(opened(vv.MethodPanel(range(40), range(1, 41))))
    user.click("Open the scorecard")
    assert any(isinstance(widget, vv.ScorecardPanel) for widget in user.visible())
    assert not user.error
