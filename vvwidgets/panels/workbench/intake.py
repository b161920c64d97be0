"""Reads dropped files, and guesses which is the model's and what their columns are for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.keys import comparable, first_pairs
from vvwidgets.core.provenance import Recipe, noted, provenance_of
from vvwidgets.core.scorecard.guesses import RUN_NAMES, SPAN, is_label, likely_ids, likely_run
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.data.file_table import Table
from vvwidgets.data.formats.runs import Runs, as_runs
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.logs.formulas import quoted
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.data.quantities import Quantity
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Choice, Loaded, load_tables
from vvwidgets.data.stacking import open_with_runs_as_rows
from vvwidgets.panels.loading import column_guess

_MODEL_FILE = re.compile(r"sim|model|pred|forecast|(\b|_)(runs?|v\d+)(\b|_)", re.IGNORECASE)
_REAL_FILE = re.compile(r"real|obs|actual|measured|gauge|ref|system|(\b|_)log", re.IGNORECASE)
_VERSION_FILE = re.compile(r"(?:\b|_)v(?:ersion)?[ _-]?(\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class _Stack(Source, Runs):
    """Runs that go wherever one dropped file does. A preview shows the first one's `content`."""


@dataclass(frozen=True)
class Intake:
    """`files` are the model's and the reference's. `paired` is None if the index is to decide."""

    loaded: Loaded
    files: tuple[Source, Source]
    guesses: tuple[str, ...]
    paired: bool | None = None
    model_run: Any = None
    ids: tuple[pd.Index, pd.Index] | None = None
    """Each side's IDs, in step, by which the rows could be paired if the user agrees."""


def as_stack(files: Sequence[Source]) -> Source:
    """Take each file as a run."""
    if len({tuple(_VERSION_FILE.findall(file.name)) for file in files}) > 1:
        raise InputError(
            "By their names, these files are versions of the model, and not runs of one version. "
            "Drop one version now, and add each later one under “Versions”."
        )
    runs = as_runs(files)
    return _Stack(name=runs.name, files=runs.files, content=runs.files[0].content)


def as_sides(files: Sequence[Source]) -> list[Source]:
    """Sort files that were dropped together into one side or two, by their names."""
    families: dict[object, list[Source]] = {}
    for file in files:
        families.setdefault(re.sub("[0-9]+", "0", file.name), []).append(file)
    groups = list(families.values())
    if len(files) == 2 and not (len(groups) == 1 and _sign(files[0].name) > 0):
        return list(files)
    if len(groups) > 2:
        real = [group for group in groups if _sign(group[0].name) < 0]
        if len(real) > 1 or not (real or all(_sign(file.name) > 0 for file in files)):
            raise InputError(
                f"The names of these {len(files)} files do not tell which are the model’s. Number "
                "its runs, as in sim_1.csv and sim_2.csv, or press “Set up by hand…”."
            )
        groups = [[file for group in groups if group not in real for file in group], *real]
    return [as_stack(group) if group[1:] else group[0] for group in groups]


def _sign(name: str) -> int:
    stem = Path(name).stem.replace("*", "1")
    return bool(_MODEL_FILE.search(stem)) - bool(_REAL_FILE.search(stem))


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
        has_runs = any(str(key).casefold() in RUN_NAMES for key in self.frame)
        weight = 1 if isinstance(self.file, Runs) else 2  # Stacking gives any files a run column.
        return 2 * _sign(self.file.name) + weight * has_runs - bool(self.stamps)

    @property
    def run(self) -> Any:
        """The column that tells the runs of several files apart."""
        if not isinstance(self.file, Runs) or len(self.frame) == len(self.file.files):
            return None
        by_file = self.frame.columns[-1]
        own = likely_run(self.frame) or by_file
        if self.frame.groupby(own)[by_file].nunique().max() > 1:
            raise InputError(
                f"The files {self.file.name} use the same numbers in “{own}”, so different runs "
                "would be taken as one. Give each run a number of its own."
            )
        return own

    def choice(self) -> Choice:
        table = prepared(self.table, **self.options)
        return Choice(table, literal(self.file.name), self.reading | self.options, key=self.key)

    def reading_in_words(self) -> list[str]:
        said = f"In {self.file.name}, each column is taken as a run, and each row as a measure."
        found = [said] if self.reading else []
        if isinstance(self.file, Runs):
            found.append(f"The {len(self.file.files)} files {self.file.name} are taken as runs.")
        return found


def _read(file: Source) -> _Side:
    table, turning = open_with_runs_as_rows(file, {})
    return _Side(file, table, reading=turning)


def _loaded(*sides: _Side) -> Loaded:
    choices = {name: side.choice() for name, side in zip(SIDES, sides, strict=False)}
    return load_tables(choices, nan_policy="raise")


def model_alone(file: Source) -> Loaded:
    return _loaded(_read(file))


def from_two(files: list[Source], *, in_order: bool = False, by_id: bool = False) -> Intake:
    """With `by_id`, the rows are paired by their IDs, if they have any."""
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
    ids = None if model.key else _matching_ids(model.frame, reference.frame)
    if ids and by_id:
        model.key, reference.key = (str(ids[0].name),), (str(ids[1].name),)
        guesses.append(f"Rows are paired by “{ids[0].name}”. {first_pairs(*ids)}")
    loaded, both = _loaded(model, reference), (model.file, reference.file)
    return Intake(loaded, both, tuple(guesses), model_run=model.run, ids=ids)


def _matching_ids(*frames: pd.DataFrame) -> tuple[pd.Index, pd.Index] | None:
    for names in likely_ids(frames, alike=True):
        model, real = (pd.Index(frame[name]) for frame, name in zip(frames, names, strict=True))
        ours, theirs, _ = comparable(model, real)
        if ours.is_unique and theirs.is_unique:
            partners = ours.get_indexer(theirs)
            found = np.flatnonzero(partners >= 0)
            return model[partners[found]], real[found]
    return None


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
