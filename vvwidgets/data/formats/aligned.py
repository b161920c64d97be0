"""Text whose cells are parted by spaces, where a name or a cell may hold a space too.

Each run of lines with numbers is cut in the first way that agrees with a header above it. A run
that no way fits is cut at every space, and is refused later if it is part of the table.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise, takewhile
from typing import TypeAlias

import numpy as np

from vvwidgets.data.cells import shapes
from vvwidgets.data.formats import marks

Cells: TypeAlias = list[str]
Span: TypeAlias = tuple[int, int]

_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')
_STAMP = re.compile(
    r"\d{1,4}[-/.]\w{1,3}(?:[-/.]\d{1,4})? +\d{1,2}:\d\d\S*(?: [AaPp][Mm]\b)?(?: (?:UTC|GMT)\b)?|"
    + _WORD.pattern
)
_NEXT_WORD = re.compile(r" \S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_NUMBER = re.compile(r'(?<!\S)"?[-+]?\.?\d')
_MARKED_CELL = re.compile(r"\s*([!*%][^\W\d]|\*{3,}\s+[-.\d])")
_SETTING = re.compile(r"[^\W\d]\w*: \S+\s*")
_BLANK = " "  # A cell that is known to be empty, unlike one that a short row lacks.
_MOST_HEADINGS = 4
_SAMPLED = 50


def cut_lines(text: Sequence[str], header: int | None = None) -> list[Cells]:
    """Return the cells of each line. `header` is the line of names, from 0, if it is known."""
    roles = _roles(text)
    # Settings such as "Seed: 7" may come first. They are neither a header nor data.
    settings = list(
        takewhile(lambda n: _SETTING.fullmatch(text[n]) or roles[n] != "numbers", range(len(text)))
    )
    is_wider = len(settings) < len(text) and len(text[len(settings)].split()) > 2
    settings = [n for n in settings if is_wider and n != header and _SETTING.fullmatch(text[n])]
    lines = [
        line.rstrip().expandtabs()
        if role == "numbers" and line[:1] != "@"
        else _unmarked(line.rstrip().expandtabs())
        for line, role in zip(text, roles, strict=True)
    ]
    rows = [_cells(line) for line in lines]
    if header is not None and header < len(roles):
        roles[header] = "words"
    for n in settings:
        rows[n], roles[n] = [lines[n].strip()], "blank"
    above: list[int] = []
    current: list[int] = []
    for role, group in groupby(range(len(lines)), roles.__getitem__):
        run = list(group)
        if role != "numbers":
            above += run * (role != "blank")
            continue
        plain = [n for n in above if roles[n] == "words"][-_MOST_HEADINGS:]
        names = sorted(plain, key=lambda n: (n != header, marks.is_units(rows[n]), -n))
        comments = [n for n in above if roles[n] == "comment"][-2:]
        # A header may have a number among its names, as in "Rep 1".
        is_named = len(run) > 1 and 2 * len(_NUMBER.findall(lines[run[0]])) <= len(rows[run[0]])
        for top in [*names, *current, *reversed(comments), *run[:is_named]]:
            body = [n for n in run if n != top]
            known = rows[top] if top in current else None
            below = [lines[n] for n in body]
            ways = _labelled_ways if _has_labels(text[top], below) else _ways
            if ways is _labelled_ways and top in names[:1] and _has_one_label(below):
                rows[top] = [
                    "",
                    *_cells(lines[top]),
                ]  # So that a header that fits no way is refused.
            if cut := _fitted(ways(lines[top], below), known):
                for n, cells in zip([top, *body], cut, strict=True):
                    rows[n] = cells
                for n in plain:
                    if n != top and len(rows[n]) < len(cut[0]):
                        rows[n] = _short_heading(lines[n], lines[body[0]], cut[1], is_above=n < top)
                current = [top]
                break
        else:
            # With a name too few, a lone "#" is the name of the first column.
            top = run[0] - 1
            if (
                top >= 0
                and not current
                and text[top].split()[:1] == ["#"]
                and len(rows[top]) + 1 == len(rows[run[0]])
            ):
                rows[top], roles[top] = ["#", *rows[top]], "words"
        above = []
    for n, role in enumerate(roles):
        if role == "comment":
            first, *rest = rows[n] or [""]
            word = text[n].split()[0]  # A mark that touches its word may be part of a name.
            rows[n] = [word if first and word.endswith(first) else f"# {first}", *rest]
        elif text[n].startswith("@") and "...." in text[n]:  # DSSAT pads its names with dots.
            rows[n] = [re.sub(r"(?<=\w)\.{2,}$", "", name) for name in rows[n]]
    return rows


def misplaced_name(header: str, names: Cells, body: list[tuple[str, Cells]]) -> str | None:
    """Find a name that is flush with another's cells, where the first names are with their own.

    Two faults, such as a space in one name and none between two numbers, leave the counts equal.
    """
    if not body or not all("  " in line.strip() for line in (header, body[0][0])):
        return None
    for side in (0, 1):
        first, *others = (_edges(line, cells, side) for line, cells in body)
        columns = {edge: at for at, edge in first.items() if all(o.get(at) == edge for o in others)}
        over = {at: columns[e] for at, e in _edges(header, names, side).items() if e in columns}
        astray = [at for at, column in over.items() if at != column]
        if len(astray) > 1 and over[astray[1]] - over[astray[0]] == astray[1] - astray[0] == 1:
            n_own = sum(at < astray[0] for at in over)
            if 2 * n_own >= astray[0] > 0:
                return names[astray[0]]
    return None


def _edges(line: str, cells: Cells, side: int) -> dict[int, int]:
    """Return the place at which each cell starts, or with side 1 ends."""
    edges, end, line = {}, 0, line.expandtabs()
    for at, cell in enumerate(cells):
        if cell.strip() and (start := line.find(cell, end)) >= 0:
            end = start + len(cell)
            edges[at] = (start, end)[side]
    return edges


def _roles(text: Sequence[str]) -> list[str]:
    """A line such as "%busy 0.9" is no comment, if it is built like the rows of data."""
    roles = list(map(_role, text))
    data = (line for line, role in zip(text, roles, strict=True) if role == "numbers")
    usual = set(map(_build, islice(data, _SAMPLED)))
    for n, line in enumerate(text):
        if roles[n] == "comment" and _MARKED_CELL.match(line):
            build = _build(line)
            roles[n] = "numbers" if any(build) and build in usual else "comment"
    return roles


def _build(line: str) -> tuple[bool, ...]:
    return tuple(
        bool(marks.OVERFLOW.fullmatch(word)) or shapes.kind(word) != "text" for word in line.split()
    )


def _role(line: str) -> str:
    if not line.strip() or marks.is_rule([line]):
        return "blank"
    if marks.COMMENT.match(line):
        return "comment"
    return "numbers" if _NUMBER.search(line) else "words"


def _unmarked(line: str) -> str:
    """Blank out the mark that opens a comment or a header, and keep the rest in its place."""
    mark = marks.COMMENT.match(line) or re.match(r"@(?= )", line)
    return " " * mark.end() + line[mark.end() :] if mark else line


def _cells(line: str, pattern: re.Pattern[str] = _WORD) -> Cells:
    if pattern is _WORD and '"' not in line:
        return line.split()
    return [
        cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
        for cell in pattern.findall(line)
    ]


def _fitted(ways: Iterator[list[Cells] | None], known: Cells | None) -> list[Cells] | None:
    """Return the names and the rows. A header that has `known` names must keep them."""
    even = (cut for cut in ways if cut and len(set(map(len, cut))) == 1)
    return next((cut for cut in even if known in (None, cut[0])), None)


def _has_labels(header: str, body: list[str]) -> bool:
    """Tell whether the first cells stand under no name, which an equal count of words may hide."""
    indent = len(header) - len(header.lstrip(" "))
    return all(line[:indent].split()[:1] == line.split()[:1] for line in body)


def _has_one_label(body: list[str]) -> bool:
    first, *rest = (line.split()[0] for line in body)
    return set(rest) == {first} and shapes.kind(first) == "text"


def _labelled_ways(header: str, body: list[str]) -> Iterator[list[Cells] | None]:
    indent = len(header) - len(header.lstrip())
    slip = len(body[0]) - len(header)  # Fortran may write the header a place or two off.
    headers = [header]
    if 0 < abs(slip) <= 2:
        headers.append(" " * (indent + slip) + header.lstrip())
        # Or one field is wider than its name, and the names after it slip.
        ends = [end for _, end in _columns(body)]
        wider = (
            b for a, b, c in zip(ends, ends[1:], ends[2:], strict=False) if c - b == b - a + slip
        )
        headers += [header[:at] + " " * slip + header[at:] for at in wider][-3:]
    elif slip > 2:  # The rows end in a column with no name.
        headers.append(" " + header)
    for placed in headers:
        cut = _by_position(placed, body)
        if cut and all({*cells[1:]} != {_BLANK} for cells in zip(*cut, strict=True)):
            yield cut
    rows = [_cells(line) for line in body]
    if all(shapes.kind(row[0]) == "text" for row in rows):
        yield [["", *_cells(header)], *rows]
    if not _has_one_label(body):
        yield from _ways(header, body)


def _ways(header: str, body: list[str]) -> Iterator[list[Cells] | None]:
    names, rows = _cells(header), [_cells(line) for line in body]
    phrases = [_cells(line, _PHRASE) for line in (header, *body[:_SAMPLED])]
    are_phrases = len(phrases[0]) > 1 and not any(_are_numbers(c) for r in phrases[1:] for c in r)
    # "Half Width" in the header and "Desk 2" in the rows may make the counts of words agree.
    if (
        are_phrases
        and not _are_flush(header, body[:_SAMPLED])
        and len({tuple(cell.count(" ") for cell in row) for row in phrases}) > 1
    ):
        yield [_cells(line, _PHRASE) for line in (header, *body)]
    yield [names, *rows]
    yield [names, *(_cells(line, _STAMP) for line in body)]
    yield [_cells(header, _PHRASE), *rows]
    yield _by_position(header, body)
    if header.startswith('"') and all(line.startswith('"') for line in body):
        yield [["", *names], *rows]  # R's row names.
        yield [["", *names], *(_cells(line, _STAMP) for line in body)]


def _are_flush(header: str, body: list[str]) -> bool:
    """Tell whether each word starts or ends where a name does, so that it is a cell by itself."""
    names, *rows = ([word.span() for word in _WORD.finditer(line)] for line in (header, *body))
    return all(
        len(row) == len(names)
        and all(a[0] == b[0] or a[1] == b[1] for a, b in zip(names, row, strict=True))
        for row in rows
    )


def _are_numbers(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and all(shapes.kind(word) == "number" for word in words[-2:])


def _columns(body: list[str]) -> list[Span]:
    """Return the stretches between the places that are blank in every line."""
    used = np.zeros(max(map(len, body)) + 2, bool)
    for line in body:
        used[1 : len(line) + 1] |= np.frombuffer(line.encode("utf-32-le"), "u4") != ord(" ")
    edges = np.flatnonzero(np.diff(used)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _by_position(header: str, body: list[str]) -> list[Cells] | None:
    """Cut fixed-width columns, provided that each stands under a name of its own."""
    columns = _columns(body)
    ends = {end for _, end in columns}
    words: list[Span] = []
    for word in re.finditer(r"\S+", header):
        # Names that fill their fields run together, and end where their columns do.
        inner = sorted(end for end in ends if word.start() + 1 < end < word.end())
        second = _NEXT_WORD.match(header, word.end())
        is_closed = word.end() in ends or bool(
            inner and second and any(a < word.end() and b == second.end() for a, b in columns)
        )
        cuts = [word.start(), *inner * is_closed, word.end()]
        words += pairwise(cuts)
    fields: list[tuple[list[Span], list[Span]]] = []
    reach = 0
    for span, side in sorted([(word, 0) for word in words] + [(column, 1) for column in columns]):
        if span[0] >= reach:
            fields.append(([], []))
        fields[-1][side].append(span)
        reach = max(reach, span[1])

    is_flush = all(o[0][0] == u[0][0] or o[-1][1] == u[-1][1] for o, u in fields if o and u)
    # Names that ran together can be parted only if every name is over its column.
    if len(words) > len(header.split()) and not (is_flush and fields[-1][1]):
        return None

    def cells(start: int, end: int) -> Cells:
        return [line[start:end].strip() or _BLANK for line in body]

    def is_text(span: Span) -> bool:
        return any(shapes.kind(cell) == "text" for cell in cells(*span))

    spans: list[Span] = []
    for place, (over, under) in enumerate(fields):
        start, end = min(over + under)[0], max(end for _, end in over + under)
        follows = bool(spans) and start - spans[-1][1] == 1
        if (
            not over
            and place == len(fields) - 1
            and place > 3
            and is_flush
            and not is_text((start, end))
            and not is_text(spans[-1])
        ):
            spans.append((start, end))
        elif not over and spans:  # More words of a label, such as "Queue 2".
            if not is_text(spans[-1]) or not (follows or is_text((start, end))):
                return None
            spans[-1] = spans[-1][0], end
        elif not under:
            after = fields[place + 1][0][:1] if place + 1 < len(fields) else []
            if (
                spans
                and header[start - 2 : start - 1].strip()
                and not (after and after[0][0] == end + 1)
            ):
                spans[-1] = spans[-1][0], end  # The last word of a name.
            elif is_flush:
                spans.append((start, end))
            else:
                return None
        elif len(under) > 1 and not any(map(is_text, under)):
            return None
        elif "  " in header[start:end].strip():  # Numbers that fill their fields run together.
            cuts = [start, *(start + name.end() for name in _PHRASE.finditer(header[start:end]))]
            if cuts[-1] != end:
                return None
            spans += pairwise(cuts)
        else:
            spans.append((start, end))
    # The first word of a name, as in "TOT N", may stand clear of its column.
    for at in reversed(range(len(spans) - 1)):
        (start, end), following = spans[at : at + 2]
        if set(cells(start, end)) == {_BLANK} and header[end + 1 : end + 2].strip():
            spans[at : at + 2] = [(start, following[1])]
    cut = [cells(*span) for span in spans]
    if len(cut) < 2 or any(_are_numbers(c) and not c[0].isalpha() for col in cut for c in col):
        return None
    return [[header[start:end].strip() for start, end in spans], *map(list, zip(*cut, strict=True))]


def _short_heading(heading: str, line: str, cells: Cells, *, is_above: bool) -> Cells:
    """Keep a line with too few words from naming columns by count, if it is laid out by place."""
    words, placed = _cells(heading), _placed(heading, line, cells)
    is_astray = "  " in heading and "  " in line and placed[: len(words)] != words
    if is_above:
        return [" ".join(words)] if is_astray or 2 * len(words) <= len(cells) else words  # A title.
    may_be_names = len(words) + 1 >= marks.used_width(cells)
    return placed if marks.is_units(words) or (is_astray and may_be_names) else words


def _placed(heading: str, line: str, cells: Cells) -> Cells:
    """Put each word over the nearest cell."""
    spans = [(0, 0)]
    for cell in cells:
        start = line.find(cell, spans[-1][1])
        spans.append((start, start + len(cell)))
    starts, ends = np.array(spans[1:]).T
    placed = [""] * len(cells)
    for word in re.finditer(r"\S+", heading):
        is_clear = (starts >= word.end()) | (ends <= word.start())
        at = int(np.lexsort((np.abs(ends - word.end()), is_clear))[0])
        placed[at] = f"{placed[at]} {word[0]}".strip()
    return placed
