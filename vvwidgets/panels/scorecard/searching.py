"""One search through a board's data, kept for as long as it is about them. It has no widgets."""

from dataclasses import dataclass, field
from typing import Any

from vvwidgets.core.diagnosis.diagnosis import Diagnosis, Search
from vvwidgets.core.scorecard.check import measures_of
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.panels.scorecard.board import Board
from vvwidgets.panels.wordings import error_for_panel
from vvwidgets.validation.diagnosis import search_in

_MOST_ROWS_UNASKED = 200_000


def measures_asked(board: Board) -> list[Any]:
    """Return the checks' measures that are numbers on both sides."""
    return list(
        dict.fromkeys(
            check.measure
            for check in board.checks
            if all(
                key in table and table.dtypes[key].kind in "fiu"
                for key, table in zip(measures_of(check), board.tables, strict=True)
            )
        )
    )


def _unlike_names(measures: list[Any]) -> set[Any]:
    return {key for key in measures if isinstance(key, tuple)}


@dataclass(eq=False)
class Searching:
    logs: Logs
    measures: list[Any]
    overall: Diagnosis | None = None
    failure: str = ""
    _search: Search | None = None
    _about: dict[Any, Diagnosis | None] = field(default_factory=dict)

    @property
    def is_done(self) -> bool:
        return self.overall is not None or bool(self.failure)

    @property
    def is_large(self) -> bool:
        return sum(map(len, self.logs.tables)) > _MOST_ROWS_UNASKED

    def covers(self, logs: Logs, measures: list[Any]) -> bool:
        """The search finds shared columns itself, so most new checks need no new one."""
        seen = [*self.measures, *(m.key for m in (self._search.measures if self._search else ()))]
        is_same = logs is self.logs and _unlike_names(measures) == _unlike_names(self.measures)
        return is_same and all(key in seen for key in measures)

    def run(self) -> None:
        try:
            self._search = search_in(self.logs, self.measures)
            self.overall = self._search.overall()
        except Exception as error:  # The card stands without its findings.
            self.failure = "The logs could not be searched. " + error_for_panel(error)

    def about(self, measure: Any) -> Diagnosis | None:
        if self._search is not None and measure not in self._about:
            try:
                self._about[measure] = self._search.about(measure)
            except Exception:  # The findings stand without an explanation.
                self._about[measure] = None
        return self._about.get(measure)
