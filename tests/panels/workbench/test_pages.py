import gzip
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import User
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.results import sentence_of, workings
from vvwidgets.core.selection import Selection
from vvwidgets.data.formats.sources import Source
from vvwidgets.panels.workbench.app import App
from vvwidgets.panels.workbench.questions import QUESTIONS
from vvwidgets.study.exports.content import content_of
from vvwidgets.study.exports.document import Signatures, as_markdown
from vvwidgets.study.study import to_bytes

pytestmark = pytest.mark.usefixtures("without_layout", "drafts")
FILES = vv.examples.clinic_files()
ANN, BOB = "a" * 32, "b" * 32


@pytest.fixture
def drafts(monkeypatch, tmp_path):
    monkeypatch.setenv("VVWIDGETS_DRAFTS", str(tmp_path / "drafts"))


def upload(path):
    return Source(path.name, path.read_bytes())


def drop(user, *files, on="Choose files"):
    user.find(on).deliver([file if isinstance(file, Source) else upload(file) for file in files])


def asked(user, name):
    user.click("Questions")
    user.set("Question", QUESTIONS[name])
    return user.panel._pages["Questions"].panel


def reopened(user, opened):
    fresh = User(opened(vv.Workbench()))
    drop(fresh, Source("study.json", to_bytes(user.panel.study)), on="Choose a study")
    return fresh


@pytest.fixture
def clinic(opened):
    user = User(opened(vv.Workbench()))
    drop(user, FILES["log"], FILES["model_v1"])
    return user


@pytest.fixture
def judged(clinic):
    clinic.set("By", "patient_type")
    clinic.set("Acceptable range, row 2", "3")
    return clinic


@pytest.mark.slow
def test_two_raw_files_give_a_scorecard_with_no_range_and_the_guesses_in_view(clinic):
    log = pd.read_csv(FILES["log"], parse_dates=["arrived", "service_start"])
    waits = (log["service_start"] - log["arrived"]).dt.total_seconds() / 60
    (row,) = clinic.panel.study.scorecard.to_frame().itertuples()
    assert row.reference == pytest.approx(waits.mean())
    assert row.model == pytest.approx(pd.read_csv(FILES["model_v1"])["wait"].mean())
    assert clinic.find("Acceptable range, row 1").value == ""
    assert "service_start - arrived in minutes" in clinic.text
    assert clinic.find("Reference’s runs").label == "Each day"
    clinic.click("Swap the two")
    assert clinic.panel.study.scorecard.to_frame()["model"].iloc[0] == pytest.approx(waits.mean())


@pytest.mark.slow
def test_a_summary_with_a_column_for_each_run_is_turned_and_so_is_its_next_version(opened):
    arena = Path(__file__).parents[2] / "data/files/layouts/arena_stats.csv"
    user = User(opened(vv.Workbench()))
    drop(user, Source("real.csv", b"Part.NumberIn,Part.NumberOut\n44,41\n50,45\n41,40\n"), arena)
    assert "In arena_stats.csv, each column is taken as a run" in user.text
    study = reopened(user, opened).panel.study
    first = study.scorecard.to_frame().iloc[0]
    assert (first["model"], first["reference"]) == pytest.approx((48, 45))
    study.add_version(io.BytesIO(arena.read_bytes().replace(b"52", b"55")))
    assert study.scorecard.to_frame()["model"].iloc[0] == pytest.approx(49)


@pytest.mark.slow
def test_files_may_come_one_by_one_and_are_paired_on_their_dates(opened, river):
    user = User(opened(vv.Workbench()))
    drop(user, river[1])
    assert "Now drop the other file" in user.text
    drop(user, river[0])
    assert "“flow” is set against the real “Observed”" in user.text
    assert user.find("Paired").value
    assert asked(user, "TracePanel").result is not None
    assert "3 observations with no partner" in user.text


