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
    report = download.value.path().read_text(encoding="utf-8")
    assert "River &lt;model&gt;" in report
    assert "10 years" in report


def test_evidence_is_withdrawn_and_accepted_by_mouse(show):
    notebook = show(
        "study = vv.Study('Clinic', threshold=0.2)\n"
        "model, real = np.random.default_rng(0).normal(10, 1, (2, 40))\n"
        "for shift, beta in ((5, 0.05), (0, 0.6)):\n"
        "    found = vv.interval_test(model + shift, real, lower=-1, upper=1, beta=beta)\n"
        "    study.add(found, element='Wait')\n"
        "vv.Workbench(study=study)"
    )
    notebook.click("Evidence")
    for number, verb, said in ((1, "Withdraw", "withdrew"), (2, "Accept", "accepted")):
        notebook.choose("Entry", f"{number}. Wait")
        notebook.type("Because", "The sponsor agreed.")
        notebook.click(verb)
        notebook.expect(f"The analyst {said} evidence {number}")
    notebook.expect("The evidence supports using the model")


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
