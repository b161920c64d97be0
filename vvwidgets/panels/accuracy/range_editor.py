"""The base of the panels that judge several outputs, each against its own acceptable range."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from types import MappingProxyType
from typing import Any, TypeVar

import ipywidgets as widgets
import numpy as np
import pandas as pd
import traitlets

from vvwidgets.core.errors import InputError, require_probability
from vvwidgets.core.guard import words
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import for_each_output
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import Result
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.ranges import parse_range

_Result = TypeVar("_Result", bound=Result)


@dataclass(frozen=True)
class Question:
    """What the user asked of some data, to be asked again of the next."""

    lower: dict[Any, float]
    upper: dict[Any, float]
    outputs: list[Any]
    offered: list[Any]
    choices: dict[str, Any]

    @property
    def has_ranges(self) -> bool:
        return bool(self.lower or self.upper)


class RangesPanel(Panel[_Result]):
    _takes_tables = True
    _kept_on_loading: tuple[str, ...]
    _unasked: Question | None = None
    """A question that the data in hand do not fit."""

    lower, upper = settings.key(), settings.key()
    outputs = settings.key()
    confidence = settings.Setting(0.9, require_probability)

    def __init__(self, nan_policy: NanPolicy) -> None:
        super().__init__(nan_policy)
        self._offered: list[Any] = []
        self._edited: Any = None
        self._ticks = self._connect(
            controls.Ticks("Outputs"), lambda: self.outputs, self._choose_outputs
        )
        self._not_offered = widgets.HTML()
        edited = self._output_menu("Acceptable range of")
        box = controls.text_box("Range", "such as 5, -2 to 5, or at most 3")
        self._connect(box, self._typed_range, self._type_range)
        self._range_row = controls.Column(controls.form(edited, box), self._not_offered)
        self._confidence = self._bind(controls.Slider("Confidence", 0.5, 0.99, 0.01), "confidence")

    def _output_menu(self, label: str) -> widgets.Dropdown:
        return self._menu(label, "_edited", lambda: controls.named(self.outputs))

    @traitlets.validate("lower", "upper")
    def _name_limits(self, proposal: Any) -> Any:
        """Tie a sequence of limits to the outputs' names, since their order can change."""
        given = proposal["value"]
        if isinstance(given, Mapping) or np.ndim(given) == 0:
            return given
        if not isinstance(given, pd.Series):
            limits = for_each_output(proposal["trait"].name, given, self.outputs)
            given = dict(zip(self.outputs, limits.tolist(), strict=True))
        return MappingProxyType(dict(given.items()))

    def _limits_by_name(self, end: str) -> dict[Any, float]:
        given = getattr(self, end)
        if isinstance(given, Mapping):
            return dict(given)
        limits = for_each_output(end, given, self.outputs, math.inf)
        pairs = zip(self.outputs, limits.tolist(), strict=True)
        return {name: limit for name, limit in pairs if math.isfinite(limit)}

    def _typed_range(self) -> str:
        try:
            ends = {end: self._limits_by_name(end).get(self._edited) for end in ("lower", "upper")}
        except InputError:  # The panel is showing this error.
            return ""
        given: dict[str, Any] = {end: at for end, at in ends.items() if isinstance(at, Real)}
        return Range(**given).typed()

    def _type_range(self, typed: str) -> None:
        if (allowed := parse_range(typed)).percent:
            raise InputError("This panel takes no percentages. Type the range without the % sign.")
        for end, limit in (("lower", allowed.lower), ("upper", allowed.upper)):
            limits = self._limits_by_name(end) | {self._edited: limit}
            setattr(self, end, {k: v for k, v in limits.items() if v not in (-math.inf, math.inf)})

    def _choose_outputs(self, names: list[Any]) -> None:
        self.lower, self.upper = self._limits_by_name("lower"), self._limits_by_name("upper")
        self.outputs = names

    def _ranges(self) -> dict[str, Any]:
        """Return the limits of the chosen outputs. Those of the others wait to be chosen again."""
        return {
            end: {k: v for k, v in given.items() if k in self.outputs or k not in self._offered}
            if isinstance(given := getattr(self, end), Mapping)
            else given
            for end in ("lower", "upper")
        }

    def _offer(self, names: list[Any], frames: Iterable[pd.DataFrame] = ()) -> None:
        """Offer these outputs, and name the other numeric columns that only one side has."""
        numeric = [[key for key in frame if tables.is_numeric(frame[key])] for frame in frames]
        unoffered = [key for own in numeric for key in own if key not in names]
        lone = [str(key) for key in unoffered if not all(key in own for own in numeric)]
        said = f"Not offered: only one side has numbers for {', '.join(lone)}."
        self._not_offered.value = markup.note(said * (bool(lone) and max(map(len, numeric)) > 1))
        self._offered, self.outputs, self.lower, self.upper = names, list(names), None, None

    def _accept(self, loaded: Loaded) -> None:
        """The next version of a model is judged as the last was. An example hands on nothing."""
        with self._edit():
            asked = None if self._is_example else self._question()
            asked = asked if asked and asked.has_ranges else self._unasked or asked
            super()._accept(loaded)
            if asked is None:
                return
            # To ask only a part of the question could turn a failure into a pass.
            if lacking := self._lacking(asked):
                self._unasked = asked if asked.has_ranges else None
                said = (
                    f"These data lack {words.listed(lacking)}, so your earlier ranges are not "
                    "used. They come back if you load data that fit them."
                )
            else:
                self._unasked, said = None, "Your ranges and choices are kept."
                self._ask_again(asked)
            self._example = f"{self._example} {said * asked.has_ranges}".strip()

    def _question(self) -> Question:
        try:
            lower, upper = map(self._limits_by_name, ("lower", "upper"))
        except InputError:  # The panel has been showing this error, and has no range to keep.
            lower, upper = {}, {}
        choices = {name: getattr(self, name) for name in self._kept_on_loading}
        return Question(lower, upper, list(self.outputs), self._offered, choices)

    def _lacking(self, asked: Question) -> list[Any]:
        judged = [name for name in asked.outputs if name in asked.lower | asked.upper]
        return [name for name in judged if name not in self._offered]

    def _ask_again(self, asked: Question) -> None:
        for name, value in asked.choices.items():
            setattr(self, name, value)
        new = [name for name in self.outputs if name not in asked.offered]
        wanted = [name for name in self._offered if name in (*asked.outputs, *new)]
        self.outputs = wanted or self.outputs
        self.lower, self.upper = map(self._on_offer, (asked.lower, asked.upper))

    def _on_offer(self, limits: Any) -> Any:
        if not isinstance(limits, Mapping):
            return limits
        return {name: limit for name, limit in limits.items() if name in self._offered} or None

    def _show_controls(self) -> None:
        self._ticks.offer(self._offered)
        if self._edited not in self.outputs:
            self._edited = next(iter(self.outputs), None)
