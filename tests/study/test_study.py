import csv
import errno
import json
import os
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbconvert.preprocessors import ExecutePreprocessor

import vvwidgets as vv
from tests.helpers import ROOT
from tests.study.results import full_study
from vvwidgets.cli import main
from vvwidgets.core.results import sentence_of
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.study import to_bytes

VERSION_1 = ROOT / "tests" / "study" / "version-1.json"
MODEL, REAL = np.random.default_rng(0).normal(size=(2, 30))


def within(reach, shift=0):
    return vv.interval_test(MODEL + shift, REAL, lower=-reach, upper=reach)


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    study, path = full_study(), tmp_path_factory.mktemp("study") / "study.json"
    study.save(path)
    return study, path


def test_a_technique_counts_only_while_all_that_stands_under_every_condition_is_a_pass():
    study, scores = vv.Study(), []
    for result, condition in (
        (within(2), "day"),
        (within(2, shift=5), "night"),
        (within(2), "day"),
        (within(2), "night"),
        (within(0.01), "day"),
    ):
        study.add(result, element="Wait", condition=condition)
        scores.append(round(study.coverage.score * 14))
    assert scores == [4, 0, 0, 4, 0]
    assert [e.outcome for e in study.evidence] == [
        "passed",
        "failed",
        "passed",
        "passed",
        "inconclusive",
    ]
    assert "checked again: Wait (night)" in repr(study)


def test_failing_to_reject_counts_only_when_accepted_and_a_failure_never_does():
    study, same, different = (
        vv.Study(),
        *(vv.apply_technique(MODEL + s, MODEL, technique="t") for s in (0, 5)),
    )
    assert study.add(same, element="Wait").outcome == "inconclusive"
    assert study.coverage.score == 0
    assert study.add(same, element="Wait", accept=True).outcome == "passed"
    assert study.add(different, element="Wait").outcome == "failed"
    for result in (different, within(0.01)):
        with pytest.raises(vv.InputError, match="cannot be accepted"):
            study.add(result, element="Wait", accept=True)
    with pytest.raises(vv.InputError, match="no evidence"):
        study.add(within(1).with_sample_sizes(model=99), element="Wait")


def test_calibration_data_are_flagged_even_when_marked_later_or_used_in_part():
    study, real, model = vv.Study(), vv.examples.airport_system(), vv.examples.airport_model(0)
    fitted = real["use"] == "calibration"
    for days in (~fitted, real["month"] == 1):
        study.add(
            vv.interval_test(
                model["mean_delay"][days], real["mean_delay"][days], lower=-30, upper=30
            ),
            element="Delay",
        )
    study.add(within(2), element="Other", calibration=True)
    study.mark_calibration(real[fitted])
    assert study.to_frame()["calibration"].tolist() == [False, True, True]
    assert "used for calibration" in str(study.coverage)


def test_evidence_keeps_its_own_copy_of_the_data():
    data, study = MODEL.copy(), vv.Study()
    result = vv.interval_test(data, REAL, lower=-1, upper=1)
    data += 9
    assert study.add(result, element="Wait").result == result


@pytest.mark.slow
def test_every_kind_of_result_survives_save_and_load(full):
    study, path = full
    loaded = vv.Study.load(path)
    assert {e._call.function.__name__ for e in study.evidence if e._call} == set(METHODS)
    assert to_bytes(loaded) == path.read_bytes()
    assert (loaded.elements, loaded.checklist) == (study.elements, study.checklist)
    for before, after in zip(study.evidence[:-1], loaded.evidence, strict=False):
        assert (sentence_of(after.result), after.result.warnings) == (
            before.summary,
            before.warnings,
        )
        pd.testing.assert_frame_equal(
            after.result.to_frame(),
            before.table,
            check_dtype=False,
            check_index_type=False,
            check_exact=True,
        )


def test_the_version_1_file_opens_whole():
    study = vv.Study.load(VERSION_1)
    assert len(study.evidence) == 25
    assert study.checklist["Principle 13"][0]
    for entry in study.evidence[:-1]:
        pd.testing.assert_frame_equal(
            entry.result.to_frame()[entry.table.columns],
            entry.table,
            check_dtype=False,
            check_index_type=False,
            rtol=0.02,
            atol=0.02,
        )