def test_a_column_that_both_sides_share_is_never_compared_with_itself(opened):
    user = User(opened(vv.Workbench()))
    drop(user, Source("a.csv", b"rain,q_obs,q_sim\n0.5,1,11\n0.1,2,13\n0.9,4,15\n0.3,3,13\n"))
    (row,) = user.panel.study.scorecard.to_frame().itertuples()
    assert (row.model, row.reference) == (13, 2.5)
    user.click("Versions")
    again = Source("b.csv", b"rain,q_obs,q_sim\n0.5,1,1\n0.1,2,3\n0.9,4,5\n0.3,3,3\n")
    drop(user, again, on="Add a model version")
    assert user.panel.study.versions.to_frame()["model"].tolist() == [13, 3]


@pytest.mark.slow
def test_a_panel_opens_on_the_open_row_s_run_means(judged):
    runs = pd.read_csv(FILES["model_v1"]).query("patient_type == 'walk-in'")
    log = vv.read_table(FILES["log"], derive={"wait": "service_start - arrived in minutes"})
    log = log.query("patient_type == 'walk-in'")
    welch = stats.ttest_ind(
        runs.groupby("replication")["wait"].mean(),
        log.groupby(log["arrived"].dt.date)["wait"].mean(),
        equal_var=False,
    )
    panel = asked(judged, "IntervalPanel")
    assert panel.result.statistic == pytest.approx(welch.statistic)
    assert (panel.lower, panel.upper) == (-3, 3)
    judged.click("Add to the study")
    (data,) = (entry.data for entry in judged.panel.study.evidence if "checks" not in entry.data)
    known = provenance_of(data["reference"])
    assert (known.selection, known.each) == (Selection.of({"patient_type": "walk-in"}), "day")


@pytest.mark.slow
def test_no_panel_comes_with_a_range(clinic):
    assert asked(clinic, "IntervalPanel") is None
    assert "Type the error in the mean" in clinic.text
    for name in ("AccuracyPanel", "DomainPanel"):
        panel = asked(clinic, name)
        assert (panel.lower, panel.upper) == (None, None)


@pytest.mark.slow
def test_every_panel_s_evidence_reopens_as_it_was_and_is_computed_for_a_new_version(judged, opened):
    names = [
        n for n in list(QUESTIONS)[:-2] if n not in ("TracePanel", "TuringPanel", "InputPanel")
    ]
    for name in names:
        panel = asked(judged, name)
        if name == "ComparisonPanel":
            panel.kind = "ecdf"
        judged.click("Add to the study")
        assert "Added as evidence" in judged.text, name
    user = reopened(judged, opened)
    assert asked(user, "ComparisonPanel").kind == "ecdf"
    user.click("Versions")
    drop(user, FILES["model_v2"], on="Add a model version")
    assert user.panel.study.versions.warnings == ()
    user.click("Evidence")
    for number, entry in enumerate(user.panel.study.evidence[: len(names) + 1], 1):
        user.set("Entry", f"{number}. {entry.element}")
        user.click("Reopen")
        panel = user.panel._pages["Evidence"]._reopened.children[1]
        assert sentence_of(panel.result) == entry.summary
        user.click("Back to the list")
    assert "version 1 (older)" in user.text


@pytest.mark.slow
def test_missing_values_are_met_with_a_control_and_the_typed_range_is_kept(opened):
    model, real = np.random.default_rng(0).normal(10, 1, (2, 30))
    real[3] = np.nan
    user = User(opened(vv.Workbench(model, real)))
    user.set("Acceptable range, row 1", "2")
    user = reopened(user, opened)
    assert user.find("Acceptable range, row 1").value == "±2"
    assert asked(user, "TechniquePanel") is None
    assert "nan_policy" not in user.text
    user.set("Leave out missing values", True)
    assert asked(user, "IntervalPanel").result.reference.n == 29
    user.click("Scorecard")
    assert "✓ Passed" in user.text


