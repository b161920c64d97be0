import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.release import make_851d332 as made
from tests.study.test_rows import BY_SITE, card, log, standing
from vvwidgets.core.calls import call_of, remember
from vvwidgets.core.notes import coded
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.statistics import figure_of
from vvwidgets.study import jobs, recording
from vvwidgets.study.entries.evidence import origin_of, recorded_basis
from vvwidgets.study.entries.migration import link_successors, with_codes
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import domain
from vvwidgets.study.study import from_bytes, to_bytes
from vvwidgets.study.versioning import revisions
from vvwidgets.study.versioning.job import Sighting, Watch


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr(recording, "render", lambda *_, **__: None)


def started(model, *checks):
    study = vv.Study(threshold=0.05)
    study.add(card(model, *checks))
    return study


def reopened(study):
    return from_bytes("study", to_bytes(study))


def live(model):
    study = vv.Study(threshold=0.05)
    jobs.set_data(workings(study), model, log(0), run="run")
    return study


def type_in(study, *, name="Wait", commit=True, **fields):
    record = workings(study)
    checks = [vv.Check(name, "wait", **fields)]
    jobs.track(record, vv.validate(*jobs.tables(record), checks, **record.job.options))
    if commit:
        jobs.commit(record)


@pytest.mark.slow
def test_the_clinic_is_mended_by_one_call_with_the_same_recipe_and_limits():
    files, study = vv.examples.clinic_files(), vv.Study()
    real = vv.read_table(files["log"], derive={"wait": "service_start - arrived in minutes"})
    recipe = {"derive": {"hours": "wait / 60"}}
    checks = [vv.Check("Mean wait", "wait", lower=-5, upper=5)]
    runs = ("replication", "day")
    study.add(vv.validate(vv.read_table(files["model_v1"], **recipe), real, checks, run=runs))
    study, upload = reopened(study), io.BytesIO(files["model_v2"].read_bytes())
    upload.name = "second.csv"
    rows = study.add_version(upload).to_frame()
    expected = vv.read_table(files["model_v2"])["wait"].mean() - real["wait"].mean()
    assert rows["difference"].iloc[1] == pytest.approx(expected)
    assert rows["upper"].tolist() == [5, 5]
    source = workings(reopened(study)).job.current.source
    assert (source.name, "hours" in source.table()) == ("second.csv", True)
    assert study.add_version(vv.examples.clinic_model, rng=1).names[-1] == "version 3"
    assert study.model is vv.examples.clinic_model
    assert reopened(study).model is None


def test_a_failure_that_stays_is_not_called_cleared_because_another_row_passes():
    study = started(log(1, south=3))
    study.add_version(log(2, south=3))
    assert "was cleared" not in repr(study.conclusion)


def test_passes_below_the_coverage_threshold_are_told_from_open_checks():
    study = started(log(1))
    study.threshold = 0.8
    assert study.conclusion.verdict == "inconclusive"
    assert "passed every check that counts" in repr(study.conclusion)


def test_versions_stand_side_by_side_and_the_loop_can_be_finished():
    study = started(log(1, south=3))
    assert study.conclusion.verdict == "invalid"
    worse = study.add_version(log(2, south=-3).eval("wait = wait + 3"))
    assert (worse.improved, worse.worse) == (("Wait (south)",), ("Wait (north)",))
    assert len(worse.changed) == 2
    assert standing(study) == [(2, "site is north", "failed"), (2, "site is south", "passed")]
    study.add_version(log(3), name="mended")
    said = reopened(study).conclusion
    assert said.verdict == "valid"
    assert "3 versions of the model have met" in repr(said)
    assert "that is calibration" in repr(said)
    assert "Difference in mended" in study.versions._repr_html_()


@pytest.mark.slow
def test_an_old_pass_does_not_vouch_and_an_old_failure_stays_open():
    study = started(log(1))
    study.add_review(element="Layout", reviewer="a nurse", outcome="passed")
    failed = study.add(vv.interval_test([9.1, 9.2, 9.4], 5, lower=-1, upper=1), element="Other")
    skipped = study.add_version(log(2)).warnings
    assert [words.split(" was")[0] for words in skipped] == [
        "Evidence 2 on Layout",
        "Evidence 3 on Other",
    ]
    assert study.conclusion.verdict == "inconclusive"
    assert "Not checked: Layout." in study.conclusion.reasons
    study.withdraw(failed, reason="That output is gone.")
    assert study.conclusion.verdict == "valid"


def south_by_run(table):
    return table[table["site"] == "south"].groupby("run")["wait"].mean()


