import html
import re
from itertools import takewhile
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
from vvwidgets.study.exports.card_page import card_report
from vvwidgets.study.exports.document import Heading, Picture, Signatures, Table, as_markdown

ODD = "<b>x</b> | [a](b) ``` $y$\n# z"
CAUTIONS, HISTORY = "Read before you sign", "History: what was changed, replaced or withdrawn"
ORDER = [
    "What it may be used for",
    "What this covers",
    "Where the model differs",
    CAUTIONS,
    "Next",
    "The data",
    "The methods",
    "Changes between versions",
    HISTORY,
    "Coverage: how much has been checked",
    "Terms",
]


def sections(study):
    """Return the words of the page under each main heading. The answer and the rows are "Top"."""
    page = exports.report(workings(study)).partition("</style>")[2]
    parts = ["Top", *re.split(r"<h2>(.*?)</h2>", re.sub("<svg.*?</td>", "", page))]
    return {
        heading: " ".join(html.unescape(re.sub("<.*?>", " ", body)).split())
        for heading, body in zip(parts[::2], parts[1::2], strict=True)
    }


def uses(study):
    """Return what the model may be used for, may not be, and is not settled."""
    blocks = exports.content_of(workings(study))
    after = blocks[blocks.index(Heading(ORDER[0])) + 1 :]
    said = {p.lead: p.text for p in takewhile(lambda p: not p.look, after)}
    return [said.get(lead) for lead in ("", "Not for:", "Not settled:")]


def rows(blocks):
    """Return the judged rows of each table that has them."""
    return [block.rows[1:] for block in blocks if isinstance(block, Table) and block.outcomes]


@pytest.fixture(scope="module")
def mended():
    study = vv.Study(ODD, purpose=ODD, author="The analyst")
    study.add(card(log(1, south=3), BY_SITE, vv.Check(ODD, "wait")))
    study.add_version(log(2), name="mended", note=ODD)
    study.withdraw(study.add_review(element=ODD, reviewer=ODD, outcome="failed"), reason="Stale.")
    return study


def test_both_forms_have_the_same_order_and_no_python(mended):
    found, written = sections(mended), as_markdown(exports.content_of(workings(mended)))
    assert list(found)[1:] == re.findall("^## (.*)", written, re.MULTILINE) == ORDER
    assert not [name for name, words in found.items() if re.search(r"vv\.|\w=", words)]
    assert re.search(r"mended · Author: The analyst · \d+ \w+ \d{4}", written)
    assert BY_SITE.note in found["The methods"]
    assert "Wait (south) went from" in found["Changes between versions"]
    assert ("“Stale.”" in found[CAUTIONS], written.count("Stale.")) == (True, 1)


def test_the_scorecard_holds_only_the_latest_version_and_its_rows_with_no_range(mended):
    scorecard = sections(mended)["Top"]
    means = [side.query("site == 'south'")["wait"].mean() for side in (log(2), log(0))]
    assert f"south {means[0]:#.3g} {means[1]:#.3g}" in scorecard
    assert [scorecard.count(w) for w in ("✓ Passed ", "Failed", "Not judged")] == [2, 0, 1]


@pytest.mark.parametrize("load", [2, 0.5])
def test_a_numbered_condition_is_named_by_its_column(load):
    check = vv.Check("Wait", "wait", by="load", lower=-1, upper=1)
    study = vv.Study()
    study.add(card(log(1).assign(load=load), check, real=log(0).assign(load=load)))
    assert f"Wait, load {load} " in sections(study)["Top"]


def test_a_failure_leads_and_coverage_shows_what_was_checked():
    study = vv.Study()
    study.add(card(log(1, south=3), BY_SITE))
    found = sections(study)
    assert "The largest failure is in Wait, south" in found["Top"]
    assert uses(study) == ["Wait (north).", "Wait (south).", None]
    # Result validation weighs 4 of the 14 that suit an output (Raunak and Olsen, Table 1).
    assert (study.coverage.score, f"{4 / 14:.0%}" in found[ORDER[-2]]) == (0, True)
    assert not re.search(r"\b0(\.0)?%", found["Top"])


def test_a_pass_with_a_doubt_is_no_permission():
    study = vv.Study()
    study.add(card(log(1), BY_SITE), calibration=True)
    found = sections(study)
    assert uses(study) == ["Nothing so far.", None, "Wait (north and south)."]
    assert "Passed" not in found["Top"]
    assert "used for calibration" in found[CAUTIONS]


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
    assert "The mean of flow, over 6 years" in found["The methods"]


def test_markdown_links_its_pictures_and_keeps_text_as_text(mended, tmp_path):
    mended.save(tmp_path / "s.json")
    assert main(["report", str(tmp_path / "s.json"), "--markdown", str(tmp_path / "a (1).md")]) == 0
    assert not (tmp_path / "s.html").exists()
    body = (tmp_path / "a (1).md").read_text(encoding="utf-8")
    link, *_ = re.findall(r"^!\[.*\]\((\S+)\)$", body, re.MULTILINE)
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
    assert "no evidence yet" in sections(vv.Study())["Top"]
    old = vv.Study.load(Path(__file__).with_name("version-1.json"))
    found = sections(old)
    assert " ".join(found.values()).count("Recorded:") == len(old.evidence)
    assert "rng=" not in " ".join(found.values())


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
    assert (found["Top"].count("Not counted"), uses(study)[0]) == (2, "Nothing so far.")
    assert "Only the final check uses the reference's last" in found["The data"]
    study.final_check()
    assert sections(study)["Top"].count("Passed") == 4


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
    assert uses(study) == ["Wait (north).", f"Wait ({unit}).", None]


