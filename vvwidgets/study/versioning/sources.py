"""One side's data in a study: the table itself, or a fingerprinted link to a large file."""

import hashlib
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.provenance import Recipe
from vvwidgets.data.reading import read_table
from vvwidgets.data.recipe import recipe_of
from vvwidgets.study.saving.encoding import encode
from vvwidgets.study.saving.files import digest

LARGE_BYTES = 20_000_000
_KEPT = ("report", "filters", "grouping", "cautions", "units", "rows")


class MissingData(InputError):
    """A large file that a study only points to has moved or changed."""


@dataclass(eq=False, kw_only=True)
class Source:
    """`fingerprint` is that of the rows, and `link` that of a file which is too large to hold."""

    name: str
    recipe: Recipe
    rows: int
    fingerprint: str
    attrs: dict[str, Any]
    link: str = ""
    loaded: pd.DataFrame | None = field(default=None, repr=False)
    beside: Path | None = None
    """The study's own folder, to which a linked file may have moved with it."""

    @property
    def is_linked(self) -> bool:
        return bool(self.link)

    @property
    def report(self) -> str:
        return str(self.attrs.get("report", ""))

    @property
    def filters(self) -> tuple[str, ...]:
        return tuple(self.attrs.get("filters", ()))

    @property
    def grouping(self) -> tuple[str, ...]:
        return tuple(self.attrs.get("grouping", ()))

    @property
    def cautions(self) -> tuple[str, ...]:
        return tuple(self.attrs.get("cautions", ()))

    @property
    def units(self) -> dict[Any, str]:
        return dict(self.attrs.get("units", {}))

    def table(self) -> pd.DataFrame:
        if self.loaded is None:
            path = Path(self.recipe.file)
            places = [path, *([self.beside / path.name] if self.beside else [])]
            self.relink(next((place for place in places if self._is_at(place)), path))
        assert self.loaded is not None
        table = self.loaded.copy()
        table.attrs = self.attrs | {"recipe": dict(vars(self.recipe))}
        return table

    def _is_at(self, path: Path) -> bool:
        return path.is_file() and _file_digest(path) == self.link

    def relink(self, path: str | os.PathLike[str]) -> None:
        found = Path(path).expanduser().resolve()
        if not self._is_at(found):
            why = "has changed since the study read it" if found.is_file() else "is not there now"
            raise MissingData(
                f"The study does not hold {self.name}, because it is large, and {found} {why}. "
                "Put the original back, or beside the study's file. The checks, the evidence and "
                "the conclusion are all still here."
            )
        self.loaded = read_table(found, **self.recipe.options)
        self.recipe = replace(self.recipe, file=str(found))


def source_of(side: str, data: Any, name: str = "") -> Source:
    table = as_frame(f"The {side}", data)
    recipe = recipe_of(table) or Recipe()
    attrs = {key: table.attrs[key] for key in _KEPT if key in table.attrs}
    encode([attrs, recipe.options])
    kept, path = savable(table), Path(recipe.file)
    if lost := [str(key) for key in table if key not in kept]:
        said = f"Not kept, because they hold neither numbers, dates nor text: {', '.join(lost)}."
        attrs["report"] = f"{attrs.get('report', '')}\n{said}".strip()
    is_large = path.is_absolute() and path.is_file() and path.stat().st_size > LARGE_BYTES
    return Source(
        name=name or path.name,
        recipe=recipe,
        rows=len(kept),
        fingerprint=fingerprint_of(kept),
        attrs=attrs,
        link=_file_digest(path) if is_large and _gives(recipe, kept) else "",
        loaded=kept,
    )


def savable(table: pd.DataFrame) -> pd.DataFrame:
    def is_plain(column: pd.Series) -> bool:
        try:
            encode(column.iloc[:1] if column.dtype != object else column.drop_duplicates())
        except (InputError, TypeError):
            return False
        return True

    return table.loc[:, [is_plain(column) for _, column in table.items()]].copy()


def fingerprint_of(table: pd.DataFrame) -> str:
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
