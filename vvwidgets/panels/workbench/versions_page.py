"""The model's versions side by side, and the real data that are held back from them."""

import io
from collections.abc import Sequence
from pathlib import Path

import ipywidgets as widgets

from vvwidgets import examples
from vvwidgets.core.provenance import Recipe, noted
from vvwidgets.core.results import sentence_of, table_of
from vvwidgets.data.formats.runs import Runs, as_sources
from vvwidgets.data.formats.sources import Source, as_source
from vvwidgets.data.reading import read_table
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act
from vvwidgets.panels.loading.upload import Upload
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.workbench import intake
from vvwidgets.panels.workbench.page import Page, card, words
from vvwidgets.panels.workbench.state import Bench
from vvwidgets.study import jobs
from vvwidgets.study.entries.evidence import origin_of
from vvwidgets.study.judging import history
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import how_entries_count

_SHARES = {0.25: "The last quarter", 1 / 3: "The last third", 0.5: "The last half"}
_OFFER = (
    "A model that is mended until it fits these data will fit them better than it fits the "
    "future. Hold some days back, and check the final version on them once. If leaving them out "
    "makes a verdict better, that verdict has a doubt."
)


class VersionsPage(Page):
    def __init__(self, bench: Bench, act: Act) -> None:
        super().__init__(bench, act)
        self._note = controls.text_box("", "optional, for the report", wide=True)
        self._about = controls.Row(self._wired(self._note, self._describe))
        self._path = controls.text_box("Or its path", "such as runs_v2.csv or v2/*.csv", wide=True)
        self._own = controls.Column(
            Upload(
                "Add a model version", lambda files: act(lambda: self._add(files)), multiple=True
            ),
            controls.Row(self._wired(self._path, self._add_path)),
        )
        self._example = controls.Row(
            self._button(
                "Add the example’s version 2",
                lambda: self._add([as_source(examples.clinic_files()["model_v2"])]),
                primary=True,
            )
        )
        self._table, self._reuse = widgets.HTML(), widgets.HTML()
        self._share = controls.dropdown("Hold back", _SHARES)
        hold = self._button("Hold them back", lambda: bench.study.hold_back(self._share.value))
        self._hold = controls.Row(self._share, hold, words("This cannot be undone.", "small"))
        self._final = controls.Row(
            self._button("Make the final check", bench.study.final_check),
            words("It can be made only once, so wait for the last version.", "small"),
        )
        adding = card(
            "A new version of the model",
            words(
                "Its file is read as the last one was, and every check is made again with "
                "the same ranges. Several files together are its runs."
            ),
            self._own,
            self._example,
        )
        holding = card("The real data", self._reuse, self._hold, self._final)
        self._body = controls.Column(
            controls.Row(adding, holding, css="vv-choices"), self._about, self._table
        )
        self.children = (self._body,)

    def _add_path(self, typed: str) -> None:
        if path := typed.strip().strip('"'):
            found = as_sources(Path(path))
            self._add(found.files if isinstance(found, Runs) else [found])

    def _add(self, files: Sequence[Source]) -> None:
        job, file = jobs.job_of(self._bench.record), files[0]
        model: object = file.content
        # Once each file has been a run, a lone file is one too.
        if len(files) > 1 or any("*" in version.source.name for version in job.versions):
            file, options = intake.as_stack(files), job.current.source.recipe.options
            model = noted(read_table(file, **options), recipe=Recipe(file.name, options))
        elif isinstance(file.content, bytes):
            model = upload = io.BytesIO(file.content)
            upload.name = file.name
        self._bench.study.add_version(model)
        self._bench.keep_uploads(file)
        self._bench.note("card", guesses=())
        self._path.value = ""

    def _describe(self, typed: str) -> None:
        jobs.job_of(self._bench.record).current.note = typed
        self._bench.record.changed()

    def show(self) -> None:
        bench, job = self._bench, self._bench.record.job
        controls.set_visible(self._body, job)
        if job is None:
            raise Pending("This study has no data yet. Add them under “Scorecard”.")
        self._note.description = f"What changed in {job.current.name}"
        self._note.value = job.current.note
        controls.set_visible(self._about, len(job.versions) > 1)
        found = bench.study.versions
        table = table_of(found)
        listed = [
            [version.name, version.source.name, f"{version.source.rows:,}", version.note]
            for version in job.versions
        ]
        record = bench.record
        findings = findings_of(record)
        counts = how_entries_count(record, findings)
        final = [
            f"Final check of {entry.element}: {count} ({record.version_name(entry)})."
            for entry, count in zip(record.evidence, counts, strict=True)
            if origin_of(entry).is_final
        ]
        self._table.value = (
            markup.note(sentence_of(found))
            + ("" if table is None else markup.frame(table))
            + markup.warnings(found.warnings)
            + markup.table(["Version", "File", "Rows", "What changed"], listed, numeric=False)
        )
        said = [*history.reuse_in_words(record, findings), "" if job.held else _OFFER, *final]
        self._reuse.value = "".join(map(markup.paragraph, said))
        controls.set_visible(self._own, not bench.is_example)
        controls.set_visible(self._example, bench.is_example and len(job.versions) == 1)
        controls.set_visible(self._hold, job.held is None)
        controls.set_visible(self._final, job.held and job.held.checked_on is None)
