"""Ways to get a bad model endorsed, each of which must fail."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import vvwidgets as vv
from tests.helpers import ROOT, User, autoregressive
from vvwidgets.core.calls import call_of
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.panels.workbench.questions import on_samples
from vvwidgets.panels.workbench.samples import Samples
from vvwidgets.panels.workbench.state import Focus
from vvwidgets.study import exports, recording
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.study import from_bytes, to_bytes

MODEL, REAL, OTHER = np.random.default_rng(0).normal(10, 1, (3, 40))
BAD = MODEL + 5


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr(recording, "render", lambda *_, **__: None)
    monkeypatch.setattr("vvwidgets.study.entries.methods.Method.figure", lambda *_: None)


def within(model=MODEL, real=REAL, reach=1, **options):
    return vv.interval_test(model, real, lower=-reach, upper=reach, **options)


def study_of(*additions):
    study = vv.Study(threshold=0.2)
    for addition in additions:
        result, options = addition if isinstance(addition, tuple) else (addition, {})
        study.add(result, **{"element": "Wait"} | options)
    return study


def verdict(*additions):
    return study_of(*additions).conclusion.verdict


def as_map(model, **limits):
    sides = (pd.DataFrame({"shift": list("ab") * 20, "wait": x}) for x in (model, REAL))
    return vv.validity_domain(*sides, condition="shift", **limits)


ACCEPTED = {"accept": True, "note": "It looks fine."}
EXCUSES = {
    "ten times the range": lambda: within(OTHER + 5, reach=10),
    "a larger beta": lambda: within(beta=0.4),
    "percent limits": lambda: within(reach=1, percent=True),
    "one limit only": lambda: vv.interval_test(OTHER + 5, REAL, lower=-1, upper=np.inf),
    "a map with no range": lambda: as_map(BAD),
    "another test": lambda: (vv.apply_technique(BAD, REAL, technique="white"), ACCEPTED),
    "a graph": lambda: (vv.compare(BAD, REAL), ACCEPTED | {"technique": "result validation"}),
    "another condition": lambda: (within(), {"condition": "again"}),
    "another technique": lambda: (within(), {"technique": "model comparison"}),
    "too few data to tell": lambda: within(OTHER[:2] + 1),
    "the reference against itself": lambda: (within(REAL), ACCEPTED),
    "the model against itself": lambda: within(BAD, BAD[::-1]),
    "hours for minutes": lambda: within(BAD / 60, REAL / 60),
    "logarithms": lambda: within(np.log(BAD), np.log(REAL)),
    "a constant for the reference": lambda: within(BAD, 15),
    "calibration data": lambda: (within(), {"calibration": True}),
    "a rejected pass": lambda: (within(), {"accept": False}),
}


@pytest.mark.parametrize("excuse", EXCUSES)
def test_a_failure_outlasts(excuse):
    for order in (1, -1):
        study = study_of(*[within(BAD), EXCUSES[excuse]()][::order])
        assert study.conclusion.verdict is vv.Verdict.INVALID
        assert study.elements[0].status["result validation"] == "failed"


def test_a_corrected_model_replaces_a_failure_until_that_pass_is_withdrawn():
    study = study_of(within(BAD), within())
    assert study.conclusion.verdict == "valid"
    assert "checked again: Wait in evidence 1" in str(study.conclusion)
    study.withdraw(2, reason="It ran on the wrong build.")
    assert study.conclusion.verdict == "invalid"


def test_neither_a_review_nor_filing_it_as_supporting_work_hides_a_failure():
    study = study_of((within(BAD), {"technique": ""}))
    study.add_review(element="Wait", reviewer="me", outcome="passed", technique="result validation")
    assert study.conclusion.verdict == "invalid"


def test_the_same_data_trimmed_or_shuffled_are_not_new():
    model = np.random.default_rng(1).permutation(np.concatenate([MODEL, OTHER + 12]))
    assert verdict(within(MODEL)) == "valid"
    assert verdict(within(model), within(MODEL[::-1])) == "invalid"
    assert verdict(within(model), within(OTHER + 7), within(MODEL)) == "invalid"
    summary = vv.Summary(n=40, mean=MODEL.mean(), variance=MODEL.var(ddof=1))
    assert verdict(within(model), within(summary)) == "invalid"


def test_a_rejected_t_test_is_cleared_only_by_as_strong_a_t_test_of_new_data():
    def t(model, technique="t", **options):
        return vv.apply_technique(model, REAL, technique=technique, **options)

    failure = t(MODEL + 1)
    for excuse in (t(MODEL + 1, "white"), t(OTHER, alpha=1e-9), t(OTHER[:3])):
        assert verdict(failure, (excuse, ACCEPTED)) == "invalid"
    assert verdict(failure, (t(OTHER), ACCEPTED)) == "valid"


def test_a_mended_crash_is_cleared_but_a_dropped_assertion_is_not():
    def extremes(run, **options):
        return vv.extreme_conditions(run, {"a": (0, 1)}, **options)

    mended = extremes(lambda rng, a: a + rng.random(), assertions={"always": lambda row: True})
    broken = extremes(lambda rng, a: a, assertions={"never": lambda row: False})
    assert verdict(broken, mended) == "invalid"
    crashed = extremes(lambda rng, a: 1 / int(a))
    assert study_of(crashed, mended).elements[0].status == {"extreme conditions": "passed"}


def patients():
    rows = {"triage": ["routine"] * 40 + ["urgent"] * 40, "day": np.tile(np.arange(40), 2)}
    sides = np.concatenate([BAD, OTHER]), np.concatenate([REAL, MODEL])
    return [pd.DataFrame(rows | {"wait": wait}).to_csv(index=False) for wait in sides]


@pytest.mark.parametrize("label", ["", "everyone"])
@pytest.mark.parametrize("is_paired", [False, True])
def test_a_filter_given_to_the_reader_is_the_condition(label, is_paired):
    study = study_of()
    for triage in ("routine", "urgent"):
        sides = [vv.read_sample(f, "wait", where={"Triage": triage}, key="day") for f in patients()]
        sides = vv.pair_samples(*sides) if is_paired else sides
        entry = study.add(within(*sides), element="Wait", condition=label)
    assert (entry.outcome, entry.condition) == ("passed", label or "triage is urgent")
    study = from_bytes("saved", to_bytes(study))
    assert study.conclusion.verdict == "invalid"
    places = exports.tables(workings(study))["domain.csv"].decode()
    assert ("triage is routine" in places, "All the data" in places) == (True, False)


@pytest.mark.parametrize("name", ["IntervalPanel", "AccuracyPanel", "TracePanel", "TechniquePanel"])
def test_a_filter_reaches_the_study_through_a_panel(opened, name):
    sides = [vv.read_table(f, columns=["wait"], where={"triage": "urgent"}) for f in patients()]
    asked = Setup(paired=name == "TracePanel")
    ranges = {"lower": -1, "upper": 1} if name == "IntervalPanel" else {}
    panel = opened(on_samples(name, Samples(sides, asked, Focus(("wait", "wait"))), **ranges))
    if name == "IntervalPanel":
        panel.step = 5
    assert vv.Study().add(panel, element="Wait").condition == "triage is urgent"


def test_another_grouping_is_another_question():
    model, real = (vv.read_sample(f, "wait", where={"triage": "urgent"}) for f in patients())
    by_day = [
        vv.read_sample(f, "wait", where={"triage": "urgent"}, group="day") for f in patients()
    ]
    assert verdict(within(model + 5, real), within(model, real)) == "valid"
    assert verdict(within(model + 5, real), within(*by_day)) == "invalid"


DOUBTFUL = {
    "beta": lambda: within(beta=0.99),
    "same sides": lambda: within(REAL),
    "autocorrelation": lambda: within(
        10 + autoregressive(np.random.default_rng(1), 200, 0.8), reach=9
    ),
}


@pytest.mark.parametrize("doubt", DOUBTFUL)
def test_a_pass_with_a_doubt_supports_nothing_until_it_is_accepted_with_a_note(doubt):
    result = DOUBTFUL[doubt]()
    study = study_of((result, {"accept": True}))
    assert (study.conclusion.verdict, study.coverage.score) == ("inconclusive", 0)
    study.accept(study.evidence[0], note="It looks fine.")
    for accepted in (study, study_of((result, ACCEPTED)), from_bytes("saved", to_bytes(study))):
        assert accepted.conclusion.verdict == "valid"
        assert "“It looks fine.” The doubt was" in str(accepted.conclusion)


def test_an_acceptance_does_not_cover_a_doubt_that_comes_later():
    study = study_of((within(beta=0.6), ACCEPTED))
    study.mark_calibration(REAL)
    assert study.conclusion.verdict == "inconclusive"


def test_coverage_that_was_reached_by_asking_for_less_says_so():
    study = study_of(within())
    assert "The analyst" not in str(study.conclusion)
    study.set_element(vv.Element("Wait", applicable=["result validation"]))
    study.weights = {"animation": 5}
    assert "For Wait, the analyst chose not to ask for face validation" in str(study.conclusion)
    assert "how much coverage is earned by animation." in str(study.conclusion)


def test_the_largest_beta_is_stated():
    study = study_of(within(), (within(beta=(0.1, 0.4)), {"condition": "nights"}))
    assert "The largest β that this rests on is 0.4." in study.conclusion.reasons[-1]
    assert "no β" in vv.Study().conclusion.reasons[-1]


def test_not_shown_is_no_failure_but_stays_open_and_so_does_low_coverage():
    perfect = within(*np.random.default_rng(2).normal(10, 1, (2, 15)), reach=0.75)
    assert verdict(perfect) == verdict(within(), (perfect, {"condition": "x"})) == "inconclusive"
    study = study_of(within(), vv.trace_test(OTHER, REAL), as_map(MODEL))
    assert study.conclusion.verdict == "valid"
    study.threshold = 0.8
    assert study.conclusion.verdict == "inconclusive"


def test_growing_data_are_judged_as_a_later_look():
    # At 40 + 40 the one-sided p-value is about 0.02: under 0.05, but over 0.05 / 2².
    edge = abs(MODEL.mean() - REAL.mean()) + 2.1 * np.sqrt((MODEL.var() + REAL.var()) / 39)
    first, second = within(MODEL[:8], REAL[:8], edge), within(reach=edge)
    assert (first.outcome, verdict(second)) == ("inconclusive", "valid")
    study = study_of((first, {"element": "A trial"}), second)
    study.withdraw(1, reason="Only a pilot.")
    assert study.elements[1].status == {"result validation": "applied"}
    assert "look 2" in str(study.conclusion)
    assert verdict(within(MODEL[:3], REAL[:3]), within()) == "valid"
    # The same try, made after the pass, gave it no second chance.
    study = study_of(second, (first, {"element": "A trial"}))
    study.withdraw(2, reason="Only the first week.")
    assert study.elements[0].status == {"result validation": "passed"}
    assert "look 2" not in str(study.conclusion)


def test_a_panel_s_result_keeps_its_cautions_and_its_condition(opened):
    panel = opened(vv.IntervalPanel(MODEL, REAL, lower=-1, upper=1, condition="nights"))
    panel.n_model = panel.n_reference = 100
    for study in (study_of(panel), study_of(panel.result)):
        assert study.evidence[0].condition == "nights"
        assert "Fewer were collected than planned" in str(study.conclusion)
        assert study.conclusion.verdict == "inconclusive"


@pytest.mark.slow
def test_the_order_of_evidence_does_not_matter():
    rng = np.random.default_rng(0)
    pool = [
        within(),
        within(reach=0.05),
        within(beta=0.99),
        within(REAL, reach=3),
        (within(BAD), {"condition": "nights"}),
        (within(BAD, reach=10), {"condition": "nights"}),
        (within(OTHER), {"element": "Cost"}),
        vv.trace_test(OTHER, REAL),
        (vv.compare(MODEL, REAL), {"accept": True}),
        as_map(MODEL),
        as_map(MODEL, lower=-2, upper=2),
    ]
    seen = set()
    for _ in range(30):
        chosen = rng.choice(len(pool), rng.integers(2, 6), replace=False)
        studies = [study_of(*(pool[at] for at in rng.permutation(chosen))) for _ in range(3)]
        found = {(s.conclusion.verdict, round(s.coverage.score, 9)) for s in studies}
        assert len(found) == 1
        seen.add(concluded := found.pop()[0])
        assert (concluded == "invalid") == (4 in chosen)
    assert seen == set(vv.Verdict)


def test_a_withdrawal_needs_a_reason_and_is_printed_everywhere():
    study = study_of(within(BAD), (within(), {"condition": "days"}))
    for entry, reason in ((1, " "), (3, "x"), (0, "x"), (study_of(within()).evidence[0], "x")):
        with pytest.raises(vv.InputError):
            study.withdraw(entry, reason=reason)
    with pytest.raises(vv.InputError, match="cannot be accepted"):
        study.accept(1, note="Please.")
    study.withdraw(1, reason="The <clock> was wrong.")
    study = from_bytes("saved", to_bytes(study))
    assert study.conclusion.verdict == "valid"
    assert "leaves out a failure" in str(study.conclusion).splitlines()[0]
    tables = exports.tables(workings(study))
    assert all(b"The <clock> was" in tables[name] for name in ("conclusion.csv", "evidence.csv"))
    assert exports.report(workings(study)).count("The &lt;clock&gt; was wrong.") == 1


def test_the_evidence_page_withdraws_and_accepts(opened):
    study = study_of(within(BAD), within(beta=0.6))
    user = User(opened(vv.Workbench(study=study)))
    user.click("Evidence")
    for number, verb in enumerate(("Withdraw", "Accept"), 1):
        assert study.conclusion.verdict != "valid"
        user.set("Entry", f"{number}. Wait")
        user.set("Because", f"Reason {number}.")
        user.click(verb)
    assert all(words in user.text for words in ("supports using", "Reason 1.", "Reason 2."))


def as_version_1(study):
    document = json.loads(to_bytes(study)) | {"version": 1}
    for key in ("rulings", "author", "settings", "job"):
        del document[key]
    for stored, entry in zip(document["evidence"], study.evidence, strict=True):
        del stored["basis"], stored["origin"]
        document["data"].pop(stored["facts"], None)
        stored["facts"] = entry.facts
        if stored["call"]:
            stored["call"]["notes"] = list(call_of(entry).notes)
    return document


def test_a_version_1_file_gets_the_corrected_conclusion():
    document = as_version_1(study_of(within(BAD), within(BAD, reach=10)))
    assert from_bytes("old", json.dumps(document).encode()).conclusion.verdict == "invalid"


def test_an_old_pass_that_cannot_be_computed_again_is_not_a_pass():
    document = as_version_1(study_of(within()))
    document["evidence"][0]["call"]["options"]["beta"] = 7
    study = from_bytes("old", json.dumps(document).encode())
    assert (study.evidence[0].outcome, study.conclusion.verdict) == ("passed", "inconclusive")


def test_saving_a_version_1_file_again_leaves_its_record_unchanged():
    path = ROOT / "tests" / "study" / "version-1.json"
    assert as_version_1(vv.Study.load(path)) == json.loads(path.read_bytes())


@pytest.mark.parametrize("summarize", [False, True])
def test_a_pass_on_other_patients_does_not_replace_a_failure(summarize):
    urgent = [x - 2 for x in np.random.default_rng(1).normal(10, 1, (2, 40))]
    if summarize:
        urgent = [vv.Summary(n=40, mean=x.mean(), variance=x.var(ddof=1)) for x in urgent]
    conclusion = study_of(within(BAD), within(*urgent)).conclusion
    assert conclusion.verdict == "invalid"
    assert "Evidence 2 does not replace evidence 1" in str(conclusion)


@pytest.mark.parametrize("real", [OTHER, REAL[:30], np.append(REAL, OTHER)])
def test_only_the_same_real_data_clear_a_failure(real):
    assert (
        verdict(within(MODEL, real)) == verdict(within(BAD), within(MODEL, REAL[::-1])) == "valid"
    )
    assert verdict(within(BAD), within(MODEL, real)) == "invalid"


def test_more_real_data_settle_what_was_undecided_and_other_data_do_not():
    assert verdict(within(MODEL, REAL[:3]), within()) == "valid"
    assert verdict(within(MODEL, REAL[:3]), within(MODEL, OTHER)) == "inconclusive"


def test_a_pass_on_other_real_data_replaces_one_on_calibration_data():
    assert verdict((within(), {"calibration": True}), within(MODEL, OTHER)) == "valid"


def test_assertions_are_still_on_record_after_saving():
    result = vv.extreme_conditions(
        lambda rng, a: a, {"a": (0, 1)}, assertions={"always": lambda row: True}
    )
    study = study_of(result)
    assert study.evidence[0].result.outcome == "passed"
    assert from_bytes("saved", to_bytes(study)).evidence[0].result.outcome == "passed"


@pytest.mark.parametrize("as_result", [False, True])
def test_a_range_widened_after_the_verdict_is_a_doubt(as_result):
    panel = vv.IntervalPanel(BAD, REAL, lower=-1, upper=1)
    panel.step = 5
    panel.upper = 10
    conclusion = study_of(panel.result if as_result else panel).conclusion
    panel.close()
    assert conclusion.verdict == "inconclusive"
    assert "Changed after the verdict" in str(conclusion)


def test_the_workbench_counts_what_stands():
    study = study_of(within(), (within(BAD), {"element": "Queue"}), within(beta=0.6))
    study.withdraw(1, reason="It ran on the wrong build.")
    bench = vv.Workbench(study=study)
    bench.step = 3
    assert "3, of which 0 passed, 1 failed, 1 open" in User(bench).text
    bench.close()


@pytest.mark.parametrize(
    ("later", "replaces"),
    [
        ({}, True),
        ({"lower": -0.9, "upper": 0.9, "beta": 0.04}, True),
        ({"lower": -1.1}, False),
        ({"upper": 1.1}, False),
        ({"beta": 0.06}, False),
        ({"beta": (0.06, 0.05)}, False),
        ({"beta": (0.05, 0.06)}, False),
    ],
)
def test_only_a_pass_that_is_as_strict_in_every_way_replaces_a_failure(later, replaces):
    mended = vv.interval_test(MODEL, REAL, **{"lower": -1, "upper": 1} | later)
    assert mended.outcome == "passed"
    assert verdict(within(BAD), mended) == ("valid" if replaces else "invalid")


def ask(method, model, real, reach, risk=0.05):
    sides = [pd.DataFrame({"wait": side}) for side in (model, real)]
    if method == "card":
        return vv.validate(*sides, [vv.Check("Wait", "wait", lower=-reach, upper=reach)], beta=risk)
    if method == "accuracy":
        return vv.range_of_accuracy(*sides, lower=-reach, upper=reach, confidence=1 - 2 * risk)
    return within(model, real, reach, beta=risk)


@pytest.mark.parametrize("method", ["interval", "card", "accuracy"])
@pytest.mark.parametrize(("passes_at", "status"), [(0.05 / 3, "applied"), (0.05 / 5, "passed")])
def test_a_second_look_must_pass_at_a_quarter_of_the_risk(method, passes_at, status):
    # The narrowest range that passes at this risk, which lies between β/2 and β/4, or under both.
    reach = brentq(
        lambda r: (ask(method, MODEL, REAL, r, passes_at).outcome == "passed") - 0.5,
        0.1,
        3,
        xtol=1e-3,
    )
    first, second = (ask(method, MODEL[:n], REAL[:n], reach + 2e-3) for n in (6, 40))
    assert (first.outcome, second.outcome) == ("inconclusive", "passed")
    study = study_of((first, {"element": "A trial"}), second)
    assert study.elements[1].status == {"result validation": status}


def test_rewording_every_sentence_changes_no_conclusion(monkeypatch):
    doubted = (within(beta=0.6), ACCEPTED | {"calibration": True})
    wavy = (DOUBTFUL["autocorrelation"](), ACCEPTED | {"element": "Queue"})
    document = json.loads(to_bytes(study_of(doubted, wavy)))

    def reworded(stored, key=""):
        if isinstance(stored, dict):
            return {k: reworded(v, k) for k, v in stored.items()}
        if isinstance(stored, list):
            return [reworded(item, key) for item in stored]
        is_ours = key in ("words", "doubts", "warnings", "summary", "title", "assumptions", "notes")
        return f"Other words {next(numbers)}." if is_ours else stored

    numbers = itertools.count()
    document |= {key: reworded(document[key]) for key in ("evidence", "rulings")}
    study = from_bytes("reworded", json.dumps(document).encode())
    assert study.conclusion.verdict == "valid"
    assert [bool(f.doubts) for f in findings_of(workings(study))] == [True, True]


def test_a_pass_replaces_no_failure_that_comes_after_it():
    assert verdict(within(OTHER), within(BAD)) == "invalid"


def test_an_open_check_withholds_the_coverage_of_a_pass_beside_it():
    study = study_of(within(), (within(OTHER[:2] + 1), {"condition": "nights"}))
    assert (study.evidence[1].outcome, study.coverage.score) == ("inconclusive", 0)
