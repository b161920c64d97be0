"""Finds the table among the first rows of a file: its header, and where its data start."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from vvwidgets.core.errors import InputError
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.shapes import Kind
from vvwidgets.data.cells.summary_labels import is_summary_label
from vvwidgets.data.formats.marks import Row, is_comment, is_rule, is_units, used_width
from vvwidgets.data.formats.subheadings import count_subheadings, may_be_ids
from vvwidgets.data.options import Options

HEAD_ROWS = 400
TELLING_COLUMNS = 200
"""The first columns, which are enough to show which rows are data."""
_FEWEST_ROWS = 12
_HEAD_CELLS = 40_000
_COMMENT_MARK = re.compile(r"([#!*]+|//+) ")
_NAME_MARKS = re.compile(r"^(?:[#!*%]+ |//+ ?|[#!@%*]+(?=[^\W\d])|\$\w+:)|(?<=\w)\.{2,}$")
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
    row_of_ids: int | None = None
    """A row that is kept as data, but looks like the ids of the columns."""


@dataclass
class _Section:
    """Rows of words, and the rows of values that follow them."""

    above: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)


def head_of(rows: Iterable[Row], options: Options) -> Iterator[Row]:
    """Yield enough rows to show the layout. Comments, and rows above a given header, are free."""
    free = options.header if isinstance(options.header, int) else 0
    n = cells = 0
    for number, row in enumerate(rows):
        yield row
        if number >= free and any(cell != "" for cell in row) and not is_comment(row):
            n, cells = n + 1, cells + len(row)
        if n >= HEAD_ROWS or (n >= _FEWEST_ROWS and cells >= _HEAD_CELLS):
            return


def find_layout(name: str, whole_rows: Sequence[Row], options: Options) -> Layout:
    rows = [row[:TELLING_COLUMNS] for row in whole_rows]
    kinds = [[shapes.kind(cell, options.missing) for cell in row] for row in rows]
    filled = [number for number, row in enumerate(kinds) if set(row) - {"empty"}]
    if not filled:
        raise InputError(f"{name} is empty.")
    comments = _comments(rows, kinds, filled)
    plain = [n for n in filled if n not in comments and not is_rule(rows[n])]
    if not plain:
        raise InputError(f"{name} has only comments, and no data.")
    if isinstance(options.header, int):
        if options.header - 1 not in filled:
            raise InputError(f"{name} has nothing on line {options.header}, so it is no header.")
        header, start = [options.header - 1], options.header
    elif options.header is None:
        header, start = [], 0
    elif _has_index_names(kinds[:3]):
        header, start = [0, 1, 2], 3
    else:
        header, start = _guess(rows, kinds, plain)
        header = _commented_header(rows, kinds, comments, header, start) or header
        start = max([start, *(number + 1 for number in header)])
    body = [number for number in plain if number >= start]
    written = [whole_rows[number] for number in header]
    if len(written) == 3:
        n = used_width(written[2])
        written = [written[0], [*written[2][:n], *written[1][n:]]]
    names, aliases = _names(written)
    # "#visits" and "# of beds" may be names.
    if names and _COMMENT_MARK.match(names[0]) and not names[0].startswith("# of "):
        names[0] = _bare(names[0])
    if header and (n := count_subheadings([rows[number] for number in body])):
        _tell_apart(names, aliases, whole_rows[body[n - 1]])
        start, body = body[n - 1] + 1, body[n:]
    if not body:
        raise InputError(f"{name} has a header but no data.")
    if header:
        body = _first_table(rows, kinds, body, names)
    values = _value_columns(
        [kinds[n] for n in body if not any(map(is_summary_label, rows[n][:3]))]
        or [kinds[n] for n in body]
    )
    ids = body[0] if header and may_be_ids([rows[number] for number in body]) else None
    return Layout(header, start, names, aliases, values, _may_end_in_data(written), ids)


def _comments(rows: Sequence[Row], kinds: list[list[Kind]], filled: list[int]) -> set[int]:
    marked = {number for number in filled if is_comment(rows[number])}
    others = [number for number in filled if number not in marked]
    if not others or any(shapes.VALUES.intersection(kinds[number]) for number in others):
        # A label may open with a mark, as "*A" does, in a row that is like the others.
        data = {tuple(kinds[n]) for n in others if shapes.VALUES.intersection(kinds[n])}
        return {n for n in marked if tuple(kinds[n]) not in data or "#" in str(rows[n][0])[:1]}
    # All the numbers are in rows such as "% busy, 0.9", so those are data.
    return {n for n in marked if n < others[0] or not shapes.VALUES.intersection(kinds[n])}


def _commented_header(
    rows: Sequence[Row], kinds: list[list[Kind]], comments: set[int], header: list[int], start: int
) -> list[int]:
    """Return the last comment with a name for each column, unless a plain row has them."""
    data = [n for n in range(start, len(rows)) if n not in comments and used_width(rows[n])][:20]
    if not data or not comments:
        return []
    width = max(used_width(rows[number]) for number in data)
    naming = [n for n in header if used_width(rows[n]) >= width - 1 and not _is_only_units(rows[n])]
    if any(used_width(rows[number]) >= width for number in naming):
        return []
    # A row with a name too few is R's header, or a title if a comment under it has them all.
    after = max(naming, default=-1)
    fitting = [
        n
        for n in sorted(comments)
        if after < n < data[0]
        and width <= used_width(rows[n]) <= len(rows[data[0]])
        and (not shapes.VALUES.intersection(kinds[n]) or _names_years(rows[n], kinds[n]))
        and (width > 1 or len(shapes.label(rows[n][0]).lstrip("#!*%/ ").split()) == 1)
    ]
    named = [n for n in fitting if not is_units([_bare(str(rows[n][0])), *rows[n][1:]])]
    distinct = [n for n in named if len(set(rows[n][:width])) == width]
    return (distinct or named)[-1:] or ([] if naming else fitting[-1:])


def _is_only_units(row: Row) -> bool:
    """Single letters, such as L and W, are more often names."""
    return is_units(row) and any(len(shapes.label(c)) > 1 and is_units([c]) for c in row)


def _names_years(row: Row, kinds: list[Kind]) -> bool:
    values = [shapes.label(c) for c, kind in zip(row, kinds, strict=True) if kind in shapes.VALUES]
    is_word = len(_bare(shapes.label(row[0])).split()) == 1 and kinds[1:2] == ["number"]
    return is_word and all(re.fullmatch(r"(19|20)\d\d", value) for value in values)


def _first_table(
    rows: Sequence[Row], kinds: list[list[Kind]], body: list[int], names: list[str]
) -> list[int]:
    """Return the rows before the first gap that words follow, if the header comes again."""
    if not any(shapes.label(rows[n][-1]) == names[-1] for n in body if len(rows[n]) == len(names)):
        return body
    ends = (
        at
        for at, (previous, n) in enumerate(pairwise(body), 1)
        if kinds[n].count("text") > kinds[previous].count("text")
        and (n > previous + 1 or not _VALUE_LIKE.intersection(kinds[n]))
    )
    return body[: next(ends, None)]


def _tell_apart(names: list[str], aliases: list[list[str]], ids: Row) -> None:
    """Add its id to a name that several columns share."""
    counts = Counter(names)
    for at, (name, cell) in enumerate(zip(list(names), ids, strict=False)):
        if counts[name] > 1 and (label := shapes.label(cell)).isdecimal():
            names[at] = f"{name} {label}"
            aliases[at] += [name, label]


def _bare(name: str) -> str:
    """Remove the mark with which a tool opens its header, and the dots that pad a name."""
    return _NAME_MARKS.sub("", name)


def _has_index_names(head: list[list[Kind]]) -> bool:
    """Find pandas' header: two rows over the values, and a third that names only the index."""
    if len(head) < 3 or not (n := head[2].count("text")):
        return False
    is_bare = head[2][:n] == ["text"] * n and set(head[2][n:]) <= {"empty"}
    return is_bare and all(row[: n + 1] == ["empty"] * n + ["text"] for row in head[:2])


