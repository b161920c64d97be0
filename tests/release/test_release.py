"""The first promise: a program written against release 0.1.0 (commit 931e0a6) keeps working.

The two JSON files were written from that commit, and must never be rewritten.
"""

import json
from pathlib import Path

import pytest

from tests.release.surface import surface
from vvwidgets.cli import main

HERE = Path(__file__).parent
PINNED = json.loads((HERE / "surface-0.1.0.json").read_text(encoding="utf-8"))
EXAMPLES = json.loads((HERE / "examples-0.1.0.json").read_text(encoding="utf-8"))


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
    assert breaks(PINNED, now, "") == []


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


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_released_examples_run_unchanged(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(EXAMPLES[page]), {})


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
    keys = {"summary", "warnings", "notes", *PINNED["frames/IntervalResult"]}
    assert json.loads(capsys.readouterr().out).keys() >= ({"error"} if code == 2 else keys)
