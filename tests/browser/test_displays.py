def test_comparison(show):
    notebook = show(
        "p = vv.ComparisonPanel(vv.examples.airport_model(0), vv.examples.airport_system())\np"
    )
    with notebook.redrawing():
        notebook.drag("Bins", 120)
    assert int(notebook.python(value="p.bins")) > 14
    notebook.choose("Condition", "weather")
    notebook.choose("Level", "bad")
    with notebook.redrawing():
        notebook.choose("Display", "Box plots")
    assert notebook.python(value="p.level, p.kind") == "('bad', 'box')"


def test_behavior(show):
    notebook = show("p = vv.BehaviorPanel()\np")
    notebook.choose("Y measure", "Maximum")
    notebook.type("Window", "200")
    notebook.expect("the maximum of wait changes")
    notebook.click("Details")
    notebook.expect("a point for each window of 200")


def test_reference(show):
    notebook = show("p = vv.ReferencePanel()\np")
    notebook.handle("Sample size").press("ArrowLeft")
    notebook.expect("Only the first 19")
    notebook.choose("Statistic", "Variance")
    notebook.expect("The reference's variance")
    assert notebook.python(value="p.result.size") == "19"


def test_output(show):
    notebook = show("p = vv.OutputPanel()\np")
    with notebook.redrawing():
        notebook.click("Use the suggested cut")
    notebook.click("Next")
    notebook.type("Batch size, exact value", "10")
    notebook.expect("still autocorrelated")
    notebook.click("Use the suggested size")
    notebook.click("Next")
    notebook.expect("would take about")
    assert notebook.python(value="500 < p.warm_up < 1000, p.result.size > 100") == "(True, True)"
