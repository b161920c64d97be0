"""The two promises: a released program keeps working, and a released file keeps opening.

Each JSON and TOML file here was written from the release in its name, 0.1.0 being commit 931e0a6.
None may ever be rewritten.
"""

import json
import shutil
from pathlib import Path

import pytest

import vvwidgets as vv
from tests.release import make_851d332 as made
from tests.release.surface import surface
from vvwidgets.cli import main

HERE = Path(__file__).parent
RELEASES = ("0.1.0", "851d332")
PINNED, EXAMPLES = (
    {r: json.loads((HERE / f"{kind}-{r}.json").read_text(encoding="utf-8")) for r in RELEASES}
    for kind in ("surface", "examples")
)


def breaks(released, now, path):
    """List what is gone or changed, and what a released call would now have to supply."""
    if not isinstance(released, dict):
        is_relaxed = released == "required" or (path.endswith("required") and not now)
        return [] if released == now or is_relaxed else [f"{path}: {released} became {now}"]
    found = [f"{path}/{key} is gone" for key in released if key not in now]
    for key, entry in now.items():
        if key in released:
            found += breaks(released[key], entry, f"{path}/{key}")
        elif isinstance(entry, dict) and (
            entry.get("default") == "required" or entry.get("required") is True
        ):
            found.append(f"{path}/{key} is new and required")
    return found


def test_every_released_name_signature_default_trait_attribute_and_flag_stands():
    now = {f"{part}/{k}": entry for part, found in surface().items() for k, entry in found.items()}
    assert [found for r in RELEASES for found in breaks(PINNED[r], now, r)] == []


@pytest.mark.parametrize(
    "now",
    [
        {},
        {"beta": {"place": 2, "default": "0.1"}},
        {"beta": {"place": 3, "default": "0.05"}},
        {"beta": {"place": 2, "default": "0.05"}, "unit": {"default": "required"}},
    ],
)
def test_the_pin_notices_a_break(now):
    assert len(breaks({"beta": {"place": 2, "default": "0.05"}}, now, "")) == 1


@pytest.mark.parametrize(("release", "page"), [(r, page) for r in RELEASES for page in EXAMPLES[r]])
def test_the_released_examples_run_unchanged(release, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(EXAMPLES[release][page]), {})


@pytest.mark.parametrize(
    ("limits", "code"),
    [("-1.5 1.5", 0), ("-0.9 -0.2", 3), ("3 9", 1), ("-0.9 3", 1), ("1 -1", 2)],
)
def test_the_released_exit_codes_and_json_keys(limits, code, tmp_path, capsys):
    sides = {
        "model.csv": [11.2, 12.9, 10.4, 12.1, 13.0, 11.7, 10.9, 12.4],
        "real.csv": [12.3, 11.4, 13.1, 11.9, 12.8, 10.9, 12.6, 12.0],
    }
    for name, values in sides.items():
        (tmp_path / name).write_text("\n".join(map(str, ["wait", *values])), encoding="utf-8")
    lower, upper = limits.split()
    flags = ["--column", "wait", "--lower", lower, "--upper", upper, "--json"]
    assert main(["check", *(str(tmp_path / name) for name in sides), *flags]) == code
    keys = {"summary", "warnings", "notes", *PINNED["851d332"]["frames/IntervalResult"]}
    assert json.loads(capsys.readouterr().out).keys() >= ({"error"} if code == 2 else keys)


def test_the_released_plan_opens_and_runs(tmp_path):
    made.write_logs(tmp_path)
    file = shutil.copy(HERE / "plan-851d332.toml", tmp_path)
    plan = vv.Plan.load(file)
    assert list(plan.checks) == made.CHECKS
    differences = plan.run(tmp_path / "second.csv").to_frame()["difference"].tolist()
    assert differences == pytest.approx([-0.150503, 0.015759, 0.305, 0.024171, -0.136364], abs=1e-6)
    assert main(["validate", file]) == 1
    assert main(["validate", file, "--model", str(tmp_path / "second.csv")]) == 0


@pytest.mark.parametrize("saved_again", [False, True])
def test_the_released_study_opens_with_its_versions_and_rulings(saved_again, tmp_path):
    study = vv.Study.load(HERE / "study-851d332.json")
    if saved_again:
        study.save(tmp_path / "again.json")
        study = vv.Study.load(tmp_path / "again.json")
    table = study.to_frame()
    assert table["outcome"].tolist() == ["failed"] * 3 + ["passed", "failed"] + ["passed"] * 5
    assert table.index[table["withdrawn"] != ""].tolist() == [5]
    assert table.index[table["accepted"] != ""].tolist() == [9, 10]
    assert (study.conclusion.verdict, round(study.coverage.score, 3)) == ("valid", 0.286)
    assert (study.scorecard.verdict, list(study.scorecard.checks)) == ("valid", made.CHECKS)
    assert len(study.versions.improved) == 4
    assert [entry.result.outcome for entry in study.evidence] == table["outcome"].tolist()

    # The same files are known again, and the next version is asked the same questions.
    made.write_logs(tmp_path)
    with pytest.raises(vv.InputError, match="mended"):
        study.add_version(tmp_path / "second.csv")
    study.add_version(tmp_path / "third.csv")
    assert [entry.outcome for entry in study.evidence[10:14]] == ["passed"] * 4
