"""A term's meaning shows by pointer and by keyboard, and moves nothing."""

from playwright.sync_api import expect

SHOWN = "term => getComputedStyle(term, '::after').content"


def test_a_meaning_is_one_hover_or_key_away(show):
    notebook = show("p = vv.IntervalPanel()\np.step = 3\np")
    notebook.wait_for_fit()
    term = notebook.panel.locator("dfn", has_text="builder’s risk")
    assert term.evaluate(SHOWN) == "none"
    term.hover()
    assert "chance of failing a model" in term.evaluate(SHOWN)
    notebook.page.mouse.move(0, 0)
    term.focus()
    assert "chance of failing a model" in term.evaluate(SHOWN)

    notebook.click("Details")
    expect(notebook.field("Explain the terms")).to_be_visible()
    height = notebook.panel.bounding_box()["height"]
    notebook.field("Explain the terms").press("Space")
    expect(notebook.panel.locator("dt", has_text="Achieved risk")).to_be_visible()
    assert notebook.panel.bounding_box()["height"] == height