@pytest.mark.parametrize(
    "cut",
    [south_by_run, lambda t: t["wait"], lambda t: t.query("site == 'south'")["wait"].tolist()],
)
def test_other_evidence_is_cut_from_the_new_table_and_keeps_its_settings(cut):
    study = started(log(1, south=3))
    test = vv.interval_test(cut(log(1, south=3)), cut(log(0)), lower=-1, upper=1)
    jobs.keep_settings(workings(study), study.add(test, element="Own"), {"bins": (1, 2)})
    study = reopened(study)
    assert study.add_version(log(2)).warnings == ()
    entry = study.evidence[-1]
    np.testing.assert_allclose(entry.data["model"], cut(log(2)))
    assert (entry.settings["upper"], entry.outcome) == (1, "passed")
    assert jobs.settings_of(workings(study), entry) == {"bins": (1, 2)}
    assert {number for number, *_ in standing(study)} == {3, 4}


def test_cautions_as_saved_studies_word_them_last_into_the_next_version():
    # Files hold these words. If this fails, restore the code's words, and leave these alone.
    saved = (
        "Changed after the verdict “invalid” was seen: β from 0.05 to 0.4.",
        "Fewer were collected than planned: 20 of 30 pairs.",
        "Still as in the paper’s example: the range (step 0).",
    )
    study = started(log(1))
    test = vv.interval_test(south_by_run(log(1)), south_by_run(log(0)), lower=-1, upper=1)
    notes = tuple(with_codes(["Unit: s", *saved], "notes"))
    study.add(remember(test, replace(call_of(test), notes=notes)), element="Own")
    study = reopened(study)
    study.add_version(log(2))
    assert len(study.evidence) == 4
    assert recorded_basis(study.evidence[-1]).doubts == saved


@pytest.mark.parametrize(
    "model", ["absent.csv", b"a,b\n1,2\n", log(1), log(2).assign(wait=np.nan), log(2)[:0], None]
)
def test_an_unusable_version_changes_nothing(model):
    before = to_bytes(study := started(log(1)))
    with pytest.raises(vv.InputError):
        study.add_version(model)
    assert to_bytes(study) == before


def test_typing_a_range_leaves_one_entry_and_no_remark():
    study = live(log(1))
    for fields in ({}, {"lower": -1}, {"lower": -1, "upper": 1}):
        type_in(study, **fields)
    type_in(study, name="Mean wait", lower=-1, upper=1, note="A minute is noticed.")
    assert [e.element for e in study.evidence] == [e.name for e in study.elements] == ["Mean wait"]
    assert study.conclusion.verdict == "valid"
    assert "changed" not in repr(study)
    assert not jobs.commit(workings(reopened(study)))


@pytest.mark.parametrize("commit", [True, False])
@pytest.mark.parametrize(
    "change", [{"upper": 3}, {"upper": 3, "name": "New"}, {"upper": 1, "where": {"site": "north"}}]
)
def test_a_failure_that_is_typed_away_leaves_a_doubt_even_in_the_next_version(change, commit):
    study = live(log(1, south=3))
    type_in(study, upper=1, commit=commit)
    type_in(study := reopened(study), **change)
    assert standing(study)[0][::2] == (1, "doubted")
    study.add_version(log(2, south=3))
    assert [found[::2] for found in standing(study)] == [(2, "doubted")]
    study.accept(2, note="The sponsor agreed.")
    assert study.conclusion.verdict == "valid"
    assert "was changed after it had failed" in repr(study)


def test_deleting_a_failed_check_or_leaving_it_uncommitted_gives_no_pass():
    record = workings(study := live(log(1, south=3)))
    spread = vv.Check("Spread", "wait", statistic="sd", upper=5)
    type_in(study, name="Spread", statistic="sd", upper=5)
    for checks in ([spread, vv.Check("Wait", "wait", upper=1)], [spread]):
        jobs.track(record, study.scorecard.with_checks(checks))
        assert study.conclusion.verdict == "inconclusive"
    jobs.commit(record)
    assert standing(study) == [(1, "", "passed"), (2, "", "not rechecked")]
    study.add_version(log(2))
    assert study.conclusion.verdict == "inconclusive"
    study.withdraw(2, reason="Nobody needs the mean.")
    assert study.conclusion.verdict == "valid"


