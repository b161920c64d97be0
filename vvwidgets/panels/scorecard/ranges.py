"""The workbench's way to `panels.ranges`."""

from vvwidgets.core import ranges
from vvwidgets.core.scorecard import check as checks
from vvwidgets.panels import ranges as typed_ranges

EXAMPLES = typed_ranges.EXAMPLES


class Range(ranges.Range):
    __str__ = ranges.Range.typed


def range_of(check: checks.Check, condition: str) -> Range:
    return Range(**vars(checks.range_of(check, condition)))


def parse_range(typed: str, check: checks.Check) -> Range:
    return Range(**vars(typed_ranges.parse_range(typed)))
