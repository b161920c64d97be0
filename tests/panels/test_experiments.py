import vvwidgets as vv
from tests.helpers import User, run_code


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


def test_each_output_keeps_its_expected_signs(opened):
    def run(rng, a):
        return {"wait": a, "cost": -a}

    user = User(opened(vv.SensitivityPanel(run, {"a": (0, 2)}, expected={"a": "-"})))
    user.panel.run()
    user.set("Output", "cost")
    assert "No sign was expected" in user.text
    user.set("Output", "wait")
    assert "Failed: a sign is wrong" in user.text
