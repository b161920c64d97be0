"""The study file: its format, and writing it safely. docs/study.md describes it."""

import base64
import hashlib
import inspect
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.coverage import WEIGHTS, checked_weights
from vvwidgets.core.errors import InputError, require_choice, require_text
from vvwidgets.core.results import Claim
from vvwidgets.data.saving import write_atomically
from vvwidgets.study.basis import Basis
from vvwidgets.study.encoding import decode, encode
from vvwidgets.study.evidence import OUTCOMES, Evidence, recorded_basis
from vvwidgets.study.methods import METHODS
from vvwidgets.study.record import Record, Ruling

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
_LOCK_SECONDS = 10


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Datasets:
    """The data of a study file, each stored and built once, however many entries share them."""

    def __init__(self, stored: dict[str, Any] | None = None) -> None:
        self.stored = {} if stored is None else stored
        self._keys: dict[int, tuple[str, Any]] = {}  # Holding the value keeps its id its own.
        self._built: dict[str, Any] = {}

    def key_of(self, value: Any) -> str:
        if id(value) not in self._keys:
            encoded = encode(value)
            key = _key(encoded)
            self.stored[key], self._keys[id(value)] = encoded, (key, value)
        return self._keys[id(value)][0]

    def built(self, name: str, key: str) -> Any:
        if key not in self._built:
            written = json.dumps(self.stored[key], allow_nan=False)
            if digest(written.encode())[:16] != key:
                raise ValueError(f"the data of {name} have changed since they were saved")
            self._built[key] = decode(json.loads(written))
        return self._built[key]


def _key(encoded: Any) -> str:
    return digest(json.dumps(encoded).encode())[:16]


def dump(record: Record) -> bytes:
    datasets = Datasets()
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
        "evidence": [_stored(entry, datasets) for entry in record.evidence],
        "rulings": [asdict(ruling) for ruling in record.rulings],
        "data": datasets.stored,
    }
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in document.items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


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
        stored = _stored(entry, datasets)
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


def typed(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{str(value)[:30]!r} is of the wrong kind")
    return value


def restore(stored: dict[str, Any], datasets: Datasets, *, has_basis: bool = True) -> Evidence:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    require_choice("technique", stored["technique"], ("", *WEIGHTS))
    table = decode(stored["table"])
    if table is not None and not hasattr(table, "columns"):
        raise TypeError("a table is of the wrong kind")
    return Evidence(
        **{name: typed(stored[name], str) for name in _TEXTS},
        accepted=typed(stored["accepted"], bool | None),
        calibration=typed(stored["calibration"], bool),
        warnings=_texts(stored["warnings"]),
        facts={name: typed(value, str) for name, value in stored["facts"].items()},
        table=table,
        figure=stored["figure"] and base64.b64decode(stored["figure"], validate=True),
        _call=stored["call"] and _restore_call(stored["call"], datasets),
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


def write_unless_changed(path: Path, content: bytes, known: str | None, *, overwrite: bool) -> None:
    """`known` is the digest of the file as this study last read or wrote it."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    with FileLock(path.with_name(f".{path.name}.lock"), timeout=_LOCK_SECONDS):
        if not overwrite and path.exists() and digest(path.read_bytes()) != known:
            cause = (
                "was saved from elsewhere since this study read it" if known else "already exists"
            )
            raise InputError(
                f"{path.name} {cause}, and nothing was written. Save under another name, or pass "
                "overwrite=True to replace it."
            )
        write_atomically(path, content)
