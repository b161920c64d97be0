"""Dataclasses as JSON, and back. Their annotations say what a file must hold."""

from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from vvwidgets.core.errors import require_choice
from vvwidgets.core.notes import Note
from vvwidgets.study.saving.encoding import decode, encode, typed

_Record = TypeVar("_Record")
_hints = cache(get_type_hints)


def stored(value: Any) -> Any:
    if isinstance(value, Note) and value.code:
        return {"code": value.code, "words": value}
    if is_dataclass(value):
        return {field.name: stored(getattr(value, field.name)) for field in fields(value)}
    return list(map(stored, value)) if isinstance(value, tuple) else encode(value)


def restored(kind: type[_Record], found: Any) -> _Record:
    """Build a dataclass, or a tuple of texts. A field that is missing keeps its default."""
    value: _Record = _built(kind, found)
    return value


def _built(kind: Any, found: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if is_dataclass(kind) and isinstance(kind, type):
        given = {name: hint for name, hint in _hints(kind).items() if name in typed(found, dict)}
        return kind(**{name: _built(hint, found[name]) for name, hint in given.items()})
    if origin is tuple:
        items = typed(found, list)
        kinds = parts[:1] * len(items) if parts[-1] is ... else parts
        return tuple(_built(*pair) for pair in zip(kinds, items, strict=True))
    if origin is Literal:
        return require_choice("A value", found, parts)
    if kind is str and isinstance(found, dict):
        return Note(typed(found["words"], str), typed(found["code"], str))
    if kind is float:
        return float(decode(found))
    plain = object if kind is Any else kind if origin in (None, UnionType) else origin
    return typed(decode(found), plain)