@pytest.mark.slow
def test_the_largest_failure_is_the_one_furthest_outside_its_range():
    model = log(1, south=3).assign(queue=lambda table: table["wait"] + 20)
    real = log(0).assign(queue=lambda table: table["wait"])
    near, far = (vv.Check(name, name, lower=-1, upper=1) for name in ("wait", "queue"))
    for checks in ((near, far), (far, near)):
        study = vv.Study()
        study.add(card(model, *checks, real=real))
        found = sections(study)["Top"]
        assert ("failure is in queue" in found, found.count("✗")) == (True, 3)


def largest(*results):
    study = vv.Study()
    for name, result in zip("AB", results, strict=True):
        study.add(result, element=name)
    return re.search(r"largest (\w+) is in (\w)", sections(study)["Top"]).groups()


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
    assert "✓" not in sections(study)["Top"]
    assert uses(study)[0] == "Nothing so far."


def test_a_large_card_is_summed_up_by_its_worst_rows_and_listed_once_behind():
    model, real = (log(seed, each=80).assign(bay=lambda t: t.index % 20) for seed in (1, 0))
    model["wait"] += 9 * (model["bay"] == 7)
    check = vv.Check("Wait", "wait", by="bay", lower=-3, upper=3)
    blocks = card_report(card(model, check, real=real), "Bays", [])
    end = [type(block) for block in blocks].index(Signatures)
    ((worst,),), (every,) = rows(blocks[:end]), rows(blocks[end:])
    assert (worst[0].startswith("Wait, bay 7"), worst[1:]) == (True, every[7][1:])
    assert [row[0] for row in every] == [f"Wait, bay {bay}" for bay in range(20)]


def test_a_study_and_its_bare_card_print_the_same_rows_and_findings():
    (study := vv.Study()).add(found := card(log(1, south=3), BY_SITE))
    pages = exports.content_of(workings(study)), card_report(found, "Bare", [])
    assert rows(pages[0]) == rows(pages[1]) != []
    ours, theirs = ([b.caption for b in page if isinstance(b, Picture)] for page in pages)
    assert ours == theirs
    assert any("south" in caption for caption in ours)


def test_a_later_look_prints_the_interval_that_was_judged():
    model, study = log(1, runs=30, each=4), vv.Study()
    check = vv.Check("Wait", "wait", lower=-0.6, upper=0.6)
    study.add(card(model[:8], check))
    study.add(first := card(model, check))
    judged = first.with_checks(beta=0.05 / 4)
    at_first, later = (workings(c).rows[0].in_words()["Could be"] for c in (first, judged))
    (printed,), *_ = rows(exports.content_of(workings(study)))
    assert printed[4] == later != at_first


def test_withdrawals_that_do_not_fit_are_counted_on_the_first_page_and_printed_once():
    study, reasons = vv.Study(), [f"Reason {n} is long." + " Very long." * 20 for n in range(9)]
    for reason in reasons:
        study.withdraw(study.add_review(element="A", reviewer="B", outcome="failed"), reason=reason)
    found = sections(study)
    assert [" ".join(found.values()).count(reason) for reason in reasons] == [1] * 9
    assert f"the {found['More doubts'].count('withdrew')} points" in found[CAUTIONS]
    assert "Accepted by" in found["Next"]


def test_a_panel_with_a_check_s_one_sided_range_has_its_reason():
    check, study = vv.Check("Wait", "wait", upper=1, note="Only delay matters."), vv.Study()
    study.add(card(log(1), check))
    means = (log(seed).groupby("run")["wait"].mean() for seed in (1, 0))
    study.add(vv.interval_test(*means, lower=-np.inf, upper=1), element="Wait")
    assert sections(study)["The methods"].count(check.note) == 2


def river(by):
    days = pd.date_range("2020-01-01", "2020-02-29")
    rng = np.random.default_rng(0)
    tables = (
        pd.DataFrame({"day": days, "month": days.month, "site": "weir", "q": rng.normal(9, 1, 60)})
        for _ in range(2)
    )
    sides = [vv.read_table(table, key="day", where={"site": "weir"}) for table in tables]
    checks = [vv.Check("Flow", "q", lower=-5, upper=5), vv.Check("Each", "q", by=by, upper=5)]
    return vv.validate(*sides, checks, paired=True)


def test_a_month_is_named_only_when_it_is_known_to_be_of_the_calendar():
    named = river("month of year")
    assert "February" in str(named).partition("Covers")[0]
    assert named.to_frame()["condition"].tolist()[1:] == [1, 2]
    assert "February" not in str(river("month")).partition("Covers")[0]


def test_a_filter_that_every_row_shares_is_said_once_beside_the_uses():
    study = vv.Study("River", threshold=0)
    study.add(river("month of year"))
    page = sections(study)
    assert "weir" not in page["Top"]
    assert page["What it may be used for"].count("site is weir") == 1
