"""Notes that name a Python argument, put as the control that does the same in a panel."""

from collections.abc import Mapping
from functools import partial

from vvwidgets.core import text
from vvwidgets.core.notes import Wordings, worded
from vvwidgets.simulate.execution import describe
from vvwidgets.simulate.replications import ReplicationError, ReplicationInterrupt

_OPTIONS = {
    "transpose": "Variables are in",
    "header": "Header line",
    "missing": "Also missing",
    "timestamps": "Numeric times",
    "dayfirst": "Dates",
}
_SETTINGS: dict[tuple[str, str], str] = {
    ("method", "bonferroni"): "Bonferroni t, under “Intervals by”",
    ("method", "bootstrap"): "Bootstrap, under “Intervals by”",
    ("method", "tost"): "TOST, under “Method” at step 0,",
    ("equal_var", "False"): "which allows for unequal variances",
}


def _option(name: str) -> str:
    return f"the reading option “{_OPTIONS.get(name, name.capitalize())}”"


def _setting(name: str, value: object) -> str:
    written = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    return _SETTINGS.get((name, written), f"“{written}” for {_option(name)}")


def _argument(labels: Mapping[str, str], name: str) -> str:
    if name in ("lower", "upper"):
        return name[0].upper()
    if labels.get(name):
        return f"“{labels[name]}”"
    return name if text.side(name) == name else text.side(name).capitalize()


_WORDINGS: Wordings = {
    "option": _option,
    "setting": _setting,
    "omit missing": lambda: "Under “Load data…”, tick “Leave out missing values”",
    "range of accuracy": lambda: "in the accuracy panel",
    "for python": lambda: "",
}


def for_panel(said: str, labels: Mapping[str, str] | None = None) -> str:
    """`labels` are those of the panel's controls, by the name of the argument that each sets."""
    return worded(said, {**_WORDINGS, "argument": partial(_argument, labels or {})})


def error_for_panel(error: BaseException, labels: Mapping[str, str]) -> str:
    is_of_runs = isinstance(error, ReplicationError | ReplicationInterrupt)
    return for_panel(str(error) if is_of_runs else describe(error), labels)
