"""The study file: its format, and writing it safely. docs/study.md describes it."""

import base64
import inspect
import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.coverage import WEIGHTS, checked_weights
from vvwidgets.core.errors import InputError, require_choice, require_text
from vvwidgets.core.notes import Note
from vvwidgets.core.results import Claim
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries import migration
from vvwidgets.study.entries.basis import Basis
from vvwidgets.study.entries.evidence import (
    OUTCOMES,
    Evidence,
    Origin,
    is_about_the_model,
    origin_of,
    recorded_basis,
    recorded_figure,
)
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.entries.places import Place
from vvwidgets.study.record import Record, Ruling
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, typed
from vvwidgets.study.versioning.job_file import stored_job

FORMAT, VERSION = "vvwidgets-study", 3
_TEXTS = (
    "element",
    "technique",
    "condition",
    "outcome",
    "title",
    "summary",
    "time",
    "note",
    "assumptions",
)
_LIMITS = ("lower", "upper")


def dump(record: Record) -> bytes:
    """Entries and data never change, so only those that are new are encoded."""
    datasets = record.datasets
    document = {
        "format": FORMAT,
        "version": VERSION,
        "title": require_text("title", record.title),
        "purpose": require_text("purpose", record.purpose),
        "threshold": record.threshold,
        "weights": checked_weights(record.weights),
        "checklist": {
            item: {"done": done, "note": note} for item, (done, note) in record.checklist.items()
        },
        "calibration": sorted(record.calibration.marks),
        "elements": [
            {k: v for k, v in asdict(element).items() if k != "status"}
            for element in record.elements.values()
        ],
        "rulings": [vars(r) | {"doubts": _stored_notes(r.doubts)} for r in record.rulings],
        "author": require_text("author", record.author),
        "settings": encode(record.settings),
        "job": record.job and stored_job(record.job, datasets),
    }
    texts = {key: json.dumps(value, allow_nan=False) for key, value in document.items()}
    texts["evidence"] = "[" + ",\n".join(_written(record, e) for e in record.evidence) + "]"
    texts["data"] = datasets.written()
    return (
        "{\n" + ",\n".join(f'"{key}": {text}' for key, text in texts.items()) + "\n}\n"
    ).encode()


def _written(record: Record, entry: Evidence) -> str:
    for value in (*entry.data.values(), entry.facts):
        record.datasets.key_of(value)
    if entry not in record.written:
        record.written[entry] = json.dumps(_stored(entry, record.datasets), allow_nan=False)
    # A panel's settings may be given after the entry is, so they are written afresh.
    return f'{record.written[entry][:-1]}, "origin": {json.dumps(_origin(entry))}}}'


def _origin(entry: Evidence) -> dict[str, Any]:
    return {name: encode(value) for name, value in vars(origin_of(entry)).items() if value != ""}


def _stored(entry: Evidence, datasets: Datasets) -> dict[str, Any]:
    stored = {
        name: getattr(entry, name) for name in (*_TEXTS, "accepted", "calibration", "warnings")
    }
    stored["table"] = encode(entry.table)
    stored["facts"] = datasets.key_of(entry.facts)
    stored["figure"] = (png := recorded_figure(entry)) and base64.b64encode(png).decode()
    basis = recorded_basis(entry)
    stored["basis"] = asdict(basis) | {
        "doubts": _stored_notes(basis.doubts),
        "claims": [
            asdict(claim)
            | {limit: encode(getattr(claim, limit)) for limit in _LIMITS}
            | {"doubts": _stored_notes(claim.doubts)}
            for claim in basis.claims
        ],
    }
    stored["call"] = None
    if call := call_of(entry):
        keys = {name: datasets.key_of(value) for name, value in call.data.items()}
        options = {name: encode(value) for name, value in call.options.items()}
        stored["call"] = {
            "function": call.function.__name__,
            "data": keys,
            "options": options,
            "notes": _stored_notes(call.notes),
        }
    return stored


def _stored_notes(notes: Iterable[str]) -> list[Any]:
    return [
        {"code": note.code, "words": note} if isinstance(note, Note) and note.code else note
        for note in notes
    ]


def as_saved(entry: Evidence, datasets: Datasets) -> Evidence:
    """Return an entry as a loaded study will have it, so that none is kept that would not load."""
    try:
        stored = _stored(entry, datasets) | {"origin": _origin(entry)}
        return restore(json.loads(json.dumps(stored, allow_nan=False)), datasets)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"A study cannot save this result's data ({error}). Give them plainer labels."
        ) from None


