"""The study's name and author, its report, and its file."""

import io
import zipfile
from collections.abc import Mapping
from functools import partial
from html import escape
from pathlib import Path

import ipywidgets as widgets

from vvwidgets.core.results import sentence_of
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act
from vvwidgets.panels.export import download_link
from vvwidgets.panels.term_list import TermList
from vvwidgets.panels.timers import Debounced
from vvwidgets.panels.workbench.keeping import Keeper, work_in
from vvwidgets.panels.workbench.page import Page, card, words
from vvwidgets.panels.workbench.state import Bench
from vvwidgets.study import exports
from vvwidgets.study.exports.content import content_of
from vvwidgets.study.exports.document import Block, as_html, in_words
from vvwidgets.study.study import to_bytes

_TYPING_SECONDS = 0.4
_UNFINISHED = (
    "The scorecard has a range or a check that cannot be used as it stands. This conclusion and "
    "these files use the last checks that could be answered. Mend it under “Scorecard” first."
)
_HINTS = {"title": "", "author": "your name", "purpose": "the decision that the model is for"}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _link(name: str, content: bytes, what: str) -> str:
    link = download_link(f"Download {name}", name, content, "application/octet-stream")
    return f'<p class="vv-download">{link} {what}</p>'


def _framed(report: str, blocks: list[Block]) -> str:
    """No browser shows the words inside the frame's tags, but “Explain the terms” reads them."""
    said = escape(in_words(blocks))
    return f'<iframe title="The report" sandbox srcdoc="{escape(report)}">{said}</iframe>'


class ExportPage(Page):
    def __init__(self, bench: Bench, act: Act, keeper: Keeper) -> None:
        super().__init__(bench, act)
        self._conclusion, self._report, self._study, self._more = (widgets.HTML() for _ in range(4))
        self._preview, self._caution = widgets.HTML(), widgets.HTML()
        self._boxes = {
            name: self._wired(
                widgets.Text(description=name.capitalize(), placeholder=hint),
                partial(self._type, name),
            )
            for name, hint in _HINTS.items()
        }
        self._keeper, self._file = keeper, keeper.file
        self._path = path = widgets.Text(
            str(keeper.file or "study.json"), description="Save as", _dom_classes=["vv-wide"]
        )
        self._others = controls.Row(self._button("Markdown, notebook and tables…", self._add_more))
        report = card(
            "The report",
            controls.form(*self._boxes.values()),
            self._report,
            self._others,
            self._more,
        )
        study = card(
            "The study",
            self._study,
            controls.Row(path, self._button("Save the file", lambda: keeper.save(path.value))),
            words(
                "This saves on the computer that runs Python. On a hosted service, files vanish "
                "with the session, so download the study too.",
                "small",
            ),
        )
        self._terms = TermList()  # Above the report, where it is in view.
        self._wired(self._terms.box, lambda _: None)
        self.children = (
            self._caution,
            self._conclusion,
            controls.Row(report, study, css="vv-choices"),
            self._terms,
            self._preview,
        )
        self._made_for, self._is_typing = "", False
        self._rested = Debounced(_TYPING_SECONDS, lambda: act(self._stop_typing))

    def _type(self, name: str, typed: str) -> None:
        setattr(self._bench.study, name, typed)
        self._is_typing = self._rested.soon()
        self._bench.record.changed()

    def _stop_typing(self) -> None:
        self._is_typing = False

    def _add_more(self) -> None:
        record = self._bench.record
        pages = exports.markdown_files(record, Path("report.md"))
        self._more.value = (
            _link(
                "report-markdown.zip",
                _zipped({path.as_posix(): content for path, content in pages.items()}),
                "the report and its pictures, for a repository",
            )
            + _link("study.ipynb", exports.notebook(record).encode(), "computes every result again")
            + _link("tables.zip", _zipped(exports.tables(record)), "the tables, as CSV")
        )

    def show(self) -> None:
        if self._file != self._keeper.file:
            self._file = self._keeper.file
            self._path.value = str(self._file)
        study = self._bench.study
        self._caution.value = markup.note(
            _UNFINISHED if self._bench.is_unfinished else "", "warning"
        )
        if not self._is_typing:
            for name, box in self._boxes.items():
                box.value = getattr(study, name)
        if self._is_typing or self._made_for != (work := work_in(study)):
            self._report.value = self._study.value = markup.paragraph("Preparing the file…")
            self._more.value = self._made_for = ""
            if not self._is_typing:
                conclusion = study.conclusion
                self._conclusion.value = markup.answer(sentence_of(conclusion))
                report = as_html(study.title, blocks := content_of(self._bench.record))
                self._preview.value = _framed(report, blocks)
                self._report.value = _link("report.html", report.encode(), "for the sponsor")
                self._study.value = _link("study.json", to_bytes(study), "to go on with later")
                self._made_for = work
        controls.set_visible(self._others, not self._more.value)
        self._terms.renew(self)
