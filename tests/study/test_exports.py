import html
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.study.test_rows import BY_SITE, card, log
from vvwidgets.cli import main
from vvwidgets.core.results import facts_of, workings
from vvwidgets.study import exports, jobs
from vvwidgets.study.exports.document import Heading

ODD = "<b>x</b> | [a](b) ``` $y$\n# z"
ORDER = [
    "Conclusion",
    "Where the model may and may not be used",
    "Scorecard",
    "The data",
    "The checks, one by one",
    "Changes between versions",
    "Doubts and withdrawn entries",
    "Coverage: how much has been checked",
    "Terms",
    "Appendix: the calls in Python",
]


def sections(study):
    """Return the words of the page under each main heading."""
    parts = re.split(r"<h2>(.*?)</h2>", exports.report(workings(study)))
    return {
        heading: " ".join(html.unescape(re.sub("<.*?>", " ", body)).split())
        for heading, body in zip(parts[1::2], parts[2::2], strict=True)
    }


def uses(study):
    """Return where each part may be used, may not be, and is not settled."""
    blocks = exports.content_of(workings(study))
    header, *rows = blocks[blocks.index(Heading(ORDER[1])) + 1].rows
    assert header[1:] == ["May be used", "May not be used", "Not settled"]
    return {part: places for part, *places in rows}


@pytest.fixture(scope="module")
def mended():
    study = vv.Study(ODD, purpose=ODD, author="The analyst")
    study.add(card(log(1, south=3), BY_SITE, vv.Check(ODD, "wait")))
    study.add_version(log(2), name="mended", note=ODD)
    study.withdraw(study.add_review(element=ODD, reviewer=ODD, outcome="failed"), reason="Stale.")
    return study


def test_both_forms_have_the_same_order_and_keep_python_for_the_appendix(mended):
    found, written = sections(mended), exports.markdown(workings(mended))
    assert list(found) == re.findall("^## (.*)", written, re.MULTILINE) == ORDER
    assert [name for name, words in found.items() if re.search(r"vv\.|\w=", words)] == ORDER[-1:]
    assert re.search(r"Author: The analyst · Date: \d+ \w+ \d{4} · Model version: mended", written)
    assert BY_SITE.note in found["The checks, one by one"]
    assert "Wait (south) went from" in found["Changes between versions"]
    assert "“Stale.”" in found["Doubts and withdrawn entries"]


def test_the_scorecard_holds_only_the_latest_version_and_its_rows_with_no_range(mended):
    scorecard = sections(mended)["Scorecard"]
    means = [side.query("site == 'south'")["wait"].mean() for side in (log(2), log(0))]
    assert f"south {means[0]:#.3g} {means[1]:#.3g}" in scorecard
    assert [scorecard.count(w) for w in ("Passed", "Failed", "Not judged")] == [2, 0, 1]


@pytest.mark.parametrize("load", [2, 0.5])
def test_a_numbered_condition_is_named_by_its_column(load):
    check = vv.Check("Wait", "wait", by="load", lower=-1, upper=1)
    study = vv.Study()
    study.add(card(log(1).assign(load=load), check, real=log(0).assign(load=load)))
    assert f"Wait load {load} " in sections(study)["Scorecard"]


def test_a_failure_leads_and_coverage_shows_what_was_checked():
    study = vv.Study()
    study.add(card(log(1, south=3), BY_SITE))
    found = sections(study)
    assert "The largest failure is in Wait (south)" in found["Conclusion"]
    assert uses(study) == {"Wait": ["site is north", "site is south", "–"]}
    # Result validation weighs 4 of the 14 that suit an output (Raunak and Olsen, Table 1).
    assert (study.coverage.score, f"{4 / 14:.1%} has been done" in found[ORDER[7]]) == (0, True)
    assert not re.search(r"\b0(\.0)?%", found["Conclusion"] + found[ORDER[7]])


def test_a_pass_with_a_doubt_is_no_permission():
    study = vv.Study()
    study.add(card(log(1), BY_SITE), calibration=True)
    found = sections(study)
    assert uses(study) == {"Wait": ["–", "–", "site is north or south"]}
    assert "Passed" not in found["Scorecard"]
    assert "used for calibration" in found["Doubts and withdrawn entries"]


def test_yearly_means_name_their_files_years_and_rows_left_out(tmp_path):
    rng, sides = np.random.default_rng(0), []
    for name in ("model", "gauge"):
        flows = pd.DataFrame({"date": pd.date_range("2000", periods=72, freq="MS")})
        flows = flows.assign(flow=rng.normal(50, 5, 72), site="weir")
        flows.loc[3, "flow"] = np.nan
        flows.to_csv(file := tmp_path / f"{name}.csv", index=False)
        options = {"key": "date", "where": {"site": "weir"}, "nan_policy": "omit"}
        sides.append(vv.read_sample(file, "flow", **options))
    study = vv.Study()
    result = vv.interval_test(
        *vv.pair_samples(*sides, group="year"), lower=-9, upper=9, paired=True
    )
    study.add(result, element="Flow")
    study.save(tmp_path / "study.json")
    found = sections(vv.Study.load(tmp_path / "study.json"))
    for words in ("model.csv", "gauge.csv", "site is weir", "each year", "Left out 1 missing"):
        assert words in found["The data"]
    assert "The mean of flow, over 6 years" in found["The checks, one by one"]


