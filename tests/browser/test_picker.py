from playwright.sync_api import expect


def test_two_uploads_paired_on_the_date_give_a_verdict(show, river):
    notebook = show("vv.IntervalPanel(step=0)")
    notebook.type("L, lowest acceptable D", "-5")
    notebook.type("U, highest acceptable D", "5")
    notebook.click("2 Samples")
    notebook.expect("Step 2. ")
    notebook.load(*river[:2])
    notebook.choose("Pair the rows", "On a key, such as the date")
    notebook.field("One mean for each").first.select_option("year")
    notebook.expect("Took 10 means")
    tall = notebook.page.viewport_size
    notebook.page.set_viewport_size({"width": tall["width"], "height": 500})
    notebook.click("Use the loaded data")
    expect(notebook.button("5 Test")).to_be_in_viewport()
    notebook.page.set_viewport_size(tall)
    notebook.click("5 Test")
    notebook.expect(f"T = −{-river[2]:.3f}")


def test_one_upload_gives_each_side_its_own_column(show, tmp_path):
    (path := tmp_path / "both.csv").write_text(
        "obs,pred\n1.5,2.5\n3.5,4.1\n2.5,2.9\n", encoding="utf-8"
    )
    notebook = show("vv.ComparisonPanel()")
    notebook.load(path)
    notebook.field("From").last.select_option(label="The model’s file")
    notebook.expect("“pred” as the model and “obs” as the reference")
    notebook.field("Column").last.select_option(label="pred")
    notebook.expect("compared with themselves")
