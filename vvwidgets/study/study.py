"""The record of a validation study."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from vvwidgets.core.calls import ON_EXAMPLE, Call
from vvwidgets.core.coverage import (
    TECHNIQUES_FOR,
    Coverage,
    Element,
    checked_threshold,
    checked_weights,
    validation_coverage,
)
from vvwidgets.core.errors import InputError, require_choice, require_flag, require_text
from vvwidgets.core.observations.samples import is_analytic
from vvwidgets.core.results import facts_of, sentence_of, workings
from vvwidgets.data.provenance import filters_of, grouping_of
from vvwidgets.data.saving import write_atomically
from vvwidgets.plots.chart import render
from vvwidgets.study import exports, migration, rulings, storage
from vvwidgets.study.basis import basis_of
from vvwidgets.study.calibration import fingerprints
from vvwidgets.study.conclusion import Conclusion, conclusion_of
from vvwidgets.study.evidence import OUTCOMES, Evidence, outcome_of
from vvwidgets.study.findings import findings_of
from vvwidgets.study.methods import METHODS
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.record import Record, now
from vvwidgets.study.standing import coverage_of, elements_of
from vvwidgets.study.submission import Submission, check_by_check, submission_of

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

    Attributes
    ----------
    title, purpose, weights, threshold
        As given. They can be changed.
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
    ) -> None:
        self._workings = Record(
            require_text("title", title),
            require_text("purpose", purpose),
            checked_weights(weights),
            checked_threshold("threshold", threshold),
        )
        self._files: dict[Path, str] = {}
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
        """Answer an item of the checklist, such as "Principle 15" or "Stage 1"."""
        self._workings.checklist[require_choice("item", item, CHECKLIST)] = (
            require_flag("done", done),
            require_text("note", note),
        )

    def set_element(self, element: Element) -> None:
        """Add an element, or replace the one of that name."""
        if element.status:
            raise InputError(
                f"{element.name} has a status, but in a study that comes from the evidence. "
                "Leave it out, and enter earlier checks with add_review."
            )
        self._workings.elements[element.name] = element
        self._workings.changed()

    def remove_element(self, name: str) -> None:
        """Remove an element that has no evidence."""
        if any(entry.element == name for entry in self._workings.evidence):
            raise InputError(f"{name} has evidence, which stays on the record.")
        del self._workings.elements[require_choice("name", name, self._workings.elements)]
        self._workings.changed()

    def mark_calibration(self, data: Any) -> None:
        """Mark data as used to fit the model. Evidence on them, earlier or later, is flagged."""
        if not (marks := fingerprints(data)):
            raise InputError(
                "Only observations can be marked. For a summary, add it with calibration=True."
            )
        self._workings.calibration.marks |= marks
        self._workings.changed()

    def uses_calibration(self, evidence: Evidence) -> bool:
        """Tell whether evidence was marked so, or shares data with any that were."""
        return self._workings.uses_calibration(evidence)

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
        result : result or panel
        element : str
            What it is evidence on. A new name becomes an element with the default techniques.
            A scorecard needs none: each check with a range is then an element, with its own entry.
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
        given, datasets = submission_of(result), storage.Datasets()
        parts = [(element, given)] if element is not None else check_by_check(given)
        # The whole is asked first, so that a refusal leaves no part of it on the record.
        outcome_of(basis_of(given.result, ()), accept is True, require_text("note", note))
        return [
            self._add(part, datasets, name, condition, technique, note, accept, calibration)
            for name, part in parts
        ][-1]

    def _add(
        self,
        given: Submission,
        datasets: storage.Datasets,
        element: str,
        condition: str,
        technique: str | None,
        note: str,
        accept: bool | None,
        calibration: bool,
    ) -> Evidence:
        result, call = given.result, given.call
        if call is None or call.function.__name__ not in METHODS:
            raise InputError(
                f"A {type(result).__name__} is no evidence. Add the result of a test or a graph."
            )
        method = METHODS[call.function.__name__]
        data, accept = call.arguments, None if accept is None else require_flag("accept", accept)
        is_example = ON_EXAMPLE in call.notes or given.is_example
        figure = given.draw() if given.draw else method.figure(result)
        suits = given.technique or self._technique(element, method.technique, data)
        cautions = (*given.cautions, *[ON_EXAMPLE] * is_example)
        basis = replace(
            basis_of(result, cautions),
            filters=filters_of(data, call.options.get("where")),
            grouping=grouping_of(data),
        )
        entry = self._record(
            element=element,
            technique=suits if technique is None else technique,
            condition=condition or given.condition or basis.filters,
            note=note,
            outcome=outcome_of(basis, accept, require_text("note", note)),
            accepted=accept,
            calibration=require_flag("calibration", calibration),
            title=method.title,
            summary=sentence_of(result),
            assumptions=method.assumptions or facts_of(result)["Assumes"],
            warnings=(*result.warnings, *cautions),
            facts=facts_of(result),
            table=result.to_frame(),
            figure=None if figure is None else render(figure, "png", dpi=110),
            _call=Call(method.function, data, call.options, call.notes),
            _basis=basis,
            datasets=datasets,
        )
        if accept and note.strip():
            rulings.accept_any_doubts(self._workings, entry, note)
        return entry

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

    def _technique(self, element: str, usual: str, data: dict[str, Any]) -> str:
        known = self._workings.elements.get(element)
        if usual == "result validation" and known and known.kind == "input":
            return "goodness of fit"
        against_theory = usual == "result validation" and is_analytic(data.get("reference"))
        return "model comparison" if against_theory else usual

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
        """Record a review, or any check made elsewhere, as "passed", "failed" or "inconclusive"."""
        if not require_text("reviewer", reviewer).strip():
            raise InputError("Name the reviewer.")
        return self._record(
            element=element,
            technique=technique,
            condition=condition,
            note=note,
            outcome=require_choice("outcome", outcome, OUTCOMES),
            title="Review",
            summary=f"Reviewed by {reviewer}.",
        )

    def _record(
        self,
        *,
        element: str,
        technique: str,
        condition: str,
        note: str,
        datasets: storage.Datasets | None = None,
        **rest: Any,
    ) -> Evidence:
        element, condition = (
            require_text("element", element).strip(),
            require_text("condition", condition).strip(),
        )
        known = self._workings.elements.get(element) or Element(
            element, kind="input" if technique == "goodness of fit" else "output"
        )
        require_choice(
            f"The technique for the {known.kind} {element}",
            technique,
            ("", *TECHNIQUES_FOR[known.kind]),
        )
        entry = Evidence(
            element=element,
            technique=technique,
            condition=condition,
            note=require_text("note", note),
            time=now(),
            **rest,
        )
        entry = storage.as_saved(entry, datasets or storage.Datasets())
        self._workings.elements[element] = known
        self._workings.evidence.append(entry)
        self._workings.changed()
        return entry

    @property
    def elements(self) -> tuple[Element, ...]:
        """The elements, each with the status that the evidence gives it."""
        return elements_of(self._workings, findings_of(self._workings))

    @property
    def coverage(self) -> Coverage:
        """How much of the checking that suits each element has passed."""
        return coverage_of(self._workings)

    @property
    def conclusion(self) -> Conclusion:
        """What the evidence adds up to: a `verdict`, and the `reasons` for it."""
        return conclusion_of(self._workings)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each piece of evidence."""
        return exports.evidence_table(self._workings)

    def __repr__(self) -> str:
        return f"{self.title}. {self.conclusion!r}"

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the study as JSON. Without `overwrite`, a file that it did not last see is kept."""
        target, content = Path(path).expanduser().resolve(), to_bytes(self)
        storage.write_unless_changed(target, content, self._files.get(target), overwrite=overwrite)
        self._files[target] = storage.digest(content)

    @classmethod
    def load(cls, path: PathLike) -> "Study":
        """Read a saved study. Nothing in the file is run."""
        source = Path(path).expanduser().resolve()
        if not source.is_file():
            raise InputError(f"{path} does not exist, or is not a file.")
        content = source.read_bytes()
        study = from_bytes(source.name, content, cls)
        study._files[source] = storage.digest(content)  # noqa: SLF001
        return study

    def export_report(self, path: PathLike) -> None:
        """Write one self-contained HTML page for a reader who is no statistician."""
        self._export(path, exports.report(self._workings).encode())

    def export_notebook(self, path: PathLike) -> None:
        """Write a notebook that computes every result again from the saved data."""
        self._export(path, exports.notebook(self._workings).encode())

    def export_tables(self, folder: PathLike) -> None:
        """Write the conclusion, the evidence, the coverage and each result's table as CSV files."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in exports.tables(self._workings).items():
            self._export(Path(folder) / name, content)

    def _export(self, path: PathLike, content: bytes) -> None:
        target = Path(path).expanduser().resolve()
        if target in self._files:
            raise InputError(f"{target.name} is the study itself. Export under another name.")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"{target} must name a file in a folder that exists.")
        write_atomically(target, content)


def to_bytes(study: Study) -> bytes:
    return storage.dump(workings(study))


def from_bytes(name: str, content: bytes, kind: type[Study] = Study) -> Study:
    document = storage.parse(name, content)
    try:
        study = kind(
            document["title"],
            purpose=document["purpose"],
            elements=[Element(**fields) for fields in document["elements"]],
            weights=document["weights"],
            threshold=document["threshold"],
        )
        record = workings(study)
        for item, answer in document["checklist"].items():
            study.tick(item, **answer)
        record.calibration.marks = {storage.typed(mark, int) for mark in document["calibration"]}
        is_old, datasets = document["version"] == 1, storage.Datasets(document["data"])
        record.evidence = [
            storage.restore(entry, datasets, has_basis=not is_old)
            for entry in storage.typed(document["evidence"], list)
        ]
        if is_old:
            record.evidence = list(map(migration.from_version_1, record.evidence))
        record.rulings = [
            storage.restore_ruling(ruling, len(record.evidence))
            for ruling in ([] if is_old else storage.typed(document["rulings"], list))
        ]
        for entry in record.evidence:
            require_choice("An element", entry.element, record.elements)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(f"{name} is damaged: {cause}") from None
    return study
