"""The scorecard, under the files that it was read from and the guesses about them."""

from collections.abc import Callable, Hashable
from contextlib import suppress

import ipywidgets as widgets

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.results import lead_of
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.guesses import likely_measures
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act, replace_children
from vvwidgets.panels.loading.picker import DataPicker
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.scorecard.board import Board, Line
from vvwidgets.panels.scorecard.clock import with_clock
from vvwidgets.panels.scorecard.panel import ScorecardPanel
from vvwidgets.panels.workbench import intake
from vvwidgets.panels.workbench.page import Page
from vvwidgets.panels.workbench.state import Bench
from vvwidgets.study import jobs
from vvwidgets.study.judging import history
from vvwidgets.study.judging.conclusion import conclusion_of
from vvwidgets.study.judging.findings import Finding, findings_of

_ABOUT_CHANGING = (
    "This corrects the data of the present version, and keeps your checks. If the model itself has "
    "changed, add its file under “Versions”."
)
_DOUBTED = "A pass with a doubt counts only once you accept it under “Evidence”."
_LATER_LOOK = (
    "This was tried before, and each look is another chance of a lucky pass. So the table shows "
    "the wider interval that the study judges."
)
_MORE_EVIDENCE = "These rows pass, but the study as a whole does not. “Evidence” says why."


def _why_it_counts_less(findings: list[Finding]) -> str:
    said = [_LATER_LOOK] if any(f.look > 1 for f in findings) else []
    if doubted := [f for f in findings if f.status == "doubted"]:
        said += [_DOUBTED, doubted[0].doubts[0]]
    return " ".join(said)


class _Card(ScorecardPanel):
    """Opens on a study's job whatever state that is in, and tells the study of each change."""

    def __init__(
        self, bench: Bench, act: Act, changed: Callable[[Board], None], redated: Callable[[], None]
    ) -> None:
        self._bench, self._act_on_study = bench, act
        self._changed, self._redated = changed, redated
        self._of_study: tuple[Scorecard | None, str, str] = None, "", ""
        kept, setup = bench.kept("card"), bench.setup
        self._is_new = is_new = not setup.checks and "unfinished" not in kept
        model, reference = jobs.tables(bench.record, setup)
        self._layout_of_rows = setup.layout
        super().__init__(model, reference, None if is_new else setup.checks, **setup.options)
        if is_new:
            kept["described"] = self.checks
        self._study = bench.study  # For the risk curves, which add their own evidence.
        controls.set_visible(self._header, False)
        bench.follow(self._board)

    def _mirror(self) -> None:
        if not self._is_open:
            kept, board = self._bench.kept("card"), self._board
            board.opened = tuple(kept.get("opened", board.opened))
            board.is_guessed = bool(kept.get("is_guessed"))
            if self._bench.setup.checks:
                board.notice = ""
            if self._is_new:
                guessed = {check.measure: check for check in board.checks}
                keys = likely_measures(board.tables, guessed)
                board.checks = tuple(guessed[key] for key in keys)
        super()._mirror()

    def _compute(self) -> Scorecard:
        try:
            self._take_rows()
            return super()._compute()
        except InputError as error:
            raise (error if self._is_open else Pending(str(error))) from None

    def recount(self) -> None:
        """Show the passes as the study counts them, so that the screen and the report agree."""
        record, board = self._bench.record, self._board
        with self._lock, suppress(InputError):
            if not self._is_drawn or history.unrecorded(record):
                return
            numbers = {watch.number for watch in jobs.job_of(record).current.watches.values()}
            own = [f for f in findings_of(record) if f.number in numbers and f.stands]
            own = [f for f in own if f.look > 1 or f.status == "doubted"]
            lines = (
                Line(row.check, row, row.cell.label, is_doubted=f.status == "doubted")
                for f in own
                if (row := f.row)
            )
            board.counted = {line.key: line for line in lines}
            lead, why = "", _why_it_counts_less(own)
            if board.card.outcome == "passed":
                conclusion = conclusion_of(record)
                if conclusion.outcome != "passed":
                    lead, why = lead_of(conclusion), why or _MORE_EVIDENCE
            self._of_study = board.card, lead, why
            self._table.show()
            self._explain()

    def _explain(self) -> None:
        super()._explain()
        card, lead, why = self._of_study
        if card is self._board.card:
            answer = self._readout.answer
            answer.value = (markup.answer(lead) or answer.value) + markup.note(why, "warning")

    def _set_clock(self, column: Hashable, unit: str, start: str) -> None:
        """The card goes on with the dated model itself, so it is not built again."""
        with self._bench.following():
            self._bench.correct(lambda both: [with_clock(both[0], column, unit, start)[0], both[1]])
        self._redated()
        super()._set_clock(column, unit, start)

    def _take_rows(self) -> None:
        """The pairing decides whether rows of the model are held back too."""
        record, setup = self._bench.record, self._board.setup
        if jobs.job_of(record).held and setup.layout != self._layout_of_rows:
            self._board.set_tables(list(jobs.tables(record, setup)))
            self._layout_of_rows = setup.layout

    def _leave_out(self, suspects: list[Note]) -> None:
        def change() -> None:
            self._board.without(suspects)  # Raises if the checks could not do without them.
            self._bench.leave_out(suspects)

        self._act_on_study(change)

    @property
    def _is_example(self) -> bool:
        return self._bench.is_example

    def _sync_views(self) -> None:
        super()._sync_views()
        if self._is_open:
            self._changed(self._board)

    @property
    def lines(self) -> list[Line]:
        """The table's lines, with the open one first."""
        line = self._board.line
        return [line, *self._board.lines] if line else []

    def open_row(self, key: tuple[str, str]) -> None:
        self._do(lambda: self._board.open(key))