def test_a_new_version_is_a_first_look_and_a_later_look_shows_its_own_interval():
    z = np.random.default_rng(0).normal(size=(3, 20))
    z = (z - z.mean(1, keepdims=True)) / z.std(1, ddof=1, keepdims=True)
    real, first, second = (
        pd.DataFrame({"run": range(20), "wait": mean + z[at]})
        for at, mean in enumerate((10, 11, 10.1))
    )
    check, versions, grown = vv.Check("Wait", "wait", lower=-1, upper=1), vv.Study(), vv.Study()
    versions.add(card(first, check, real=real))
    versions.add_version(second)
    for model in (second[:3], second):
        grown.add(card(model, check, real=real))
    for study, beta, status in ((versions, 0.05, "passed"), (grown, 0.05 / 4, "not shown")):
        found = findings_of(workings(study))[-1]
        shown = workings(study.scorecard.with_checks(beta=beta)).rows[0]
        assert (found.status, found.row.interval) == (status, shown.interval)


@pytest.mark.parametrize("is_accepted", [False, True])
def test_an_edit_that_renames_a_check_leaves_only_its_new_form(is_accepted):
    study = live(log(1, south=1.5))
    type_in(study, name="Wait by site", by="site", upper=1)
    if is_accepted:
        study.accept(1, note="The north is fine.")
    type_in(study, upper=1)
    assert standing(study) == [(1 + is_accepted, "", "doubted")]
    assert [element.name for element in study.elements] == ["Wait"]
    assert "A check failed before" in repr(study).splitlines()[0]
    assert "“Wait by site”" in repr(study)


def test_editing_a_check_that_a_mended_model_passed_does_not_reopen_its_failure():
    study = live(log(1, south=3))
    type_in(study, upper=1)
    study.add_version(log(2))
    type_in(study, name="Wait by site", by="site", upper=2)
    assert reopened(study).conclusion.verdict == "valid"
    study.withdraw(2, reason="The wrong build.")
    assert standing(study) == [(1, "", "not rechecked")]


@pytest.mark.parametrize("mend", ["reading", "pairing", "another file", "a filter"])
def test_mending_how_data_are_read_is_recorded_and_only_other_data_are_doubted(mend, tmp_path):
    file, study, real = tmp_path / "real.csv", vv.Study(threshold=0), log(0)
    drift = 3 * real["run"] if mend == "pairing" else 0
    model, real = (side.assign(wait=side["wait"] + drift) for side in (log(1), real))
    is_wrong = (real["site"] == "south") & (mend != "pairing")
    real.assign(wait=real["wait"].mask(is_wrong, 77), true=real["wait"]).to_csv(file, index=False)
    jobs.set_data(workings(study), model, vv.read_table(file), run="run")
    type_in(study, lower=-1, upper=1)
    assert study.conclusion.verdict != "valid"
    if mend == "another file":
        real.to_csv(file, index=False)
    options = {
        "reading": {"rename": {"wait": "raw", "true": "wait"}},
        "a filter": {"where": {"site": "north"}},
    }
    again = vv.read_table(file, **options.get(mend, {}))
    jobs.set_data(workings(study := reopened(study)), model, again, paired=mend == "pairing")
    jobs.commit(workings(study))
    assert standing(study)[0][2] == ("passed" if mend in ("reading", "pairing") else "doubted")
    assert "“Wait” was changed after" in repr(study)
    assert "fitted" not in repr(study)


def test_a_condition_with_no_range_stays_open():
    study = started(log(1), vv.Check("Wait", "wait", by="site", upper={"north": 1}))
    assert study.conclusion.verdict == study.scorecard.verdict == "inconclusive"


@pytest.mark.parametrize("paired", [False, True])
def test_held_back_runs_are_seen_only_by_the_one_final_check(paired):
    real, study = log(0), vv.Study(threshold=0.05)
    real.loc[real["run"] >= 15, "wait"] += 4
    jobs.set_data(workings(study), log(1), real, run="run", paired=paired)
    study.hold_back()
    type_in(study, lower=-1, upper=1)
    (study := reopened(study)).add_version(log(2))
    assert study.scorecard.to_frame()["reference"][0] == pytest.approx(real["wait"][:600].mean())
    assert study.conclusion.verdict == "valid"
    assert "still to be made" in repr(study)
    assert study.final_check().to_frame()["reference"][0] == pytest.approx(
        real["wait"][600:].mean()
    )
    assert study.conclusion.verdict == "invalid"
    with pytest.raises(vv.InputError, match="has been made"):
        reopened(study).final_check()
    study.add_version(log(3))
    assert study.conclusion.verdict == "invalid"
    assert "no longer unseen" in repr(study)


def test_holding_back_late_is_said_and_the_mended_model_still_clears_its_failures():
    study = started(log(1, south=3), BY_SITE)
    sides = south_by_run(log(1, south=3)), south_by_run(log(0))
    study.add(vv.interval_test(*sides, lower=-1, upper=1), element="Own")
    study.hold_back()
    study.add_version(log(2))
    assert len(study.evidence[-1].data["reference"]) == 15
    assert study.conclusion.verdict == "valid"
    assert "had been seen" in repr(study)


