def test_from_two_uploads_to_a_downloaded_report(show, river):
    notebook = show("vv.Workbench()")
    notebook.type("Title", "River <model>")
    notebook.load(*river[:2])
    notebook.field("One mean for each").first.select_option("year")
    notebook.expect("model, 10 rows; reference, 10 rows")
    notebook.click("Use the loaded data")
    notebook.field("The rows are paired, by key or by position").check()
    notebook.click("Validate")
    notebook.choose("Question", "Is the mean close enough?")
    notebook.type("L, lowest acceptable D", "-5")
    notebook.type("U, highest acceptable D", "5")
    notebook.click("5 Test")
    notebook.expect("Valid: close enough")
    notebook.click("Add to the study")
    notebook.expect("28.6% of a wanted 80%")
    notebook.click("Export")
    with notebook.page.expect_download() as download:
        notebook.page.get_by_role("link", name="report.html").click()
    report = download.value.path().read_text()
    assert "River &lt;model&gt;" in report
    assert "10 pairs" in report


def test_methods_narrow_and_open_their_panel(show):
    notebook = show("vv.MethodPanel()")
    notebook.click("Methods")
    notebook.choose("Source code at hand", "No")
    notebook.expect("42 of 75 methods")
    notebook.choose("Run", "Turing Test")
    notebook.click("Open its panel")
    notebook.expect("Real or simulated?")


def test_coverage(show):
    notebook = show("vv.CoveragePanel()")
    notebook.choose("Element", "Tests")
    notebook.choose("Goodness of fit", "passed")
    notebook.expect("Coverage is 82.7%")