class CardPage(Page):
    def __init__(self, bench: Bench, act: Act) -> None:
        super().__init__(bench, act)
        self._about, self._read, self._slot = widgets.HTML(), widgets.HTML(), controls.Column()
        self._swap = self._button("Swap the two", self._swap_files)
        self._loader = DataPicker(lambda loaded: act(lambda: self._take(loaded)), takes_tables=True)
        self._in_loader: set[tuple[str, str]] = set()
        change = self._button("Change the data…", self._change)
        self._top = controls.Row(self._about, self._swap, change, css="vv-line-up")
        self._hint = widgets.HTML()
        self.children = (self._top, self._hint, self._loader, self._slot, self._read)
        self._shown_for: object = None

    @property
    def _key(self) -> object:
        return self._bench.data_key, self._bench.setup

    @property
    def is_stale(self) -> bool:
        return self._shown_for != self._key

    @property
    def card(self) -> _Card:
        if self.is_stale or not self._slot.children:
            self._hint.value = ""
            replace_children(self._slot)  # No old verdict stays, should the new data fail.
            self._slot.children = (_Card(self._bench, self._act, self._follow, self._describe),)
            self._describe()
        found: _Card = self._slot.children[0]
        return found

    def _follow(self, board: Board) -> None:
        if not self.is_stale:  # A card of an earlier version must not speak for this one.
            self._bench.follow(board)
            self._describe()

    def _change(self) -> None:
        """The picker keeps what the user did in it, for as long as a side's data are the same."""
        self._hint.value = markup.paragraph(_ABOUT_CHANGING, "small")
        new = {
            side: (self._bench.uploads.get(source.fingerprint), source.provenance.recipe)
            for side, source in zip(SIDES, self._bench.sources, strict=True)
            if (side, source.fingerprint) not in self._in_loader
        }
        self._loader.toggle(SIDES, new)
        self._note_loader()

    def _note_loader(self) -> None:
        self._in_loader = set(zip(SIDES, (s.fingerprint for s in self._bench.sources), strict=True))

    def _take(self, loaded: Loaded) -> None:
        self._bench.take(loaded, *self._loader.uploads)
        self._note_loader()

    def _swap_files(self) -> None:
        assert self._bench.files is not None
        files, by_id = list(self._bench.files[::-1]), self._bench.setup.paired
        self._bench.take_files(intake.from_two(files, in_order=True, by_id=by_id))

    def _describe(self) -> None:
        self._shown_for = self._key
        bench, job = self._bench, jobs.job_of(self._bench.record)
        kept, files = bench.kept("card"), bench.files
        model, real = (
            ", ".join(filter(None, (source.name, text.count(source.rows, "row"))))
            for source in bench.sources
        )
        guesses = kept.get("guesses", ()) if kept.get("is_guessed") else ()
        if not job.reference.rows:
            real = "no log, so each check needs a published figure"
        said = [f"Model ({job.current.name}): {model}. Real system: {real}."]
        if guesses:
            said = ["Please check:", *guesses]
        if job.held:
            said.append(
                f"The last {text.count(len(job.held.labels), job.held.noun)} are held back."
            )
        self._about.value = markup.paragraph(" ".join(said))
        controls.set_class(self._top, "vv-unsure", bool(guesses))
        is_first = len(job.versions) == 1 and not bench.is_example
        controls.set_visible(self._swap, guesses and is_first and files and files[0] != files[1])
        controls.set_visible(self._top.children[-1], not bench.is_example)
        read = [line for side in bench.sources for line in side.provenance.report.splitlines()]
        self._read.value = markup.details("How the files were read", read[:120]) if read else ""

    def recount(self) -> None:
        if self._slot.children and not self.is_stale:
            self.card.recount()

    def show(self) -> None:
        self.card.recount()
