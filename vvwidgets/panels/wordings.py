"""Notes that name a Python argument, put as the control that does the same in a panel."""

from collections.abc import Iterable, Mapping
from functools import partial, reduce
from operator import add

from vvwidgets.core import text
from vvwidgets.core.notes import Wordings, coded, parts_of, worded
from vvwidgets.simulate.execution import describe
from vvwidgets.simulate.replications import ReplicationError, ReplicationInterrupt

_OPTIONS = {
    "transpose": "Variables are in",
    "header": "Header line",
    "missing": "Also missing",
    "timestamps": "Numeric times",
    "dayfirst": "Dates",
    "decimal": "Decimal mark",
    "clock": "Clock",
    "timezone": "Time zone",
}
DETERMINISTIC = "The model is deterministic"
AGAINST_TOTALS = {
    ("count", "total"): "Count, against the reference’s totals",
    ("total", "count"): "Totals, against the reference’s count",
}
_CHECK_MENUS = {"per": "For each", "by": "By"}
_SETTINGS: dict[tuple[str, str], str] = {
    ("deterministic", "True"): f"the tick “{DETERMINISTIC}”, under “Runs and risk”",
    ("statistic", "time average"): "“Time average of a level”, under “Statistic”",
    **{("statistic", str(k)): f"“{v}” under “Statistic”" for k, v in AGAINST_TOTALS.items()},
    ("equals", "…"): "“Category”",
    ("method", "bonferroni"): "Bonferroni t, under “Intervals by”",
    ("method", "bootstrap"): "Bootstrap, under “Intervals by”",
    ("method", "tost"): "TOST, under “Method” at step 0,",
    ("equal_var", "False"): "which allows for unequal variances",
}


def _option(name: str) -> str:
    if name == "sheet":
        return "“Sheet”"
    return f"the reading option “{_OPTIONS.get(name, name.capitalize())}”"


def as_typed(values: Iterable[object]) -> str:
    """Write a list as it is typed in a box, where spaces part the values."""
    return " ".join(f'"{value}"' if " " in str(value) else str(value) for value in values)


def times_as_typed(kinds: Mapping[str, str], usual: str = "") -> str:
    """Write columns of times as they are typed in their box, where commas part them."""
    entries = (name if kind == usual else f"{name}={kind}" for name, kind in kinds.items())
    return ", ".join('"' + e.replace('"', '""') + '"' if "," in e else e for e in entries)


def _setting(name: str, value: object) -> str:
    value = times_as_typed(value) if isinstance(value, dict) else value
    written = as_typed(value) if isinstance(value, list) else str(value)
    if name in _CHECK_MENUS:
        return f"“{_CHECK_MENUS[name]}” set to “{written}”"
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
    "to dates": lambda: "open the file with “Load data…”, which reads dates",
    "give dates": lambda: "load it again, tick “Prepare a log” and choose its “Clock column”",
    "to numbers": lambda: "with “Prepare a log” under “Load data…”",
    "pair on key": lambda: "choose it as each side’s “Key” where you load or change the data",
    "name time": lambda: "Choose that side’s time, under “Runs and risk”",
    "yes or no": lambda: "",
    "for python": lambda: "",
}


def for_panel(said: str, labels: Mapping[str, str] | None = None) -> str:
    """Reword these notes, and keep any others. `labels` are the controls', by argument."""
    ours: Wordings = {**_WORDINGS, "argument": partial(_argument, labels or {})}
    return reduce(add, (worded(p, ours) if coded(p, *ours) else p for p in parts_of(said)))


def error_for_panel(error: BaseException, labels: Mapping[str, str] | None = None) -> str:
    is_of_runs = isinstance(error, ReplicationError | ReplicationInterrupt)
    return for_panel(str(error) if is_of_runs else describe(error), labels)