def parse(name: str, content: bytes) -> dict[str, Any]:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or is no study file: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name} is not a vvwidgets study.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"{name} is damaged: it has no format version.")
    if version > VERSION:
        raise InputError(
            f"{name} has format version {version}, from a newer vvwidgets, and this one reads up "
            f"to {VERSION}. Upgrade vvwidgets to open it."
        )
    return document


def restore(stored: dict[str, Any], datasets: Datasets, version: int = VERSION) -> Evidence:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    require_choice("technique", stored["technique"], ("", *WEIGHTS))
    table = decode(stored["table"])
    if table is not None and not hasattr(table, "columns"):
        raise TypeError("a table is of the wrong kind")
    call = stored["call"] and _restore_call(stored["call"], datasets, version)
    origin = Origin(int(is_about_the_model(call)))
    if found := stored.get("origin"):
        settings = typed(decode(found["settings"]), dict)
        number, is_final = typed(found["version"], int), typed(found["is_final"], bool)
        origin = Origin(number, is_final, settings, typed(found.get("data", ""), str))
    facts = stored["facts"] if version < 3 else datasets.built("an entry", stored["facts"])
    _texts(list(facts.values()))
    entry = Evidence(
        **{name: typed(stored[name], str) for name in _TEXTS},
        accepted=typed(stored["accepted"], bool | None),
        calibration=typed(stored["calibration"], bool),
        warnings=_texts(stored["warnings"]),
        facts=facts,
        table=table,
        _figure=stored["figure"] and base64.b64decode(stored["figure"], validate=True),
        _call=call,
        _origin=origin,
        _basis=_restore_basis(stored["basis"], version) if version > 1 else None,
    )
    if version == 1:
        return migration.from_version_1(entry)
    return migration.from_version_2(entry, stored["basis"]) if version == 2 else entry


def _texts(stored: Any) -> tuple[str, ...]:
    return tuple(typed(words, str) for words in typed(stored, list))


def _notes(stored: Any, version: int) -> tuple[str, ...]:
    if version < 3:
        return tuple(map(migration.with_code, _texts(stored)))
    return tuple(
        note if isinstance(note, str) else Note(typed(note["words"], str), typed(note["code"], str))
        for note in typed(stored, list)
    )


def _selection(stored: dict[str, Any] | None) -> Selection:
    if stored is None:
        return Selection()
    filters = tuple((typed(column, str), _texts(labels)) for column, labels in stored["filters"])
    return Selection(filters, _texts(stored["grouping"]))


def _restore_basis(stored: dict[str, Any], version: int) -> Basis:
    require_choice("grade", stored["grade"], (*OUTCOMES, "unjudged"))
    place = Place()
    if version > 2:
        found = stored["place"]
        own = tuple((typed(side, str), _selection(chosen)) for side, chosen in found["one_sided"])
        place = Place(typed(found["label"], str), _selection(found["selection"]), own)
    return Basis(
        grade=stored["grade"],
        is_valid=typed(stored["is_valid"], bool),
        claims=tuple(_restore_claim(claim, version) for claim in typed(stored["claims"], list)),
        doubts=_notes(stored["doubts"], version),
        place=place,
    )


def _restore_claim(stored: dict[str, Any], version: int) -> Claim:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    at_lower, at_upper = map(float, stored["risk"])
    return Claim(
        outcome=stored["outcome"],
        lower=float(decode(stored["lower"])),
        upper=float(decode(stored["upper"])),
        risk=(at_lower, at_upper),
        percent=typed(stored["percent"], bool),
        selection=_selection(stored["selection"] if version > 2 else None),
        doubts=_notes(stored["doubts"], version),
        **{name: typed(stored[name], str) for name in ("statistic", "output")},
    )


def restore_ruling(stored: dict[str, Any], n_entries: int, version: int) -> Ruling:
    require_choice("kind", stored["kind"], ("withdrawn", "accepted"))
    if not 1 <= typed(stored["number"], int) <= n_entries:
        raise ValueError(f"there is no evidence {stored['number']}")
    words, time = _texts([stored["words"], stored["time"]])
    return Ruling(stored["kind"], stored["number"], words, time, _notes(stored["doubts"], version))


def _restore_call(stored: dict[str, Any], datasets: Datasets, version: int) -> Call[Any]:
    function = METHODS[stored["function"]].function
    data = {name: datasets.built(name, key) for name, key in stored["data"].items()}
    options = {name: decode(value) for name, value in stored["options"].items()}
    # These names become source code in an exported notebook, so only the function's own will do.
    inspect.signature(function).bind(**data, **options)
    return Call(function, data, options, _notes(stored["notes"], version))
