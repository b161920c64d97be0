"""Builds the panel behind a piece of evidence, on that evidence's own data."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.errors import InputError
from vvwidgets.panels import controls, markup
from vvwidgets.panels.base import handle_of
from vvwidgets.panels.turing import TuringPanel
from vvwidgets.panels.workbench.questions import on_model, panel_class, restore
from vvwidgets.study.entries.evidence import Evidence

_PANEL_OF = {
    "validate": "ScorecardPanel",
    "interval_test": "IntervalPanel",
    "range_of_accuracy": "AccuracyPanel",
    "validity_domain": "DomainPanel",
    "compare": "ComparisonPanel",
    "reference_distribution": "ReferencePanel",
    "behavior": "BehaviorPanel",
    "trace_test": "TracePanel",
    "apply_technique": "TechniquePanel",
    "fit_inputs": "InputPanel",
    "check_stream": "InputPanel",
    "check_input": "InputPanel",
    "batch_means": "OutputPanel",
}
_EXPERIMENTS = ("sensitivity_analysis", "sweep", "extreme_conditions", "risk_analysis")


def on_entry(entry: Evidence, kept: Mapping[str, Any], model: Any) -> Any:
    """`kept` is what the workbench noted of its panel. A review has no panel."""
    if (call := call_of(entry)) is None:
        return None
    function = call.function.__name__
    if function == "turing_test":
        return _Scored(call)
    if function in _EXPERIMENTS:
        return _on_runs(call, kept, model)
    name = kept.get("panel") or _PANEL_OF.get(function)
    if name not in (*_PANEL_OF.values(), "PlaybackPanel"):
        return None
    kind = panel_class(str(name))
    taken = inspect.signature(kind).parameters
    options = {key: value for key, value in call.options.items() if key in taken}
    options |= {key: value for key, value in call.data.items() if key in taken}
    if (first := next(iter(taken))) not in options:
        options[first] = next(iter(call.data.values()))
    panel = kind(**options)
    restore(panel, kept.get("traits", {}))
    return panel


def _on_runs(call: Call[Any], kept: Mapping[str, Any], model: Any) -> Any:
    def absent(*_: Any, **__: Any) -> None:
        raise InputError(
            "The study holds the recorded runs, but not the function of this version of the model."
        )

    seed = kept.get("progress", {}).get("seed", call.options.get("rng"))
    panel = on_model(model or absent, call.data["factors"], rng=seed)
    asked = {key: value for key, value in call.options.items() if value is not None}
    asked["step"] = _EXPERIMENTS.index(call.function.__name__)
    restore(panel, kept.get("traits", asked))
    take_runs = handle_of(panel).take_runs
    assert take_runs
    take_runs(call.data["run"])
    return panel


class _Scored(TuringPanel):
    """A test after its reveal. A study keeps the answers and the key, but not the cards."""

    def __init__(self, call: Call[Any]) -> None:
        self._recorded = call
        super().__init__(np.eye(2), np.eye(2), n_cards=2)

    def _deal(self) -> None:
        super()._deal()
        self._is_revealed = True

    def _call(self) -> Call[Any]:
        return self._recorded

    def _show_controls(self) -> None:
        super()._show_controls()
        self._numbers.value = markup.paragraph("The study keeps the answers, but not the cards.")
        controls.set_visible(self._numbers, True)
        controls.set_visible(self._judging, False)