def test_markdown_links_its_pictures_and_keeps_text_as_text(mended, tmp_path):
    mended.save(tmp_path / "s.json")
    assert main(["report", str(tmp_path / "s.json"), "--markdown", str(tmp_path / "a (1).md")]) == 0
    assert not (tmp_path / "s.html").exists()
    body = (tmp_path / "a (1).md").read_text(encoding="utf-8").partition("## Appendix")[0]
    (link,) = re.findall(r"^!\[.*\]\((\S+)\)$", body, re.MULTILINE)
    assert (tmp_path / unquote(link)).read_bytes().startswith(b"\x89PNG")
    assert not [raw for raw in ("<b>", "[a](", "```", "$y$", "\n# z") if raw in body]
    assert "<b>x" not in exports.report(workings(mended))


def test_the_notebook_computes_every_version_again(mended):
    names = {}
    for cell in nbformat.reads(exports.notebook(workings(mended)), 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    assert list(names["scorecards"]) == ["version 1", "mended"]
    for column in ("difference", "verdict"):
        assert names["versions"][column].tolist() == mended.versions.to_frame()[column].tolist()


def test_an_empty_study_and_an_old_file_have_reports():
    assert "no evidence yet" in sections(vv.Study())["Conclusion"]
    old = vv.Study.load(Path(__file__).with_name("version-1.json"))
    found = sections(old)
    assert found["The checks, one by one"].count("Recorded:") == len(old.evidence)
    assert "rng=" not in " ".join(words for name, words in found.items() if name != ORDER[-1])


def test_days_that_were_grouped_again_are_not_called_days():
    flows = pd.DataFrame({"date": pd.date_range("2000", periods=120), "flow": np.arange(120) % 7})
    days = vv.read_sample(flows.to_csv(index=False), "flow", key="date", group="day")
    months = days.resample("MS").mean()
    months.attrs = days.attrs
    said = [facts_of(vv.interval_test(x, 3, lower=-1, upper=1))["Data"] for x in (days, months)]
    assert said == ["120 model days", "4 model observations"]


def test_checks_that_are_not_on_the_record_do_not_count_and_held_runs_are_named():
    study = vv.Study()
    jobs.set_data(record := workings(study), log(1), log(0), run="run")
    study.hold_back()
    jobs.track(record, vv.validate(*jobs.tables(record), [BY_SITE], **record.job.options))
    found = sections(study)
    assert (found["Scorecard"].count("Not counted"), ORDER[1] in found) == (2, False)
    assert "Only the final check uses the reference's last" in found["The data"]
    study.final_check()
    assert sections(study)["Scorecard"].count("Passed") == 4


@pytest.mark.parametrize("unit", ["Accident and Emergency", "It is A, or B"])
def test_a_failure_and_a_looser_pass_in_one_place_give_no_permission(unit):
    def csv(table):
        return table.replace({"site": {"south": unit}}).to_csv(index=False)

    files, study = (csv(log(1, south=3)), csv(log(0))), vv.Study()
    model, real = map(vv.read_table, files)
    study.add(card(model, BY_SITE, real=real))
    means = (vv.read_sample(file, "wait", where={"site": unit}, group="run") for file in files)
    assert (
        study.add(vv.interval_test(*means, lower=-9, upper=9), element="Wait").outcome == "passed"
    )
    assert uses(study) == {"Wait": ["site is north", f"site is {unit}", "–"]}


def test_the_largest_failure_is_the_one_furthest_outside_its_range():
    model = log(1, south=3).assign(queue=lambda table: table["wait"] + 20)
    real = log(0).assign(queue=lambda table: table["wait"])
    near, far = (vv.Check(name, name, lower=-1, upper=1) for name in ("wait", "queue"))
    for checks in ((near, far), (far, near)):
        study = vv.Study()
        study.add(card(model, *checks, real=real))
        found = sections(study)["Conclusion"]
        assert ("failure is in queue" in found, "2 failed" in found) == (True, True)


def largest(*results):
    study = vv.Study()
    for name, result in zip("AB", results, strict=True):
        study.add(result, element=name)
    return re.search(r"largest (\w+) is in (\w)", sections(study)["Conclusion"]).groups()


def off_by(error, spread=0.1, **options):
    sides = (vv.Summary(n=9, mean=mean, variance=spread**2) for mean in (10 + error, 10))
    return vv.interval_test(*sides, **{"lower": -1, "upper": 1} | options)


def test_the_largest_miss_goes_by_outcome_and_then_by_distance_in_ranges(monkeypatch):
    monkeypatch.setattr("vvwidgets.study.entries.methods.Method.figure", lambda *_: None)
    assert largest(off_by(3), off_by(-5)) == ("failure", "B")
    assert largest(off_by(5, spread=30), off_by(2)) == ("failure", "B")
    # 4 is 20 times 2% of the reference, and 6 is only 6 times its limit.
    assert largest(off_by(6), off_by(4, lower=-2, upper=2, percent=True)) == ("failure", "B")
    assert largest(off_by(6), off_by(4, lower=-20, upper=20, percent=True)) == ("failure", "A")


def test_a_pass_that_is_filed_as_supporting_work_is_not_counted():
    (study := vv.Study()).add(card(log(1)), element="Wait", technique="")
    assert "✓" not in sections(study)["Scorecard"]
    assert uses(study)["Wait"][0] == "–"
