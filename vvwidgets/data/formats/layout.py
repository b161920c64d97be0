"""Finds the table among the first rows of a file: its header, and where its data start."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import TypeAlias

from vvwidgets.core.errors import InputError
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.shapes import Kind
from vvwidgets.data.options import Options

Row: TypeAlias = Sequence[object]

HEAD_ROWS = 400
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|-|\S+/\S+|(?i:m?s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|days?|[kcm]?[mg]|"
    r"units?|count|no\.?|#|date|°?[CFK]|eur|usd|cfs|\d+[sdn])"
)
_VALUE_LIKE: frozenset[Kind] = shapes.VALUES | {"garbled"}


@dataclass(frozen=True)
class Layout:
    """Rows are counted from 0. `aliases` has, for each column, the other names that it goes by."""

    header_rows: list[int]
    start: int
    names: list[str]
    aliases: list[list[str]]
    value_columns: list[int]
    is_header_in_doubt: bool = False


@dataclass
class _Section:
    """Rows of words, and the rows of values that follow them."""

    above: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)


def used_width(row: Row) -> int:
    return max(
        (place + 1 for place, cell in enumerate(row) if shapes.kind(cell) != "empty"), default=0
    )


def find_layout(name: str, rows: Sequence[Row], options: Options) -> Layout:
    kinds = [[shapes.kind(cell, options.missing) for cell in row] for row in rows]
    filled = [number for number, row in enumerate(kinds) if set(row) - {"empty"}]
    if not filled:
        raise InputError(f"{name} is empty.")
    if isinstance(options.header, int):
        if options.header - 1 not in filled:
            raise InputError(f"{name} has nothing on line {options.header}, so it is no header.")
        header, start = [options.header - 1], options.header
    elif options.header is None:
        header, start = [], 0
    elif _has_index_names(kinds[:3]):
        header, start = [0, 1, 2], 3
    else:
        header, start = _guess(rows, kinds, filled)
    body = [number for number in filled if number >= start]
    if not body:
        raise InputError(f"{name} has a header but no data.")
    values = _value_columns([kinds[number] for number in body])
    written = [rows[number] for number in header]
    if len(written) == 3:
        n = used_width(written[2])
        written = [written[0], [*written[2][:n], *written[1][n:]]]
    names, aliases = _names(written)
    return Layout(header, start, names, aliases, values, _may_end_in_data(written))


def _has_index_names(head: list[list[Kind]]) -> bool:
    """Find pandas' header: two rows over the values, and a third that names only the index."""
    if len(head) < 3 or not (n := head[2].count("text")):
        return False
    is_bare = head[2][:n] == ["text"] * n and set(head[2][n:]) <= {"empty"}
    return is_bare and all(row[: n + 1] == ["empty"] * n + ["text"] for row in head[:2])


def _may_end_in_data(header: list[Row]) -> bool:
    """Tell whether the upper of two rows is a full header alone, and the lower has no units."""
    if len(header) != 2 or _is_units(header[1]):
        return False
    names = [shapes.label(cell) for cell in header[0]]
    return all(names) and len(set(names)) == len(names) >= used_width(header[1])


def _value_columns(kinds: list[list[Kind]]) -> list[int]:
    counts = map(Counter, zip_longest(*kinds, fillvalue="empty"))
    return [
        place
        for place, count in enumerate(counts)
        if sum(count[kind] for kind in _VALUE_LIKE) >= max(1, count["text"])
    ]


def _words_over(kinds: list[Kind], columns: list[int]) -> int:
    return sum(place < len(kinds) and kinds[place] == "text" for place in columns)


def _guess(
    rows: Sequence[Row], kinds: list[list[Kind]], filled: list[int]
) -> tuple[list[int], int]:
    sections = _sections(rows, kinds, filled)
    if not sections:
        return filled[:1], filled[0] + 1
    options = [_header(section, rows, kinds) for section in sections]

    def weight(place: int) -> tuple[float, int]:
        values = sum(kind in _VALUE_LIKE for row in sections[place].rows for kind in kinds[row])
        return values * (1 if options[place][0] else 0.2), place

    def names(place: int) -> list[str]:
        return [shapes.label(cell) for row in options[place][0][-1:] for cell in rows[row]]

    best = max(range(len(sections)), key=weight)
    # A table that repeats its header starts at the first of them.
    return options[next((p for p in range(best) if names(p) and names(p) == names(best)), best)]


