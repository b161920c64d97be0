"""An acceptable range: its limits, and its words."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from vvwidgets.core import text

Bare: TypeAlias = Literal["both", "most", "least"]
"""What a number means when it is typed by itself: ± that, at most that, or at least that."""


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
        if not self:
            return "none"
        suffix = "%" if self.percent else f" {unit}".rstrip()
        return self._written(text.short(self.lower), text.short(self.upper)) + suffix

    def typed(self) -> str:
        """Write it for a box, with every digit, so that `parse_range` reads the same range."""
        suffix = "%" if self.percent else ""
        ends = (text.exact(end).replace("−", "-") + suffix for end in (self.lower, self.upper))
        return self._written(*ends) if self else ""

    def _written(self, lower: str, upper: str) -> str:
        if math.isinf(self.lower):
            return f"at most {upper}"
        if math.isinf(self.upper):
            return f"at least {lower}"
        return f"±{upper}" if self.lower == -self.upper else f"{lower} to {upper}"
