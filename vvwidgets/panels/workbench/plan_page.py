"""The plan, which recommends the questions of the workbench's own menu."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from vvwidgets.core.errors import InputError
from vvwidgets.panels import controls
from vvwidgets.panels.workbench.page import replace_children
from vvwidgets.panels.workbench.planning import MethodPanel
from vvwidgets.panels.workbench.questions import QUESTIONS
from vvwidgets.panels.workbench.state import Bench


class PlanPage(MethodPanel):
    _panel_heading = "Question"

    def __init__(self, bench: Bench, ask: Callable[..., None]) -> None:
        self._bench, self._ask, self._recommended = bench, ask, controls.Row()
        super().__init__(study=bench.study)
        self._opener = ask
        at = self.children.index(self._footer)
        self.children = (*self.children[:at], self._recommended, *self.children[at:])
        kept = bench.kept("plan")
        with self._edit():
            if bench.has_data:
                with suppress(InputError):  # The questions can still be answered by hand.
                    self._take(*[*bench.tables, None][:2])
            self._usual = [dict(answers) for answers in self._answers]
            for answers, own in zip(self._answers, kept.get("answers", ()), strict=False):
                answers.update(own)

    def _called(self, panel: str) -> str:
        return f"“{QUESTIONS[panel]}”"

    def _explain(self) -> None:
        super()._explain()
        names = self._signpost[1] if self.step == 0 else ()
        buttons = (
            self._button(QUESTIONS[name], partial(self._ask, name), redraw=False) for name in names
        )
        replace_children(self._recommended, *buttons)

    def _sync_views(self) -> None:
        super()._sync_views()
        if self._is_open:
            own = [
                {key: value for key, value in answers.items() if value != usual.get(key)}
                for answers, usual in zip(self._answers, self._usual, strict=True)
            ]
            self._bench.kept("plan").clear()
            self._bench.note("plan", **({"answers": own} if any(own) else {}))