def test_two_notebooks_do_not_overwrite_each_other(tmp_path):
    vv.Study().save(path := tmp_path / "study.json")
    first, second = vv.Study.load(path), vv.Study.load(path)
    first.add(within(2), element="Wait")
    first.save(path)
    for other, cause in ((second, "saved from elsewhere"), (vv.Study(), "already exists")):
        with pytest.raises(vv.InputError, match=cause):
            other.save(path)
    assert len(vv.Study.load(path).evidence) == 1


@pytest.mark.slow
def test_a_full_disk_or_a_kill_leaves_the_old_file_whole(tmp_path, monkeypatch):
    study = vv.Study("Old")
    study.save(path := tmp_path / "study.json")
    killed = f"""
import os, vvwidgets as vv
os.fsync = lambda descriptor: os._exit(9)
vv.Study("New").save({str(path)!r}, overwrite=True)
"""

    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_space)
    study.title = "New"
    with pytest.raises(OSError, match="No space"):
        study.save(path)
    assert not list(tmp_path.glob(".*.tmp"))
    assert subprocess.run([sys.executable, "-c", killed], check=False).returncode == 9
    assert vv.Study.load(path).title == "Old"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "[]", "not a vvwidgets study"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "newer vvwidgets"),
        (lambda text: text.replace('"interval_test"', '"os.system"'), "os.system"),
        (lambda text: text.replace('"paired": true', '"paired=print(1),x": true'), "damaged"),
        (lambda text: text.replace('"mean": 1.0', '"mean": 7.0'), "have changed"),
        (lambda text: text.replace('"outcome": "passed"', '"outcome": 3'), "damaged"),
        (
            lambda text: json.dumps({k: v for k, v in json.loads(text).items() if k != "elements"}),
            "'elements' is missing",
        ),
    ],
)
def test_a_damaged_file_gets_a_clear_error(tmp_path, damage, message):
    (tmp_path / "study.json").write_text(
        damage(VERSION_1.read_text(encoding="utf-8")), encoding="utf-8"
    )
    with pytest.raises(vv.InputError, match=message):
        vv.Study.load(tmp_path / "study.json")


