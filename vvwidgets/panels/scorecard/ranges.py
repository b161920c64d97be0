"""An acceptable range as a person types it in one box."""

import math
import re
from dataclasses import dataclass

from vvwidgets.core.errors import InputError
from vvwidgets.core.scorecard.check import Check, range_under
from vvwidgets.core.skill import SCORES
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels.controls import write_number

EXAMPLES = "5, 10%, -2 to 5, or at most 3"
_FORM = re.compile(
    r"(?:(?P<both>±|\+/?-)|(?P<most>at most|<=?|≤)|(?P<least>at least|>=?|≥)|(?P<low>.+?) *to)?"
    r" *(?P<number>.+)"
)


@dataclass(frozen=True)
class Range:
    lower: float = -math.inf
    upper: float = math.inf
    percent: bool = False

    def __bool__(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    def __str__(self) -> str:
        low, high = (write_number(end) + "%" * self.percent for end in (self.lower, self.upper))
        if not self:
            return ""
        if math.isinf(self.lower) or math.isinf(self.upper):
            return f"at most {high}" if math.isinf(self.lower) else f"at least {low}"
        return f"±{high}" if self.lower == -self.upper else f"{low} to {high}"


def range_of(check: Check, condition: str) -> Range:
    return Range(*range_under(check, condition) or (-math.inf, math.inf), check.percent)


def _usual_form(check: Check) -> str:
    """Say what a bare number means: an error has a ceiling, and an efficiency has a floor."""
    if check.statistic not in SCORES:
        return "most" if check.statistic == "area" else "both"
    return {"signed": "both", "size": "most"}.get(SCORES[str(check.statistic)].shape, "least")


def parse_range(typed: str, check: Check) -> Range:
    found = _FORM.fullmatch(typed.strip().casefold())
    if found is None:
        return Range()
    form = next((f for f in ("both", "most", "least", "low") if found[f]), _usual_form(check))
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
