from playwright.sync_api import expect


def test_turing(show):
    notebook = show("p = vv.TuringPanel(n_cards=4)\np")
    for card, source in enumerate(
        notebook.python(value="' '.join(p.result.key)").strip("'").split(), 1
    ):
        notebook.expect(f"Card {card} of 4")
        notebook.click(source.capitalize())
    notebook.click("Reveal")
    notebook.expect("4 of 4 answers were right")


def test_sensitivity(show):
    notebook = show("vv.SensitivityPanel(lambda rng, a: 1 / a, {'a': (0, 4)})")
    notebook.click("Extremes")
    notebook.click("Run 2 times")
    notebook.expect("went wrong at 1 of 2 corners")
    notebook.click("Details")
    notebook.expect("Crashed. ZeroDivisionError")


def test_inputs(show):
    notebook = show("vv.InputPanel()")
    with notebook.redrawing():
        notebook.choose("Display", "Q-Q plot")
    notebook.click("Check")
    notebook.expect("a factor of 60")


def test_theory(show):
    notebook = show("p = vv.TheoryPanel()\np")
    with notebook.redrawing():
        notebook.drag("Warm-up", 300)
    expect(notebook.field("Warm-up, exact value")).not_to_have_value("0")
    assert notebook.python(value="p.result.bias > -0.3") == "True"


def test_playback_plays_and_pauses(show):
    notebook = show("p = vv.PlaybackPanel()\np")
    play = notebook.panel.locator(".widget-play button").first
    play.click()
    for _ in range(3):
        with notebook.redrawing():
            pass
    play.click()
    notebook.page.wait_for_timeout(600)
    paused = notebook.python(value="p.position")
    notebook.page.wait_for_timeout(400)
    assert float(notebook.python(value="p.position")) == float(paused) > 0.25
