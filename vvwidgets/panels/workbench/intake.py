"""Reads dropped files, and guesses which is the model's and what their columns are for."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vvwidgets.core.errors import InputError
from vvwidgets.core.provenance import Recipe, noted, provenance_of
from vvwidgets.core.scorecard.guesses import RUN_NAMES, SPAN, is_label
from vvwidgets.data.file_table import Table
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.logs.formulas import quoted
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.data.logs.quantities import Quantity
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Choice, Loaded, load_tables
from vvwidgets.data.stacking import open_with_runs_as_rows
from vvwidgets.panels.loading import column_guess

_MODEL_FILE = re.compile(r"sim|model|pred|forecast|(\b|_)(runs?|v\d+)(\b|_)", re.IGNORECASE)
_REAL_FILE = re.compile(r"real|obs|actual|measured|gauge|ref|system|(\b|_)log", re.IGNORECASE)


@dataclass(frozen=True)
class Intake:
    """`files` are the model's and the reference's. `paired` is None if the index is to decide."""

    loaded: Loaded
    files: tuple[Source, Source]
    guesses: tuple[str, ...]
    paired: bool | None = None


@dataclass
class _Side:
    file: Source
    table: Table
    options: dict[str, Any] = field(default_factory=dict)
    key: tuple[str, ...] = ()
    reading: dict[str, Any] = field(default_factory=dict)
    """The options that `table` was read with. `options` prepare it further."""

    def __post_init__(self) -> None:
        self.frame = frame = self.table.frame()
        self.stamps = [name for name in frame if frame[name].dtype.kind == "M"]
        self.measures = [
            name
            for name in self.table.numeric
            if name not in self.stamps and not is_label(frame, name)
        ]

    @property
    def model_signs(self) -> int:
        name = Path(self.file.name).stem
        has_runs = any(str(key).casefold() in RUN_NAMES for key in self.frame)
        by_name = bool(_MODEL_FILE.search(name)) - bool(_REAL_FILE.search(name))
        return 2 * by_name + 2 * has_runs - bool(self.stamps)

    def choice(self) -> Choice:
        table = prepared(self.table, **self.options)
        return Choice(table, literal(self.file.name), self.reading | self.options, key=self.key)

    def reading_in_words(self) -> list[str]:
        said = f"In {self.file.name}, each column is taken as a run, and each row as a measure."
        return [said] if self.reading else []


def _read(file: Source) -> _Side:
    table, turning = open_with_runs_as_rows(file, {})
    return _Side(file, table, reading=turning)


def _loaded(model: _Side, reference: _Side) -> Loaded:
    choices = {"model": model.choice(), "reference": reference.choice()}
    return load_tables(choices, nan_policy="raise")


def from_two(files: list[Source], *, in_order: bool = False) -> Intake:
    if files[0].content == files[1].content:
        raise InputError(
            "The two files are the same, so the data would be compared with themselves."
        )
    sides = [_read(file) for file in files]
    model, reference = sides if in_order else sorted(sides, key=lambda side: -side.model_signs)
    guesses = [f"{model.file.name} is taken as the model, and {reference.file.name} as real."]
    guesses += [*model.reading_in_words(), *reference.reading_in_words()]
    if spans := [*_span(model, reference), *_span(reference, model)]:
        guesses += spans
    elif len(model.measures) == len(reference.measures) == 1:
        ours, theirs = model.measures[0], reference.measures[0]
        if ours != theirs and ours not in reference.frame:
            reference.options["rename"] = {theirs: ours}
            guesses.append(f"The model’s “{ours}” is set against the real “{theirs}”.")
    if all(len(side.stamps) == 1 and side.frame[side.stamps[0]].is_unique for side in sides):
        dates = [side.frame[side.stamps[0]] for side in sides]
        if dates[0].isin(dates[1]).sum() > min(map(len, dates)) / 2:
            model.key, reference.key = (model.stamps[0],), (reference.stamps[0],)
            guesses.append("Rows with the same date are paired.")
    return Intake(_loaded(model, reference), (model.file, reference.file), tuple(guesses))


def _span(side: _Side, other: _Side) -> list[str]:
    """Work out the time between two stamps, under the name that the other side has for it."""
    if not (span := column_guess.start_and_end(side.table)):
        return []
    start, end = span
    like = [name for name in other.measures if name not in side.frame and SPAN.search(name)]
    name, unit = like[0] if len(like) == 1 else "duration", None
    if name in side.frame:
        return []
    if name in other.frame:
        column = other.table.columns[name]
        unit = Quantity(column.values, name, column.unit).time_unit
    formula = f"{quoted(end)} - {quoted(start)} in {unit or 'minutes'}"
    side.options["derive"] = {name: formula}
    matched = f", to match “{name}” in {other.file.name}" if name in other.frame else ""
    said = [f"In {side.file.name}, “{name}” is worked out as {formula}{matched}."]
    if not (matched or len(other.stamps) == 2):
        said.append(
            "It is not compared yet. Add a check, and set it against a column of the other file."
        )
    return said


def from_one(file: Source) -> Intake | None:
    """Return None unless the columns' names say that the file holds both sides."""
    model = _read(file)
    numeric = list(model.table.numeric)
    pairs = {name: real for name in numeric if (real := column_guess.partner(name, numeric))}
    if not pairs:
        return None
    names = {
        name: next(
            free
            for free in ("_".join(column_guess.model_subject(name)) or "value", f"{name} or {real}")
            if free not in model.frame
        )
        for name, real in pairs.items()
    }
    renamed = {pairs[name]: new for name, new in names.items()}
    reference = _Side(file, model.table, {"rename": renamed}, reading=model.reading)
    model.options["rename"] = names
    loaded = _loaded(model, reference)
    # A column that both sides take from the same cells would always agree with itself.
    shared = [name for name in model.frame if name not in (*pairs, *pairs.values())]
    kept = [*names.values(), *(name for name in shared if name not in model.measures)]
    for side, table in loaded.data.items():
        read = provenance_of(table).recipe or Recipe()
        recipe = Recipe(read.file, {**read.options, "columns": kept})
        loaded.data[side] = noted(table[kept], recipe=recipe)
    said = [
        f"“{name}” is taken as the model and “{real}” as real, under the name “{names[name]}”."
        for name, real in pairs.items()
    ]
    pair = f"Each {'run' if model.reading else 'row'} is a pair."
    return Intake(loaded, (file, file), (*model.reading_in_words(), *said, pair), paired=True)
