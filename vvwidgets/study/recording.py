"""Turns a result into an entry, and puts entries on the record."""

from dataclasses import replace
from typing import Any

from vvwidgets.core import text
from vvwidgets.core.calls import ON_EXAMPLE, Call, call_of
from vvwidgets.core.coverage import TECHNIQUES_FOR, Element
from vvwidgets.core.errors import InputError, require_choice, require_flag, require_text
from vvwidgets.core.notes import coded
from vvwidgets.core.observations.samples import is_analytic
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.results import facts_of, sentence_of
from vvwidgets.plots.chart import render
from vvwidgets.study import storage
from vvwidgets.study.entries.basis import basis_of
from vvwidgets.study.entries.evidence import (
    DPI,
    Evidence,
    Origin,
    is_about_the_model,
    outcome_of,
)
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.entries.places import Place
from vvwidgets.study.entries.submission import Submission
from vvwidgets.study.record import Record, now
from vvwidgets.study.saving.datasets import Datasets


def entry_of(
    record: Record,
    given: Submission,
    datasets: Datasets,
    *,
    element: str,
    condition: str = "",
    technique: str | None = None,
    note: str = "",
    accept: bool | None = None,
    calibration: bool = False,
) -> Evidence:
    result, call = given.result, given.call
    if call is None or call.function.__name__ not in METHODS:
        raise InputError(
            f"A {type(result).__name__} is no evidence. Add the result of a test or a graph."
        )
    method = METHODS[call.function.__name__]
    data, accept = call.arguments, None if accept is None else require_flag("accept", accept)
    is_example = given.is_example or any(coded(note, "example") for note in call.notes)
    figure = given.draw() if given.draw else method.figure(result)
    suits = given.technique or _technique(record, element, method.technique, data)
    cautions = (*given.cautions, *_left_out(data), *([ON_EXAMPLE] if is_example else []))
    label = require_text("condition", condition).strip() or given.condition.strip()
    place = Place.of(label, data, call.options.get("where"))
    basis = replace(basis_of(result, cautions), place=place)
    return checked_entry(
        record,
        datasets,
        element=element,
        technique=suits if technique is None else technique,
        condition=label or place.filters,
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
        _figure=None if figure is None else render(figure, "png", dpi=DPI),
        _call=Call(method.function, data, call.options, call.notes),
        _basis=basis,
    )


def _left_out(data: dict[str, Any]) -> list[str]:
    return [
        f"Left out {text.count(n, 'row')} of the {side} with no value. Such rows may not be "
        "typical, since the largest values are often the ones that go missing."
        for side, given in data.items()
        if (n := provenance_of(given).left_out)
    ]


def _technique(record: Record, element: str, usual: str, data: dict[str, Any]) -> str:
    known = record.elements.get(element)
    if usual == "result validation" and known and known.kind == "input":
        return "goodness of fit"
    against_theory = usual == "result validation" and is_analytic(data.get("reference"))
    return "model comparison" if against_theory else usual


def _element(record: Record, name: str, technique: str) -> Element:
    kind = "input" if technique == "goodness of fit" else "output"
    return record.elements.get(name) or Element(name, kind=kind)


def checked_entry(
    record: Record,
    datasets: Datasets,
    *,
    element: str,
    technique: str,
    note: str,
    **rest: Any,
) -> Evidence:
    """Return an entry on the current version, as it will be once saved."""
    element = require_text("element", element).strip()
    known = _element(record, element, technique)
    require_choice(
        f"The technique for the {known.kind} {element}",
        technique,
        ("", *TECHNIQUES_FOR[known.kind]),
    )
    entry = Evidence(
        element=element,
        technique=technique,
        note=require_text("note", note),
        time=now(),
        **rest,
    )
    origin = Origin(record.version * is_about_the_model(call_of(entry)))
    return storage.as_saved(replace(entry, _origin=origin), datasets)


def put(record: Record, entry: Evidence, number: int | None = None) -> int:
    """Add an entry, or rewrite the one of that number, and return its number."""
    record.elements[entry.element] = _element(record, entry.element, entry.technique)
    if number is None:
        record.evidence.append(entry)
        return len(record.evidence)
    old, record.evidence[number - 1] = record.evidence[number - 1], entry
    if all(other.element != old.element for other in record.evidence):
        del record.elements[old.element]
    record.forget(old)
    return number
