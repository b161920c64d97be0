"""Sentences that code acts on, stores or rewords. Every other sentence is a plain string."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, Self, TypeAlias

Code: TypeAlias = str
Wordings: TypeAlias = Mapping[Code, Callable[..., str]]
"""A front end's own words for some codes, each a function of the note's values."""


class Note(str):
    """A sentence, or a part of one, that keeps its code and the values that it tells of.

    Join notes to other text with `+`, which keeps them as `parts`. An f-string keeps only words.
    """

    code: Code | None
    values: Mapping[str, Any]
    parts: tuple[str, ...]

    def __new__(cls, words: str, code: Code | None = None, /, **values: Any) -> Self:
        note = super().__new__(cls, words)
        note.code, note.values, note.parts = code, values, ()
        return note

    def __add__(self, other: str) -> "Note":
        return _joined(self, other)

    def __radd__(self, other: str) -> "Note":
        return _joined(other, self)

    def __str__(self) -> str:
        return self  # So that `str(error)` keeps the notes of an error's message.

    def __deepcopy__(self, memo: object) -> Self:
        return self  # pandas copies a table's cautions at every step.


def parts_of(text: str) -> tuple[str, ...]:
    return (text.parts if isinstance(text, Note) else ()) or (text,)


def _joined(first: str, second: str) -> Note:
    note = Note("".join((first, second)))
    note.parts = tuple(filter(None, (*parts_of(first), *parts_of(second))))
    return note


def sentences(*said: str) -> str:
    """Join sentences with spaces, and keep their notes."""
    return reduce(lambda first, second: first + " " + second, [*filter(None, said)] or [""])


def coded(text: str, *codes: Code) -> Note | None:
    """Return the first part of the text that has one of these codes."""
    return next((p for p in parts_of(text) if isinstance(p, Note) and p.code in codes), None)


def worded(text: str, wordings: Wordings) -> str:
    """Put the text as a front end would. Users' own words in it are left as they are."""
    return "".join(
        wordings[part.code](**part.values)
        if isinstance(part, Note) and part.code is not None and part.code in wordings
        else part
        for part in parts_of(text)
    )


def argument(name: str) -> Note:
    """Open an error with the argument at fault, as in argument("size") + " must be above 0."."""
    return Note(name, "argument", name=name)


def for_python(advice: str) -> Note:
    """Mark advice that only a caller in Python can follow. A panel leaves it out."""
    return Note(advice, "for python")


def example(words: str) -> Note:
    """Say that a panel's data are made up, so that no study takes them for evidence."""
    return Note(f"Example: {words}", "example")


def about_side(name: str, words: str) -> Note:
    """Mark a remark on one side's data, which goes when those data are replaced."""
    return Note(words, "side", name=name)


def option(name: str) -> Note:
    """Name an option of the reader, as in "Set " + option("header") + "."."""
    return Note(f"the option {name}", "option", name=name)


def setting(name: str, value: object) -> Note:
    """Name an argument with the value to give it, as in "Use " + setting("decimal", ",") + "."."""
    written = f'"{value}"' if isinstance(value, str) else repr(value)
    return Note(f"{name}={written}", "setting", name=name, value=value)


OMIT_MISSING = Note('Pass nan_policy="omit"', "omit missing")
"""Opens the advice for missing values, which goes on with " to leave them out"."""
