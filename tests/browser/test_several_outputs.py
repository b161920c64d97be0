from playwright.sync_api import expect


def test_accuracy(show):
    notebook = show("p = vv.AccuracyPanel()\np")
    notebook.type("Range", "-4 to -3")
    notebook.expect("For mean_delay")
    notebook.click("Next")
    notebook.expect("Judge each interval")
    with notebook.redrawing():
        notebook.drag("Confidence", -100)
    notebook.click("3 Joint region")
    notebook.expect("The clearest gap")
    with notebook.redrawing():
        notebook.choose("Z", "longest_delay")
    assert notebook.python(value="p.confidence < 0.9, len(p.axes)") == "(True, 3)"


def test_domain(show):
    notebook = show("vv.DomainPanel(condition='month')")
    notebook.click("Click a cell, or choose one")
    notebook.choose("at", "9")
    notebook.expect("For mean_delay at month 9")
    notebook.click("Open the cell")
    notebook.expect("Passed: close enough")


def test_trace(show):
    notebook = show("p = vv.TracePanel()\np")
    notebook.choose("Test", "Older regression of model on real")
    notebook.expect("rejects valid models far too often")
    notebook.choose("Display", "Ratio of the spectra")
    expect(notebook.handle("Lags")).to_have_attribute("aria-valuenow", "7.0")
    notebook.handle("Lags").press("ArrowRight")
    notebook.expect("Of 7 frequencies")


def test_techniques(show):
    notebook = show("p = vv.TechniquePanel()\np")
    notebook.choose("Technique", "Multivariate analysis of variance")
    notebook.click("More options")
    notebook.choose("Form", "On ranks")
    notebook.click("Details")
    notebook.expect("2 data sets, ranks")
    assert notebook.python(value="p.result.technique") == "'manova'"
