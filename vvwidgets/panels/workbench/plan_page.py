"""The plan, which recommends the questions of the workbench's own menu."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from vvwidgets.core.errors import InputError
from vvwidgets.panels.workbench.planning import SCORECARD, MethodPanel
from vvwidgets.panels.workbench.questions import QUESTIONS, embed
from vvwidgets.panels.workbench.state import Bench


class PlanPage(MethodPanel):
    _panel_heading = "Question"

    def __init__(self, bench: Bench, ask: Callable[..., None]) -> None:
        self._bench, self._ask = bench, ask
        super().__init__(study=bench.study)
        embed(self, is_example=False)
        kept = bench.kept("plan")
        with self._edit():
            if bench.has_data:
                with suppress(InputError):  # The questions can still be answered by hand.
                    self._take(*[*bench.tables, None][:2])
            self._usual = [dict(answers) for answers in self._answers]
            for answers, own in zip(self._answers, kept.get("answers", ()), strict=False):
                answers.update(own)

    def _open(self, name: str, **traits: Any) -> None:
        self._ask(name, **traits)

    def _called(self, panel: str) -> str:
        return "the scorecard" if panel == SCORECARD else f"“{QUESTIONS[panel]}”"

    def _sync_views(self) -> None:
        super()._sync_views()
        if self._is_open:
            own = [
                {key: value for key, value in answers.items() if value != usual.get(key)}
                for answers, usual in zip(self._answers, self._usual, strict=True)
            ]
            self._bench.kept("plan").clear()
            self._bench.note("plan", **({"answers": own} if any(own) else {}))
