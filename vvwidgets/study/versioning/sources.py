"""One side's data in a study: the table itself, or a fingerprinted link to a large file."""

import hashlib
import os
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.provenance import Provenance, Recipe, noted, provenance_of
from vvwidgets.data.reach import OutOfReach, reached
from vvwidgets.data.reading import read_table
from vvwidgets.study.saving.encoding import encode
from vvwidgets.study.saving.files import digest

LARGE_BYTES = 20_000_000


class MissingData(InputError):
    """A large file that a study only points to has moved or changed."""


@dataclass(eq=False, kw_only=True)
class Source:
    """`fingerprint` is that of the rows, and `link` that of a file which is too large to hold."""

    name: str
    rows: int
    fingerprint: str
    provenance: Provenance = field(default_factory=Provenance, repr=False)
    link: str = ""
    loaded: pd.DataFrame | None = field(default=None, repr=False)
    beside: Path | None = field(default=None, repr=False)
    """The study's folder."""

    @property
    def recipe(self) -> Recipe:
        return self.provenance.recipe or Recipe()

    @recipe.setter
    def recipe(self, recipe: Recipe) -> None:
        self.provenance = replace(self.provenance, recipe=recipe)

    def move_to(self, file: str | Path) -> None:
        self.recipe = replace(self.recipe, file=str(file))

    def look_in(self, folder: Path) -> None:
        if self.recipe.file:
            self.move_to(os.path.normpath((self.beside or folder) / self.recipe.file))
        self.beside = folder

    @property
    def saved_path(self) -> str:
        """The way to the file from the study's folder, or else just the file's name."""
        path = Path(self.recipe.file)
        if not path.is_absolute():
            return self.recipe.file if self.link else path.name
        if self.beside is None or path.drive != self.beside.drive:
            return path.name
        # A way that leads through the root tells the whole path, and only a link needs it.
        is_near = path.parts[:2] == self.beside.parts[:2]
        way = Path(os.path.relpath(path, self.beside)).as_posix()
        return way if is_near or self.link else path.name

    @cached_property
    def _present_fingerprint(self) -> str:
        """Format 2 hashed a table's types too, so it may hold another `fingerprint`."""
        return self.fingerprint if self.loaded is None else _fingerprint(self.loaded)

    def table(self) -> pd.DataFrame:
        if self.loaded is None:
            self.move_to(self._linked_file())
            self.loaded = read_table(self.recipe.file, **self.recipe.options)
        return noted(self.loaded.copy(), self.provenance)

    def _linked_file(self) -> Path:
        folder = self.beside or Path.cwd()
        places = []
        for name in (self.recipe.file, self.name):
            with suppress(OutOfReach):
                places.append(reached(folder / name))
        there = [place for place in places if place.is_file()]
        for place in there:
            if _file_digest(place) == self.link:
                return place
        why = "has changed since the study read it" if there else "is not there now"
        if not there and len(places) < 2:
            why = "is outside the files that this app may use"
        raise MissingData(
            f"The study does not hold {self.name}, because it is large, and {self.saved_path} "
            f"{why}. Put the original back, or beside the study's file. The checks, the evidence "
            "and the conclusion are all still here."
        )


def source_of(side: str, data: Any, name: str = "") -> Source:
    table = as_frame(f"The {side}", data)
    known, kept = provenance_of(table), noted(_savable(table).copy(), Provenance())
    encode(known.attrs())
    if lost := [str(key) for key in table if key not in kept]:
        said = f"Not kept, because they hold neither numbers, dates nor text: {', '.join(lost)}."
        known = replace(known, report=f"{known.report}\n{said}".strip(), steps=(*known.steps, said))
    recipe = known.recipe or Recipe()
    path = Path(recipe.file)
    is_large = path.is_absolute() and path.is_file() and path.stat().st_size > LARGE_BYTES
    return Source(
        name=name or path.name,
        rows=len(kept),
        fingerprint=_fingerprint(kept),
        provenance=known,
        link=_file_digest(path) if is_large and _gives(recipe, kept) else "",
        loaded=kept,
    )


def is_reread(old: Source, new: Source) -> bool:
    """Tell whether these are the same rows of the same file, at most read or paired anew."""
    if old.fingerprint == new.fingerprint:
        return True
    files = [(side.name, side.provenance.selection.filters) for side in (old, new)]
    ways = [
        repr((side.recipe.options, None if side.loaded is None else side.loaded.index.names))
        for side in (old, new)
    ]
    # A file that is read as before, and gives other rows, has been replaced.
    return bool(old.name) and files[0] == files[1] and ways[0] != ways[1]


def _savable(table: pd.DataFrame) -> pd.DataFrame:
    def is_plain(column: pd.Series) -> bool:
        try:
            encode(column.iloc[:1] if column.dtype != object else column.drop_duplicates())
        except (InputError, TypeError):
            return False
        return True

    return table.loc[:, [is_plain(column) for _, column in table.items()]]


def fingerprint_of(
    table: pd.DataFrame, sources: Iterable[Source] = (), earlier: Container[str] = ()
) -> str:
    """Rows that are those of a source, or that had an `earlier` fingerprint, keep theirs."""
    found = _fingerprint(table := _savable(table))
    for source in sources:
        if source._present_fingerprint == found:  # noqa: SLF001
            return source.fingerprint
    if earlier and found not in earlier:
        # Format 2 hashed the table as it was, and pandas 2 counts time in nanoseconds.
        return next(
            (old for old in (_hash(table), _fingerprint(table, "ns")) if old in earlier), found
        )
    return found


def _fingerprint(table: pd.DataFrame, unit: Any = "us") -> str:
    """Hash the values, whichever types a release of pandas, or a study's file, gives them."""

    def plain(values: pd.Series | pd.Index) -> Any:
        if isinstance(values.dtype, pd.CategoricalDtype):
            values = values.astype(object)
        column = pd.Series(values).infer_objects()
        kind = column.dtype.kind
        if kind == "M":
            return pd.DatetimeIndex(column).as_unit(unit).asi8
        if kind in "iub" and not column.hasnans:
            return column.to_numpy("int64")
        if kind in "iuf":
            return np.where(column.isna(), np.nan, column.to_numpy(float, na_value=np.nan))
        codes, labels = pd.factorize(column)
        return np.array([*map(str, labels), None], object)[codes]

    levels = [plain(table.index.get_level_values(at)) for at in range(table.index.nlevels)]
    index = pd.MultiIndex.from_arrays(levels) if levels[1:] else levels[0]
    return _hash(pd.DataFrame(dict(enumerate(plain(c) for _, c in table.items())), index))


def _hash(table: pd.DataFrame) -> str:
    return digest(pd.util.hash_pandas_object(table).to_numpy().tobytes())[:16]


def _gives(recipe: Recipe, table: pd.DataFrame) -> bool:
    """A table keeps its recipe when pandas changes it, and then only the table itself will do."""
    try:
        return bool(read_table(recipe.file, **recipe.options).equals(table))
    except InputError:
        return False


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
