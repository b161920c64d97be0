"""Wrote the pins of commit 851d332, on that commit. They must never be made again.

The made-up logs stay here, since tests read them again to see that a saved study knows them.
"""

import json
import re
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import vvwidgets as vv

HERE = Path(__file__).parent
DAYS = pd.date_range("2025-03-03", periods=24)
READING = {"where": {"holiday": "no"}, "derive": {"wait": "seen - arrived in minutes"}}
CHECKS = [
    vv.Check("Wait", "wait", lower=-2, upper=2, by="unit", note="Two minutes go unnoticed."),
    vv.Check("Long waits", "wait", statistic=0.9, lower=-25, upper=25, percent=True),
    vv.Check("Over 12", "wait", statistic="share", above=12, upper=0.2, where={"unit": "Surgery"}),
    vv.Check("Visits", statistic="count", lower=-3, upper=3),
]


def log(seed, late):
    """Plain arithmetic, so that every NumPy gives the same file."""
    at = np.arange(16 * len(DAYS))
    scatter = (at * at * (37 + 6 * seed) + at * 101 + seed * 53) % 421
    arrived = DAYS.repeat(16) + pd.to_timedelta(8 * 3600 + at % 16 * 1500 + scatter, "s")
    table = pd.DataFrame(
        {
            "arrived": arrived,
            "seen": arrived + pd.to_timedelta(390 + late + scatter * 7 % 431, "s"),
            "unit": np.where(at % 2, "Accident and Emergency", "Surgery"),
            "holiday": np.where(np.isin(at // 16, (4, 11)), "yes", "no"),
        }
    )
    return table[scatter % 13 > 0].to_csv(index=False, lineterminator="\n")


def write_logs(folder):
    for name, side in {"log": (0, 0), "first": (1, 300), "second": (2, 0), "third": (3, 5)}.items():
        (folder / f"{name}.csv").write_text(log(*side), encoding="utf-8")


def card(folder, model):
    tables = (vv.read_table(folder / f"{name}.csv", **READING) for name in (model, "log"))
    return vv.validate(*tables, CHECKS, run="day")


def study_in(folder):
    study = vv.Study("Two units", purpose="Plan the rota.", author="The analyst", threshold=0.2)
    study.add(card(folder, "first"))
    hasty = study.add(vv.interval_test([9.1, 9.2, 9.4], 5, lower=-1, upper=1), element="Wait")
    study.withdraw(hasty, reason="These runs used last year's rota.")
    study.add_version(folder / "second.csv", name="mended", note="A second desk.")
    fitted = vv.interval_test([4, 5, 6, 5, 4, 6], [5, 4, 7, 6, 5, 5], lower=-3, upper=3)
    study.add(fitted, element="Stay", condition="nights", calibration=True)
    for number, counts_as in enumerate(study.to_frame()["counts_as"], 1):
        if "a pass with a doubt" in counts_as:
            study.accept(number, note="The sponsor knows of this.")
    return study


def examples():
    root = HERE.parent.parent
    pages = {
        page.relative_to(root).as_posix(): re.findall(
            r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
        )
        for page in [root / "README.md", *sorted((root / "docs").glob("*.md"))]
        if page.stem != "architecture"  # It shows the inside, which is no promise.
    }
    return {name: "\n".join(code).split("\n") for name, code in pages.items() if code}


if __name__ == "__main__":
    written = json.dumps(examples(), indent=1, ensure_ascii=False)
    (HERE / "examples-851d332.json").write_text(written + "\n", encoding="utf-8")
    with tempfile.TemporaryDirectory() as name, patch("vvwidgets.study.recording.render") as draw:
        draw.return_value, folder = None, Path(name)
        write_logs(folder)
        vv.Plan(card(folder, "first")).save(folder / "plan.toml")
        study_in(folder).save(folder / "study.json")
        for kind, ending in (("plan", "toml"), ("study", "json")):
            content = (folder / f"{kind}.{ending}").read_text(encoding="utf-8")
            content = content.replace(name, "/clinic")
            (HERE / f"{kind}-851d332.{ending}").write_text(content, encoding="utf-8")
