"""How much of the validation is done, and what to do next."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakMethod

import ipywidgets as widgets

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.coverage import (
    ASPECTS,
    STATUSES,
    TECHNIQUES_FOR,
    WEIGHTS,
    Coverage,
    Element,
    as_if_passed,
    checked_threshold,
    checked_weights,
    validation_coverage,
)
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import example, sentences
from vvwidgets.core.results import sentence_of, workings
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Panel
from vvwidgets.panels.reactive import Pending
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.coverage import coverage_chart
from vvwidgets.study.study import Study

# Derived from section 2.1 of Raunak and Olsen, whose own list is in a figure.
_TYPES = {
    "resources": "the mix of resources, their availability, their utilization",
    "requests": "arrival rates, the mix of entities, the services that they ask for",
    "workflow": "service times, waiting times, queue lengths, total time",
}
_USUAL = 0.8
_UNUSED, _OPEN = "not applicable", "not tried"


class CoveragePanel(Panel[Coverage]):
    """Score how much of a model has been validated, and edit the weights and checks.

    Parameters
    ----------
    elements : list of Element, or Study, optional
        The parts of the model. With a study, the edits go into it, and only its evidence can pass a
        check. By default, the paper's hospital case.
    weights : dict, optional
        Replaces some of the techniques' weights, as in `validation_coverage`.
    threshold : float, optional
        The score that counts as enough, from 0 to 1. By default the study's, or else 0.8.
        At 0, a study asks for no coverage.

    Attributes
    ----------
    threshold : float
        As above. Setting it redraws the panel.
    result : Coverage
        The score, and the checks that would add most to it.

    See Also
    --------
    validation_coverage, Workbench

    References
    ----------
    Raunak and Olsen (2014). Quantifying validation of discrete event simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.CoveragePanel(vv.examples.hospital())
    >>> panel.threshold = 0.75
    >>> panel.result.meets_threshold
    True
    """

    _gives_evidence = False

    threshold = settings.Setting(_USUAL, checked_threshold)

    def __init__(
        self,
        elements: Iterable[Element] | Study | None = None,
        *,
        weights: Mapping[str, float] | None = None,
        threshold: float | None = None,
    ) -> None:
        super().__init__()
        self._scored = elements if isinstance(elements, Study) else None
        self._chosen: str | None = None
        self._lay_out()
        with self._opening():
            if isinstance(elements, Study):
                elements.weights = elements.weights | dict(weights or {})
                self.threshold = elements.threshold = (
                    elements.threshold if threshold is None else threshold
                )
                workings(elements).listeners.append(WeakMethod(self._follow_study))
            else:
                if elements is None:
                    self._example = example("Raunak and Olsen’s emergency department.")
                self._own = list(examples.hospital() if elements is None else elements)
                self._own_weights = checked_weights(weights)
                self.threshold = _USUAL if threshold is None else threshold

    def close(self) -> None:
        scored = getattr(self, "_scored", None)
        if scored is not None and WeakMethod(self._follow_study) in workings(scored).listeners:
            workings(scored).listeners.remove(WeakMethod(self._follow_study))
        super().close()

    def _follow_study(self) -> None:
        assert self._scored is not None
        threshold = self._scored.threshold
        self._act(lambda: setattr(self, "threshold", threshold))

    def _sides_to_load(self) -> tuple[()]:
        return ()

    def _lay_out(self) -> None:
        def field(control: Any, name: str) -> Any:
            return self._connect(
                control, lambda: getattr(self._element, name, None), partial(self._change, name)
            )

        self._picker_box = self._connect(
            controls.dropdown("Element"), lambda: self._chosen, partial(setattr, self, "_chosen")
        )
        self._new = widgets.Text(description="New", placeholder="name")
        self._statuses = {
            name: self._connect(
                controls.dropdown(name.capitalize()),
                partial(self._status, name),
                partial(self._set_status, name),
            )
            for name in WEIGHTS
        }
        self._technique_rows = {
            name: controls.Row(
                box,
                self._typed(
                    "weight",
                    partial(lambda n: self._weights[n], name),
                    partial(self._set_weight, name),
                ),
                css="vv-check",
            )
            for name, box in self._statuses.items()
        }
        self._types = widgets.HTML()
        kinds = {"output": "Emergent output", "input": "Input data"}
        weight = partial(self._change, "weight")
        described = controls.Row(
            field(controls.dropdown("Aspect", controls.named(ASPECTS)), "aspect"),
            field(controls.dropdown("Kind", kinds), "kind"),
            self._typed("Weight", lambda: getattr(self._element, "weight", None), weight),
            self._button("Remove", self._remove),
        )
        self._editor = controls.Column(
            controls.Row(self._picker_box),
            widgets.HTML(markup.paragraph("Each check’s status and weight", "small")),
            controls.Row(*self._technique_rows.values()),
            controls.more_options(described, self._types, label="Change this element"),
        )
        self._asks = self._connect(
            controls.checkbox("Ask for coverage before the study can pass"),
            lambda: self.threshold > 0,
            lambda asks: setattr(self, "threshold", _USUAL if asks else 0.0),
        )
        self._slider = self._bind(controls.Slider("Threshold", 0, 1, 0.01), "threshold")
        self._arrange(
            "Score how much has been validated",
            "List the parts of the model that need validating, weigh them, and say which "
            "techniques apply to each. Only a technique that passed earns its weight.",
            self._asks,
            self._slider,
            self._editor,
            controls.Row(self._new, self._button("Add element", self._add)),
        )

    def _typed(self, label: str, read: Any, write: Any) -> Any:
        return self._connect(
            controls.text_box(label),
            lambda: controls.write_number(read()),
            lambda typed: write(parse_number(label, typed)),
        )

    @property
    def _elements(self) -> list[Element]:
        return self._own if self._scored is None else list(self._scored.elements)

    @property
    def _weights(self) -> dict[str, float]:
        return self._own_weights if self._scored is None else self._scored.weights

    @property
    def _element(self) -> Element | None:
        return next((element for element in self._elements if element.name == self._chosen), None)

    def _put(self, element: Element) -> None:
        if self._scored is not None:
            self._scored.set_element(replace(element, status={}))
        else:
            self._own = list(({e.name: e for e in self._own} | {element.name: element}).values())

    def _change(self, name: str, value: Any) -> None:
        assert self._element is not None
        changes = {name: value}
        if name == "kind":
            kept = {k: v for k, v in self._element.status.items() if k in TECHNIQUES_FOR[value]}
            changes |= {"applicable": None, "status": kept}
        self._put(replace(self._element, **changes))

    def _status(self, technique: str) -> str:
        element = self._element
        if element is None or technique not in element.applicable:
            return _UNUSED
        return element.status.get(technique, _OPEN)

    def _set_status(self, technique: str, status: str) -> None:
        assert self._element is not None
        applicable = {*self._element.applicable} - {technique}
        applicable |= set() if status == _UNUSED else {technique}
        statuses = {
            k: v for k, v in {**self._element.status, technique: status}.items() if v in STATUSES
        }
        self._put(replace(self._element, applicable=list(applicable), status=statuses))

    def _set_weight(self, technique: str, weight: float) -> None:
        weights = self._weights | {technique: weight}
        if self._scored is not None:
            self._scored.weights = weights
        else:
            self._own_weights = checked_weights(weights)

    def _add(self) -> None:
        element = Element(self._new.value.strip())
        if element.name in (other.name for other in self._elements):
            raise InputError(f"There is an element named {element.name} already.")
        self._put(element)
        self._chosen, self._new.value = element.name, ""

    def _remove(self) -> None:
        if self._scored is not None:
            self._scored.remove_element(str(self._chosen))
        else:
            self._own = [element for element in self._own if element.name != self._chosen]

    def _setting_changed(self, name: str) -> None:
        if self._scored is not None and self._scored.threshold != self.threshold:
            self._scored.threshold = self.threshold

    def _call(self) -> Call[Coverage]:
        weights = {
            name: weight for name, weight in self._weights.items() if weight != WEIGHTS[name]
        }
        return Call(
            validation_coverage,
            {"elements": self._elements},
            {"weights": weights or None, "threshold": self.threshold},
        )

    def _compute(self) -> Coverage:
        return super()._compute() if self._scored is None else self._scored.coverage

    def _chart(self) -> tuple[Chart[float], float]:
        if not self._elements:
            raise Pending("Add an element, such as “Mean wait” or “Arrival rate”.")
        scored = repr((self._elements, self._weights))
        of_study = self._scored is not None
        chart = self._memo(lambda _: coverage_chart(self.result, with_checked=of_study), scored)
        return chart, self.threshold

    def _explain(self) -> None:
        result = self.result
        checks = [
            [check.technique, check.Index, check.status, f"{100 * check.gain:.1f} points"]
            for check in result.next_checks.iloc[:6].itertuples()
        ]
        table = markup.table(
            ["Best next check", "On", "So far", "Would add"], checks, numeric=False
        )
        tried = as_if_passed(result).score if self._scored is not None else 0
        done = f"Of all the checking that suits this model, {tried:.1%} has been done."
        said = sentences(sentence_of(result), done if tried > result.score else "")
        self._readout.say(said, result.warnings, table if checks else "")

    def _show_controls(self) -> None:
        controls.set_visible(self._asks, self._scored is not None)
        names = [element.name for element in self._elements]
        controls.set_options(self._picker_box, controls.named(names))
        self._chosen = self._chosen if self._chosen in names else next(iter(names), None)
        element = self._element
        controls.set_visible(self._editor, element)
        if element is None:
            return
        self._types.value = markup.paragraph(
            f"Elements under “{element.aspect}” are typically these: {_TYPES[element.aspect]}.",
            "small",
        )
        for name, box in self._statuses.items():
            evidenced = [element.status.get(name, _OPEN)]
            controls.set_options(
                box, controls.named([_UNUSED, *(evidenced if self._scored else (_OPEN, *STATUSES))])
            )
            controls.set_visible(self._technique_rows[name], name in TECHNIQUES_FOR[element.kind])
