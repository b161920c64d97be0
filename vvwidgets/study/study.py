"""The record of a validation study."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping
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
from vvwidgets.core.results import facts_of, sentence_of
from vvwidgets.plots.chart import render
from vvwidgets.study import exports, storage
from vvwidgets.study.evidence import OUTCOMES, Evidence, fingerprints, outcome_of
from vvwidgets.study.methods import METHODS
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.submission import submission_of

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

    Examples
    --------
    >>> import vvwidgets as vv
    >>> study = vv.Study("Clinic")
    >>> result = vv.interval_test([4, 5, 6], [5, 5, 6], lower=-3, upper=3)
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
        self.title, self.purpose = require_text("title", title), require_text("purpose", purpose)
        self._elements: dict[str, Element] = {}
        self._evidence: list[Evidence] = []
        self._checklist: dict[str, tuple[bool, str]] = {}
        self._calibration: set[int] = set()
        self._files: dict[Path, str] = {}
        self._listeners: list[Callable[[], None]] = []
        self._weights = checked_weights(weights)
        self._threshold = checked_threshold("threshold", threshold)
        for element in validation_coverage(elements).elements:
            self.set_element(element)

    def _changed(self) -> None:
        for listener in list(self._listeners):
            listener()

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each technique. Those that an assigned dict leaves out are the paper's."""
        return self._weights

    @weights.setter
    def weights(self, weights: Mapping[str, float]) -> None:
        self._weights = checked_weights(weights)
        self._changed()

    @property
    def threshold(self) -> float:
        """The coverage that counts as enough."""
        return self._threshold

    @threshold.setter
    def threshold(self, threshold: float) -> None:
        self._threshold = checked_threshold("threshold", threshold)
        self._changed()

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """All the evidence, oldest first. None can be removed."""
        return tuple(self._evidence)

    @property
    def checklist(self) -> dict[str, tuple[bool, str]]:
        """Whether each of Balci's principles and stages is met, and its note."""
        return {item: self._checklist.get(item, (False, "")) for item in CHECKLIST}

    def tick(self, item: str, *, done: bool = True, note: str = "") -> None:
        """Answer an item of the checklist, such as "Principle 15" or "Stage 1"."""
        self._checklist[require_choice("item", item, CHECKLIST)] = (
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
        self._elements[element.name] = element
        self._changed()

    def remove_element(self, name: str) -> None:
        """Remove an element that has no evidence."""
        if any(entry.element == name for entry in self._evidence):
            raise InputError(f"{name} has evidence, which stays on the record.")
        del self._elements[require_choice("name", name, self._elements)]
        self._changed()

    def mark_calibration(self, data: Any) -> None:
        """Mark data as used to fit the model. Evidence on them, earlier or later, is flagged."""
        if not (marks := fingerprints(data)):
            raise InputError(
                "Only observations can be marked. For a summary, add it with calibration=True."
            )
        self._calibration |= marks
        self._changed()

    def uses_calibration(self, evidence: Evidence) -> bool:
        """Tell whether evidence was marked so, or shares data with any that were."""
        marked = [self._calibration]
        marked += [entry._observed_fingerprints for entry in self._evidence if entry.calibration]
        return evidence.calibration or any(
            marks and not marks.isdisjoint(evidence._fingerprints) for marks in marked
        )

    def add(
        self,
        result: Any,
        *,
        element: str,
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
        condition, note : str
        technique : str, optional
            The coverage technique that it counts as. By default the one that suits the result.
        accept : bool, optional
            Your judgement of a graph, or of a test that merely failed to reject. Without it, these
            are inconclusive. A failure cannot be accepted.
        calibration : bool
            Whether its data were used to fit the model.
        """
        given = submission_of(result)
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
        return self._record(
            element=element,
            technique=suits if technique is None else technique,
            condition=condition or given.condition,
            note=note,
            outcome=outcome_of(result, accept),
            accepted=accept,
            calibration=require_flag("calibration", calibration),
            title=method.title,
            summary=sentence_of(result),
            assumptions=method.assumptions or facts_of(result)["Assumes"],
            warnings=(*result.warnings, *given.cautions, *[ON_EXAMPLE] * is_example),
            facts=facts_of(result),
            table=result.to_frame(),
            figure=None if figure is None else render(figure, "png", dpi=110),
            _call=Call(method.function, data, call.options, call.notes),
        )

    def _technique(self, element: str, usual: str, data: dict[str, Any]) -> str:
        known = self._elements.get(element)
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
        self, *, element: str, technique: str, condition: str, note: str, **rest: Any
    ) -> Evidence:
        element, condition = (
            require_text("element", element).strip(),
            require_text("condition", condition).strip(),
        )
        known = self._elements.get(element) or Element(
            element, kind="input" if technique == "goodness of fit" else "output"
        )
        require_choice(
            f"The technique for the {known.kind} {element}",
            technique,
            ("", *TECHNIQUES_FOR[known.kind]),
        )
        time = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        entry = Evidence(
            element=element,
            technique=technique,
            condition=condition,
            note=require_text("note", note),
            time=time,
            **rest,
        )
        entry = storage.as_saved(entry)
        self._elements[element] = known
        self._evidence.append(entry)
        self._changed()
        return entry

    @property
    def _standing(self) -> list[tuple[Evidence, str, str, str]]:
        """Each technique's latest finding under each condition: entry, part, condition, outcome."""
        latest: dict[tuple[str, ...], list[tuple[Evidence, str, str, str]]] = {}
        for entry in self._evidence:
            for place, outcome in entry._findings.items() if entry.technique else ():
                key = entry.element, entry.technique, *place
                kept = [old for old in latest.get(key, ()) if old[0]._outlasts(entry, old[3])]
                latest[key] = [*kept, (entry, *place, outcome)]
        return [finding for findings in latest.values() for finding in findings]

    @property
    def _current(self) -> list[Evidence]:
        """The evidence that later evidence has not wholly replaced."""
        return list(dict.fromkeys(entry for entry, *_ in self._standing))

    @property
    def elements(self) -> tuple[Element, ...]:
        """The elements, each with the status that the evidence gives it."""
        outcomes: dict[tuple[str, str], set[str]] = {}
        for entry, _, _, outcome in self._standing:
            outcomes.setdefault((entry.element, entry.technique), set()).add(outcome)
        statuses = {
            key: "failed" if "failed" in found else "passed" if found == {"passed"} else "applied"
            for key, found in outcomes.items()
        }
        return tuple(
            replace(
                e,
                status={
                    name: statuses[e.name, name]
                    for name in e.applicable
                    if (e.name, name) in statuses
                },
            )
            for e in self._elements.values()
        )

    @property
    def coverage(self) -> Coverage:
        doubts = [
            f"The pass of {entry.element} in {entry.technique} rests on data that were used "
            "for calibration."
            for entry in self._current
            if entry.outcome == "passed" and self.uses_calibration(entry)
        ]
        found = validation_coverage(self.elements, weights=self.weights, threshold=self.threshold)
        return replace(found, _doubts=tuple(dict.fromkeys(doubts)))

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each piece of evidence."""
        names = ["element", "technique", "condition", "outcome", "title", "summary", "note", "time"]
        rows = [
            [*(getattr(e, name) for name in names), self.uses_calibration(e)]
            for e in self._evidence
        ]
        return pd.DataFrame(
            rows, pd.RangeIndex(1, len(rows) + 1, name="number"), [*names, "calibration"]
        )

    def __repr__(self) -> str:
        return f"{self.title}. {' '.join(exports.conclusion(self))}"

    def _dump(self) -> bytes:
        fields = {
            "title": require_text("title", self.title),
            "purpose": require_text("purpose", self.purpose),
            "threshold": self.threshold,
            "weights": checked_weights(self.weights),
            "checklist": {
                item: {"done": done, "note": note} for item, (done, note) in self._checklist.items()
            },
            "calibration": sorted(self._calibration),
        }
        return storage.dump(fields, list(self._elements.values()), self._evidence)

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the study as JSON. Without `overwrite`, a file that it did not last see is kept."""
        target, content = Path(path).expanduser().resolve(), self._dump()
        storage.write_unless_changed(target, content, self._files.get(target), overwrite=overwrite)
        self._files[target] = storage.digest(content)

    @classmethod
    def load(cls, path: PathLike) -> "Study":
        """Read a saved study. Nothing in the file is run."""
        source = Path(path).expanduser().resolve()
        if not source.is_file():
            raise InputError(f"{path} does not exist, or is not a file.")
        content = source.read_bytes()
        study = cls._from_bytes(source.name, content)
        study._files[source] = storage.digest(content)
        return study

    @classmethod
    def _from_bytes(cls, name: str, content: bytes) -> "Study":
        document = storage.parse(name, content)
        try:
            study = cls(
                document["title"],
                purpose=document["purpose"],
                elements=[Element(**fields) for fields in document["elements"]],
                weights=document["weights"],
                threshold=document["threshold"],
            )
            for item, answer in document["checklist"].items():
                study.tick(item, **answer)
            study._calibration = {storage.typed(mark, int) for mark in document["calibration"]}
            study._evidence = [
                storage.restore(entry, document["data"])
                for entry in storage.typed(document["evidence"], list)
            ]
            for entry in study._evidence:
                require_choice("An element", entry.element, study._elements)
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
            cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
            raise InputError(f"{name} is damaged: {cause}") from None
        return study

    def export_report(self, path: PathLike) -> None:
        """Write one self-contained HTML page for a reader who is no statistician."""
        self._export(path, exports.report(self).encode())

    def export_notebook(self, path: PathLike) -> None:
        """Write a notebook that computes every result again from the saved data."""
        self._export(path, exports.notebook(self).encode())

    def export_tables(self, folder: PathLike) -> None:
        """Write the evidence, the coverage and each result's table as CSV files."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in exports.tables(self).items():
            self._export(Path(folder) / name, content)

    def _export(self, path: PathLike, content: bytes) -> None:
        target = Path(path).expanduser().resolve()
        if target in self._files:
            raise InputError(f"{target.name} is the study itself. Export under another name.")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"{target} must name a file in a folder that exists.")
        storage.write_atomically(target, content)
