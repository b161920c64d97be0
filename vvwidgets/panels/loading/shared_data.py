"""Data that were loaded once, and are handed to each panel in the shape that it takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations import tables
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Loaded


@dataclass(frozen=True)
class SharedData:
    loaded: Loaded

    @classmethod
    def of(cls, model: Any, reference: Any) -> "SharedData":
        given = {"model": model, "reference": reference}
        return cls(Loaded({k: v for k, v in given.items() if v is not None}, (), (), "raise"))

    @property
    def _tables(self) -> dict[str, Any]:
        return {side: tables.as_table(side, data) for side, data in self.loaded.data.items()}

    @property
    def outputs(self) -> list[Any]:
        return tables.outputs(self._tables)

    @cached_property
    def main_output(self) -> Any:
        """The first that does not just number the rows."""
        name, table = next(iter(self._tables.items()))
        return min(
            self.outputs, key=lambda key: tables.is_counter(tables.output_column(name, table, key))
        )

    def for_panel(self, sides: Sequence[str], *, takes_tables: bool) -> Loaded:
        if takes_tables:
            return self.loaded
        output = self.main_output
        columns = {
            side: tables.output_column(side, table, output) for side, table in self._tables.items()
        }
        if len(sides) > len(columns):
            raise InputError("This panel needs the reference's data too.")
        # A panel with one side gets the model's output. Inputs are fitted to the observed data.
        sources = dict(
            zip(sides, reversed(columns) if sides == ("data",) else columns, strict=False)
        )
        picks = [
            f"{side} = {source}[{literal(columns[source].name)}]"
            for side, source in sources.items()
        ]
        code = (*self.loaded.code, *picks) if self.loaded.code else ()
        data = {side: columns[source] for side, source in sources.items()}
        data |= {"model": columns["model"]} if sides == ("data",) else {}
        return replace(self.loaded, data=data, code=code)
