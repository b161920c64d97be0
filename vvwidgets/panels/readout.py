"""A panel's words: the answer above the chart, one caution below it, and the closed details."""

from collections.abc import Sequence

import ipywidgets as widgets

from vvwidgets.core.notes import coded
from vvwidgets.core.results import Result, lead_of
from vvwidgets.panels import controls, markup


class Readout:
    """`more` stands in the details, under the words. They stay open when the result changes."""

    def __init__(self, *more: widgets.Widget) -> None:
        self.answer = controls.outcome("vv-lead")
        self.caution = controls.outcome("vv-caution-line")
        self._particulars = controls.outcome()
        self.details = controls.Column(self._particulars, *more, css="vv-details")
        self.toggle = controls.disclosure("Details", self.details)

    def show(self, result: Result, more: str = "", *, cautions: Sequence[str] = ()) -> None:
        """Show a result. `more` is HTML for the details."""
        doubts = *cautions, *result.warnings
        self.say(lead_of(result), doubts, markup.particulars(result) + more)

    def say(self, sentence: str, doubts: Sequence[str] = (), more: str = "") -> None:
        self.answer.value = markup.answer(sentence)
        # The headline has already overruled the published test.
        self.caution.value = markup.caution([one for one in doubts if not coded(one, "test alone")])
        self._particulars.value = markup.warnings(doubts) + more
