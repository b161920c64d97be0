"""The controls that put a panel's result on a study's record."""

from typing import TYPE_CHECKING

import ipywidgets as widgets

from vvwidgets.core.coverage import percent_covered
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.panels import controls, markup
from vvwidgets.study.entries.submission import Submitter, submission_of
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import how_entries_count

if TYPE_CHECKING:
    from vvwidgets.study.entries.evidence import Evidence
    from vvwidgets.study.study import Study

_JUDGEMENTS = {None: "Let the result speak", True: "I accept it", False: "I reject it"}
_ANY_CONDITION = "such as weekdays"
_ADVICE = {
    "unjudged": "It counts only if you add it with “I accept it”. ",
    "doubted": "It counts only if you add it with “I accept it” and a note. ",
}


class EvidenceForm(controls.Column):
    def __init__(self, button: widgets.Button) -> None:
        self._texts = {
            name: widgets.Text(
                description=name.capitalize(), placeholder=hint, _dom_classes=["vv-wide"]
            )
            for name, hint in (
                ("element", "what this is evidence on"),
                ("condition", _ANY_CONDITION),
                ("note", ""),
            )
        }
        self._accept = controls.dropdown("Judgement", _JUDGEMENTS)
        self._calibration = controls.checkbox("These data were used for calibration")
        self._status, self._suggested = widgets.HTML(), ""
        super().__init__(
            controls.Row(*self._texts.values()),
            controls.Row(self._accept, self._calibration, button),
            self._status,
            css="vv-picker",
        )

    def suggest(self, element: str, condition: str = "") -> None:
        """Name the element for as long as the user does not. The data carry their condition."""
        self._suggested = self._texts["element"].placeholder = element
        self._texts["condition"].placeholder = condition or _ANY_CONDITION

    def forget_outcome(self) -> None:
        self._status.value = ""

    def add(self, study: "Study", panel: Submitter | None) -> "tuple[Evidence, ...]":
        """Return the new entries. A refusal is shown, and gives none."""
        if panel is None:
            self._status.value = markup.note("The panel shows no result to add.", "error")
            return ()
        texts = {name: box.value for name, box in self._texts.items()}
        before = len(study.evidence)
        try:
            offered = submission_of(panel)
            element = texts.pop("element") or self._suggested or offered.element
            is_split = not element and isinstance(offered.result, Scorecard)
            entry = study.add(
                panel,
                element=None if is_split else element,
                **texts,
                accept=self._accept.value,
                calibration=self._calibration.value,
            )
        except ValueError as error:
            self._status.value = markup.note(str(error), "error")
            return ()
        # A judgement belongs to one result, and must not slip onto the next.
        self._accept.index, self._texts["note"].value = 0, ""
        findings = findings_of(workings(study))
        counts_as = how_entries_count(workings(study), findings)[-1]
        statuses = {found.status for found in findings if found.entry is entry and found.stands}
        advice = _ADVICE.get(statuses.pop(), "") if len(statuses) == 1 else ""
        added = f"Added as evidence {len(study.evidence)} on {entry.element}: {counts_as}. "
        if (n := len(study.evidence) - before) > 1:
            added, advice = f"Added {n} entries, one for each check that has a range. ", ""
        self._status.value = markup.note(
            f"{added}{advice}Coverage is now {percent_covered(study.coverage)}."
        )
        return study.evidence[before:]
