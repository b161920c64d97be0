import vvwidgets as vv
from tests.helpers import User


def test_the_answer_waits_for_the_guess_and_then_lands_one_by_one(opened):
    user = User(opened(vv.RepeatPanel(0.75)))
    passes = int((user.panel.result.outcomes == "passed").sum())
    assert f"{passes} passed" not in user.text
    user.set("Your guess", "500")
    for landed in (2, 3):
        user.click("One more")
        assert len(user.panel.result.outcomes) == user.panel.repeats == landed
    user.click("Show all")
    assert f"{passes} passed" in user.text
    assert "500" in user.text
    user.click("Guess again")
    assert f"{passes} passed" not in user.text


def test_a_program_that_sets_repeats_sees_them(opened):
    user = User(opened(vv.RepeatPanel(0, n=200)))
    user.panel.repeats = 7
    assert "7 passed" in user.text


def test_an_impossible_guess_is_refused(opened):
    user = User(opened(vv.RepeatPanel()))
    user.set("Your guess", "2000")
    assert "Your guess" in user.error
