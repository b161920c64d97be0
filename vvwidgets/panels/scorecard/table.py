"""The table: a page of lines, each with a button that opens it and a box for its range."""

import math
from collections.abc import Sequence
from html import escape

import ipywidgets as widgets

from vvwidgets.core.notes import Wordings, worded
from vvwidgets.core.scorecard.check import range_of
from vvwidgets.core.scorecard.row import Row, amount, condition_in_words
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act
from vvwidgets.panels.scorecard.board import Board, Line
from vvwidgets.panels.wordings import for_panel
from vvwidgets.plots.scorecard.strip import as_svg, strip_of, subject_of

PAGE = 10
MISSING = "Leave out missing values"
WORDINGS: Wordings = {
    "omit missing": lambda: f"Tick “{MISSING}”",
    "name runs": lambda side: f"choose the {side}’s runs, under “Runs and risk”",
}


def _numbers(*cells: str) -> str:
    return "".join(f'<span class="vv-number">{escape(cell)}</span>' for cell in cells)


def _heading(lines: Sequence[Line]) -> str:
    subject = subject_of([line.row for line in lines if line.row])
    return (
        f'<span class="vv-name">Check</span>{_numbers("Model", "Reference", subject)}'
        f'<span class="vv-strip">{subject}, against the acceptable range</span>'
        "<span>Acceptable</span><span>Outcome</span>"
    )


def _cells(kind: str, cells: str, said: str) -> str:
    return f'<div class="vv-cells vv-is-{kind}">{cells}<b class="vv-said">{said}</b></div>'


def _refusal_cells(cause: str) -> str:
    cause = escape(for_panel(worded(cause, WORDINGS)))
    return _cells("refused", f'<span class="vv-cause">{cause}</span>', "⚠ No answer")


def _row_cells(row: Row, *, is_doubted: bool) -> str:
    # The error is in the range's own terms, so that the two can be compared.
    error = amount(row.difference)
    if row.range.percent and math.isfinite(row.percent_error):
        error = row.in_words()["Error"]
    elif row.is_difference and row.difference > 0:
        error = f"+{error}"
    cells = _numbers(*map(amount, row.cell.values), error) + as_svg(strip_of(row), row.uncertainty)
    if is_doubted:
        return _cells("inconclusive", cells, "? A pass with a doubt")
    return _cells(row.outcome if row.is_judged else "unjudged", cells, row.finding)


class _LineView(controls.Row):
    def __init__(self, board: Board, act: Act, number: int) -> None:
        self._name, self._cells = widgets.Button(tooltip="Open or close this row"), widgets.HTML()
        self._range = controls.text_box(f"Acceptable range, row {number}", "type a range")
        super().__init__(self._name, self._cells, self._range, css="vv-line")
        self._name.on_click(lambda _: act(lambda: board.toggle(self._line.key)))
        controls.wired(act, self._range, lambda typed: board.type_range(self._line, typed))

    def show(self, line: Line, *, is_open: bool) -> None:
        self._line, (name, condition) = line, line.key
        label = f"{name}, {condition_in_words(line.check, condition)}" if condition else name
        self._name.description = controls.as_description(label)
        self._cells.value = (
            _row_cells(line.row, is_doubted=line.is_doubted)
            if line.row
            else _refusal_cells(line.cause)
        )
        self._range.value = line.typed or range_of(line.check, condition).typed()
        controls.set_class(self, "vv-open", is_open)

    def refuse(self, cause: str) -> None:
        self._cells.value = _refusal_cells(cause)


class Table(controls.Column):
    """Its widgets are reused from page to page, so a long card costs no more than a short one."""

    def __init__(self, board: Board, act: Act, *buttons: widgets.Widget) -> None:
        self._board = board
        self._lines = [_LineView(board, act, at + 1) for at in range(PAGE)]
        self._head, self._place, self._notice = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._back = controls.button("Previous", lambda: act(lambda: self._turn(-1)))
        self._on = controls.button("Next", lambda: act(lambda: self._turn(1)))
        self._trouble = controls.button("Next problem", lambda: act(self._open_next_problem))
        head = controls.Row(self._head, css="vv-head")
        self._page = controls.Column(head, *self._lines, css="vv-sheet")
        paging = self._back, self._place, self._on, self._trouble
        super().__init__(
            self._page, controls.Row(*buttons, *paging, self._notice, css="vv-actions")
        )

    def _position(self) -> tuple[list[Line], int]:
        lines, line = self._board.lines, self._board.line
        return lines, [at.key for at in lines].index(line.key) if line else 0

    def _turn(self, pages: int) -> None:
        lines, at = self._position()
        self._board.opened = lines[min(max(at // PAGE + pages, 0) * PAGE, len(lines) - 1)].key

    def _open_next_problem(self) -> None:
        lines, at = self._position()
        self._board.open(next(filter(_is_problem, lines[at + 1 :] + lines), lines[at]).key)

    def refuse_open_line(self, cause: str) -> None:
        self._lines[self._position()[1] % PAGE].refuse(cause)

    def show(self) -> None:
        lines, at = self._position()
        self._notice.value = markup.paragraph(self._board.notice, "small")
        first = at // PAGE * PAGE
        self._head.value = _heading(lines[first : first + PAGE])
        for place, view in enumerate(self._lines, first):
            if place < len(lines):
                view.show(lines[place], is_open=place == at and bool(self._board.is_unfolded))
            controls.set_visible(view, place < len(lines))
        last, is_long = min(first + PAGE, len(lines)), len(lines) > PAGE
        controls.set_class(self._page, "vv-paged", is_long)
        self._place.value = markup.paragraph(f"{first + 1}–{last} of {len(lines):,}", "small")
        self._back.disabled, self._on.disabled = first == 0, last == len(lines)
        self._trouble.disabled = not any(map(_is_problem, lines))
        for control in (self._back, self._place, self._on, self._trouble):
            controls.set_visible(control, is_long)


def _is_problem(line: Line) -> bool:
    return line.row is None or line.is_doubted or line.row.verdict in ("invalid", "inconclusive")