@pytest.mark.parametrize(("seed", "verdict"), [(0, "valid"), (7, "inconclusive")])
def test_a_released_file_s_failure_stays_cleared_on_the_data_that_were_not_held_back(seed, verdict):
    study = started(log(1), BY_SITE)
    model = south_by_run(log(1, south=3))
    old = study.add(vv.interval_test(model, south_by_run(log(0)), lower=-1, upper=1), element="Own")
    study.hold_back()
    study.add(card(log(2), BY_SITE))
    sides = south_by_run(log(2)), south_by_run(log(seed))[:15]
    study.add(vv.interval_test(*sides, lower=-1, upper=1), element="Own")
    assert not origin_of(old).successor
    link_successors(workings(study).evidence)
    assert reopened(study).conclusion.verdict == verdict


def test_holding_back_gives_a_doubt_only_if_it_helps_the_verdict():
    real = log(0)
    real.loc[real["run"] >= 15, "wait"] += 4
    for reach, counts_as in ((1, "a pass with a doubt"), (0.02, "not shown")):
        study = vv.Study(threshold=0.05)
        jobs.set_data(workings(study), log(1), real, run="run")
        type_in(study, lower=-reach, upper=reach)
        assert study.evidence[0].outcome == "inconclusive"
        study.hold_back()
        jobs.commit(workings(study))
        assert study.to_frame()["counts_as"].tolist() == [counts_as]
        said = repr(study) + " ".join(study.evidence[0].warnings)
        assert ("those data are left out" in said) == ("was changed" in said) == (reach == 1)


def test_a_pass_does_not_vouch_for_data_that_were_put_in_its_place():
    study = live(log(1))
    sides = south_by_run(log(1)), south_by_run(log(0))
    study.add(vv.interval_test(*sides, lower=-1, upper=1), element="Own")
    jobs.set_data(workings(study), log(1), log(0), run="run")
    assert study.conclusion.verdict == "valid"
    jobs.set_data(workings(study), log(2, south=3), log(0), run="run")
    study = reopened(study)
    assert study.conclusion.verdict == "inconclusive"
    assert "data were changed after this was added" in repr(study)


def test_a_row_that_was_opened_in_another_panel_is_opened_again():
    check = vv.Check("Long waits", "wait", statistic=0.9, by="site", lower=-1, upper=1)
    study = started(log(1, south=3), check)
    events = workings(study.scorecard).rows[1].cell.events
    sides = [figure_of(side, check).pseudo for side in events]
    study.add(vv.IntervalPanel(*sides, lower=-1, upper=1, method="tost"), element="Own")
    assert study.add_version(log(2)).warnings == ()
    expected = log(2).query("site == 'south'")["wait"].quantile(0.9)
    assert np.mean(study.evidence[-1].data["model"]) == pytest.approx(expected, abs=0.05)
    assert study.conclusion.verdict == "valid"


def test_paired_evidence_is_not_paired_with_other_runs():
    study = started(log(1))
    sides = south_by_run(log(1)).tolist(), south_by_run(log(0)).tolist()
    study.add(vv.interval_test(*sides, lower=-1, upper=1, paired=True), element="Own")
    assert "that it paired" in study.add_version(log(2).eval("run = run + 1")).warnings[0]


def test_a_check_that_failed_both_before_and_after_an_edit_can_pass_once_mended():
    study = live(log(1, south=3))
    type_in(study, upper=1)
    type_in(study, upper=1, by="site")
    study.add_version(log(2))
    assert study.conclusion.verdict == "valid"


def test_an_example_stays_an_example_in_the_next_version():
    study = vv.Study()
    jobs.set_data(workings(study), log(1), log(0), run="run", is_example=True)
    type_in(study, upper=1)
    (study := reopened(study)).add_version(log(2))
    assert standing(study) == [(2, "", "doubted")]


def shifts(seed):
    columns = {
        "run": np.repeat(np.arange(40), 30),
        "shift": np.tile(["early", "late", "night"], 400),
    }
    return pd.DataFrame({"wait": np.random.default_rng(seed).normal(10, 1, 1200), **columns})


def by_shift(real):
    study = vv.Study()
    check = vv.Check("Wait", "wait", by="shift", lower=-1, upper=1)
    study.add(vv.validate(shifts(0), real, [check], run="run"))
    return study


