import os
import signal

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import vvwidgets as vv


class Analyst:
    """Counts each click, each choice from a menu, each box filled in and each drop of files."""

    def __init__(self, notebook):
        self.notebook, self.actions = notebook, 0

    def __getattr__(self, name):
        self.actions += 1
        return getattr(self.notebook, name)

    def drop(self, label, *paths):
        self.actions += 2  # The button, and then the files in the browser's dialog.
        with self.notebook.page.expect_file_chooser() as chooser:
            self.notebook.click(label)
        chooser.value.set_files(paths)

    def download(self, name):
        self.actions += 1
        with self.notebook.page.expect_download() as download:
            self.notebook.page.get_by_role("link", name=name).click()
        return download.value.path().read_text(encoding="utf-8")


def clinic_job(notebook, model, log, n_types=2):
    analyst = Analyst(notebook)
    analyst.drop("Choose files", log, model)
    notebook.expect(f"{model.name} is taken as the model")
    analyst.click("Confirm these guesses")
    analyst.choose("By", "patient_type")
    notebook.expect("Mean wait, booked")
    analyst.type("Acceptable range, row 1", "3")
    analyst.click("Add a check")
    notebook.expect("90th percentile of wait, booked")
    analyst.type(f"Acceptable range, row {n_types + 1}", "10")
    analyst.click("Add a check")
    notebook.expect("Median wait, booked")
    analyst.choose("Statistic", "Share above")
    notebook.expect("Share of wait above")
    analyst.type("above", "15")
    notebook.expect("Share of wait above 15, booked")
    analyst.type(f"Acceptable range, row {2 * n_types + 1}", "0.15")
    analyst.click("Export")
    analyst.type("Author", "A. <Analyst>")
    notebook.page.wait_for_function(
        """() => atob(document.querySelector('a[download="report.html"]')?.href.split(',')[1] ?? '')
            .includes('Analyst')"""
    )
    return analyst.download("report.html"), analyst.actions


def test_one_file_of_pred_and_obs(show, tmp_path):
    obs, error = np.random.default_rng(0).normal([[20], [0.1]], [[5], [1]], (2, 60))
    pd.DataFrame({"obs": obs, "pred": obs + error}).to_csv(tmp_path / "fit.csv", index=False)
    analyst = Analyst(notebook := show("vv.Workbench()"))
    analyst.drop("Choose files", tmp_path / "fit.csv")
    notebook.expect("“pred” is taken as the model")
    analyst.type("Acceptable range, row 1", "1")
    # Only as pairs are these data precise enough for that range.
    notebook.expect("Passed: close enough")
    assert analyst.actions <= 8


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


def test_the_clinic_job_a_second_version_and_a_killed_kernel(show):
    """This kills the shared notebook's kernel, so it comes last."""
    files, code = vv.examples.clinic_files(), "bench = vv.Workbench()\nbench"
    notebook = show(code)
    report, actions = clinic_job(notebook, files["model_v1"], files["log"])
    assert actions <= 30
    for words in ("A. &lt;Analyst&gt;", "90th percentile", "above 15", "walk-in", "failed"):
        assert words in report
    analyst = Analyst(notebook)
    analyst.click("Versions")
    analyst.drop("Add a model version", files["model_v2"])
    notebook.expect("of 6 rows improved")
    assert analyst.actions <= 4
    notebook.click("Questions")
    notebook.choose("Question", "Is the mean close enough?")
    notebook.choose("Rows", "patient_type is walk-in")
    notebook.expect("13.4 against 13.8")  # The walk-in patients' panel has replaced the last.
    expect(notebook.field("L, exact value")).to_have_value("-3")
    notebook.type("U, exact value", "2.5")
    notebook.click("Details · Sargent’s test says valid")
    notebook.expect("−3 to 2.5")
    notebook.expect("Draft kept")
    everything = "bench.study.to_frame().to_json(), bench.study.versions.to_frame().to_json()"
    before = notebook.python(value=everything)

    os.kill(int(notebook.python("import os", "os.getpid()")), signal.SIGKILL)
    notebook.page.get_by_role("button", name="Ok", exact=True).click(timeout=30_000)
    notebook.wait_for_kernel()
    show(code).button("Go on with it").first.click()
    expect(notebook.field("U, exact value")).to_have_value("2.5")
    notebook.click("Scorecard")
    expect(notebook.field("Acceptable range, row 5")).to_have_value("±0.15")
    assert notebook.python(value=everything) == before
