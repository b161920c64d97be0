"""Reads an acceptable range as a person types it in one box. `Range.typed` writes it."""

import math
import re

from vvwidgets.core.errors import InputError
from vvwidgets.core.ranges import Bare, Range
from vvwidgets.data.cells.typed import parse_number

EXAMPLES = "5, 10%, -2 to 5, or at most 3"
_FORM = re.compile(
    r"(?:(?P<both>±|\+/?-)|(?P<most>at most|<=?|≤)|(?P<least>at least|>=?|≥)|(?P<low>.+?) *to)?"
    r" *(?P<number>.+)"
)


def parse_range(typed: str, bare: Bare = "both") -> Range:
    found = _FORM.fullmatch(typed.strip().casefold())
    if found is None:
        return Range()
    form = next((f for f in ("both", "most", "least", "low") if found[f]), bare)
    try:
        low, number = (
            parse_number("", part.strip().removesuffix("%"))
            for part in (found["low"] or "0", found["number"])
        )
    except InputError:
        raise InputError(
            f"“{typed.strip()[:40]}” is not a range. Type one such as {EXAMPLES}, with a point "
            "for decimals and no unit."
        ) from None
    lower, upper = {
        "both": (-number, number),
        "most": (-math.inf, number),
        "least": (number, math.inf),
        "low": (low, number),
    }[form]
    if lower >= upper:
        raise InputError(f"No value lies in “{typed.strip()}”. Type a range such as {EXAMPLES}.")
    return Range(lower, upper, "%" in typed)