@pytest.mark.slow
def test_the_exports_keep_labels_as_text_and_the_notebook_gives_the_same_numbers(full, tmp_path):
    flags = [
        "--html",
        tmp_path / "r.html",
        "--csv",
        tmp_path / "csv",
        "--notebook",
        tmp_path / "n.ipynb",
    ]
    assert main(["report", *map(str, [full[1], *flags])]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert ("<script" in page, "&lt;script&gt;" in page, 'src="http' in page) == (
        False,
        True,
        False,
    )
    drawn = [e for e in full[0].evidence if "checks" not in e.data and e.figure]
    assert page.count('alt="Picture for evidence') == len(drawn) > 20
    for file in (tmp_path / "csv").iterdir():
        with file.open(encoding="utf-8-sig", newline="") as rows:
            assert not [cell for row in csv.reader(rows) for cell in row if cell.startswith("=")]
    assert "'=1+1" in (tmp_path / "csv" / "evidence.csv").read_text(encoding="utf-8")

    notebook = nbformat.read(tmp_path / "n.ipynb", 4)
    notebook.cells.append(
        nbformat.v4.new_code_cell(
            "import json\nprint(json.dumps([r.to_frame().to_csv() for r in results.values()]))"
        )
    )
    ExecutePreprocessor().preprocess(notebook)
    recomputed = json.loads("".join(output.text for output in notebook.cells[-1].outputs))
    assert recomputed == [entry.table.to_csv() for entry in full[0].evidence[:-1]]
    assert sum("recorded runs of the model function" in cell.source for cell in notebook.cells) == 5


def test_report_never_replaces_the_study(full, capsys):
    assert main(["report", str(full[1]), "--html", str(full[1])]) == 2
    assert "the study itself" in capsys.readouterr().err


def test_a_map_of_fewer_conditions_does_not_replace_a_failed_cell():
    real = pd.DataFrame({"shift": list("ab") * 15, "wait": REAL})
    model, study = real.assign(wait=MODEL + np.tile([0, 9], 15)), vv.Study(threshold=0.2)
    for rows in (slice(None), slice(None, None, 2)):
        study.add(
            vv.validity_domain(
                model[rows], real[rows], condition="shift", lower=-3, upper=3, outputs="wait"
            ),
            element="Wait",
        )
    assert [entry.outcome for entry in study.evidence] == ["failed", "passed"]
    assert (study.coverage.score, "The model failed" in repr(study)) == (0, True)


def test_a_missing_correlation_cannot_be_accepted():
    with pytest.raises(vv.InputError, match="cannot be accepted"):
        vv.Study().add(
            vv.trace_test(MODEL / 9 - REAL, REAL, method="correlation"), element="x", accept=True
        )


def test_a_miss_of_the_range_is_not_undone_by_a_test_that_ignores_the_range():
    study = vv.Study()
    study.add(within(1, shift=4), element="Wait")
    study.add(vv.apply_technique(MODEL + 4, REAL, technique="white"), element="Wait", accept=True)
    assert (study.coverage.score, "Failed: Wait" in repr(study)) == (0, True)
    study.add(within(1), element="Wait")
    assert (study.coverage.score > 0, "Failed: Wait" in repr(study)) == (True, False)


def test_marking_one_result_flags_the_others_on_the_same_system_data():
    study = vv.Study()
    for real in (REAL, REAL + 0.1):
        study.add(vv.compare(MODEL, real), element="Wait")
    study.add(within(2), element="Wait", calibration=True)
    assert study.to_frame()["calibration"].tolist() == [True, False, True]


def test_what_would_not_load_again_is_refused_when_it_is_added(tmp_path):
    study, graph = vv.Study(), vv.compare(pd.array(MODEL), REAL)
    assert study.add(graph, element="Wait", accept=np.True_).outcome == "passed"
    with pytest.raises(vv.InputError, match="True or False"):
        study.add(graph, element="Wait", accept=1)
    huge = pd.Series(MODEL, np.arange(30, dtype="uint64") + 2**63)
    with pytest.raises(vv.InputError, match="cannot save"):
        study.add(vv.compare(huge), element="Other")
    study.save(tmp_path / "study.json")
    assert [e.name for e in vv.Study.load(tmp_path / "study.json").elements] == ["Wait"]


def test_leaving_a_failed_output_out_does_not_clear_it():
    study, real = vv.Study(), pd.DataFrame({"wait": REAL, "cost": REAL})
    for shift, outputs, is_failed in ((9, None, True), (9, ["wait"], True), (0, None, False)):
        model = pd.DataFrame({"wait": MODEL, "cost": MODEL + shift})
        study.add(
            vv.range_of_accuracy(model, real, lower=-2, upper=2, outputs=outputs), element="x"
        )
        assert ("Failed: x" in repr(study)) == is_failed


def test_a_map_that_is_partly_checked_again_tells_so_and_its_conditions_are_no_data():
    real = pd.DataFrame({"hour": [8, 17] * 15, "wait": REAL})
    study, options = vv.Study(), {"condition": "hour", "lower": -3, "upper": 3}
    study.mark_calibration(real.assign(wait=REAL + 1))
    study.add(
        vv.validity_domain(real.assign(wait=MODEL + [0, 9] * 15), real, **options), element="x"
    )
    study.add(vv.validity_domain(real.assign(wait=MODEL)[1::2], real[1::2], **options), element="x")
    assert "checked again: x" in repr(study)
    assert not study.to_frame()["calibration"].any()


@pytest.mark.parametrize("reference", [{"wait": 0, "cost": 0}, 0])
def test_outputs_may_be_a_tables_own_columns(reference):
    model, study = pd.DataFrame({"wait": MODEL, "cost": REAL}), vv.Study()
    study.mark_calibration(REAL)
    result = vv.range_of_accuracy(model, reference, outputs=model.columns, lower=-2, upper=2)
    assert study.uses_calibration(study.add(result, element="x"))
