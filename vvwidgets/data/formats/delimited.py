"""Text whose cells are parted by a separator."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import compress, islice, takewhile, tee, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, option
from vvwidgets.data.cells import shapes
from vvwidgets.data.cells.numbers import Numbers
from vvwidgets.data.cells.times import doubt
from vvwidgets.data.formats import aligned, grids, marks
from vvwidgets.data.formats.declared import with_declared_names
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.layout import TELLING_COLUMNS, Layout, find_layout, head_of
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options

# In order of preference. The empty one is a single column, and the space is any run of blanks.
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    "": "nothing",
    ",": "commas",
    " ": "spaces",
}

_NO_SEPARATOR = "\x1f"
_SMALL_BYTES = 1 << 16
_MISSING = ["", "NA", "NaN", "nan"]
_SAMPLED_LETTERS = 2000
_PLAIN_NUMBER = re.compile(r"\s*([+-]?[0-9]*\.?[0-9]*([eE][+-]?[0-9]+)?|NA|NaN|nan)")
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9:.]+)?")


def _records(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator or _NO_SEPARATOR, skipinitialspace=True)


def guess_separator(name: str, lines: list[str], options: Options) -> str:
    """Choose the separator that leaves most of the text in cells that are recognisable values."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        return declared[1]
    lines = [line for line in lines if line.strip() and not marks.is_rule([line])]
    comments = list(takewhile(marks.COMMENT.match, lines))
    above = list(takewhile(lambda line: shapes.kind(line) == "text", lines))
    above = ([line for line in above if re.search(r",\S", line)] or above)[-1:]
    plain = [line for line in lines if not marks.COMMENT.match(line)]
    lines = plain if any(map(_digits, plain)) else lines[len(comments) :] or lines
    if lines and _ends_in_header(lines):
        raise InputError(f"{name} has a header but no data.")
    lines = lines[:40] + lines[40:][-40:]
    tables = {
        separator: list(_records(lines, separator))
        for separator in SEPARATORS
        if any(separator in line for line in lines)
    }
    if not lines:
        return ""
    digits = sum(map(_digits, lines))
    scores = {separator: _score(rows, separator, digits) for separator, rows in tables.items()}
    # An even table whose values are recognised beats any reading that merely finds more digits.
    even = [s for s in scores if s.strip(" ") and scores[s][1] > 0.6 and scores[s][0] > 0]
    best = max(even or scores, key=lambda separator: scores[separator])
    # "12,375" and "1 250" are each one number, or two. Only a header can tell.
    rivals = [s for s in ", " if s in scores and scores[s][2]]
    whole = [shapes.kind(row[0]) for row in tables[""]]
    if not rivals or best not in ("", *rivals) or not _is_one_column(whole):
        return best
    rival = rivals[0]
    first = next(n for n, kind in enumerate(whole) if kind in shapes.VALUES)
    commented = [[c] for c in above if rival == "," and "," in c and marks.COMMENT.match(c)]
    names = tables[""][:first][-1:]
    names = (
        commented
        if not names or (commented and "," not in names[0][0] and ", " not in above[0])
        else names
    )
    split = next(_records(names[0], rival)) if names else []
    widths = {len(row) for row in tables[rival] if shapes.kind(row[-1]) in shapes.VALUES}
    if options.decimal == rival or len(widths) != 1 or (split and len(split) not in widths):
        return ""
    if rival == "," and split and ", " not in names[0][0]:
        return rival
    if all(shapes.kind(row[0]) != "number" for row in tables[""]):
        return ""
    raise InputError(
        f'{name} is ambiguous: "{lines[-1].strip()[:40]}" may be one number or {widths.pop()} '
        "columns. Set " + option("separator") + f' to "" for one column, or to "{rival}".'
    )


def _ends_in_header(lines: list[str]) -> bool:
    """Tell whether titles and settings are followed by one line of names, and nothing else."""
    *above, last = lines
    for separator in ";\t|,":
        kinds = [shapes.kind(cell) for cell in last.split(separator)]
        if kinds.count("text") > 2 and set(kinds) <= {"text", "empty"}:
            return not any(
                line.count(separator) >= len(kinds) - 2 or _is_mostly_values(line)
                for line in above
                if not re.match(r"[^\d:]+:\s", line)
            )
    return False


def _is_mostly_values(line: str) -> bool:
    words = re.findall(r"[^\s,;|]+", line)
    return 3 * sum(shapes.kind(word) in shapes.VALUES for word in words) >= len(words)


def _is_one_column(kinds: list[shapes.Kind]) -> bool:
    """Tell whether nearly every line, from the first that is a value, is one value."""
    start = next((n for n, kind in enumerate(kinds) if kind in shapes.VALUES), len(kinds))
    n_values = sum(kind in shapes.VALUES | shapes.BLANKS for kind in kinds[start:])
    return "garbled" not in kinds[:start] and n_values > 0.7 * len(kinds[start:])


