"""The record of a validation study."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from vvwidgets.core.coverage import (
    Coverage,
    Element,
    checked_threshold,
    checked_weights,
    validation_coverage,
)
from vvwidgets.core.errors import InputError, require_choice, require_flag, require_text
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.seeds import Rng
from vvwidgets.data.reach import reached
from vvwidgets.data.saving import write_atomically
from vvwidgets.study import exports, jobs, recording, storage, versions
from vvwidgets.study.comparison import VersionComparison, comparison_of
from vvwidgets.study.entries import migration
from vvwidgets.study.entries.basis import Basis, basis_of
from vvwidgets.study.entries.calibration import fingerprints
from vvwidgets.study.entries.evidence import (
    OUTCOMES,
    Evidence,
    origin_of,
    outcome_of,
    recorded_basis,
)
from vvwidgets.study.entries.places import Place
from vvwidgets.study.entries.submission import check_by_check, submission_of
from vvwidgets.study.judging import rulings
from vvwidgets.study.judging.conclusion import Conclusion, conclusion_of
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import coverage_of, elements_of
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.record import Record, Ruling
from vvwidgets.study.saving import files
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, typed
from vvwidgets.study.saving.records import restored
from vvwidgets.study.versioning.job_file import restore_job

PathLike: TypeAlias = str | os.PathLike[str]


class Study:
    """What was checked, how, under which conditions, and whether that is enough.

    Parameters
    ----------
    title, purpose : str
    elements : list of Element
        The parts that need validating. Their status comes from the evidence alone.
    weights, threshold
        As in `validation_coverage`.
    author : str

    Attributes
    ----------
    title, purpose, weights, threshold, author
        As given. They can be changed.
    model : callable or None
        The model function, if you set it. It is not saved.
    scorecard : Scorecard or None
        The checks on the latest version of the model.
    versions : VersionComparison
        The versions of the model, side by side.
    evidence : tuple of Evidence
        All that was added, oldest first.
    elements : tuple of Element
        The parts of the model, each with the status that the evidence gives it.
    conclusion : Conclusion
        What the evidence adds up to: a `verdict`, and the `reasons` for it.
    coverage : Coverage
        How much of the checking that suits each element has passed.
    checklist : dict
        The answers to Balci's principles and stages.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> study = vv.Study("Clinic")
    >>> result = vv.interval_test([4, 5, 6, 5], [5, 4, 7, 6], lower=-3, upper=3)
    >>> study.add(result, element="Mean wait", condition="weekdays").outcome
    'passed'
    >>> round(study.coverage.score, 3)
    0.286
    """

    def __init__(
        self,
        title: str = "Validation study",
        *,
        purpose: str = "",
        elements: Iterable[Element] = (),
        weights: Mapping[str, float] | None = None,
        threshold: float = 0.8,
        author: str = "",
    ) -> None:
        self._workings = Record(
            require_text("title", title),
            require_text("purpose", purpose),
            checked_weights(weights),
            checked_threshold("threshold", threshold),
        )
        self.author = author
        for element in validation_coverage(elements).elements:
            self.set_element(element)

    @property
    def title(self) -> str:
        return self._workings.title

    @title.setter
    def title(self, title: str) -> None:
        self._workings.title = title

    @property
    def purpose(self) -> str:
        return self._workings.purpose

    @purpose.setter
    def purpose(self, purpose: str) -> None:
        self._workings.purpose = purpose

    @property
    def author(self) -> str:
        """Who made the study. The report prints it."""
        return self._workings.author

    @author.setter
    def author(self, author: str) -> None:
        self._workings.author = require_text("author", author)

    @property
    def model(self) -> Any:
        """The model function, for panels that run the model, or None. It is not saved."""
        return self._workings.model

    @model.setter
    def model(self, model: Any) -> None:
        if model is not None and not callable(model):
            raise InputError(
                "The model must be a function. For a file or a table, use add_version."
            )
        self._workings.model = model
        self._workings.changed()

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each technique. Those that an assigned dict leaves out are the paper's."""
        return self._workings.weights

    @weights.setter
    def weights(self, weights: Mapping[str, float]) -> None:
        self._workings.weights = checked_weights(weights)
        self._workings.changed()

    @property
    def threshold(self) -> float:
        """The coverage that counts as enough."""
        return self._workings.threshold

    @threshold.setter
    def threshold(self, threshold: float) -> None:
        self._workings.threshold = checked_threshold("threshold", threshold)
        self._workings.changed()

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """All the evidence, oldest first. None can be removed, but any can be withdrawn."""
        return tuple(self._workings.evidence)

    @property
    def checklist(self) -> dict[str, tuple[bool, str]]:
        """Whether each of Balci's principles and stages is met, and its note."""
        return {item: self._workings.checklist.get(item, (False, "")) for item in CHECKLIST}

    def tick(self, item: str, *, done: bool = True, note: str = "") -> None:
        """Answer an item of the checklist.

        Parameters
        ----------
        item : str
            A key of `checklist`, such as "Principle 15" or "Stage 1".
        done : bool
            Whether it is met.
        note : str
            How it is met, or why it is not.
        """
        self._workings.checklist[require_choice("item", item, CHECKLIST)] = (
            require_flag("done", done),
            require_text("note", note),
        )

    def set_element(self, element: Element) -> None:
        """Add an element, or replace the one of that name.

        Parameters
        ----------
        element : Element
            It must have no `status`, since that comes from the evidence.
        """
        if element.status:
            raise InputError(
                f"{element.name} has a status, but in a study that comes from the evidence. "
                "Leave it out, and enter earlier checks with add_review."
            )
        self._workings.elements[element.name] = element
        self._workings.changed()

    def remove_element(self, name: str) -> None:
        """Remove an element that has no evidence.

        Parameters
        ----------
        name : str
            The element's name.
        """
        if any(entry.element == name for entry in self._workings.evidence):
            raise InputError(f"{name} has evidence, which stays on the record.")
        del self._workings.elements[require_choice("name", name, self._workings.elements)]
        self._workings.changed()

    def mark_calibration(self, data: Any) -> None:
        """Mark data as used to fit the model. Evidence on them, earlier or later, is flagged.

        Parameters
        ----------
        data : array-like or DataFrame
            The observations. For a summary, use `add` with ``calibration=True``.
        """
        if not (marks := fingerprints(data)):
            raise InputError(
                "Only observations can be marked. For a summary, add it with calibration=True."
            )
        self._workings.calibration.marks |= marks
        self._workings.changed()

    def uses_calibration(self, evidence: Evidence) -> bool:
        """Tell whether evidence was marked so, or shares data with any that were.

        Parameters
        ----------
        evidence : Evidence
            An entry of this study.

        Returns
        -------
        bool
            True if it rests on data that were used to fit the model.
        """
        return evidence in self._workings.on_calibration([evidence])

    def add(
        self,
        result: Any,
        *,
        element: str | None = None,
        condition: str = "",
        technique: str | None = None,
        note: str = "",
        accept: bool | None = None,
        calibration: bool = False,
    ) -> Evidence:
        """Record a result, or a panel's, with its data, settings, seed, figure and the time.

        Parameters
        ----------
        result : Result or panel
        element : str
            What it is evidence on. A new name becomes an element with the default techniques.
            A scorecard needs none: each check with a range is then an element, with its own entry.
            The study keeps its data and checks for `add_version`. A later scorecard of other model
            data, on the same reference and with no `condition`, is a new version.
        condition : str
            By default, any filter that was given to the reader of its data.
        note : str
        technique : str, optional
            The coverage technique that it counts as. By default the one that suits the result.
        accept : bool, optional
            Your judgement of a graph, or of a test that merely failed to reject. Without it, these
            are inconclusive. With a note, it also accepts the doubts of a pass, as `accept` does.
            A failure cannot be accepted.
        calibration : bool
            Whether its data were used to fit the model.

        Returns
        -------
        Evidence
            The new entry. If a scorecard gave several, the last; `evidence` has them all.
        """
        record, given, datasets = self._workings, submission_of(result), Datasets()
        card = given.result if isinstance(given.result, Scorecard) else None
        parts = [(element, given)] if element is not None else check_by_check(given)
        # The whole is asked first, so that a refusal leaves no part of it on the record.
        outcome_of(basis_of(given.result, ()), accept is True, require_text("note", note))
        # A card under a named condition is one scenario among others, and so no version.
        job = jobs.job_with(record, card) if card is not None and not condition else None
        entries = [
            recording.entry_of(
                replace(record, job=job or record.job),
                part,
                datasets,
                element=name,
                condition=condition,
                technique=technique,
                note=note,
                accept=accept,
                calibration=calibration,
            )
            for name, part in parts
        ]
        numbers = {entry.element: recording.put(record, entry) for entry in entries}
        if job and card is not None:
            job.is_example |= recorded_basis(entries[-1]).is_example
            jobs.adopt(record, job, card, numbers if element is None else {})
        if accept and note.strip():
            rulings.accept_any_doubts(record, numbers.values(), note)
        record.changed()
        return entries[-1]

    @property
    def scorecard(self) -> Scorecard | None:
        """The study's checks on the latest version of the model, or None before there are any."""
        return jobs.scorecard_of(self._workings)

    @property
    def versions(self) -> VersionComparison:
        """The versions of the model side by side: what improved, got worse or changed verdict."""
        return comparison_of(self._workings)

    def add_version(
        self, model: Any, *, name: str = "", note: str = "", replications: int = 30, rng: Rng = None
    ) -> VersionComparison:
        """Ask a new version of the model every question again, with the same limits.

        The study needs a scorecard first. Evidence about older versions stays on the record, and
        no longer counts. If the new version cannot be used, nothing changes.

        Parameters
        ----------
        model : path, file, DataFrame or callable
            It is read and prepared as the last version was. A function of `rng` returns one run's
            table, and becomes the study's `model`.
        name : str
            By default "version 2", and so on.
        note : str
            What was changed in the model.
        replications, rng
            How a function is run, as in `validate`.

        Returns
        -------
        VersionComparison
            Its `warnings` list the evidence that could not be computed again.
        """
        name, note = require_text("name", name).strip(), require_text("note", note)
        versions.add_version(self._workings, model, name, note, replications, rng)
        return self.versions

    def hold_back(self, share: float = 0.25) -> None:
        """Keep the last days or runs of the real data out of the checks, for `final_check`.

        Parameters
        ----------
        share : float
            The part of the runs to hold back. If checks have already used them, the conclusion
            says so.
        """
        versions.hold_back(self._workings, share)

    def final_check(self) -> Scorecard:
        """Check the latest version against the held-back data, and record it. This works once.

        Returns
        -------
        Scorecard
        """
        return versions.final_check(self._workings)

    def withdraw(self, entry: Evidence | int, *, reason: str) -> None:
        """Stop an entry from counting. It stays on the record, and the conclusion says why.

        Parameters
        ----------
        entry : Evidence or int
            The entry, or its number in the report, counted from 1.
        reason : str
            Why it should not count. The conclusion and the report print it.
        """
        rulings.withdraw(self._workings, entry, reason)

    def accept(self, entry: Evidence | int, *, note: str) -> None:
        """Let a pass with a doubt count, or a graph, or a test that found no fault.

        Parameters
        ----------
        entry : Evidence or int
            The entry, or its number in the report, counted from 1.
        note : str
            Why it can be trusted. The conclusion and the report print it beside the doubt.
        """
        rulings.accept(self._workings, entry, note)

    def add_review(
        self,
        *,
        element: str,
        reviewer: str,
        outcome: str,
        condition: str = "",
        technique: str = "face validation",
        note: str = "",
    ) -> Evidence:
        """Record a review, or any check made elsewhere.

        Parameters
        ----------
        element : str
            What was reviewed. A new name becomes an element, as in `add`.
        reviewer : str
            Who made the review.
        outcome : {"passed", "failed", "inconclusive"}
        condition : str
            The condition under which the model was reviewed.
        technique : str
            The coverage technique that it counts as.
        note : str
            What the reviewer found.

        Returns
        -------
        Evidence
            The new entry.
        """
        if not require_text("reviewer", reviewer).strip():
            raise InputError("Name the reviewer.")
        grade: Any = require_choice("outcome", outcome, OUTCOMES)
        place = Place(require_text("condition", condition).strip())
        entry = recording.checked_entry(
            self._workings,
            Datasets(),
            element=element,
            technique=technique,
            condition=place.label,
            note=note,
            outcome=grade,
            title="Review",
            summary=f"Reviewed by {reviewer}.",
            _basis=Basis(grade=grade, place=place),
        )
        recording.put(self._workings, entry)
        self._workings.changed()
        return entry

    @property
    def elements(self) -> tuple[Element, ...]:
        """The elements, each with the status that the evidence gives it."""
        return elements_of(self._workings, findings_of(self._workings))

    @property
    def coverage(self) -> Coverage:
        """How much of the checking that suits each element has passed."""
        return coverage_of(self._workings, findings_of(self._workings))

    @property
    def conclusion(self) -> Conclusion:
        """What the evidence adds up to: a `verdict`, and the `reasons` for it."""
        return conclusion_of(self._workings)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each piece of evidence.

        Returns
        -------
        DataFrame
            The entries, oldest first.
        """
        return exports.evidence_table(self._workings)

    def __repr__(self) -> str:
        return f"{self.title}. {self.conclusion!r}"

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the study as JSON, for `Study.load`.

        Parameters
        ----------
        path : str or path
            The file to write.
        overwrite : bool
            Whether to replace a file that this study did not save or load, or that has changed
            since. Without it, such a file is kept and an `InputError` is raised.
        """
        target, known = reached(path), self._workings.files
        try:
            look_beside(self, [target])
            content = to_bytes(self)
            files.write_unless_changed(target, content, known.get(target), overwrite=overwrite)
            known.pop(target, None)
            known[target] = files.digest(content)
        finally:  # After a refusal, the study is still where it was.
            look_beside(self, known)

    @classmethod
    def load(cls, path: PathLike) -> "Study":
        """Read a saved study. Nothing in the file is run.

        Parameters
        ----------
        path : str or path
            A file that `save` wrote.

        Returns
        -------
        Study
            Its `model` is None, since functions are not saved.
        """
        source = reached(path)
        if not source.is_file():
            raise InputError(f"{path} does not exist, or is not a file.")
        content = source.read_bytes()
        study = from_bytes(source.name, content, cls)
        workings(study).files[source] = files.digest(content)
        look_beside(study, [source])
        return study

    def export_report(self, path: PathLike) -> None:
        """Write one self-contained HTML page for a reader who is no statistician.

        Parameters
        ----------
        path : str or path
            The file to write, in a folder that exists. An earlier file is replaced.
        """
        self._export(path, exports.report(self._workings).encode())

    def export_markdown(self, path: PathLike) -> None:
        """Write the report as Markdown.

        Parameters
        ----------
        path : str or path
            The file to write, in a folder that exists. An earlier file is replaced.
            For "a.md", the pictures go in the folder "a-pictures" beside it.
        """
        written = exports.markdown_files(self._workings, Path(path).expanduser())
        for place, (file, content) in enumerate(written.items()):
            if place:
                file.parent.mkdir(exist_ok=True)
            self._export(file, content)

    def export_notebook(self, path: PathLike) -> None:
        """Write a notebook that computes every result again from the saved data.

        Parameters
        ----------
        path : str or path
            The file to write, in a folder that exists. An earlier file is replaced.
        """
        self._export(path, exports.notebook(self._workings).encode())

    def export_tables(self, folder: PathLike) -> None:
        """Write the conclusion, the evidence, the coverage and each result's table as CSV files.

        Parameters
        ----------
        folder : str or path
            It is made if it is missing. Earlier files of the same names are replaced.
        """
        Path(folder).expanduser().mkdir(parents=True, exist_ok=True)
        for name, content in exports.tables(self._workings).items():
            self._export(Path(folder) / name, content)

    def _export(self, path: PathLike, content: bytes) -> None:
        target = Path(path).expanduser().resolve()
        if target in self._workings.files:
            raise InputError(f"{target.name} is the study itself. Export under another name.")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"{target} must name a file in a folder that exists.")
        write_atomically(target, content)