@pytest.mark.slow
def test_other_data_keep_the_checks_and_the_pairing(opened):
    model, real = (vv.examples.airport_model(0), vv.examples.airport_system())
    user = User(opened(vv.Workbench(model, real, paired=True)))
    user.set("Acceptable range, row 1", "4")
    user.click("Confirm these guesses")
    user.click("Change the data…")
    for side, table in enumerate((model, real)):
        user.set("From", "Pasted text", side)
        user.set("Text", table[:200].to_csv(index=False), side)
    user.click("Use the loaded data")
    assert "200 rows" in user.text
    assert (user.find("Acceptable range, row 1").value, user.find("Paired").value) == ("±4", True)


def test_the_example_never_stands_in(opened):
    study = vv.Study()
    study.add_review(element="Wait", reviewer="a nurse", outcome="passed")
    user = User(opened(vv.Workbench(study=study)))
    for name in list(QUESTIONS)[:-1]:
        assert asked(user, name) is None
    user = User(opened(vv.Workbench()))
    user.click("Try the example")
    user.set("Acceptable range, row 1", "20")
    assert "built-in example" in repr(user.panel.study)


def test_sensitivity_runs_the_study_s_own_function(opened):
    def model(rng, staff=2):
        return pd.DataFrame({"wait": rng.normal(20 - 3 * staff, 0.01, 5)})

    user = User(opened(vv.Workbench(model, pd.DataFrame({"wait": [13.0, 14, 15, 14]}))))
    assert asked(user, "SensitivityPanel") is None
    user.set("staff", "1 to 3")
    panel = asked(user, "SensitivityPanel")
    panel.run(progress=False)
    assert panel.result.to_frame()["effect"].iloc[0] == pytest.approx(-6, abs=0.05)


def test_the_plan_recommends_what_the_menu_has(clinic):
    clinic.click("Plan")
    for step in range(3):
        clinic.panel._pages["Plan"].step = step
        assert not re.search(r"\wPanel", clinic.text)
    clinic.click("Open the scorecard")
    assert clinic.panel._pages["Scorecard"] in list(clinic.visible())
    clinic.click("Plan")
    clinic.click("Signpost")
    clinic.click("Are several outputs close enough?")
    assert clinic.find("Question").value == "AccuracyPanel"
    for table in (vv.select_methods(), vv.select_techniques()):
        assert set(table.to_frame()["panel"]) <= {"", *QUESTIONS}


@pytest.mark.slow
def test_days_are_held_back_from_every_page_until_the_final_check(judged):
    judged.click("Versions")
    judged.click("Hold them back")
    asked(judged, "IntervalPanel")
    assert "15 days of the reference" in judged.text
    judged.click("Versions")
    judged.click("Make the final check")
    assert "Final check of Mean wait: " in judged.text


@pytest.mark.slow
def test_the_card_follows_the_held_back_rows_when_the_pairing_changes(opened):
    model = waits(1, 20).assign(arrival_time=np.arange(80) * 7.5)
    real = waits(2, 20).assign(arrived=pd.date_range("2026-03-02", periods=80, freq="6h"))
    model.loc[model["run"] >= 15, "wait"] += 8
    user = User(opened(vv.Workbench(model, real, paired=True)))
    user.set("Acceptable range, row 1", "1")
    user.panel.study.hold_back()
    assert "✓ Passed" in user.text
    user.set("Paired", False)
    shown = user.panel._pages["Scorecard"].card.result
    assert shown.to_frame()["model"].iloc[0] == pytest.approx(model["wait"].mean())
    assert shown.outcome == user.panel.study.scorecard.outcome != "passed"
    user.set("since", "08:00")
    user.click("Use this clock")
    kept = workings(user.panel.study).job.current.source.table()
    assert (len(kept), kept["arrival_time"].dtype.kind) == (80, "M")


def test_a_pairing_that_waited_for_a_mended_range_decides_the_rows_on_reopening(opened):
    model = waits(1, 20)
    model.loc[model["run"] >= 15, "wait"] += 8
    user = User(opened(vv.Workbench(model, waits(2, 20), paired=True)))
    user.set("Acceptable range, row 1", "1")
    user.panel.study.hold_back()
    user.set("Acceptable range, row 1", "unreadable")
    user.set("Paired", False)
    panel = reopened(user, opened).panel
    shown = panel._pages["Scorecard"].card.result
    assert shown.to_frame()["model"].iloc[0] == pytest.approx(model["wait"].mean())
    assert shown.outcome == panel.study.scorecard.outcome != "passed"