def test_a_condition_that_failed_elsewhere_is_not_offered_for_use():
    real = shifts(1).eval("wait = wait + 3 * (run >= 30) * (shift == 'night')")
    study = by_shift(real)
    study.hold_back(0.25)
    study.final_check()
    assert ": some of the real data were held back." in str(study.conclusion)
    study.accept(1, note="The last runs were chosen blind.")
    model, late = (table.query("shift == 'late'")["wait"] for table in (shifts(0), real))
    found = vv.interval_test(model + 0.5, late, lower=-0.1, upper=0.1)
    study.add(found, element="Wait", condition="shift is late")
    places = domain(findings_of(workings(study)))
    assert {str(place): outcome for place, outcome in places["Wait"].items()} == {
        "shift is early": "passed",
        "shift is late": "failed",
        "shift is night": "failed",
    }


def test_the_conclusion_names_an_entry_once_for_all_its_conditions():
    study = by_shift(shifts(1).eval("wait = wait + 3"))
    said = "Failed: Wait (shift is early or late or night) in evidence 1, for a range of ±1."
    assert study.conclusion.reasons[0] == said


@pytest.mark.parametrize(
    ("element", "named"), [("Mean delay", ": Mean delay in"), ("Gate", ": Gate: mean_delay in")]
)
def test_an_output_is_named_only_if_its_element_does_not_name_it(element, named):
    sides = ({"mean_delay": np.array([1.0, 2, 4, 3]) + shift} for shift in (50, 0))
    study = vv.Study()
    study.add(vv.range_of_accuracy(*sides, lower=-1, upper=1), element=element)
    assert named in repr(study.conclusion)


def test_days_that_a_filter_left_out_are_not_invented_for_the_next_version(tmp_path):
    made.write_logs(tmp_path)
    (study := vv.Study()).add(made.card(tmp_path, "first"))
    (study := reopened(study)).add_version(tmp_path / "second.csv")
    direct = made.card(tmp_path, "second")
    assert study.scorecard.warnings == direct.warnings
    pd.testing.assert_frame_equal(study.scorecard.to_frame(), direct.to_frame())


CHANGES = [
    ({"lower": -1.000001}, True),
    ({"upper": 2}, True),
    ({"beta": 0.1}, True),
    ({"percent": True}, True),
    ({"lower": -0.5, "upper": 2}, True),
    ({"lower": -0.5}, False),
    ({"upper": 0.5}, False),
    ({"beta": 0.01}, False),
    ({}, False),
]


@pytest.mark.parametrize(("change", "is_doubted"), CHANGES)
def test_only_a_softened_check_is_doubted(change, is_doubted):
    def seen(beta=0.05, **limits):
        check = vv.Check("Wait", "wait", **{"lower": -1, "upper": 1} | limits)
        return Sighting(check, beta, "inconclusive", ("",))

    doubts = revisions.doubts_of(Watch(seen(**change), [seen()]))
    assert [bool(coded(doubt, "changed late")) for doubt in doubts] == [True] * is_doubted


@pytest.mark.parametrize(("change", "is_doubted"), CHANGES)
def test_only_a_softened_panel_is_doubted(change, is_doubted):
    # As format 2 saved it among the workbench's settings.
    old = {"limits": (-1.0, 1.0), "percent": False, "risk": 0.05, "passed": False, "data": ""}
    asked = {"lower": -1, "upper": 1, "beta": 0.05} | change
    result = vv.interval_test([4, 5, 6, 5], [5, 4, 6, 5.2], method="tost", **asked)
    assert bool(revisions.panel_doubts({"mean  ": old}, result)) == is_doubted


@pytest.mark.parametrize(
    ("level", "reach", "verdict"), [(0, 1, "valid"), (4, 1, "inconclusive"), (0, 2, "inconclusive")]
)
def test_an_old_failure_is_cleared_only_as_strictly_and_on_the_same_real_data(
    level, reach, verdict
):
    study, real = started(log(1)), south_by_run(log(0))
    failure = vv.interval_test(south_by_run(log(1, south=3)), real, lower=-1, upper=1)
    study.add(failure, element="Own")
    study.add(card(log(2)))
    sides = (south_by_run(log(seed, south=level)) for seed in (2, 0))
    study.add(vv.interval_test(*sides, lower=-reach, upper=reach), element="Own")
    assert study.conclusion.verdict == verdict


@pytest.mark.parametrize("was_seen", [False, True])
def test_only_unseen_data_lift_the_warning_about_tuning(was_seen):
    study = live(log(1, south=3))
    if was_seen:
        type_in(study, upper=1)
    study.hold_back()
    type_in(study, upper=1)
    study.add_version(log(2))
    study.final_check()
    assert ("calibration" in repr(study)) == was_seen
