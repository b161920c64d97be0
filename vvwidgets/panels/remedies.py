"""Advice that names a Python argument, put as the control that does the same in a panel."""

import re
from collections.abc import Mapping

_OMIT = "Under “Load data…”, tick “Leave out missing values”"
_CONTROLS = {
    'Pass nan_policy="omit" to leave them out and count them': "Tick “Leave out missing values”, "
    "and they will be counted",
    'Pass nan_policy="omit"': _OMIT,
    'Set nan_policy="omit" to leave missing values out': "Tick “Leave out missing values”",
    "the option transpose": "the option “Variables are in” to “Rows”",
    "the option header": "the option “Header line”",
    "the option missing": "the option “Also missing”",
    "the option timestamps": "the option “Numeric times”",
    "the option dayfirst to True or False": "the option “Dates”",
    "the option sheet": "“Sheet”",
    "Set the option ": "Under “Reading options”, set ",
    ", set the option ": ", go to “Reading options” and set ",
    "Use Welch's test (equal_var=False)": "Use Welch's test, which allows for unequal variances",
    'use method="bonferroni"': "choose Bonferroni t under “Intervals by”",
    'use method="bootstrap"': "choose Bootstrap under “Intervals by”",
    'method="tost" or ': "TOST, under “Method” at step 0, or ",
    "use pd.to_datetime": "open the file with “Load data…”, which reads dates",
    ", for example with .dt.total_seconds()": ", with “Add a column” under “Load data…”",
    ", with range_of_accuracy": ", in the accuracy panel",
    "Choose the checks with card.with_checks": "Add or remove checks in the table",
    "make it their index": "choose it as each side’s “Key” under “Load data…”",
}
_SIDE = re.compile(
    r"^([Mm]odel|[Rr]eference|series|pilot)(?='s | (and|has|holds|is|must|lacks|gives) )"
)
_FOR_PYTHON = re.compile(
    r"^Replication(Error|Interrupt): | in this error's \.runs( \(in a notebook, \S+\))?"
)


def in_controls(message: str) -> str:
    for argument, control in _CONTROLS.items():
        message = message.replace(argument, control)
    return re.sub(
        r"use missing=\[(.*?)\]", r"set “Also missing” to \1 under “Reading options”", message
    )


def opening_argument(message: str) -> str:
    """Return the name in a message that opens as "size (0) must be" does."""
    found = re.match(r"[a-z_]+(?= \()", message)
    return found[0] if found else ""


def relabelled(message: str, labels: Mapping[str, str]) -> str:
    """Open an error with a control's label or a side, where it opens with an argument's name."""
    name = opening_argument(message)
    if name == "lower":
        return message.replace("lower (", "L (", 1).replace("upper (", "U (", 1)
    if labels.get(name):
        return f"“{labels[name]}”{message.removeprefix(name)}"
    return _SIDE.sub(lambda found: f"The {found[0].lower()}", _FOR_PYTHON.sub("", message))
