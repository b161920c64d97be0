"""What a file declares in notes above its numbers: its names, and its code for no data."""

import re
from collections.abc import Iterable

_FIELDS = re.compile(r"(?i)#!\s*fields\s+(.+)|#\s*(?:fields|columns):\s*(.+)")
_PLOT_SETTING = re.compile(r"@\s*(TYPE|title|[xy]axis)\s")
_PLOT_NAME = re.compile(r'@\s*(?:([xy])axis\s+label|s\d+\s+legend)\s+"(.*)"')
_NO_DATA = re.compile(
    r"(?i)(?:no.?data|miss(?:ing)?(?:.?data)?|(?<![a-z])fill(?=.?val))"
    r"(?:.?(?:val(?:ue)?|code|flag)s?)?(?:\s+(?:is|are|as|by|coded|marked))*[\s:=,;\"']+"
    # Any other number is more likely a count of the gaps.
    r"(-\d*[1-9]\d*(?:\.\d+)?(?:e\+?\d+)?|9{2,}(?:\.\d+)?|\d(?:\.\d+)?e\+?\d\d)(?![\w%]|\.\d)"
)


def missing_codes(notes: Iterable[str]) -> list[str]:
    """Return the codes in notes such as "NODATA_value -9999" or "# Missing value: -99"."""
    return list(dict.fromkeys(code for note in notes for code in _NO_DATA.findall(note)))


def with_declared_names(lines: list[str]) -> list[str]:
    """Write the names as a header in the last line above the data, so that no line moves.

    GROMACS names its columns in the settings of a plot, and PLUMED in a comment that lists them.
    """
    start = next((n for n, line in enumerate(lines) if line.strip() and line[0] not in "#@"), 0)
    above = lines[:start]
    if any(map(_PLOT_SETTING.match, above)):
        named = [found.groups() for line in above if (found := _PLOT_NAME.match(line))]
        axes = {axis: name for axis, name in named if axis}
        legends = [name for axis, name in named if not axis]
        names = [axes.get("x", "x"), *(legends or [axes.get("y", "y")])]
    else:
        listed = (found for line in above if (found := _FIELDS.match(line)))
        names = next(((found[1] or found[2]).split() for found in listed), [])
    if not names or len(names) != len(lines[start].split()):
        # A plot's settings are no header, even if they name too few columns.
        is_plot = any(map(_PLOT_SETTING.match, above))
        return ["" if n < start and is_plot else line for n, line in enumerate(lines)]
    header = " ".join('"{}"'.format(name.replace('"', '""')) for name in names)
    # "&" closes a set of points.
    body = [header if line.strip() == "&" else line for line in lines[start:]]
    closed = len(body) - (body[-1] is header)
    return [*(f"# {line.lstrip('#@! ')}" for line in above[:-1]), header, *body[:closed]]
