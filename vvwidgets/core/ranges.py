"""An acceptable range: its limits, and its words."""

import math
from dataclasses import dataclass

from vvwidgets.core import text


@dataclass(frozen=True)
class Range:
    """With `percent`, the limits are percentages of the reference. With no limit it is false."""

    lower: float = -math.inf
    upper: float = math.inf
    percent: bool = False

    def __bool__(self) -> bool:
        return math.isfinite(self.lower) or math.isfinite(self.upper)

    def is_within(self, other: "Range") -> bool:
        """Tell whether it accepts nothing that the other does not."""
        is_narrow = self.lower >= other.lower and self.upper <= other.upper
        return is_narrow and (self.percent == other.percent or not other)

    def in_words(self, unit: str = "") -> str:
        suffix = "%" if self.percent else f" {unit}".rstrip()
        lower, upper = text.short(self.lower), text.short(self.upper)
        if not self:
            return "none"
        if math.isinf(self.lower):
            return f"at most {upper}{suffix}"
        if math.isinf(self.upper):
            return f"at least {lower}{suffix}"
        return f"±{upper}{suffix}" if self.lower == -self.upper else f"{lower} to {upper}{suffix}"
