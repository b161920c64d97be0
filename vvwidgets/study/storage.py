"""The study file: its format, and writing it safely. docs/study-file.md describes it."""

import base64
import inspect
import json
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.coverage import WEIGHTS, checked_weights
from vvwidgets.core.errors import InputError, require_choice, require_text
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
from vvwidgets.study.record import Record
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, typed
from vvwidgets.study.saving.records import restored, saved_fields, stored
from vvwidgets.study.versioning.job_file import stored_job

FORMAT, VERSION = "vvwidgets-study", 3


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
        "rulings": stored(record.rulings),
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
    return f'{record.written[entry][:-1]}, "origin": {json.dumps(stored(origin_of(entry)))}}}'


def _stored(entry: Evidence, datasets: Datasets) -> dict[str, Any]:
    call, png = call_of(entry), recorded_figure(entry)
    return dict(stored(entry)) | {
        "table": encode(entry.table),
        "facts": datasets.key_of(entry.facts),
        "figure": png and base64.b64encode(png).decode(),
        "basis": stored(recorded_basis(entry)),
        "call": call
        and {
            "function": call.function.__name__,
            "data": {name: datasets.key_of(value) for name, value in call.data.items()},
            "options": {name: encode(value) for name, value in call.options.items()},
            "notes": stored(call.notes),
        },
    }


def as_saved(entry: Evidence, datasets: Datasets) -> Evidence:
    """Return an entry as a loaded study will have it, so that none is kept that would not load."""
    try:
        whole = _stored(entry, datasets) | {"origin": stored(origin_of(entry))}
        return restore(json.loads(json.dumps(whole, allow_nan=False)), datasets)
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


def restore(found: dict[str, Any], datasets: Datasets, version: int = VERSION) -> Evidence:
    require_choice("outcome", found["outcome"], OUTCOMES)
    require_choice("technique", found["technique"], ("", *WEIGHTS))
    call = found["call"] and _restore_call(found["call"], datasets)
    facts = found["facts"] if version < 3 else datasets.built("an entry", found["facts"])
    restored(dict[str, str], facts)
    entry = replace(
        restored(Evidence, {name: found[name] for name in saved_fields(Evidence)}),
        facts=facts,
        table=typed(decode(found["table"]), pd.DataFrame | None),
        _figure=found["figure"] and base64.b64decode(found["figure"], validate=True),
        _call=call,
        _origin=restored(Origin, found.get("origin") or {"version": int(is_about_the_model(call))}),
        _basis=restored(Basis, found["basis"]) if version > 1 else None,
    )
    if version == 1:
        return migration.from_version_1(entry)
    return migration.from_version_2(entry, found["basis"]) if version == 2 else entry


def _restore_call(found: dict[str, Any], datasets: Datasets) -> Call[Any]:
    function = METHODS[found["function"]].function
    data = {name: datasets.built(name, key) for name, key in found["data"].items()}
    options = {name: decode(value) for name, value in found["options"].items()}
    # These names become source code in an exported notebook, so only the function's own will do.
    inspect.signature(function).bind(**data, **options)
    return Call(function, data, options, restored(tuple[str, ...], found["notes"]))