def look_beside(study: Study, saved_as: Iterable[Path]) -> None:
    """Count paths from the folder of the study's latest file, since its data may move with it."""
    if (job := workings(study).job) and (folders := [file.parent for file in saved_as]):
        for source in job.sources:
            source.look_in(folders[-1])


def to_bytes(study: Study) -> bytes:
    return storage.dump(workings(study))


def from_bytes(name: str, content: bytes, kind: type[Study] = Study) -> Study:
    document = storage.parse(name, content)
    try:
        if document["version"] < storage.VERSION:
            document = migration.with_codes(document)
        study = kind(
            document["title"],
            purpose=document["purpose"],
            elements=[Element(**fields) for fields in document["elements"]],
            weights=document["weights"],
            threshold=document["threshold"],
        )
        study.author = document.get("author", "")
        record = workings(study)
        for item, answer in document["checklist"].items():
            study.tick(item, **answer)
        record.calibration.marks = {typed(mark, int) for mark in document["calibration"]}
        version, datasets = document["version"], Datasets(document["data"])
        record.evidence = [
            storage.restore(entry, datasets, version) for entry in typed(document["evidence"], list)
        ]
        record.rulings = restored(list[Ruling], document["rulings"] if version > 1 else [])
        for ruling in record.rulings:
            if not 1 <= ruling.number <= len(record.evidence):
                raise ValueError(f"there is no evidence {ruling.number}")
        record.datasets = datasets
        record.settings = typed(decode(document.get("settings")) or {}, dict)
        if document.get("job"):
            record.job = restore_job(document["job"], datasets, len(record.evidence))
            if version == 2 and record.job.held:
                migration.link_successors(record.evidence)
        for entry in record.evidence:
            require_choice("A version", origin_of(entry).version, range(record.version + 1))
            require_choice("An element", entry.element, record.elements)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(f"{name} is damaged: {cause}") from None
    return study
