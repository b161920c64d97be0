"""Writes version-2.json. Once that format is released, the file must never be made again."""

from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import vvwidgets as vv
from vvwidgets.core.results import workings
from vvwidgets.study import jobs, recording


def log(seed, late):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"run": np.arange(200) // 10, "site": ["north", "south"] * 100})
    text = table.assign(seconds=rng.integers(240, 360, 200) + late).to_csv(index=False)
    return text.encode()


def made():
    study, derive = vv.Study("Two sites", author="The analyst"), {"wait": "seconds / 60"}
    model, real = (vv.read_table(log(*side), derive=derive) for side in ((1, 180), (0, 0)))
    record = workings(study)
    jobs.set_data(record, model, real, run="run", names=("first.csv", "log.csv"))
    study.hold_back(0.4)
    for limit in (0.5, 1):
        checks = [
            vv.Check("Wait", "wait", lower=-limit, upper=limit),
            vv.Check("Spread", "wait", statistic="sd"),
        ]
        jobs.track(record, vv.validate(*jobs.tables(record), checks, run="run"))
    jobs.commit(record)
    review = study.add_review(element="Wait", reviewer="a nurse", outcome="passed")
    jobs.keep_settings(record, review, {"panel": "ComparisonPanel", "range": (0, 9)})
    study.add_version(log(2, 0), name="mended", note="A second desk.")
    study.accept(3, note="The sponsor chose one minute.")
    study.final_check()
    record.settings["page"] = "Scorecard"
    return study


if __name__ == "__main__":
    with patch.object(recording, "render", return_value=None):
        made().save(Path(__file__).with_name("version-2.json"), overwrite=True)
