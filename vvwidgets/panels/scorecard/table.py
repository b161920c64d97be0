"""The table: a page of lines, each with a button that opens it and a box for its range."""

import math
from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as widgets

from vvwidgets.core.scorecard.check import by_of, range_of
from vvwidgets.core.scorecard.conditions import calendar_name
from vvwidgets.core.scorecard.row import Row, amount
from vvwidgets.panels import controls, markup
from vvwidgets.panels.scorecard.board import Board, Line
from vvwidgets.plots.scorecard.rows import strip_of

PAGE = 10
_COLUMNS = ("Model", "Reference", "Error")
_SIGNS = {"valid": "✓ ", "invalid": "✗ ", "inconclusive": "? "}

Act = Callable[[Callable[[], object]], None]


def _strip(row: Row) -> str:
    strip = strip_of(row)
    shapes = [
        ("band", *strip.band, 16),
        ("zero", strip.zero - 0.005, strip.zero + 0.005, 20),
        ("reach", *strip.interval, 2),
        ("reach", strip.point - 0.03, strip.point + 0.03, 8),
    ]
    drawn = "".join(
        f'<rect class="vv-{kind}" x="{100 * low:.1f}" width="{100 * (high - low):.1f}" '
        f'y="{10 - height // 2}" height="{height}"/>'
        for kind, low, high, height in shapes
        if math.isfinite(high - low)
    )
    return f'<svg viewBox="0 0 100 20" preserveAspectRatio="none" aria-hidden="true">{drawn}</svg>'


def _cells(cells: Sequence[str], picture: str, verdict: str, kind: str = "") -> str:
    numbers = "".join(f'<span title="{escape(cell)}">{escape(cell)}</span>' for cell in cells)
    return f'<div class="vv-cells vv-is-{kind}">{numbers}{picture}<b>{escape(verdict)}</b></div>'


def _heading(lines: Sequence[Line]) -> str:
    """An area or a score stands where other rows have their error, so name that column to suit."""
    kinds = {line.row.is_difference for line in lines if line.row}
    last = "Error" if False not in kinds else "Result" if True in kinds else "Score"
    cells = _cells((*_COLUMNS[:-1], last), "<span>Difference</span>", "Verdict")
    head = f"<span>Check: press to open</span>{cells}<span>Acceptable</span>"
    return f'<div class="vv-head">{head}</div>'


def _row_cells(row: Row | None) -> str:
    if row is None:
        return _cells(["–"] * len(_COLUMNS), "<span></span>", "⚠ No answer")
    said = row.in_words()
    # A score has no percent error, and is itself what the range is for.
    error = said["Error"] if row.is_difference else amount(row.difference)
    if row.is_difference and 100 <= abs(row.percent_error) < math.inf:
        error = f"{row.percent_error:+,.0f}%".replace("-", "−")
    verdict = _SIGNS.get(row.verdict, "") + row.finding
    cells = [said["Model"], said["Reference"], error]
    return _cells(cells, _strip(row), verdict, row.verdict if row.is_judged else "not")


def _condition_in_words(line: Line) -> str:
    """A bare number needs the name of its column."""
    condition, by = line.key[1], by_of(line.check)
    if len(by) > 1 or not condition.isdecimal():
        return condition
    return f"{condition}:00" if calendar_name(by[0]) == "hour of day" else f"{by[0]} {condition}"


class _LineView(controls.Row):
    def __init__(self, board: Board, act: Act, number: int) -> None:
        self._name, self._cells = widgets.Button(), controls.outcome()
        self._range = controls.text_box(f"Acceptable range, row {number}", "type a range")
        super().__init__(self._name, self._cells, self._range, css="vv-line")
        self._name.on_click(lambda _: act(lambda: board.open(self._line.key)))
        self._range.observe(lambda c: act(lambda: board.type_range(self._line, c["new"])), "value")

    def show(self, line: Line, *, is_open: bool) -> None:
        self._line, (name, condition) = line, line.key
        # The condition comes first, since a long name is cut at its end.
        label = f"{_condition_in_words(line)} · {name}" if condition else name
        self._name.description = self._name.tooltip = controls.as_description(label)
        self._cells.value = _row_cells(line.row)
        self._range.value = range_of(line.check, condition).typed()
        controls.set_class(self, "vv-open", is_open)


class Table(controls.Column):
    """Its widgets are reused from page to page, so a long card costs no more than a short one."""

    def __init__(self, board: Board, act: Act, *buttons: widgets.Widget) -> None:
        self._board = board
        self._lines = [_LineView(board, act, at + 1) for at in range(PAGE)]
        self._head = widgets.HTML()
        self._place = widgets.HTML()
        self._back, self._on, self._trouble = (
            widgets.Button(description=label) for label in ("Previous", "Next", "Next problem")
        )
        self._back.on_click(lambda _: act(lambda: self._turn(-1)))
        self._on.on_click(lambda _: act(lambda: self._turn(1)))
        self._trouble.on_click(lambda _: act(self._open_next_problem))
        self._page = controls.Column(*self._lines, css="vv-lines")
        super().__init__(
            self._head,
            self._page,
            controls.Row(*buttons, self._back, self._place, self._on, self._trouble),
        )

    def _position(self) -> tuple[list[Line], int]:
        lines, line = self._board.lines, self._board.line
        return lines, [at.key for at in lines].index(line.key) if line else 0

    def _turn(self, pages: int) -> None:
        lines, at = self._position()
        self._board.open(lines[min(max(at // PAGE + pages, 0) * PAGE, len(lines) - 1)].key)

    def _open_next_problem(self) -> None:
        lines, at = self._position()
        self._board.open(next(filter(_is_problem, lines[at + 1 :] + lines), lines[at]).key)

    def show(self) -> None:
        lines, at = self._position()
        first = at // PAGE * PAGE
        self._head.value = _heading(lines[first : first + PAGE])
        for place, view in enumerate(self._lines, first):
            if place < len(lines):
                view.show(lines[place], is_open=place == at)
            controls.set_visible(view, place < len(lines))
        last, is_long = min(first + PAGE, len(lines)), len(lines) > PAGE
        controls.set_class(self._page, "vv-paged", is_long)
        self._place.value = markup.paragraph(f"{first + 1}–{last} of {len(lines):,}", "small")
        self._back.disabled, self._on.disabled = first == 0, last == len(lines)
        self._trouble.disabled = not any(map(_is_problem, lines))
        for control in (self._back, self._place, self._on, self._trouble):
            controls.set_visible(control, is_long)


def _is_problem(line: Line) -> bool:
    return line.row is None or line.row.verdict in ("invalid", "inconclusive")