def test_a_question_leaves_the_loading_of_data_to_the_workbench(clinic):
    asked(clinic, "ComparisonPanel")
    assert "Load data…" not in [getattr(part, "description", "") for part in clinic.visible()]


def test_a_draft_is_offered_to_its_owner_alone(judged, opened):
    judged.panel._meet(ANN)
    judged.panel.close()
    stranger, owner = (User(opened(vv.Workbench())) for _ in range(2))
    stranger.panel._meet(BOB)
    assert "Your earlier work" not in stranger.text
    owner.panel._meet(ANN)
    owner.click("Go on with it")
    assert owner.find("Acceptable range, row 1").value == "±3"


@pytest.mark.slow
def test_work_that_is_kept_nowhere_is_not_replaced_without_leave(judged):
    judged.click("New or open…")
    drop(judged, Source("other.json", to_bytes(vv.Study("Another"))), on="Choose a study")
    assert judged.panel.study.evidence
    judged.click("Discard it and go on")
    assert judged.panel.study.title == "Another"


@pytest.mark.parametrize(
    ("answer", "titles"),
    [("Keep both", ["Mine", "Theirs"]), ("Replace it with mine", ["Mine"]), ("Cancel", ["Theirs"])],
)
def test_a_conflict_is_settled_in_the_page(opened, tmp_path, answer, titles):
    vv.Study("Mine").save(file := tmp_path / "study.json")
    user = User(opened(App(str(file))))
    user.panel.study.add_review(element="Wait", reviewer="a nurse", outcome="passed")
    vv.Study("Theirs").save(file, overwrite=True)
    user.click("Save")
    assert "saved from elsewhere" in user.text
    user.click(answer)
    assert sorted(vv.Study.load(path).title for path in tmp_path.glob("*.json")) == titles
    assert "saved from elsewhere" not in user.text


@pytest.mark.slow
def test_the_app_offers_the_draft_that_went_on_from_its_file(judged, opened, tmp_path):
    judged.panel.study.save(file := tmp_path / "study.json")
    first = User(opened(App(str(file))))
    first.panel._meet(ANN)
    first.set("Acceptable range, row 1", "1")
    first.panel.close()
    user = User(opened(App(str(file))))
    user.panel._meet(ANN)
    assert user.find("Acceptable range, row 1").value == "±3"
    user.click("Go on with it")
    user.click("Save")
    assert vv.Study.load(file).scorecard.checks[0].upper == 1


def test_compressed_files_can_be_dropped(opened, clinic):
    user = User(opened(vv.Workbench()))
    packed = (FILES[name] for name in ("log", "model_v1"))
    drop(user, *(Source(f"{file.name}.gz", gzip.compress(file.read_bytes())) for file in packed))
    assert user.panel.study.scorecard.to_frame().equals(clinic.panel.study.scorecard.to_frame())


def calls(seed):
    rng = np.random.default_rng(seed)
    columns = {"run": np.repeat(np.arange(20), 30), "priority": np.tile([1, 2, 10], 200)}
    return pd.DataFrame({"wait": rng.normal(10, 1, 600), **columns})


@pytest.mark.slow
def test_domain_evidence_by_a_numeric_condition_is_computed_for_a_new_version(opened):
    user = User(opened(vv.Workbench(calls(0), calls(1))))
    user.set("By", "priority")
    panel = asked(user, "DomainPanel")
    panel.lower, panel.upper = -1, 1
    user.click("Add to the study")
    study = user.panel.study
    study.add_version(calls(2).eval("wait = wait + 5 * (priority == 10)"))
    assert study.versions.warnings == ()
    assert [entry.outcome for entry in study.evidence] == ["passed", "failed"]


