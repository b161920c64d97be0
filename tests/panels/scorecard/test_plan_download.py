import base64
import re
import shutil

import pandas as pd

import vvwidgets as vv
from vvwidgets.data.file_table import Table
from vvwidgets.data.formats.sources import as_source
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.data.options import Options
from vvwidgets.data.selection import Choice, load_tables


def test_the_downloaded_plan_repeats_the_card_of_loaded_files(tmp_path):
    files, choices = vv.examples.clinic_files(), {}
    for side, name, derive in (
        ("model", "model_v2", {}),
        ("reference", "log", {"wait": "service_start - arrived in minutes"}),
    ):
        table = prepared(Table(as_source(files[name]), Options()), derive=derive)
        choices[side] = Choice(table, "file", {"derive": derive}, where={"patient_type": "booked"})
        shutil.copy(files[name], tmp_path)
    data = load_tables(choices, nan_policy="raise").data
    checks = [vv.Check("Wait", "wait", lower=-5, upper=5)]
    panel = vv.ScorecardPanel(*data.values(), checks, run=("replication", "day"), beta=0.1)
    panel._show_export()
    link = re.search(r'download="plan.toml" href="[^,]*,([^"]*)"', panel._export._links.value)
    (tmp_path / "plan.toml").write_bytes(base64.b64decode(link[1]))
    again = vv.Plan.load(tmp_path / "plan.toml").run()
    pd.testing.assert_frame_equal(again.to_frame(), panel.result.to_frame())
    assert vv.Plan(panel).checks == tuple(checks)
    panel.close()