def _score(rows: list[list[str]], separator: str, digits: int) -> tuple[float, float, bool]:
    """Return the share of the digits that are in values, how regular the rows are, and if split."""
    recognised = sum(
        _digits(cell) for row in rows for cell in row if shapes.kind(cell) in shapes.VALUES
    )
    width, n = Counter(map(len, rows)).most_common(1)[0]
    regular = n / len(rows) if width > 1 and separator != " " else 0.5 * (not separator)
    share = recognised / (digits or 1)
    # Spaces also part the words of any text, so they must do clearly better, and in even rows.
    if separator == " " and n < 0.6 * len(rows):
        share /= 2
    return share, regular, width > 1


def _digits(written: str) -> int:
    return sum(map(str.isdigit, written))


def _sampled_lines(stream: Iterable[str], options: Options) -> list[str]:
    """Return the first lines, however many comments come first, and only the start of long ones."""
    skipped = options.header - 1 if isinstance(options.header, int) else 0
    lines = head_of(([line.strip("\n")] for line in islice(stream, skipped, None)), Options())
    return [str(line)[:_SAMPLED_LETTERS] for (line,) in lines]


def read_delimited(source: Source, encoding: str, options: Options) -> Grid:
    try:
        with source.text(encoding) as stream:
            lines = _sampled_lines(stream, options)
        if options.header == "auto" and (header := _header_under_a_title(lines)):
            return read_delimited(source, encoding, replace(options, header=header))
        separator = options.separator
        if separator is None:
            separator = guess_separator(source.name, lines, options)
        if separator == " ":
            grid = _aligned_grid(source, encoding, options)
        else:
            grid = _Text(source, encoding, separator).grid(options)
    except (csv.Error, pd.errors.ParserError) as error:
        cause = ", or a quote is never closed" if b'"' in source.start(1 << 24) else ""
        raise InputError(f"{source.name} is not a table{cause}: {error}") from None
    grid.separator = separator or _NO_SEPARATOR
    grid.quotes_first_cells = all(line.startswith('"') for line in lines[-3:] if line.strip())
    parted = (
        f"parted by {SEPARATORS.get(separator[0], repr(separator))}" if separator else "one column"
    )
    grid.notes.insert(0, Note(f"Text in {encoding}, {parted}.", "layout"))
    return grid


def _header_under_a_title(lines: list[str]) -> int | None:
    """Find a commented header under a title, whose comma has a space after it as no row's has."""
    first = next((n for n, line in enumerate(lines) if re.match(r"[-\d.][^,]*,\S", line)), 0)
    if first < 2:
        return None
    *above, names = lines[:first]
    titles = [line for line in above if "," in line and not marks.COMMENT.match(line)]
    cells = names.lstrip("#!%/* ").split(",")
    is_header = (
        marks.COMMENT.match(names)
        and len(cells) == lines[first].count(",") + 1
        and ", " not in names
        and all(shapes.kind(cell) == "text" for cell in cells)
        and not marks.is_units(cells)
    )
    is_prose = all(", " in title and not re.search(r",\S", title) for title in titles)
    return first if is_header and titles and is_prose else None


def _aligned_grid(source: Source, encoding: str, options: Options) -> Grid:
    header = options.header - 1 if isinstance(options.header, int) else None
    with source.text(encoding) as stream:
        lines = list(stream)
    rows = aligned.cut_lines(lines if header is not None else with_declared_names(lines), header)
    grid = grids.from_rows(
        source.name, rows, options, lambda row, _: grids.numbered("line", row + 1)
    )
    for top in grid.layout.header_rows[:1]:
        below = [
            (lines[n], rows[n]) for n in grid.body.index[:20] if len(rows[n]) == len(rows[top])
        ]
        if name := aligned.misplaced_name(lines[top], rows[top], below):
            raise InputError(
                f'{source.name}, line {top + 1}: the names do not line up with the cells. "{name}" '
                "stands over one column, but by its count it belongs to another. Put a space "
                "between names or numbers that have run together, and none within a name."
            )
    return grid


