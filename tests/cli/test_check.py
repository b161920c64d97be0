import json

import pytest

from tests.helpers import ROOT
from vvwidgets.cli import main, validate
from vvwidgets.core.answers import LABELS
from vvwidgets.core.notes import option

FILES = ROOT / "tests" / "data" / "files"
WAITS = FILES / "title_and_total.csv"


@pytest.fixture
def check(capsys):
    def run(model, reference, flags):
        return main(["check", str(model), str(reference), *flags.split()]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("reference", "limits", "code", "outcome"),
    [
        (12, "--lower -3 --upper 3", 0, "passed"),
        (-20, "--lower -3e0 --upper 3", 1, "failed"),
        (12, "--lower -.1 --upper .1", 3, "inconclusive"),
        (20, "--lower -inf --upper 0 --method tost", 0, "passed"),
        (12, "--lower -25 --upper 25 --percent", 0, "passed"),
    ],
)
def test_the_exit_code_is_the_verdict(check, reference, limits, code, outcome):
    found, out, _ = check(WAITS, reference, f"--column wait {limits}")
    assert (found, out.partition(":")[0]) == (code, LABELS[outcome])
    assert "Average | 11.958" in out


def test_joining_grouping_json_and_figure(check, river, tmp_path):
    flags = "--model-column flow --reference-column observed --key date --group year --json"
    flags += f" --lower -inf --upper 5 --beta-upper 0.1 --figure {tmp_path / 'f.svg'}"
    code, out, _ = check(*river[:2], flags)
    result = json.loads(out)
    assert (code, result["n_model"], result["lower"], result["beta_upper"]) == (0, 10, None, 0.1)
    assert result["statistic"] == pytest.approx(river[2])
    assert any("3 of the reference's" in note for note in result["notes"])
    assert "<svg" in (tmp_path / "f.svg").read_text(encoding="utf-8")


def test_two_parts_of_one_file(check, tmp_path):
    (file := tmp_path / "both.csv").write_text("who,x\nm,1\nm,3\nr,2\nr,6\nr,7\n", encoding="utf-8")
    flags = "--model-where who=m --reference-where who=r --welch --lower -20 --upper 20 --json"
    assert json.loads(check(file, file, flags)[1])["difference"] == -3


@pytest.mark.parametrize(
    ("model", "reference", "flags", "cause"),
    [
        ("none.csv", 1, "", "does not exist"),
        (FILES, 1, "", "is not a file"),
        (FILES / "typo_in_number.csv", 1, "--column wait", "line 4"),
        (FILES / "ambiguous_comma.csv", 1, "--column served", "Set --decimal"),
        (WAITS, 1, "--column wiat", "Did you mean 'wait'"),
        (WAITS, 1, "", "Say which column"),
        (WAITS, 1, "--column wait --beta 5", "beta"),
        (WAITS, 1, "--column wait --missing 13.5", "--nan-policy omit"),
        (WAITS, 1, "--column wait --figure no/such/folder.png", "folder.png"),
        (WAITS, WAITS, "--column wait --paired --model-where day=1", "equal lengths"),
        (WAITS, WAITS, "--column wait --model-key day --paired", "same kind of key"),
        (1, 2, "", "both single values"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(check, model, reference, flags, cause):
    code, _, error = check(model, reference, f"--lower -1 --upper 1 {flags}")
    assert code == 2
    assert cause in error
    assert "Traceback" not in error


def test_pairs_that_may_be_out_of_step_are_refused(check, river, tmp_path):
    (first := tmp_path / "m.csv").write_text(
        "a,y\n1,10\n,\n3,30\n4,40\n5,50\n6,60\n", encoding="utf-8"
    )
    (second := tmp_path / "r.csv").write_text(
        "a,y\n1,11\n2,20\n3,31\n4,40\n,\n6,60\n", encoding="utf-8"
    )
    code, _, error = check(first, second, "--column y --paired --lower -1 --upper 1")
    assert (code, "out of step" in error) == (2, True)
    flags = "--key date --model-group month --reference-group week --lower -1 --upper 1"
    code, _, error = check(*river[:2], flags)
    assert (code, "same kind of key and of grouping" in error) == (2, True)


def test_a_sides_filter_overrides_the_shared_one(check, tmp_path):
    (file := tmp_path / "both.csv").write_text("who,x\nm,1\nm,3\nr,2\nr,6\nr,7\n", encoding="utf-8")
    flags = "--where who=r --model-where who=m --lower -20 --upper 20 --json"
    assert json.loads(check(file, file, flags)[1])["difference"] == -3


def test_run_numbers_are_not_tested_for_want_of_values(check, tmp_path):
    (file := tmp_path / "failed.csv").write_text("run,y\n1,NA\n2,NA\n3,NA\n", encoding="utf-8")
    code, _, error = check(file, 2, "--lower -9 --upper 9")
    assert (code, "Say which column" in error) == (2, True)


def test_users_words_are_not_taken_for_options(check, tmp_path):
    file = tmp_path / "wards.csv"
    file.write_text("admission_policy,the option x\n1,1\n2,2\n4,3\n")
    _, out, _ = check(file, 2, "--column admission_policy --lower -9 --upper 9")
    assert '"admission_policy"' in out
    code, _, err = check(file, 2, "--column stay --lower -9 --upper 9")
    assert code == 2
    assert "'admission_policy', 'the option x'" in err


@pytest.mark.parametrize(
    ("content", "flags", "advice"),
    [
        ("x\n1\n2\n-999\n", "", "--missing -999"),
        ("x\n1\n2\n3\nlost\n4\n5\n", "", "--missing"),
        ("d,x\n01/02/2020,1\n01/03/2020,2\n", "--column x --group day", "--dayfirst to yes or no"),
        ("a,x\n1,1\n2,2\n", "--column x --group day", "--timestamps"),
    ],
)
def test_advice_names_the_flag(check, tmp_path, content, flags, advice):
    (file := tmp_path / "f.csv").write_text(content)
    assert advice in "".join(check(file, 2, f"{flags} --lower -9 --upper 9")[1:])


def test_an_error_of_another_command_is_not_given_these_flags(monkeypatch, capsys):
    def fail(_):
        raise RuntimeError("Set " + option("header"))

    monkeypatch.setattr(validate, "_validate", fail)
    assert main(["validate", "plan.toml"]) == 2
    assert "--header" not in capsys.readouterr().err
