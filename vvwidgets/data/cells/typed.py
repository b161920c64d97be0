"""Numbers that a person typed or pasted into a box."""

import math
import re
from typing import Any

import numpy as np

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.values import Floats

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)


def parse_number(name: str, typed: str) -> float:
    cleaned = typed.strip().replace("−", "-").replace("∞", "inf")
    if _NUMBER.fullmatch(cleaned):
        return float(cleaned)
    if not cleaned:
        raise InputError(f"{name} is empty. Type a number.")
    hint = " Use a point for decimals, and no thousands separator." if "," in cleaned else ""
    raise InputError(f'{name}: "{typed.strip()[:40]}" is not a number.{hint}')


def parse_numbers(name: str, pasted: str) -> Floats:
    """Read a column or a list of numbers, refusing what could be read in two ways."""
    lines = pasted.strip().removeprefix("[").removesuffix("]").splitlines()
    rows = {place: _cells(line, alone=len(lines) == 1) for place, line in enumerate(lines, 1)}
    widths = {len(cells) for cells in rows.values() if cells}
    is_wrapped_list = all(line.rstrip().endswith(",") for line in lines[:-1] if line.strip())
    if max(widths, default=0) > 1 and not is_wrapped_list:
        raise InputError(
            f"{name}: this looks like a table with {max(widths)} columns. "
            "Paste one column, or one line of numbers."
        )
    values = []
    for place, cells in rows.items():
        for cell in cells:
            values.append(parse_number(f"{name}, line {place}", cell))
            if math.isinf(values[-1]):
                raise InputError(f"{name}, line {place}: observations must be finite.")
    return np.array(values, dtype=float)


def _cells(line: str, *, alone: bool) -> list[str]:
    line = line.strip().removesuffix(",")
    # A comma between digits may be a decimal or thousands mark, unless this is plainly a list.
    is_list = (
        alone
        and not re.search(r"[\s;]", line)
        and (line.count(",") > 1 or line.count(".") > 1)
        and not re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?", line)
    )
    return [cell for cell in re.split(r"," if is_list else r",?[\s;]+", line) if cell or is_list]


def parse_distribution(typed: str) -> Any:
    """Read a SciPy distribution as it is written in Python, such as norm(10, scale=2)."""
    from scipy import stats

    parts = re.fullmatch(r"\s*(?:stats\.)?(\w+)\s*\((.*)\)\s*", typed)
    family = getattr(stats, parts[1], None) if parts else None
    if parts is None or not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(
            f'"{typed[:40]}" is not a SciPy distribution, such as norm(10, 2) or expon(scale=3).'
        )
    given = [part.rpartition("=") for part in parts[2].split(",") if part.strip()]
    numbers = [(name.strip(), parse_number("A parameter", value)) for name, _, value in given]
    try:
        return family(
            *(v for name, v in numbers if not name), **{name: v for name, v in numbers if name}
        )
    except TypeError:
        raise InputError(
            f"{parts[1]} takes the parameters {family.shapes or ''} loc, scale."
        ) from None