@pytest.mark.slow
def test_a_run_s_mean_does_not_hide_the_rows_that_it_left_out(opened):
    real = calls(1)
    real.loc[[3, 40, 77], "wait"] = np.nan
    user = User(opened(vv.Workbench(calls(0), real)))
    user.set("Leave out missing values", True)
    asked(user, "IntervalPanel")
    user.set("Acceptable error", "1")
    user.click("Add to the study")
    study = user.panel.study
    assert "Left out 3 rows of the reference" in str(study.conclusion)
    study.add_version(calls(2))
    assert "Left out 3 rows of the reference" in str(study.conclusion)
    assert study.to_frame()["counts_as"].iloc[-1] == "a pass with a doubt"


def reopened_entry(user):
    entry = user.panel.study.evidence[-1]
    user.click("Evidence")
    user.set("Entry", f"{len(user.panel.study.evidence)}. {entry.element}")
    user.click("Reopen")
    return entry, user.panel._pages["Evidence"]._reopened.children[1]


@pytest.mark.slow
@pytest.mark.parametrize("step", range(3))
def test_input_evidence_reopens_as_it_was(opened, step):
    user = User(opened(vv.Workbench(*np.random.default_rng(0).random((2, 200)))))
    panel = asked(user, "InputPanel")
    panel.intended, panel.step = stats.uniform(0, 1), step
    user.click("Add to the study")
    entry, panel = reopened_entry(reopened(user, opened))
    assert sentence_of(panel.result) == entry.summary


@pytest.mark.slow
def test_sensitivity_evidence_reopens_with_its_result(opened):
    def model(rng, staff=2):
        return pd.DataFrame({"wait": rng.normal(20 - 3 * staff, 1, 5)})

    user = User(opened(vv.Workbench(model, pd.DataFrame({"wait": [13.0, 14, 15, 14]}))))
    asked(user, "SensitivityPanel")
    user.set("staff", "1 to 3")
    asked(user, "SensitivityPanel").run(progress=False)
    user.click("Add to the study")
    entry, panel = reopened_entry(user)
    assert sentence_of(panel.result) == entry.summary
    # A file holds no function, so the recorded runs have to do.
    fresh = reopened(user, opened)
    _, panel = reopened_entry(fresh)
    assert panel.result.to_frame().equals(entry.result.to_frame())
    fresh.set("Raising it should", "Raise the output")
    assert panel.result.contradictions == ["staff"]
    fresh.set("Replications", "3")
    fresh.click("Run 9 times")
    assert "not the function of this version" in fresh.text


@pytest.mark.parametrize("name", ["sweep", "extreme_conditions", "risk_analysis"])
def test_experiments_from_a_script_reopen_on_their_runs(opened, name):
    study, options = vv.Study(), {"factor": "b"} if name == "sweep" else {}
    factors = {"a": (0.0, 1.0), "b": (2.0, 3.0)}
    found = getattr(vv, name)(lambda rng, a, b: a * b + rng.normal(), factors, **options)
    study.add(found, element="Response")
    _, panel = reopened_entry(User(opened(vv.Workbench(study=study))))
    assert panel.result.to_frame().equals(found.to_frame())


@pytest.mark.slow
def test_a_turing_test_goes_on_after_a_reload_and_its_evidence_reopens(judged, opened):
    cards = asked(judged, "TuringPanel").result.cards
    judged.set("Reason", "Too smooth")
    for _ in range(5):
        judged.click("Simulated")
    user = reopened(judged, opened)
    panel = asked(user, "TuringPanel")
    assert np.array_equal(panel.result.cards, cards)
    assert "Card 6 of 12" in user.text
    for _ in range(7):
        user.click("Real")
    user.click("Reveal")
    user.click("Add to the study")
    user = reopened(user, opened)
    entry, panel = reopened_entry(user)
    assert sentence_of(panel.result) == entry.summary
    assert "Too smooth" in user.text
    assert entry.condition == "patient_type is walk-in"
    user.panel.study.add_version(FILES["model_v2"])
    asked(user, "TuringPanel")
    assert "dealt again" in user.text
    assert "Card 1 of 12" in user.text