class _Text:
    def __init__(self, source: Source, encoding: str, separator: str) -> None:
        self._source, self._encoding, self._separator = source, encoding, separator

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield each row with the line that it starts on, since a quoted cell may span lines."""
        with self._source.text(self._encoding) as stream:
            line = 1
            # A quote in a comment opens nothing.
            lines = (
                text.replace('"', "'")
                if number == line and text.count('"') % 2 and marks.COMMENT.match(text)
                else text
                for number, text in enumerate(stream, 1)
            )
            reader = _records(lines, self._separator)
            for row in reader:
                if reader.line_num > line:
                    self._require_no_lost_rows(line, row)
                yield line, row
                line = reader.line_num + 1

    def _require_no_lost_rows(self, line: int, row: list[str]) -> None:
        mark = re.escape(self._separator)
        for cell in row:
            swallowed = re.findall(
                rf"(?m)^(?:.*{mark})?[\d.]+(?:{mark}.*)?$", cell.partition("\n")[2]
            )
            if any(self._separator in text for text in swallowed):
                raise InputError(
                    f"{self._source.name}, line {line}: a quote opens here and runs over the rows "
                    "below it. Close it or remove it."
                )

    def grid(self, options: Options) -> Grid:
        grid = self._grid(options)
        names, tops = grid.layout.names, grid.layout.header_rows
        last = marks.used_width(names) - 1
        if tops and (last not in grid.body or grid.body[last].isna().all()):
            rows = [row for _, row in islice(self._rows(), grid.layout.start + 50)]
            n = max(map(len, rows[grid.layout.start :]), default=len(names))
            if n <= last < len(rows[tops[-1]]):
                said = (
                    f"The header has {last + 1} names, but the rows have {n} cells. If a name "
                    "holds the separator, or a column is missing, later names may be misplaced."
                )
                grid.cautions.append(doubt(said))
        elif not self._separator and names and re.search(r"\w,\w", names[0]):
            said = f'Took "{names[0]}" as one name. If its commas part the columns, set '
            grid.cautions.append(doubt(said) + option("separator") + ".")
        return grid

    def _grid(self, options: Options) -> Grid:
        ahead, numbered = tee(self._rows())
        head = list(islice(numbered, sum(1 for _ in head_of((row for _, row in ahead), options))))
        rows = [row for _, row in head]
        if isinstance(options.header, int):
            options = replace(options, header=sum(line <= options.header for line, _ in head))
        starts = cache(lambda: [line for line, _ in self._rows()])

        def place(row: int, _column: int) -> str:
            return grids.numbered("line", head[row][0] if row < len(head) else starts()[row])

        is_small = len(self._source.start(_SMALL_BYTES + 1)) <= _SMALL_BYTES
        if not (is_small or grids.needs_reshaping(rows, options)):
            layout = find_layout(self._source.name, rows, options)
            while marks.is_comment(rows[layout.start]) and marks.used_width(rows[layout.start]) < 2:
                layout = replace(layout, start=layout.start + 1)
            body = self._bulk(layout, rows[layout.start :], head[layout.start][0] - 1, options)
            if body is not None:
                missing = self._spelled_missing(body, head[layout.start][0] - 1)
                return Grid(body, layout, rows[: layout.start], place, spelled_missing=missing)
        return grids.from_rows(self._source.name, [row for _, row in self._rows()], options, place)

    def _bulk(
        self, layout: Layout, head: list[list[str]], skipped: int, options: Options
    ) -> pd.DataFrame | None:
        """Read a large body with pandas, or return None if it is too irregular for that.

        pandas may type only the columns whose first rows are numbers beyond doubt.
        """
        width = max(len(layout.names), *map(len, head))
        samples = [[cell for cell in cells if cell] for cells in zip_longest(*head)]
        samples += [[]] * (width - len(samples))
        as_text = {at for at in range(width) if not self._is_plain(samples[at], options)}
        is_wide = width > TELLING_COLUMNS and not as_text
        if is_wide and (body := self._matrix(samples, skipped)) is not None:
            return body.set_axis(pd.RangeIndex(layout.start, layout.start + len(body)))
        try:
            body = self._quickly(samples, as_text, skipped)
            body = self._pandas(width, as_text, skipped) if body is None else body
            # A point that first comes after the head may mark thousands.
            may_float = [self._separator == "," or "." in "".join(sample) for sample in samples]
            if mixed := {
                at
                for at, dtype in enumerate(body.dtypes)
                if at not in as_text and dtype.kind not in "i" + "f" * may_float[at]
            }:
                body = self._pandas(width, as_text | mixed, skipped)
        except pd.errors.ParserError:
            return None
        for at in as_text:
            if all(_ISO_DATE.fullmatch(cell) for cell in samples[at]) and samples[at]:
                body[at] = _iso_dates(body[at])
            if body[at].dtype.kind == "O" and _has_line_break(body[at]):
                return None  # Perhaps a stray quote, which only the careful reader notices.
        if width > TELLING_COLUMNS:
            body = body.copy()  # This joins the columns, which makes work on rows much quicker.
        return body.set_axis(pd.RangeIndex(layout.start, layout.start + len(body)))

    def _quickly(
        self, samples: list[list[str]], as_text: set[int], skipped: int
    ) -> pd.DataFrame | None:
        """Let pandas find out that words are text, which is quicker than being told."""
        kinds = {at: set(map(shapes.kind, samples[at])) for at in as_text}
        if (
            not as_text
            or not _is_arrow(pd.Series(["text"]))
            or not all(found & {"text", "date"} for found in kinds.values())
            or re.search(re.escape(self._separator.encode()) + rb" |\n ", self._source.start())
        ):
            return None
        body = self._pandas(len(samples), as_text, skipped, infers=True)
        is_text = all(_is_arrow(body[at]) for at in as_text)
        words = [at for at in as_text if "text" in kinds[at]]
        return (
            body
            if is_text and not any(body[at].str.startswith(" ").any() for at in words)
            else None
        )

    def _matrix(self, samples: list[list[str]], skipped: int) -> pd.DataFrame | None:
        """Read a full table of numbers in one piece, since pandas is slow for each column."""
        with self._source.text(self._encoding) as stream:
            lines = (line if line.strip() else "blank" for line in islice(stream, skipped, None))
            try:
                cells = np.loadtxt(lines, delimiter=self._separator, comments=None, ndmin=2)
            except ValueError:
                return None
        if cells.shape[1] != len(samples) or not (np.abs(cells) < 2**53).all():
            return None
        looks_whole = np.array(["." not in "".join(sample) for sample in samples])
        is_whole = looks_whole & (cells % 1 == 0).all(axis=0)
        if self._separator != "," and looks_whole.any():
            return None  # A point that first comes after the head may mark thousands.
        parts = [
            pd.DataFrame(cells[:, chosen].astype(dtype), columns=np.flatnonzero(chosen))
            for chosen, dtype in ((is_whole, np.int64), (~is_whole, float))
        ]
        return pd.concat(parts, axis=1).sort_index(axis=1)

    def _spelled_missing(self, body: pd.DataFrame, skipped: int) -> frozenset[int]:
        """Tell the rows of NA from the blank ones, which pandas reads alike."""
        numeric = [at for at, dtype in enumerate(body.dtypes) if dtype.kind != "O"]
        if not numeric or not all(body[at].hasnans for at in numeric):
            return frozenset()
        is_blank = body.isna().all(axis=1)
        if not is_blank.any():
            return frozenset()
        with self._source.text(self._encoding) as stream:
            lines = compress(enumerate(islice(stream, skipped, None)), is_blank)
            return frozenset(body.index[at] for at, line in lines if "n" in line.lower())

    def _is_plain(self, sample: list[str], options: Options) -> bool:
        if options.decimal == "," or not all(map(_PLAIN_NUMBER.fullmatch, sample)):
            return False
        # pandas keeps 17 digits, leading zeros included.
        if any("0000" in cell[:8] and len(cell) > 18 for cell in sample):
            return False
        return (
            self._separator == "," or Numbers(sample).marks == ["."] or "." not in "".join(sample)
        )

    def _pandas(
        self, width: int, as_text: set[int], skipped: int, *, infers: bool = False
    ) -> pd.DataFrame:
        content = self._source.content
        # pandas is quickest on the file itself, but miscounts odd lines that it is told to skip.
        is_simple = skipped <= 1 and not re.search(rb"\r[^\n]", self._source.start())
        with warnings.catch_warnings(), self._source.text(self._encoding) as stream:
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # Mixed ones are read again.
            for _ in range(skipped):
                stream.readline()
            is_direct = is_simple and not isinstance(content, bytes)
            return pd.read_csv(
                content if is_direct else stream,
                sep=self._separator or _NO_SEPARATOR,
                encoding=self._encoding,
                compression=None,
                skiprows=skipped if is_direct else 0,
                header=None,
                names=range(width),
                dtype=None if infers else dict.fromkeys(as_text, str) or None,
                keep_default_na=False,
                na_values={at: [""] if at in as_text else _MISSING for at in range(width)}
                if as_text
                else _MISSING,
                skip_blank_lines=False,
                # It is slow, and numbers may have spaces anyway.
                skipinitialspace=bool(as_text) and not infers,
            )


def _is_arrow(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.StringDtype) and column.dtype.storage == "pyarrow"


def _has_line_break(column: pd.Series) -> bool:
    if _is_arrow(column):
        return bool(column.str.contains("\n", regex=False).any())
    try:
        return "\n" in "".join(np.asarray(column.array).tolist())
    except TypeError:
        return _has_line_break(column.dropna())


def _iso_dates(column: pd.Series) -> pd.Series:
    if _is_arrow(column):
        import pyarrow

        with suppress(pyarrow.ArrowInvalid):
            stamps = pyarrow.array(column).cast(pyarrow.timestamp("us"))
            return pd.Series(stamps.to_numpy(zero_copy_only=False), column.index)
    try:
        dates = pd.to_datetime(column, format="ISO8601")
    except (ValueError, OverflowError):
        return column
    return dates if dates.dt.tz is None else column
