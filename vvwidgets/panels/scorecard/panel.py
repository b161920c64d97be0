"""Say what must agree, and get one table that answers it."""

from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from vvwidgets.core.calls import Call, seed_note
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, coded, sentences, worded
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import details_of, facts_of, grade_of, lead_of, workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check, is_mix, is_split, sides_of
from vvwidgets.core.scorecard.row import Row
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.core.scorecard.statistics import figure_of, statistic_of
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.reading import read_table
from vvwidgets.data.script import invocation, script
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.controls import select
from vvwidgets.panels.export import download_link
from vvwidgets.panels.interval.panel import IntervalPanel
from vvwidgets.panels.loading.picker import LEAVE_OUT
from vvwidgets.panels.ranges import EXAMPLES
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.scorecard import example
from vvwidgets.panels.scorecard.board import NEEDS_FIGURE, Board
from vvwidgets.panels.scorecard.clock import with_clock
from vvwidgets.panels.scorecard.editor import Editor
from vvwidgets.panels.scorecard.findings import Findings
from vvwidgets.panels.scorecard.table import MISSING, WORDINGS, Table
from vvwidgets.panels.wordings import DETERMINISTIC
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.scorecard.distribution import distribution_chart
from vvwidgets.plots.scorecard.pairs import PairsChart, pairs_of
from vvwidgets.plots.scorecard.profile import profile_chart
from vvwidgets.plots.scorecard.rows import scorecard_chart
from vvwidgets.simulate.replications import is_runnable
from vvwidgets.validation.plan import portable
from vvwidgets.validation.scorecard import logged_runs

_TRAITS = ("checks", "run", "beta", "paired", "deterministic")
_INCHES = (6.4, 2.7)
_ROWS_THAT_LEAVE_ROOM = 2
_OVER_TIME, _ONE_TO_ONE = "Over time", "1:1 plot"
_ABOUT_INTERVAL = (
    "Each run gives one value, adjusted for its size. The scorecard’s own interval can be "
    "wider, and changes here do not reach it."
)
_NO_CURVES = (
    "This row has no risk curves. Its interval allows for more than they can show, so they would "
    "give another answer."
)
_GUIDE = (
    "The dot is a row’s estimate, and the line shows where its true value could be. A row passes "
    "if the whole line is inside the shaded range, and fails if it is all outside. An arrow means "
    "that the line runs off the scale."
)


def _checked(name: str, given: Any) -> Any:
    """Check a trait as its field of a setup."""
    found = getattr(Setup(**{name: given}), name)
    if name == "run":
        return tuple(given) if isinstance(given, list) else given
    return found


