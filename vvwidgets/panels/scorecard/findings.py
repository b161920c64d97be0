"""“Where the model differs”: a card for each finding, and the question about the model's clock."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial

import ipywidgets as widgets

from vvwidgets.core.diagnosis.lead import Lead, Picture
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded, worded
from vvwidgets.core.observations.screening import SUSPECT
from vvwidgets.core.results import details_of, lead_of, workings
from vvwidgets.core.scorecard.check import Check, by_of, question_of
from vvwidgets.data.moments import moment
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act
from vvwidgets.panels.export import data_url
from vvwidgets.panels.scorecard.board import Board
from vvwidgets.panels.scorecard.searching import Searching, measures_asked
from vvwidgets.panels.scorecard.table import WORDINGS
from vvwidgets.panels.timers import Debounced
from vvwidgets.plots.chart import render
from vvwidgets.plots.diagnosis import FindingsChart

_AT_FIRST = 3
_PAUSE_SECONDS = 0.15
_UNITS = ("minutes", "seconds", "hours", "days")
_ALWAYS_SEARCHED = ("count", "share")
_LARGE = (
    "These logs are large, so they are searched only when you ask. The panel will not answer "
    "until the search is done."
)

SetClock = Callable[[Hashable, str, str], None]


def _image(lead: Lead) -> str:
    try:
        drawn = render(FindingsChart((lead,), titles=False).figure(None), "svg")
    except Exception:  # The finding stands without its picture.
        return markup.paragraph("Its picture could not be drawn.", "small")
    url = data_url(drawn, "image/svg+xml")
    return f'<img alt="The model and the reference in this finding" src="{url}">'


class _LeadView(controls.Column):
    def __init__(self, add: Callable[[Check], None]) -> None:
        self._words, self._picture = widgets.HTML(), widgets.HTML(_dom_classes=["vv-lead-picture"])
        self._add = controls.button("", lambda: add(self._check))
        super().__init__(self._words, self._picture, controls.Row(self._add), css="vv-lead-card")

    def show(self, lead: Lead, image: str, *, is_added: bool) -> None:
        self._check, self._picture.value = lead.check, image
        title = markup.paragraph(lead.title, "subheading")
        self._words.value = title + markup.paragraph(lead.sentence, "small")
        self._add.description = "Already a check" if is_added else "Add as a check"
        self._add.disabled = is_added


class _ClockQuestion(controls.Column):
    def __init__(self, answer: Callable[[], None]) -> None:
        self._words = widgets.HTML()
        self.unit = controls.dropdown("It counts", controls.named(_UNITS))
        self.start = controls.text_box("since", "such as 08:00")
        self._use = controls.button("Use this clock", answer)
        row = controls.Row(self.unit, self.start, self._use)
        super().__init__(self._words, row, css="vv-guessed")

    def show(self, column: Hashable, waiting: Check | None, *, is_guessed: bool) -> None:
        said = f"When does the model’s clock start? Its “{column}” is a plain count. "
        if waiting:
            said += f"Answer this first, and “{waiting.name}” will be added."
        elif is_guessed:
            said += "Findings by hour rest on this guess, and checks by hour need your word."
        else:
            said += "Once you say, the sides can be compared by hour of day."
        self._words.value = markup.note(said) if waiting else markup.paragraph(said)
        self._use.button_style = "primary" if waiting else ""


class Findings(controls.Column):
    """`act` redraws the whole panel afterwards, and `quietly` only holds its lock."""

    def __init__(self, board: Board, act: Act, quietly: Act, set_clock: SetClock) -> None:
        self._board, self._act, self._set_clock = board, act, set_clock
        self._searching: Searching | None = None
        self._images: dict[Picture, str] = {}
        self._waiting: Check | None = None
        self._refusal = ""
        self._shows_all = False
        # One stage at a time, so that the kernel can answer the user in between.
        self._next_stage = Debounced(_PAUSE_SECONDS, lambda: quietly(self._go_on))
        self.details = widgets.HTML()
        self._words, self._cards = widgets.HTML(), controls.Row(css="vv-leads")
        self._clock = _ClockQuestion(partial(self._try, self._answer_clock))
        self._look = controls.button("Search the logs", lambda: quietly(self._search))
        self._more = controls.button("", lambda: quietly(self._toggle))
        self._refused = widgets.HTML()
        buttons = controls.Row(self._look, self._more)
        parts = self._words, self._cards, buttons, self._refused, self._clock
        super().__init__(*parts, css="vv-findings")

    def _toggle(self) -> None:
        self._shows_all = not self._shows_all
        self.show()

    def _try(self, action: Callable[[], None]) -> None:
        """A refusal here is no fault of the card's, so it must not hide the verdict."""

        def tried() -> None:
            try:
                action()
            except InputError as error:
                self._refusal = worded(str(error), WORDINGS)

        self._act(tried)

    def _add(self, check: Check) -> None:
        board = self._board
        if board.plain_clock is not None and any(
            map(board.logs.sides[1].calendar_name, by_of(check))
        ):
            self._waiting = check
            return
        board.logs.measure(check)
        board.add_check(check)

    def _answer_clock(self) -> None:
        start, waiting = self._clock.start.value.strip(), self._waiting
        moment(start)
        self._set_clock(self._board.plain_clock, self._clock.unit.value, start)
        if waiting:
            self._add(waiting)

    def _search(self) -> None:
        if (searching := self._searching) and not searching.is_done:
            self._say("Searching the logs…")
            controls.set_visible(self._look, False)
            try:
                searching.run()
                if guess := next(filter(None, map(_clock_guess, self._doubts)), None):
                    self._clock.unit.value, self._clock.start.value = guess
            finally:
                self.show()

    @property
    def _doubts(self) -> tuple[str, ...]:
        found = self._searching and self._searching.overall
        # The card names doubtful values, with the button that leaves them out.
        return tuple(w for w in found.warnings if not coded(w, SUSPECT)) if found else ()

    def _go_on(self) -> None:
        """Do what is next for the data of now, which may not be those that asked for it."""
        if self.comm is None:
            return
        if (searching := self._searching) and not (searching.is_done or searching.is_large):
            self._search()
            return
        if lead := next((one for one in self._shown() if workings(one) not in self._images), None):
            self._images[workings(lead)] = _image(lead)
        self.show()

    def _follow_data(self) -> None:
        board, earlier = self._board, self._searching
        self._searching = None
        if board.columns.has_reference:
            with suppress(InputError):  # The card reports it.
                asked = board.logs, measures_asked(board)
                self._searching = (
                    earlier if earlier and earlier.covers(*asked) else Searching(*asked)
                )
        if self._searching is not earlier:
            self._images, self._waiting, self._shows_all = {}, None, False

    def _leads(self) -> tuple[list[Lead], str]:
        """Return the findings and what to say above them. An open, failed row's come first."""
        board, searching = self._board, self._searching
        if searching is None or (overall := searching.overall) is None:
            return [], ""
        leads, said, line = list(overall.findings), lead_of(overall), board.line
        if leads:
            said = "These are leads: they say where the logs differ, and not why."
        if not (board.is_unfolded and line and line.row and line.row.verdict == "invalid"):
            return leads, said
        check = line.check
        is_searched = check.measure in measures_asked(board) or check.statistic in _ALWAYS_SEARCHED
        is_of_logs = is_searched and check.reference is None
        if not is_of_logs or (about := searching.about(check.measure)) is None:
            return leads, said
        own = {lead.title: lead for lead in about.findings}
        gap = [part for part in details_of(about) if part not in set(details_of(overall))]
        first = "Its findings come first." if own else "No finding is about it."
        said = " ".join([f"“{check.name}” failed.", *gap, first, said])
        return [*own.values(), *(lead for lead in leads if lead.title not in own)], said

    def _shown(self) -> list[Lead]:
        return self._leads()[0][: None if self._shows_all else _AT_FIRST]

    def _say(self, said: str) -> None:
        heading = markup.paragraph("Where the model differs", "subheading")
        self._words.value = heading + markup.paragraph(said, "small")

    def show(self) -> None:
        self._follow_data()
        searching, (leads, said) = self._searching, self._leads()
        controls.set_visible(self, searching)
        doubts = [doubt for doubt in self._doubts if not _clock_guess(doubt)]
        found = searching and searching.overall
        looked_at = [*details_of(found), *doubts] if found else []
        self.details.value = "".join(map(markup.paragraph, looked_at))
        self._show_cards()
        if searching is None:
            return
        is_coming = not (searching.is_done or searching.is_large) and self._next_stage.soon()
        if not searching.is_done:
            said = "Searching the logs…" if is_coming else _LARGE if searching.is_large else ""
        self._say(searching.failure or " ".join([said, *doubts]))
        self._refused.value, self._refusal = markup.note(self._refusal, "warning"), ""
        controls.set_visible(self._look, not (searching.is_done or is_coming))
        n_more = len(leads) - _AT_FIRST
        self._more.description = "Show fewer" if self._shows_all else f"Show {n_more} more"
        controls.set_visible(self._more, n_more > 0)
        column = self._board.plain_clock
        controls.set_visible(self._clock, column is not None and not is_coming)
        self._clock.show(column, self._waiting, is_guessed=len(doubts) < len(self._doubts))

    def _show_cards(self) -> None:
        shown, asked = self._shown(), set(map(question_of, self._board.checks))
        lacking = [lead for lead in shown if workings(lead) not in self._images]
        if lacking and not self._next_stage.soon():
            self._images |= {workings(lead): _image(lead) for lead in lacking}
        while len(self._cards.children) < len(shown):
            self._cards.children += (_LeadView(lambda c: self._try(partial(self._add, c))),)
        for at, view in enumerate(self._cards.children):
            if at < len(shown):
                image = self._images.get(workings(shown[at]), "")
                view.show(shown[at], image, is_added=question_of(shown[at].check) in asked)
            controls.set_visible(view, at < len(shown))


def _clock_guess(doubt: str) -> tuple[str, str] | None:
    note = coded(doubt, "guessed clock")
    return (note.values["unit"], note.values["start"]) if note else None