def _sections(rows: Sequence[Row], kinds: list[list[Kind]], filled: list[int]) -> list[_Section]:
    sections = [_Section()]
    for previous, number in pairwise([-1, *filled]):
        section, row = sections[-1], kinds[number]
        is_words = "text" in row and not _VALUE_LIKE.intersection(row)
        if not is_words or (
            not section.rows
            and section.above
            and "missing" in row[1:]
            and not _is_units(rows[number])
        ):
            section.rows.append(number)
        elif not section.rows:
            section.above.append(number)
        else:
            values = _value_columns([kinds[n] for n in section.rows[-20:]])
            is_headed = any(_words_over(kinds[n], values) for n in section.above[-1:])
            widest = max(len(kinds[n]) for n in section.above[-1:] + section.rows[-20:])
            # Names differ, whereas a run that gave no numbers says "failed" in each cell.
            words = {shapes.label(rows[number][at]) for at in values if at < len(row)}
            is_outcome = len(values) > 1 and len(words) == 1 and number == previous + 1
            is_new = (
                not is_outcome
                and row.count("text") >= 2
                and (
                    _words_over(row, values) >= 2
                    or _words_over(row, _value_columns(kinds[number + 1 : number + 4])) >= 2
                    or used_width(rows[number]) > widest
                    or (_words_over(row, values) and (not is_headed or number > previous + 1))
                )
            )
            following = kinds[number + 1] if number + 1 < len(kinds) else []
            is_lone_column = (
                used_width(rows[number]) == 1 and 0 not in values and following[:1] == ["number"]
            )
            if is_new or is_lone_column:
                sections.append(_Section([number]))
            else:
                section.rows.append(number)
    return [section for section in sections if section.rows]


def _header(
    section: _Section, rows: Sequence[Row], kinds: list[list[Kind]]
) -> tuple[list[int], int]:
    first, *rest = section.rows
    values = _value_columns([kinds[number] for number in rest or [first]])
    width = Counter(used_width(rows[number]) for number in section.rows).most_common(1)[0][0]
    naming = [number for number in section.above if _words_over(kinds[number], values)]
    is_covered = (
        naming
        and len(rows[naming[-1]]) >= width - 1
        and (width == 1 or kinds[naming[-1]].count("text") > 1 or len(rows[naming[-1]]) >= width)
    )
    is_full = is_covered and kinds[naming[-1]].count("text") >= width - 1
    if (
        rest
        and not is_full
        and (
            _words_over(kinds[first], values)
            or _counts_up(rows[first], rows[rest[0]])
            or _heads_decimals(rows[first], [rows[n] for n in rest])
        )
    ):
        return [first], first + 1
    if not is_covered:
        return [], first
    last = naming[-1]
    has_upper = last - 1 in section.above and kinds[last - 1].count("text") >= min(2, width)
    if has_upper and width == 1 and not _is_units(rows[last]):
        has_upper = False
    return [last - 1] * has_upper + [last], last + 1


def _counts_up(row: Row, below: Row) -> bool:
    """Tell whether a row is a label and then 0, 1, 2 or years, as names of columns are."""
    corner, *names = (shapes.label(cell) for cell in row)
    if (
        not names
        or not all(name.isdecimal() for name in names)
        or shapes.kind(corner) in shapes.VALUES
    ):
        return False
    first = int(names[0])
    is_run = [int(name) for name in names] == list(range(first, first + len(names)))
    if not corner:
        return is_run and first == 0 and bool(shapes.label(below[0]))
    return is_run and len(names) >= (2 if 1900 <= first <= 2100 else 4)


def _heads_decimals(row: Row, below: list[Row]) -> bool:
    """Tell whether rising whole numbers stand over columns that have none."""
    places = [at for at, cell in enumerate(row) if shapes.kind(cell) == "number"]
    names = [shapes.label(row[at]) for at in places]
    if len(names) < 2 or not all(map(str.isdecimal, names)):
        return False
    under = [shapes.label(other[at]) for other in below for at in places if at < len(other)]
    are_decimals = all(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in under)
    return (
        are_decimals
        and all(int(a) < int(b) for a, b in pairwise(names))
        and int(names[0]) > 0
        and (len(names) > 2 or places[0] > 0)
    )


def _is_units(row: Row) -> bool:
    written = [label for cell in row if (label := shapes.label(cell))]
    return 2 * sum(bool(_UNIT.fullmatch(label)) for label in written) > len(written)


def _names(header: list[Row]) -> tuple[list[str], list[list[str]]]:
    written = [[shapes.label(cell) for cell in row] for row in header]
    if not written:
        return [], []
    if written[-1][0] == "#" and len(written) == 1 and len(written[-1]) > 1:
        written[-1][0] = "number"
    columns = list(zip_longest([] if len(written) < 2 else written[0], written[-1], fillvalue=""))
    uppers = [upper for upper, _ in columns]
    is_complete = all(upper or not lower for upper, lower in columns)
    has_units = len(written) == 2 and is_complete and _is_units(header[1])
    repeats = Counter(lower for _, lower in columns)
    names, aliases, group = [], [], ""
    for upper, lower in columns:
        group = upper or group
        joined = f"{group} {lower}".strip()
        own = upper if has_units or not lower else joined if repeats[lower] > 1 else lower
        names.append(own.removeprefix("# "))
        is_own_upper = is_complete and uppers.count(upper) == 1
        aliases.append([joined, lower, *[upper] * is_own_upper])
    for place, (name, following) in enumerate(pairwise(list(names))):
        # OMNeT++ writes a vector's name over its times, and nothing over its values.
        if ":vector" in name and not following:
            names[place : place + 2] = f"time of {name}", name
            aliases[place : place + 2] = [], [name.partition(":vector")[0]]
    return names, aliases
