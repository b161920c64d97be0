"""Dataclasses as JSON, and back. Their annotations say what a file must hold."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeAlias, TypeVar, get_args, get_origin, get_type_hints

from vvwidgets.core.errors import require_choice
from vvwidgets.core.notes import Note
from vvwidgets.study.saving.encoding import decode, encode, typed

_Record = TypeVar("_Record")
Own: TypeAlias = Mapping[type, Callable[[Any], Any]]
"""The classes that are written, or read, in a way of their own."""
_FREE = (Any, dict[str, Any])


@cache
def saved_fields(kind: Any) -> dict[str, Any]:
    """A field that is too large to print is a cache, or is saved apart."""
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind) if field.repr}


def stored(value: Any, own: Own | None = None) -> Any:
    if own and type(value) in own:
        return own[type(value)](value)
    if isinstance(value, Note):
        return {"code": value.code, "words": value} if value.code else value
    if is_dataclass(value):
        held = ((k, kind, getattr(value, k)) for k, kind in saved_fields(value.__class__).items())
        return {k: encode(x) if kind in _FREE else stored(x, own) for k, kind, x in held}
    if isinstance(value, dict):
        return {key: stored(item, own) for key, item in value.items()}
    return [stored(x, own) for x in value] if isinstance(value, tuple | list) else encode(value)


def restored(kind: type[_Record], found: Any, own: Own | None = None) -> _Record:
    """Build a dataclass, or a collection. A field that is missing keeps its default."""
    value: _Record = _built(kind, found, own or {})
    return value


def _built(kind: Any, found: Any, own: Own) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if kind in own:
        return own[kind](found)
    if kind in _FREE:
        return typed(decode(found), origin or object)
    if is_dataclass(kind) and isinstance(kind, type):
        given = {k: hint for k, hint in saved_fields(kind).items() if k in typed(found, dict)}
        return kind(**{name: _built(hint, found[name], own) for name, hint in given.items()})
    if origin is UnionType and parts[1:] == (NoneType,):
        return None if found is None else _built(parts[0], found, own)
    if origin is dict:
        return {key: _built(parts[1], item, own) for key, item in found.items()}
    if origin in (tuple, list):
        items = typed(found["items"] if isinstance(found, dict) else found, list)  # As in format 2.
        kinds = parts[:1] * len(items) if origin is list or parts[-1] is ... else parts
        return origin(_built(k, item, own) for k, item in zip(kinds, items, strict=True))
    if origin is Literal:
        return require_choice("A value", found, parts)
    if kind is str and isinstance(found, dict):
        return Note(typed(found["words"], str), typed(found["code"], str))
    return float(decode(found)) if kind is float else typed(decode(found), kind)