def _may_end_in_data(header: list[Row]) -> bool:
    """Tell whether the upper of two rows is a full header alone, and the lower has no units."""
    if len(header) != 2 or is_units(header[1]):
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
        # Lines of words, and the widest comes last: a header under its titles.
        *others, last = (used_width(rows[number]) for number in filled)
        first = filled[-1] if last > max([2, *others]) else filled[0]
        return [first], first + 1
    options = [_header(section, rows, kinds) for section in sections]

    def weight(place: int) -> tuple[float, int]:
        values = sum(kind in _VALUE_LIKE for row in sections[place].rows for kind in kinds[row])
        return values * (1 if options[place][0] else 0.2), place

    header, start = options[max(range(len(sections)), key=weight)]
    if not header:
        return header, start
    # A table that repeats its header starts at the first of them.
    top = header[0] if is_units(rows[header[-1]]) else header[-1]
    names = [shapes.label(cell) for cell in rows[top]]
    first = next(
        n
        for n in filled
        if are_akin(alike := [shapes.label(cell) for cell in rows[n]], names)
        or (open_alike(alike, names) and any(map(is_comment, rows[n:top])))
    )
    if (back := top - first) > header[0]:
        return [first], first + 1
    return [number - back for number in header], start - back


def are_akin(names: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether two headers are the same, or are long and differ only in their last name."""
    n = len(names) - (len(names) > 4)
    return 0 < len(names) == len(others) and names[:n] == others[:n]


def open_alike(names: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether two headers share their first three names, as those of one tool's blocks do."""
    return min(len(names), len(others)) > 3 and all(names[:3]) and names[:3] == others[:3]


def _sections(rows: Sequence[Row], kinds: list[list[Kind]], filled: list[int]) -> list[_Section]:
    sections = [_Section()]
    for previous, number in pairwise([-1, *filled]):
        section, row = sections[-1], kinds[number]
        is_words = "text" in row and not _VALUE_LIKE.intersection(row)
        if not is_words or (
            not section.rows
            and section.above
            and "missing" in row[1:]
            and not is_units(rows[number])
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
            following = kinds[number + 1] if number + 1 < len(kinds) else []
            is_new = (
                not is_outcome
                and row.count("text") >= 2
                and (
                    _words_over(row, values) >= 2
                    or _words_over(row, _value_columns(kinds[number + 1 : number + 4])) >= 2
                    or used_width(rows[number]) > widest
                    or (not is_headed and len(kinds[section.rows[0]]) > len(row) == len(following))
                    or (_words_over(row, values) and (not is_headed or number > previous + 1))
                )
            )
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
    rest = [number for number in rest if _VALUE_LIKE.intersection(kinds[number])]
    values = _value_columns([kinds[number] for number in rest or [first]])
    width = Counter(used_width(rows[number]) for number in section.rows).most_common(1)[0][0]
    naming = [number for number in section.above if _words_over(kinds[number], values)]
    is_covered = (
        naming
        and len(rows[naming[-1]]) >= width - 1
        and (width == 1 or kinds[naming[-1]].count("text") > 1 or len(rows[naming[-1]]) >= width)
    )
    has_row_names = [shapes.label(rows[n][0]) for n in section.rows[:2]] == ["1", "2"]
    is_covered = is_covered or (naming and width == 2 and has_row_names and naming[-1] == first - 1)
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
    # Names, then units, then more about each column, as data loggers write.
    for units in (last - 1, last - 2):
        is_between = {units - 1, units} <= set(naming) and is_units(rows[units])
        if is_between and kinds[units - 1].count("text") >= width > 1:
            return [units - 1, units], last + 1
    has_upper = last - 1 in section.above and kinds[last - 1].count("text") >= min(2, width)
    if has_upper and width == 1 and not is_units(rows[last]):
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


def _names(header: list[Row]) -> tuple[list[str], list[list[str]]]:
    written = [[shapes.label(cell) for cell in row] for row in header]
    if not written:
        return [], []
    if written[-1][0] == "#" and len(written) == 1 and len(written[-1]) > 1:
        written[-1][0] = "number"
    columns = list(zip_longest([] if len(written) < 2 else written[0], written[-1], fillvalue=""))
    uppers = Counter(upper for upper, _ in columns)
    is_complete = all(upper or not lower for upper, lower in columns)
    has_units = len(written) == 2 and is_complete and is_units(header[1])
    repeats = Counter(lower for _, lower in columns)
    names: list[str] = []
    aliases, group = [], ""
    for upper, lower in columns:
        group = upper or group
        joined = f"{group} {lower}".strip()
        own = upper if has_units or not lower else joined if repeats[lower] > 1 else lower
        is_own_upper = is_complete and uppers[upper] == 1
        aliases.append([joined, lower, lower.lstrip("% "), *[upper] * is_own_upper])
        if not names or own.endswith(".."):
            aliases[-1] += [own, _bare(own)]
        names.append(own)
    for place, (name, following) in enumerate(pairwise(list(names))):
        # OMNeT++ writes a vector's name over its times, and nothing over its values.
        if ":vector" in name and not following:
            names[place : place + 2] = f"time of {name}", name
            aliases[place : place + 2] = [], [name.partition(":vector")[0]]
    return names, aliases
