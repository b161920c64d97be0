"""The study file: its format, and writing it safely. docs/study.md describes it."""

import base64
import inspect
import json
from dataclasses import asdict
from typing import Any

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.coverage import WEIGHTS, checked_weights
from vvwidgets.core.errors import InputError, require_choice, require_text
from vvwidgets.core.results import Claim
from vvwidgets.study.entries.basis import Basis
from vvwidgets.study.entries.evidence import (
    OUTCOMES,
    Evidence,
    Origin,
    is_about_the_model,
    origin_of,
    recorded_basis,
)
from vvwidgets.study.entries.methods import METHODS
from vvwidgets.study.record import Record, Ruling
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, typed
from vvwidgets.study.versioning.job_file import stored_job

FORMAT, VERSION = "vvwidgets-study", 2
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
        "rulings": [asdict(ruling) for ruling in record.rulings],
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
    for value in entry.data.values():
        record.datasets.key_of(value)
    if entry not in record.written:
        record.written[entry] = json.dumps(_stored(entry, record.datasets), allow_nan=False)
    # A panel's settings may be given after the entry is, so they are written afresh.
    return f'{record.written[entry][:-1]}, "origin": {json.dumps(_origin(entry))}}}'


def _origin(entry: Evidence) -> dict[str, Any]:
    return {name: encode(value) for name, value in vars(origin_of(entry)).items() if value != ""}


def _stored(entry: Evidence, datasets: Datasets) -> dict[str, Any]:
    stored = {
        name: getattr(entry, name)
        for name in (*_TEXTS, "accepted", "calibration", "warnings", "facts")
    }
    stored["table"] = encode(entry.table)
    stored["figure"] = entry.figure and base64.b64encode(entry.figure).decode()
    basis = asdict(recorded_basis(entry))
    stored["basis"] = basis | {
        "claims": [
            claim | {limit: encode(claim[limit]) for limit in _LIMITS} for claim in basis["claims"]
        ]
    }
    stored["call"] = None
    if call := call_of(entry):
        keys = {name: datasets.key_of(value) for name, value in call.data.items()}
        options = {name: encode(value) for name, value in call.options.items()}
        stored["call"] = {
            "function": call.function.__name__,
            "data": keys,
            "options": options,
            "notes": call.notes,
        }
    return stored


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


def restore(stored: dict[str, Any], datasets: Datasets, *, has_basis: bool = True) -> Evidence:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    require_choice("technique", stored["technique"], ("", *WEIGHTS))
    table = decode(stored["table"])
    if table is not None and not hasattr(table, "columns"):
        raise TypeError("a table is of the wrong kind")
    call = stored["call"] and _restore_call(stored["call"], datasets)
    origin = Origin(int(is_about_the_model(call)))
    if found := stored.get("origin"):
        settings = typed(decode(found["settings"]), dict)
        version, is_final = typed(found["version"], int), typed(found["is_final"], bool)
        origin = Origin(version, is_final, settings, typed(found.get("data", ""), str))
    return Evidence(
        **{name: typed(stored[name], str) for name in _TEXTS},
        accepted=typed(stored["accepted"], bool | None),
        calibration=typed(stored["calibration"], bool),
        warnings=_texts(stored["warnings"]),
        facts={name: typed(value, str) for name, value in stored["facts"].items()},
        table=table,
        figure=stored["figure"] and base64.b64decode(stored["figure"], validate=True),
        _call=call,
        _origin=origin,
        _basis=_restore_basis(stored["basis"]) if has_basis else None,
    )


def _texts(stored: Any) -> tuple[str, ...]:
    return tuple(typed(words, str) for words in typed(stored, list))


def _restore_basis(stored: dict[str, Any]) -> Basis:
    require_choice("grade", stored["grade"], (*OUTCOMES, "unjudged"))
    return Basis(
        grade=stored["grade"],
        is_valid=typed(stored["is_valid"], bool),
        claims=tuple(map(_restore_claim, typed(stored["claims"], list))),
        doubts=_texts(stored["doubts"]),
        filters=typed(stored["filters"], str),
        grouping=typed(stored["grouping"], str),
    )


def _restore_claim(stored: dict[str, Any]) -> Claim:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    at_lower, at_upper = map(float, stored["risk"])
    return Claim(
        outcome=stored["outcome"],
        lower=float(decode(stored["lower"])),
        upper=float(decode(stored["upper"])),
        risk=(at_lower, at_upper),
        percent=typed(stored["percent"], bool),
        doubts=_texts(stored["doubts"]),
        **{name: typed(stored[name], str) for name in ("statistic", "output", "condition")},
    )


def restore_ruling(stored: dict[str, Any], n_entries: int) -> Ruling:
    require_choice("kind", stored["kind"], ("withdrawn", "accepted"))
    if not 1 <= typed(stored["number"], int) <= n_entries:
        raise ValueError(f"there is no evidence {stored['number']}")
    words, time = _texts([stored["words"], stored["time"]])
    return Ruling(stored["kind"], stored["number"], words, time, _texts(stored["doubts"]))


def _restore_call(stored: dict[str, Any], datasets: Datasets) -> Call[Any]:
    function = METHODS[stored["function"]].function
    data = {name: datasets.built(name, key) for name, key in stored["data"].items()}
    options = {name: decode(value) for name, value in stored["options"].items()}
    # These names become source code in an exported notebook, so only the function's own will do.
    inspect.signature(function).bind(**data, **options)
    return Call(function, data, options, tuple(typed(note, str) for note in stored["notes"]))
