"""The base of the panels that judge several outputs, each against its own acceptable range."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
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
from vvwidgets.core.results import Result
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel

_Result = TypeVar("_Result", bound=Result)


class RangesPanel(Panel[_Result]):
    _takes_tables = True

    lower, upper = settings.key(), settings.key()
    outputs = settings.key()
    confidence = settings.Setting(0.9, require_probability)

    def __init__(self) -> None:
        super().__init__()
        self._offered: list[Any] = []
        self._edited: Any = None
        self._ticks = self._connect(
            controls.Ticks("Outputs"), lambda: self.outputs, self._choose_outputs
        )
        self._not_offered = widgets.HTML()
        self._output_boxes = controls.Column(self._ticks, self._not_offered)
        self._edited_box = self._connect(
            controls.dropdown("Acceptable range of"),
            lambda: self._edited,
            lambda name: setattr(self, "_edited", name),
        )
        limits = [
            self._connect(
                controls.text_box(label, "none"),
                partial(self._limit, end),
                partial(self._type_limit, end),
            )
            for end, label in (("lower", "L"), ("upper", "U"))
        ]
        ends = controls.Row(*limits)
        controls.set_class(ends, "vv-pair", True)
        self._range_row = controls.Column(controls.Row(self._edited_box), ends)
        self._confidence = self._bind(controls.Slider("Confidence", 0.5, 0.99, 0.01), "confidence")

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

    def _limit(self, end: str) -> str:
        return (
            controls.write_number(self._limits_by_name(end).get(self._edited))
            if self._is_drawn or isinstance(getattr(self, end), Mapping)
            else ""
        )

    def _type_limit(self, end: str, typed: str) -> None:
        limits = {
            name: limit for name, limit in self._limits_by_name(end).items() if name != self._edited
        }
        if typed.strip():
            limits[self._edited] = parse_number(end[0].upper(), typed)
        setattr(self, end, limits)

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
        lone = [
            str(key)
            for own in numeric
            for key in own
            if not all(key in other for other in numeric) and key not in names
        ]
        said = f"Not offered: only one side has numbers for {', '.join(lone)}."
        self._not_offered.value = markup.note(said * (bool(lone) and max(map(len, numeric)) > 1))
        self._offered, self.outputs, self.lower, self.upper = names, list(names), None, None

    def _accept(self, loaded: Loaded) -> None:
        """The next version of a model is judged as the last was. An example hands on nothing."""
        if self._is_example:
            super()._accept(loaded)
            return
        with self._edit():
            try:
                earlier = {end: self._limits_by_name(end) for end in ("lower", "upper")}
            except InputError:  # The panel has been showing this error, and has no range to keep.
                earlier = {}
            chosen, offered = list(self.outputs), self._offered
            super()._accept(loaded)
            if set(offered) == set(self._offered):
                self.outputs = chosen
            for end, limits in earlier.items():
                kept = {name: limit for name, limit in limits.items() if name in self._offered}
                setattr(self, end, kept or None)
            names = dict.fromkeys(name for limits in earlier.values() for name in limits)
            said = words.by_finding(
                {
                    "Your range is kept for {}.": [n for n in names if n in self._offered],
                    "These data lack {}, for which you had a range.": [
                        name for name in names if name not in self._offered
                    ],
                }
            )
            self._example = " ".join(filter(None, (self._example, *said)))

    def _show_controls(self) -> None:
        self._ticks.offer(self._offered)
        controls.set_options(self._edited_box, controls.named(self.outputs))
        if self._edited not in self.outputs:
            self._edited = next(iter(self.outputs), None)