class ScorecardPanel(Panel[Scorecard]):
    """A table of checks on two logs, in which typing a range judges a row.

    With only two tables it describes each measure that they share. With no data it shows the
    clinic example.

    Parameters
    ----------
    model : DataFrame or callable
        A log with a row for each event, or a function of `rng` that returns one run's table.
    reference : DataFrame, optional
        The real system's log. Without one, each check needs a published figure.
    checks : list of Check, optional
        What must agree. They can also be added and changed in the panel.
    run : str or (str, str), optional
        As in `validate`. By default the panel guesses, and shows its guess. For no runs, give
        `(None, None)`.
    time : str or (str, str), optional
        The column that says when each row happened. By default the first one of dates.
    beta : float
        The chance that a row passes when the model's error is right at a limit.
    paired : bool, optional
        Whether the sides saw the same inputs. By default, rows that share an index are paired.
    nan_policy : {"raise", "omit"}
        Whether rows with no value hold up the answer, or are left out and counted.
    replications : int
        How often a model function is run.
    rng : int or Generator, optional
    workers : int
    executor : Executor, optional
        How a model function is run, as in `replicate`.
    deterministic : bool
        Whether the model has no randomness, so that one run gives its exact values.

    Attributes
    ----------
    result : Scorecard
        The answer to the present checks.
    checks, run, beta, paired, deterministic
        Traits, with the meanings above. Setting one updates the panel.

    See Also
    --------
    validate : The same, without controls.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.ScorecardPanel()
    >>> panel.checks = [vv.Check("Mean wait", "wait", lower=-2, upper=2)]
    >>> print(panel.result.verdict)
    invalid
    >>> panel.close()
    """

    checks: settings.Setting[tuple[Check, ...]] = settings.Setting((), _checked)
    run: settings.Setting[Any] = settings.Setting(None, _checked)
    beta = settings.Setting(0.05, _checked)
    paired = settings.flag()
    deterministic = settings.flag()
    _takes_tables = True

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        checks: Iterable[Check] | None = None,
        *,
        run: Hashable | tuple[Hashable, Hashable] = None,
        time: Hashable | tuple[Hashable, Hashable] = None,
        beta: float = 0.05,
        paired: bool | None = None,
        nan_policy: NanPolicy = "raise",
        replications: int = 30,
        rng: Rng = None,
        workers: int = 1,
        executor: Executor | None = None,
        deterministic: bool = False,
    ) -> None:
        super().__init__()
        board = self._board = Board()
        self._notes: tuple[str, ...] = ()
        self._wanted_view: str | None = None
        self._lacks_values = False
        self._lay_out()
        with self._opening():
            board.change(time=time, beta=beta, nan_policy=nan_policy, deterministic=deterministic)
            if model is None and reference is None:
                self._loaded, self._example = example.loaded(), example.NOTE
                model, reference = self._loaded.data.values()
                checks, run = example.CHECKS if checks is None else checks, run or example.RUN
            elif model is None:
                raise InputError("Give the model too, or neither side for the example.")
            if is_runnable(model):
                seed = as_seed(rng)
                n = 1 if deterministic else replications
                model, own_run = logged_runs(model, n, seed, workers, executor)
                self._notes = (seed_note("model", seed),)
                board.take(model, reference, paired=paired)
                board.is_guessed = run is None
                board.change(run=run or board.setup.run)
                board.set_side("run", 0, own_run)
            else:
                board.take(model, reference, run=run, paired=paired)
            if checks is not None:
                board.change(checks=checks)
            self._mirror()

    def _lay_out(self) -> None:
        board = self._board
        self._run_boxes = self._side_boxes("run", "runs")
        self._time_boxes = self._side_boxes("time", "time")
        for box in self._time_boxes:
            box.tooltip = "The column that says when each row happened"
        self._omit = self._connect(
            controls.checkbox(MISSING),
            lambda: board.setup.nan_policy == "omit",
            lambda omits: board.change(nan_policy="omit" if omits else "raise"),
        )
        self._confirm = self._button(
            "Confirm these guesses", lambda: setattr(board, "is_guessed", False)
        )
        beta = self._number_box("Risk β", "beta")
        beta.tooltip = "The chance that a row passes when the model's error is right at a limit"
        self._paired = self._bind(controls.checkbox("Paired"), "paired")
        self._paired.tooltip = "Both sides saw the same inputs"
        exact = self._bind(controls.checkbox(DETERMINISTIC), "deterministic")
        exact.tooltip = "It has no randomness, so one run gives its exact values"
        guessed = *self._run_boxes, *self._time_boxes, self._paired, self._confirm
        self._setup = controls.Row(*guessed, beta, exact, self._omit)
        controls.set_class(self._setup, "vv-setup", True)
        self._setup_toggle = controls.disclosure("Runs and risk", self._setup)
        add, self._remove, self._undo = (
            self._button(label, partial(self._apply, action))
            for label, action in (
                ("Add a check", board.add),
                ("Remove", board.remove),
                ("Undo", board.undo),
            )
        )
        self._table = Table(board, self._do, add, self._undo, self._setup_toggle)
        # A risk that cannot be read concerns every row.
        beta.observe(
            lambda _: controls.set_class(
                self._table, "vv-outcome", beta.value != controls.write_number(self.beta)
            ),
            "value",
        )
        self._editor, self._finding = Editor(board, self._do), controls.outcome()
        self._view_buttons = {
            view: self._button(view, partial(setattr, self, "_wanted_view", view))
            for view in (_OVER_TIME, _ONE_TO_ONE, "Distribution", "Profile")
        }
        self._risks = self._button("Risk curves", self._open_interval, redraw=False)
        self._risks.tooltip = "The interval procedure, for a mean, count or total that has a range"
        self._opened = controls.Column(css="vv-aside-panel")
        views = controls.Row(
            *self._view_buttons.values(), self._risks, self._remove, css="vv-views"
        )
        self._drawer = controls.Row(
            controls.Column(self._editor, views),
            controls.Column(self._finding, self._live),
            css="vv-drawer",
        )
        quietly = partial(self._act, redraw=False)
        self._findings = Findings(board, self._do, quietly, self._set_clock)
        particulars, *rest = self._readout.details.children
        self._readout.details.children = (particulars, self._findings.details, *rest)
        self._set_guide("Scorecard", _GUIDE)
        self._header = controls.Row(self._title, self._data_slot, css="vv-header")
        self._suspects = widgets.HTML()
        leave_out = controls.button(LEAVE_OUT, lambda: self._leave_out(board.suspects))
        self._doubtful = controls.Row(self._suspects, leave_out)
        self._body = [
            self._header,
            controls.Column(self._error, self._readout.answer, css="vv-banner"),
            self._doubtful,
            self._table,
            self._setup,
            self._drawer,
            self._findings,
            self._opened,
        ]
        controls.set_class(self, "vv-scorecard", True)

    def _side_boxes(self, name: str, label: str) -> list[widgets.Dropdown]:
        boxes = [controls.dropdown(f"{owner} {label}") for owner in ("Model’s", "Reference’s")]
        for side, box in enumerate(boxes):
            controls.wired(self._do, box, partial(self._board.set_side, name, side))
        return boxes

    def _mirror(self) -> None:
        values = vars(self._board.setup) | self._board.setup.options
        for name in _TRAITS:
            setattr(self, name, values[name])

    def _apply(self, action: Callable[[], object]) -> None:
        try:
            action()
        except InputError as error:
            self._table.refuse_open_line(str(error))
            raise
        self._mirror()

    def _do(self, action: Callable[[], object]) -> None:
        self._act(partial(self._apply, action))

    def _leave_out(self, suspects: list[Note]) -> None:
        def change() -> None:
            self._board.leave_out(suspects)
            if self._loaded:  # Its code would read the values again.
                self._loaded = replace(self._loaded, code=())

        self._act(change)

    def _setting_changed(self, name: str) -> None:
        if name != "checks":
            self._board.change(**{name: getattr(self, name)})
        elif self.checks != self._board.checks:
            self._board.set_checks(self.checks)

    def _take_loaded(self, loaded: Loaded) -> None:
        board = self._board
        if coded(self._example, "example"):
            board.start_again()
        elif board.columns.has_reference and "reference" not in loaded.data:
            raise InputError("Choose the reference’s data too.")
        self._notes = ()
        board.change(time=None, nan_policy=loaded.nan_policy)
        board.take(loaded.data["model"], loaded.data.get("reference"))
        self._mirror()

    def _set_clock(self, column: Hashable, unit: str, start: str) -> None:
        model, name, step = with_clock(self._board.tables[0], column, unit, start)
        self._board.take_clock(model, name)
        if (loaded := self._loaded) and loaded.code:
            line = f"model = {invocation(Call(read_table, {'model': None}, step))}"
            data = loaded.data | {"model": model}
            self._loaded = replace(loaded, data=data, code=(*loaded.code, line))

    def _compute(self) -> Scorecard:
        board, self._lacks_values = self._board, False
        try:
            if board.logs and not board.checks:
                raise Pending(
                    "There is no check yet. Press “Add a check”, and choose a column for each side."
                )
            if lacking := next(filter(board.lacks_figure, board.checks), None):
                raise Pending(f"“{lacking.name}” has nothing to be compared with. {NEEDS_FIGURE}")
            return board.card
        except InputError as error:
            if not coded(str(error), *WORDINGS):
                raise
            self._lacks_values = bool(coded(str(error), "omit missing"))
            said = worded(str(error), WORDINGS)
            raise (Pending if self._lacks_values else InputError)(said) from None

    def _call(self) -> Call[Scorecard]:
        return replace(self._board.call(whole_tables=False), notes=self._notes)

    def code(self) -> str:
        """Return Python source that reproduces `result`, in a variable of that name."""
        with self._lock:
            self._compute()
            if self._loaded and self._loaded.code:
                call = self._board.call(whole_tables=True)
                return script(call, self._loaded.code, self._loaded.data)
            return script(self._call())

    def _show_export(self) -> None:
        super()._show_export()
        try:
            link = download_link("plan.toml", "plan.toml", portable(self.result), "text/plain")
        except InputError as error:
            self._export.add_line(markup.paragraph(f"There is no plan. {error}", "small"))
            return
        self._export.add_line(
            f"<p>To ask the next version of the model, keep {link} in one folder with the data "
            "files.</p>"
        )

    @property
    def _row(self) -> Row:
        line = self._board.line
        assert line is not None and line.row is not None  # Called only with a result.
        return line.row

    def _views_of(self, row: Row) -> list[str]:
        """Return the views that suit a row, with the one that it opens on first."""
        views = ["Distribution"]
        if pairs := pairs_of(row, self._board.logs):
            views = [_OVER_TIME, _ONE_TO_ONE, *views] if pairs.is_dated else [_ONE_TO_ONE, *views]
        if not is_split(row.check):
            return views
        is_profile = row.measured.is_ordered or is_mix(row.check)
        return ["Profile", *views] if is_profile else [*views, "Profile"]

    def _view(self, row: Row) -> str:
        views = self._views_of(row)
        return self._wanted_view if self._wanted_view in views else views[0]

    def _chart(self) -> tuple[Chart[Any], Any]:
        rows, row = workings(self.result).rows, self._row
        if (view := self._view(row)) == "Distribution":
            return distribution_chart(row, _INCHES), row
        if view != "Profile" and (pairs := pairs_of(row, self._board.logs)):
            return PairsChart(pairs, view == _OVER_TIME, _INCHES), None
        own = [other for other in rows if other.check == row.check]
        return profile_chart(own, _INCHES), own

    def _figure(self) -> Figure:
        return scorecard_chart(self.result).figure(self.result)

    def _explain(self) -> None:
        card, row = self.result, self._row
        said = row.statement, row.uncertainty, row.why_unbounded, row.remark
        self._finding.value = markup.paragraph(sentences(*said), "small")
        lead = lead_of(card)
        if grade_of(card) == "unjudged":
            lead = (
                f"Nothing is judged yet. In a row, type the error that you can accept: {EXAMPLES}."
            )
        more = "".join(map(markup.paragraph, details_of(card)))
        more += "".join(markup.paragraph(f"{k}: {v}", "small") for k, v in facts_of(card).items())
        if self._loaded and self._loaded.notes:
            more += markup.details("How the files were read", self._loaded.notes)
        self._readout.say(lead, card.warnings, more)

    def _open_interval(self) -> None:
        """The runs' pseudo-values have the row's own mean and standard error."""
        row = self._row
        sides = zip(row.cell.events, sides_of(row.check), strict=True)
        first, second = (figure_of(events, own).pseudo for events, own in sides if events)
        opened = IntervalPanel(
            first,
            second,
            lower=row.range.lower,
            upper=row.range.upper,
            percent=row.range.percent,
            beta=self.beta,
            method="tost",
            paired=self.paired,
            equal_var=False,
            measure=row.check.name,
            unit=row.unit,
            condition=row.cell.label,
        )
        if opened.result.outcome != row.outcome:
            opened.close()
            self._board.notice = _NO_CURVES
            self._refresh()
            return
        workings(opened).mark_example(self._is_example)
        opened.study = self._study
        about = widgets.HTML(markup.paragraph(_ABOUT_INTERVAL, "small"))
        close = self._button("Back to the scorecard", self._close_interval, redraw=False)
        controls.replace_children(self._opened, controls.Row(close, about, css="vv-title"), opened)
        controls.set_class(self, "vv-aside-open", True)

    def _close_interval(self) -> None:
        controls.replace_children(self._opened)
        controls.set_class(self, "vv-aside-open", False)

    def _show_layout(self) -> None:
        board, columns = self._board, self._board.columns
        for side, (run, log) in enumerate(zip(board.setup.run, columns.logs, strict=True)):
            select(self._run_boxes[side], columns.runs(side), run)
            asked = (sides_of(check)[side] for check in board.checks)
            is_monitor = any(statistic_of(own).is_over_time and not own.between for own in asked)
            times = controls.named(columns.stamps(side)) if is_monitor else columns.dates(side)
            chosen = (log.clock_column or None) if is_monitor else log.time_column
            unnamed = "(its dates)" if columns.has_dates[side] else "(choose)"
            select(
                self._time_boxes[side], times | ({None: unnamed} if chosen is None else {}), chosen
            )
            is_choice = is_monitor or len(times) > 1 or chosen not in (None, *times)
            controls.set_visible(self._time_boxes[side], side in columns.sides and is_choice)
        for control in (self._run_boxes[1], self._paired):
            controls.set_visible(control, columns.has_reference)

    def _show_controls(self) -> None:
        board = self._board
        self._close_interval()
        if board.is_unfolded is None:
            board.is_unfolded = len(board.lines) <= _ROWS_THAT_LEAVE_ROOM
        controls.set_class(self._drawer, "vv-folded", not (board.is_unfolded and board.checks))
        suspects = board.suspects
        self._suspects.value = markup.warnings(suspects)
        controls.set_visible(self._doubtful, suspects)
        self._table.show()
        self._editor.show()
        self._findings.show()
        self._show_layout()
        lacks_time = any(coded(at.row.obstacle, "name time") for at in board.lines if at.row)
        if board.is_guessed or self._lacks_values or lacks_time:
            self._setup_toggle.value = True
        self._undo.disabled, self._remove.disabled = not board.can_undo, not board.checks
        controls.set_visible(self._confirm, board.is_guessed)
        controls.set_class(self._setup, "vv-guessed", board.is_guessed)
        controls.set_visible(self._omit, board.setup.nan_policy == "omit" or self._lacks_values)
        row = self._row if self._is_drawn else None
        for view, button in self._view_buttons.items():
            button.disabled = row is None or view not in self._views_of(row)
            controls.set_visible(
                button, view not in (_OVER_TIME, _ONE_TO_ONE) or not button.disabled
            )
            controls.set_class(button, "vv-current", row is not None and view == self._view(row))
        is_mean = row and row.statistic.is_mean and all(row.cell.events) and not self.deterministic
        is_judged = row and row.is_judged and row.guard and not row.obstacle
        self._risks.disabled = not (is_mean and is_judged)

    def _sync_views(self) -> None:
        super()._sync_views()
        # What the loader reports is long, and stands in the details.
        about = coded(self._example, "example") or ""
        self._title.value = self._title_text + markup.paragraph(about, "small")