def test_a_code_is_no_measure_and_a_few_whole_numbers_come_last(opened):
    def ships(seed):
        rng = np.random.default_rng(seed)
        whole = {key: rng.integers(1, 4, 60) for key in ("ship_type", "berthNo", "cranes")}
        return pd.DataFrame(whole | {"prototype": rng.integers(0, 900, 60), "wait": rng.random(60)})

    user = User(opened(vv.Workbench(ships(0), ships(1))))
    assert [c.measure for c in user.panel.study.scorecard.checks] == ["prototype", "wait", "cranes"]
    asked(user, "ComparisonPanel")
    user.set("Rows", "ship_type is 2")


@pytest.mark.slow
def test_the_means_of_runs_are_set_beside_the_scorecard_s(opened):
    # Ten busy days at 20 and ten quiet ones at 10 average 15 by day, and 17.5 by row.
    days = np.repeat(np.arange(20), [30, 10] * 10)
    real = pd.DataFrame({"run": days, "wait": 20.0 - 10 * (days % 2)})
    user = User(opened(vv.Workbench(calls(0), real)))
    asked(user, "IntervalPanel")
    user.set("Acceptable error", "9")
    assert re.search(r"against 15(\.0+)? here.*scorecard does, gives \S+ against 17.5", user.text)
    user.click("Add to the study")
    study = reopened(user, opened).panel.study
    study.add_version(calls(2).query("run < 15"))
    report = as_markdown(content_of(workings(study)))
    assert "over 15 runs of the model and 20 runs of the reference" in report
    assert "a busy one counts no more" in report


@pytest.mark.slow
@pytest.mark.parametrize("name", ["IntervalPanel", "AccuracyPanel", "DomainPanel"])
def test_a_range_that_was_widened_until_it_passed_has_a_doubt_after_a_reload(opened, name):
    user = User(opened(vv.Workbench(calls(0).eval("wait = wait + 3"), calls(1))))
    asked(user, "IntervalPanel")
    user.set("Acceptable error", "1")
    panel = asked(user, name)
    panel.lower, panel.upper = -1, 1
    if name == "IntervalPanel":
        panel.step = 5
    user.panel._keep()  # As a second's rest does.
    panel.lower, panel.upper = -5, 5
    user = reopened(user, opened)
    user.click("Add to the study")
    assert user.panel.study.to_frame()["counts_as"].tolist() == ["a pass with a doubt"]
    assert "Changed after the verdict" in repr(user.panel.study)


def test_evidence_is_filed_under_the_output_that_the_panel_shows(opened):
    user = User(opened(vv.Workbench(*(calls(n).eval("cost = wait / 3") for n in range(2)))))
    asked(user, "ComparisonPanel").output = "cost"
    user.click("Add to the study")
    assert user.panel.study.evidence[0].element == "cost"


def test_an_input_that_both_sides_share_does_not_keep_a_panel_shut(opened):
    sides = (calls(n).assign(load=calls(9)["wait"], docks=6.5) for n in range(2))
    user = User(opened(vv.Workbench(*sides, paired=True)))
    for name in ("AccuracyPanel", "DomainPanel"):
        assert list(asked(user, name).outputs) == ["wait"]
        assert "the same on both sides: “load” and “docks”" in user.text


def gate_files(column):
    start = pd.Timestamp("2026-03-02") + pd.to_timedelta(np.arange(600) * 48, "min")
    stay = pd.to_timedelta(calls(1)["wait"], "min").dt.round("s")
    tables = {
        "gate.csv": pd.DataFrame({"in": start, "out": start + stay, "priority": 1}),
        "sim.csv": calls(0).rename(columns={"wait": column}).eval("clock = run / 3"),
    }
    return [Source(name, table.to_csv(index=False).encode()) for name, table in tables.items()]


