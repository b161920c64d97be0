"""The clinic, on which the panel opens when it has no data."""

from typing import Any

from vvwidgets import examples
from vvwidgets.core.notes import example
from vvwidgets.core.scorecard.check import Check
from vvwidgets.data.reading import read_table
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Loaded

NOTE = example("a made-up clinic’s log, against the first version of its model.")
RUN = ("replication", "day")
CHECKS = (
    Check("Mean wait", "wait", lower=-5, upper=5, by="patient_type"),
    Check("Long waits", "wait", statistic=0.9, lower=-20, upper=20, percent=True),
    Check("Patients a day", statistic="count", lower=-5, upper=5, percent=True),
    Check("Morning wait", "wait", by="hour of day", where={"hour of day": [8, 9, 10, 11, 12]}),
)
_SIDES: dict[str, tuple[str, dict[str, Any]]] = {
    "model": ("model_v1", {"arrived": "arrival_time minutes after 08:00"}),
    "reference": ("log", {"wait": "service_start - arrived in minutes"}),
}


def loaded() -> Loaded:
    files = examples.clinic_files()
    data = {side: read_table(files[name], derive=derive) for side, (name, derive) in _SIDES.items()}
    code = [
        f"{side} = vv.read_table(files[{literal(name)}], derive={literal(derive)})"
        for side, (name, derive) in _SIDES.items()
    ]
    return Loaded(data, ("files = vv.examples.clinic_files()", *code), is_example=True)
