"""Writes a call, with its data, as Python source."""

import inspect
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.calls import Call
from vvwidgets.core.coverage import Element
from vvwidgets.core.distributions import Composite, as_frozen
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.scorecard.check import Check, as_dict

_WIDTH = 96


def script(call: Call[Any], loading: Sequence[str] = (), loaded: Collection[str] = ()) -> str:
    """Return a program that leaves the call's outcome in `result` and prints it.

    The lines of `loading` define the data named in `loaded`. Other data are written out.
    """
    lines = [*map(comment, call.notes), *loading]
    lines += [
        f"{name} = {literal(value)}" for name, value in call.data.items() if name not in loaded
    ]
    lines += [f"result = {invocation(call)}", "print(result)"]
    body = "\n".join(lines)
    imports = (
        "import pandas as pd\n" * ("pd." in body)
        + "from scipy import stats\n" * ("stats." in body)
        + "import vvwidgets as vv\n"
    )
    return f"{imports}\n{body}\n"


def invocation(call: Call[Any]) -> str:
    """Write the call on variables named after its data, without the options at their defaults."""
    parameters = inspect.signature(call.function).parameters
    options = [
        f"{name}={written}"
        for name, value in call.options.items()
        for written in [literal(value)]
        if name not in parameters or written != repr(parameters[name].default).replace("'", '"')
    ]
    home = "vv.examples" if ".examples." in call.function.__module__ else "vv"
    return _wrap(f"{home}.{call.function.__name__}(", [*call.data, *options], ")")


def comment(note: str) -> str:
    # The escape keeps a line break in a user's label from ending the comment.
    return "# " + "".join(char if char.isprintable() else repr(char)[1:-1] for char in note)


def literal(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        columns = [f"{literal(name)}: {_column(column)}" for name, column in value.items()]
        return f"pd.DataFrame({_wrap('{', columns, '}')}{_index(value.index)})"
    if isinstance(value, pd.Series):
        name = "" if value.name is None else f", name={literal(value.name)}"
        return f"pd.Series({_column(value)}{_index(value.index)}{name})"
    if isinstance(value, Summary):
        return f"vv.Summary(n={value.n}, mean={value.mean!r}, variance={value.variance!r})"
    if isinstance(value := as_frozen(value), Composite):
        return " ".join(str(value.given).split())  # As SciPy writes it, with the names unqualified.
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        named = (f"{name}={literal(item)}" for name, item in value.kwds.items())
        return _wrap(f"stats.{value.dist.name}(", [*map(literal, value.args), *named], ")")
    if isinstance(value, Check):
        fields = as_dict(value, "measure")
        first = [literal(fields.pop(name)) for name in ("name", "measure")]
        return _wrap("vv.Check(", [*first, *(f"{k}={literal(v)}" for k, v in fields.items())], ")")
    if isinstance(value, Element):
        named = (f"{k}={literal(v)}" for k, v in vars(value).items())
        return _wrap("vv.Element(", named, ")")
    if isinstance(value, range | pd.Index):
        return literal(list(value))
    if isinstance(value, np.ndarray):
        return literal(value.tolist())
    if isinstance(value, Mapping):
        return _wrap("{", (f"{literal(key)}: {literal(item)}" for key, item in value.items()), "}")
    if isinstance(value, list):
        return _wrap("[", map(literal, value), "]")
    if isinstance(value, tuple):
        return _wrap("(", map(literal, value), ",)" if len(value) == 1 else ")")
    return _scalar(value.item() if isinstance(value, np.generic) else value)


def _scalar(value: Any) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return "None"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, pd.Timestamp):
        return f'pd.Timestamp("{value.isoformat()}")'
    if isinstance(value, pd.Period):
        return f'pd.Period("{value}", "{value.freqstr}")'
    written = repr(str(value))
    return written if '"' in written else f'"{written[1:-1]}"'


def _column(column: pd.Series | pd.Index) -> str:
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = literal(column.dtype.categories.tolist())
        return f"pd.Categorical({literal(column.tolist())}, {levels}, {column.dtype.ordered})"
    if column.dtype.kind != "M":
        return literal(column.tolist())
    dates = pd.DatetimeIndex(column)
    written = literal(dates.astype(str).tolist())
    if dates.tz is None:
        return f"pd.to_datetime({written})"
    return f"pd.to_datetime({written}, utc=True).tz_convert({literal(str(dates.tz))})"


def _index(index: pd.Index) -> str:
    if index.name is None and index.equals(pd.RangeIndex(len(index))):
        return ""
    if isinstance(index, pd.MultiIndex):
        rows, names = literal(index.tolist()), literal(list(index.names))
        return f", index=pd.MultiIndex.from_tuples({rows}, names={names})"
    return f", index=pd.Index({_column(index)}, name={literal(index.name)})"


def _wrap(opening: str, items: Iterable[str], closing: str) -> str:
    lines = [""]
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) > _WIDTH - 6:
            lines.append("")
        lines[-1] += f"{item}, "
    if len(lines) == 1 and len(opening) + len(lines[0]) < _WIDTH - 12:
        return f"{opening}{lines[0][:-2]}{closing}"
    body = "".join("    " + line.rstrip().replace("\n", "\n    ") + "\n" for line in lines)
    return f"{opening}\n{body}{closing.lstrip(',')}"
