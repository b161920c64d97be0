"""The conclusion, and the record behind it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from vvwidgets.core.coverage import WEIGHTS, as_if_passed, percent_covered
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded
from vvwidgets.core.results import Result, sentence_of
from vvwidgets.panels import controls, markup
from vvwidgets.panels.base import handle_of
from vvwidgets.panels.controls import Act, replace_children, select
from vvwidgets.panels.export import data_url
from vvwidgets.panels.workbench import questions
from vvwidgets.panels.workbench.page import Page, card, words
from vvwidgets.panels.workbench.reopening import on_entry
from vvwidgets.panels.workbench.state import Bench
from vvwidgets.study import jobs
from vvwidgets.study.entries.evidence import OUTCOMES, Evidence
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import tally

_HEADER = ("", "Element", "Version", "Condition", "Counts as", "Finding")


class EvidencePage(Page):
    def __init__(self, bench: Bench, act: Act, open_check: Callable[[str], None]) -> None:
        super().__init__(bench, act)
        self._open_check = open_check
        self._conclusion, self._list, self._status = (widgets.HTML() for _ in range(3))
        self._why = widgets.HTML()
        self._fields: dict[str, Any] = {"element": widgets.Combobox(description="Element")}
        for name in ("reviewer", "condition", "note"):
            self._fields[name] = widgets.Text(description=name.capitalize())
        self._fields["technique"] = controls.dropdown("Technique", controls.named(WEIGHTS))
        self._fields["outcome"] = controls.dropdown("Outcome", controls.named(OUTCOMES[::-1]))
        self._entry = controls.dropdown("Entry")
        self._words = widgets.Text(
            description="Because", placeholder="the report prints this", _dom_classes=["vv-wide"]
        )
        self._rulings = controls.Row(
            self._entry,
            self._button("Reopen", self._reopen),
            self._words,
            self._button("Withdraw", partial(self._rule, withdraws=True)),
            self._button("Accept", partial(self._rule, withdraws=False)),
        )
        review = card(
            "Enter an expert’s review",
            controls.Row(*self._fields.values(), self._button("Add the review", self._add_review)),
        )
        self._record = controls.Column(
            self._conclusion,
            self._rulings,
            self._status,
            self._list,
            words("Why this conclusion", "subheading"),
            self._why,
            review,
            css="vv-record",
        )
        self._reopened = controls.Column()
        self.children = (self._record, self._reopened)

    @property
    def holds_panel(self) -> bool:
        return any(hasattr(part, "figure") for part in self._reopened.children)

    def _add_review(self) -> None:
        entry = self._bench.study.add_review(**{k: box.value for k, box in self._fields.items()})
        self._status.value = markup.note(f"Added: {entry!r}")

    @property
    def _number(self) -> int:
        if self._entry.value is None:
            raise InputError("Choose an entry first.")
        return int(self._entry.value)

    def _rule(self, *, withdraws: bool) -> None:
        number, study = self._number, self._bench.study
        if withdraws:
            study.withdraw(number, reason=self._words.value)
        else:
            study.accept(number, note=self._words.value)
        # The words belong to one entry, and must not slip onto the next.
        self._entry.index, self._words.value = 0, ""
        done = "withdrawn" if withdraws else "accepted"
        self._status.value = markup.note(f"Evidence {number} is {done}.")

    def _reopen(self) -> None:
        record, number = self._bench.record, self._number
        entry, job = record.evidence[number - 1], record.job
        asked = {check.name for check in job.checks} if job else set()
        watch = job.current.watches.get(entry.element) if job else None
        if watch and watch.number == number and entry.element in asked:
            self._open_check(entry.element)
            return
        version = record.version_name(entry)
        about = f"Evidence {number}, on {entry.element}{f' in {version}' * bool(version)}."
        try:
            model = None if record.is_outdated(entry) else record.model
            panel = on_entry(entry, jobs.settings_of(record, entry), model)
        except (InputError, TypeError):
            panel = None
        if panel is None:
            about += " No panel can compute it again from the study, so this is what was recorded."
            panel = widgets.HTML(_as_recorded(entry))
        else:
            questions.embed(panel, is_example=self._bench.is_example)
            about += " Changes here do not alter the record."
            if handle_of(panel).has_failed() or not _has_same_numbers(panel.result, entry):
                about += f" The panel does not show quite what was recorded: {entry.summary}"
        back = self._button("Back to the list", partial(replace_children, self._reopened))
        replace_children(self._reopened, controls.Row(back, words(about)), panel)

    def show(self) -> None:
        study, record = self._bench.study, self._bench.record
        entries = list(study.to_frame().itertuples())
        rows = [
            [
                str(row.Index),
                row.element,
                record.version_name(entry) + " (older)" * record.is_outdated(entry),
                row.condition,
                row.counts_as + ", on calibration data" * row.calibration,
                f"{row.summary} {row.note}",
            ]
            for row, entry in zip(entries, study.evidence, strict=True)
        ]
        conclusion = study.conclusion
        wanted = f" of a wanted {100 * study.threshold:g}%" if study.threshold else ""
        counted = (
            f"Evidence: {tally(findings_of(record), len(rows))}. Checked: "
            f"{as_if_passed(study.coverage).score:.1%}. Coverage: "
            f"{percent_covered(study.coverage)}{wanted}."
        )
        self._conclusion.value = markup.answer(sentence_of(conclusion))
        self._why.value = "".join(
            markup.paragraph(reason, "small" if coded(reason, "doubt") else "")
            for reason in conclusion.reasons
        )
        self._list.value = markup.paragraph(counted, "small") + (
            markup.table(_HEADER, rows, numeric=False) * bool(rows)
        )
        choices = {row.Index: f"{row.Index}. {row.element}" for row in entries}
        select(self._entry, {None: "Choose one"} | choices, self._entry.value)
        self._fields["element"].options = list(record.elements)
        controls.set_visible(self._rulings, rows)
        controls.set_visible(self._record, not self._reopened.children)


def _has_same_numbers(result: Result, entry: Evidence) -> bool:
    if entry.table is None:
        return False
    recorded = entry.table.select_dtypes("number")
    now = result.to_frame().select_dtypes("number").reindex(columns=recorded.columns)
    numbers = [table.to_numpy(float, na_value=np.nan) for table in (now, recorded)]
    return len(now) == len(recorded) and bool(
        np.allclose(numbers[0], numbers[1], atol=0, equal_nan=True)
    )


def _as_recorded(entry: Evidence) -> str:
    picture = entry.figure and (
        f'<img alt="Figure of this entry" src="{data_url(entry.figure, "image/png")}">'
    )
    said = markup.paragraph(f"{entry.summary} {entry.note}") + markup.warnings(entry.warnings)
    return said + (picture or "")
