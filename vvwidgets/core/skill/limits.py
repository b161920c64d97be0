"""Limits on scores: those that are commonly cited, and the user's own."""

import math
import reprlib
from collections.abc import Mapping
from typing import Any, TypeAlias

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_number
from vvwidgets.core.skill.scores import SCORES

Limits: TypeAlias = dict[str, tuple[float, float]]

PRESETS: dict[str, Limits] = {
    "streamflow": {"nse": (0.5, math.inf), "pbias": (-15, 15)},
    "good streamflow": {"nse": (0.7, math.inf), "pbias": (-10, 10)},
    "very good streamflow": {"nse": (0.8, math.inf), "pbias": (-5, 5)},
    "monthly energy": {"nmbe": (-5, 5), "cv_rmse": (-math.inf, 15)},
    "hourly energy": {"nmbe": (-10, 10), "cv_rmse": (-math.inf, 30)},
    "traffic": {"geh": (0.85, math.inf)},
}


def as_limits(given: Any) -> Limits:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        return dict(PRESETS[require_choice("limits", given, PRESETS)])
    return {require_choice("A score in limits", k, SCORES): _range(k, v) for k, v in given.items()}


def _range(name: str, ends: Any) -> tuple[float, float]:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(
            f"The limits of {name} ({reprlib.repr(ends)}) must be a pair, such as (0.5, None)."
        )
    low, high = (
        far if end is None else require_number(f"A limit of {name}", end, allow_infinite=True)
        for end, far in zip(ends, (-math.inf, math.inf), strict=True)
    )
    if low >= high:
        raise InputError(f"The lower limit of {name} ({low:g}) must be below the upper ({high:g}).")
    if name == "geh" and low > 1:
        raise InputError(f"The limit of geh ({low:g}) is a share. For 85 percent, write 0.85.")
    return low, high


def describe(low: float, high: float) -> str:
    if math.isinf(high):
        return f"above {text.exact(low)}"
    if math.isinf(low):
        return f"under {text.exact(high)}"
    if low == -high:
        return f"within ±{text.exact(high)}"
    return f"from {text.exact(low)} to {text.exact(high)}"


def open_ended(low: float, high: float) -> str:
    """Put an interval in words if it lacks an end."""
    if math.isinf(low):
        return "any value" if math.isinf(high) else f"{text.rounded(high)} or less"
    return f"{text.rounded(low)} or more" if math.isinf(high) else ""


def commonly_cited(name: str) -> str:
    return "; ".join(
        f"{preset}: {describe(*limits[name])}"
        for preset, limits in PRESETS.items()
        if name in limits
    )


def standing(limits: tuple[float, float], low: float, high: float) -> str:
    """Say whether an interval meets the limits."""
    if high < limits[0] or low > limits[1]:
        return "no"
    return "yes" if limits[0] < low and high < limits[1] else "unclear"