@pytest.mark.slow
def test_a_duration_is_matched_or_said_to_be_unmatched_and_its_days_are_held_back(opened):
    drop(user := User(opened(vv.Workbench())), *gate_files("turnaround"))
    assert "to match “turnaround”" in user.text
    drop(user := User(opened(vv.Workbench())), *gate_files("tat"))
    assert "It is not compared yet" in user.text
    user.panel._pages["Scorecard"].card.checks = [vv.Check("Stay", ("tat", "duration"))]
    asked(user, "ComparisonPanel")
    user.click("Add to the study")
    study = user.panel.study
    study.hold_back()
    study.add_version(calls(2).rename(columns={"wait": "tat"}))
    assert [len(entry.data["reference"]) for entry in study.evidence] == [600, 450]


@pytest.mark.slow
def test_the_plan_and_the_report_explain_their_terms(judged):
    judged.click("Plan")
    judged.set("Explain the terms", True)
    judged.panel._pages["Plan"].step = 3
    assert "<dt>" in judged.html
    assert "no special terms" not in judged.html
    judged.click("Export")
    judged.set("Explain the terms", True)
    assert "<dt>Acceptable range" in judged.html


@pytest.mark.slow
def test_coverage_shows_what_was_checked_and_the_record_explains_its_terms(judged):
    judged.click("Coverage")
    # Result validation weighs 4 of the 14 that suit an output in Raunak and Olsen's Table 1.
    assert "28.6% has been done" in judged.text
    assert "Coverage is 0.0%" in judged.text
    labels = [text.get_text() for text in judged.panel._pages["Coverage"].figure().axes[0].texts]
    assert "29% checked, 0% passed" in labels
    judged.click("Evidence")
    before = judged.text
    judged.set("Explain the terms", True)
    assert judged.text.casefold().count("coverage") > before.casefold().count("coverage")


def waits(seed, runs):
    values = np.random.default_rng(seed).normal(10, 1, runs * 4)
    return pd.DataFrame({"run": np.arange(runs).repeat(4), "wait": values})


def test_a_pass_for_a_widened_range_is_shown_as_the_report_counts_it(clinic):
    for limit in ("3", "12"):
        clinic.set("Acceptable range, row 1", limit)
    clinic.panel._keep()
    assert clinic.panel.study.scorecard.outcome == "passed"
    assert "? A pass with a doubt" in clinic.text
    assert "✓ Passed" not in clinic.text
    clinic.panel.study.accept(1, note="The sponsor allows it.")
    assert clinic.panel.study.conclusion.outcome == "passed"
    assert "✓ Passed" in clinic.text
    assert "A pass with a doubt" not in clinic.text


def test_a_later_look_is_shown_as_it_was_judged(opened):
    model, real, study = waits(1, 30), waits(2, 60), vv.Study(threshold=0)
    wide = vv.Check("Wait", "wait", lower=-9, upper=9)
    first = vv.validate(model, real, [wide], run="run").to_frame().iloc[0]
    limit = 1.05 * max(-first["low"], first["high"])
    checks = [vv.Check("Wait", "wait", lower=-limit, upper=limit)]
    cards = [vv.validate(part, real, checks, run="run") for part in (model[:16], model)]
    assert [study.add(card).outcome for card in cards] == ["inconclusive", "passed"]
    user = User(opened(vv.Workbench(study=study)))
    assert workings(cards[1].with_checks(beta=0.05 / 4)).rows[0].uncertainty in user.text
    assert "? Inconclusive" in user.text
    assert "✓ Passed" not in user.text


@pytest.mark.slow
def test_saying_when_the_clock_starts_is_history_and_no_warning_to_the_sponsor(judged):
    judged.set("since", "08:00")
    judged.click("Use this clock")
    judged.click("Export")
    blocks = content_of(workings(judged.panel.study))
    signing = next(at for at, block in enumerate(blocks) if isinstance(block, Signatures))
    assert "read in another way" not in repr(blocks[:signing])
    assert "read in another way" in repr(blocks[signing:])
