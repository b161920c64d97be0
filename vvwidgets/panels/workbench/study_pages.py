"""The workbench's pages for the record of evidence and for handing it over."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from vvwidgets.core.coverage import WEIGHTS
from vvwidgets.core.errors import InputError
from vvwidgets.core.results import sentence_of, workings
from vvwidgets.panels import controls, markup
from vvwidgets.panels.compatibility import uploaded_files
from vvwidgets.panels.export import download_link
from vvwidgets.simulate.execution import describe
from vvwidgets.study import exports
from vvwidgets.study.evidence import OUTCOMES
from vvwidgets.study.study import Study, from_bytes, to_bytes


def _guarded(status: widgets.HTML, action: Callable[[], str]) -> Callable[[object], None]:
    def run(_: object) -> None:
        try:
            status.value = markup.note(action())
        except Exception as error:
            status.value = markup.note(describe(error), "error")

    return run


class EvidencePage(controls.Column):
    def __init__(self, study: Study) -> None:
        self._study, self._list, status = study, widgets.HTML(), widgets.HTML()
        self._fields = {
            name: widgets.Text(description=name.capitalize())
            for name in ("element", "reviewer", "condition", "note")
        }
        self._choices = {
            "technique": controls.dropdown("Technique", controls.named(WEIGHTS)),
            "outcome": controls.dropdown("Outcome", controls.named(OUTCOMES[::-1])),
        }
        add = widgets.Button(description="Add the review", button_style="primary")
        add.on_click(_guarded(status, self._add))
        self._entry = controls.dropdown("Entry")
        self._words = widgets.Text(
            description="Because", placeholder="the report prints this", _dom_classes=["vv-wide"]
        )
        withdraw, accept = (widgets.Button(description=verb) for verb in ("Withdraw", "Accept"))
        ruled = widgets.HTML()
        withdraw.on_click(_guarded(ruled, lambda: self._rule(withdraws=True)))
        accept.on_click(_guarded(ruled, lambda: self._rule(withdraws=False)))
        self._rulings = controls.Column(
            widgets.HTML(markup.paragraph("Withdraw an entry, or accept its doubt", "subheading")),
            controls.Row(self._entry, self._words),
            controls.Row(withdraw, accept),
            ruled,
        )
        super().__init__(
            self._list,
            self._rulings,
            widgets.HTML(markup.paragraph("Enter an expert’s review", "subheading")),
            controls.form(*self._fields.values(), *self._choices.values()),
            controls.Row(add),
            status,
        )

    def _add(self) -> str:
        boxes: dict[str, Any] = {**self._fields, **self._choices}
        entry = self._study.add_review(**{name: box.value for name, box in boxes.items()})
        return f"Added: {entry!r}"

    def _rule(self, *, withdraws: bool) -> str:
        if (number := self._entry.value) is None:
            raise InputError("Choose an entry first.")
        if withdraws:
            self._study.withdraw(number, reason=self._words.value)
        else:
            self._study.accept(number, note=self._words.value)
        # The words belong to one entry, and must not slip onto the next.
        self._entry.index, self._words.value = 0, ""
        self.refresh()
        return f"Evidence {number} is {'withdrawn' if withdraws else 'accepted'}."

    def refresh(self) -> None:
        entries = list(self._study.to_frame().itertuples())
        rows = [
            [
                str(row.Index),
                row.element,
                row.technique,
                row.condition,
                row.counts_as + ", on calibration data" * row.calibration,
                f"{row.summary} {row.note}",
            ]
            for row in entries
        ]
        table = markup.table(
            ["", "Element", "Technique", "Condition", "Counts as", "Finding"], rows, numeric=False
        )
        conclusion = self._study.conclusion
        self._list.value = (
            markup.note(sentence_of(conclusion), conclusion.verdict)
            + "".join(map(markup.paragraph, conclusion.reasons))
            + table * bool(rows)
        )
        choices = [
            (f"{row.Index}. {row.element}", row.Index) for row in entries if not row.withdrawn
        ]
        if (options := (("Choose one", None), *choices)) != self._entry.options:
            self._entry.options = options
        controls.set_visible(self._rulings, rows)


class ExportPage(controls.Column):
    def __init__(self, study: Study, switch_to: Callable[[Study], None]) -> None:
        self._study, self._switch_to = study, switch_to
        self._links, status = widgets.HTML(), widgets.HTML()
        self._path = widgets.Text(
            "study.json", description="Or save on the server as", _dom_classes=["vv-wide"]
        )
        save = widgets.Button(description="Save")
        save.on_click(_guarded(status, self._save))
        self._upload = widgets.FileUpload(accept=".json", description="Open a study")
        self._discard = controls.checkbox("Replace this study with it")
        # Uploading the same file again changes nothing, so ticking the box must open it too.
        for control in (self._upload, self._discard):
            control.observe(_guarded(status, self._open), "value")
        limit = widgets.HTML(markup.paragraph("Up to 10 MB. For more, use vv.Study.load.", "small"))
        super().__init__(
            self._links,
            controls.Row(self._path, save),
            controls.Row(self._upload, self._discard, limit),
            status,
        )

    def _save(self) -> str:
        self._study.save(self._path.value)
        return f"Saved as {self._path.value}."

    def _open(self) -> str:
        if not self._upload.value:
            return ""
        opened = from_bytes(*uploaded_files(self._upload.value)[0])
        if to_bytes(self._study) != to_bytes(Study()) and not self._discard.value:
            return "This study has work in it. Download it first, and then tick the box."
        self._switch_to(opened)
        return ""

    def refresh(self) -> None:
        self._links.value = markup.paragraph("Preparing the files…")
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in exports.tables(workings(self._study)).items():
                archive.writestr(name, content)
        files = {
            "report.html": (
                exports.report(workings(self._study)).encode(),
                "the report, for the sponsor",
            ),
            "study.json": (to_bytes(self._study), "the study, to go on with later"),
            "study.ipynb": (
                exports.notebook(workings(self._study)).encode(),
                "a notebook that computes every result again",
            ),
            "tables.zip": (packed.getvalue(), "the tables, as CSV"),
        }
        self._links.value = "".join(
            f"<p>{download_link(name, name, content, 'application/octet-stream')}: {what}</p>"
            for name, (content, what) in files.items()
        )
