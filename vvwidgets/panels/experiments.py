"""Explore a model's behaviour when there are no system data."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, get_args

import pandas as pd

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.calls import Call, seed_note
from vvwidgets.core.errors import InputError
from vvwidgets.core.experiments import designs
from vvwidgets.core.experiments.designs import Design, as_factors
from vvwidgets.core.notes import example
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.cells.typed import parse_number
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Handle, Panel
from vvwidgets.panels.reactive import Pending
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.experiments import ExperimentChart, Explored
from vvwidgets.simulate import experiments
from vvwidgets.simulate.execution import Progress
from vvwidgets.simulate.experiments import Assertions, Experiment

_GUIDES = {
    "Effects": (
        "Does each factor push the right way?",
        "An expert often knows which way an output should move, even with no data. A wrong sign "
        "points at a fault in the model or in its program.",
    ),
    "Sweep": (
        "Follow one factor through its range",
        "This shows the curves and thresholds that two levels miss.",
    ),
    "Extremes": (
        "Try the corners",
        "The model should still run, and keep your assertions, at every combination of extremes.",
    ),
    "Risk": (
        "Carry uncertain inputs through to the output",
        "Each factor is drawn from its distribution, or evenly from its range.",
    ),
}
_SIGNS = {None: "Not sure", "+": "Raise the output", "-": "Lower the output"}
_DESIGNS = {design: design[0].upper() + design[1:] for design in get_args(Design)}
_EXAMPLE = {"arrival_rate": (0.45, 0.6), "service_time": (0.9, 1.1), "variability": (0.5, 1.0)}


def _check_factors(name: str, factors: Any) -> dict[str, Any]:
    as_factors(factors)
    return dict(factors)


class _Recorded:
    """An experiment whose runs come from a study."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs, self.n_runs, self.n_missing = runs, len(runs), 0

    def finish(self, progress: Progress) -> pd.DataFrame:
        return self.runs


class SensitivityPanel(Panel[Explored]):
    """Effects, sweeps, extreme conditions and risk analysis of `run(rng, **factors)`.

    With no model it shows a service desk. Your model runs only on the button or on `run()`, and
    runs that finish before a failure or an interrupt are kept. Each attribute but `result` is a
    trait: set it, and the panel follows.

    Parameters
    ----------
    run : callable, optional
        ``run(rng, **factors)``, which returns a number or a dict.
    factors, expected, output, design, replications, rng, workers, executor
        As in `sensitivity_analysis`.
    assertions : dict, optional
        As in `extreme_conditions`.

    Attributes
    ----------
    step : int
        The analysis: 0 for effects, 1 for a sweep, 2 for extreme conditions and 3 for risk.
    factors, expected, output, design, replications
        As in `sensitivity_analysis`.
    factor : str
        The factor to sweep.
    n : int
        The number of runs in the risk analysis.
    result : Effects, Sweep, Extremes or RiskAnalysis
        That of the current analysis, once its runs are done.

    See Also
    --------
    sensitivity_analysis, sweep, extreme_conditions, risk_analysis

    Examples
    --------
    >>> import vvwidgets as vv
    >>> run = lambda rng, a: rng.normal() - a
    >>> panel = vv.SensitivityPanel(run, {"a": (0, 2)}, expected={"a": "+"}, rng=0)
    >>> panel.run(progress=False)
    >>> panel.result.contradictions
    ['a']
    """

    step = settings.count(0, 0, 3)
    factors = settings.Setting(_EXAMPLE, _check_factors)
    expected, output, factor = settings.key(), settings.key(), settings.key()
    design: settings.Setting[Design] = settings.choice(*get_args(Design))
    replications, n = settings.count(10, 1), settings.count(200, 2)

    def __init__(
        self,
        run: Callable[..., Any] | None = None,
        factors: Mapping[str, Any] | None = None,
        *,
        expected: Mapping[str, str] | None = None,
        assertions: Assertions | None = None,
        output: str | None = None,
        design: Design = "auto",
        replications: int = 10,
        rng: Rng = None,
        workers: int = 1,
        executor: Executor | None = None,
    ) -> None:
        super().__init__()
        self._workers = workers, executor
        self._experiments: dict[str, Experiment | _Recorded] = {}
        self._outputs: list[str] = []
        self._lay_out()
        with self._opening():
            if run is None:
                self._example = example("a service desk.")
                run, factors, rng = examples.service_desk, factors or _EXAMPLE, rng or 0
                expected = expected or dict.fromkeys(factors, "+")
                assertions = assertions or {
                    "nobody waits less than 0": lambda row: row["wait"] >= 0
                }
            self._model, self._assertions, self._seed = run, assertions or {}, as_seed(rng)
            self.factors = _check_factors("factors", factors)
            self.expected, self.output = dict(expected or {}), output
            self._judged_output = output
            self._signs_by_output: dict[Any, Any] = {}
            self.design, self.replications = design, replications
            self.factor = next(iter(self._ranges), None)

    def _sides_to_load(self) -> tuple[()]:
        return ()

    def _lay_out(self) -> None:
        factor = self._menu("Factor", "factor", lambda: controls.named(self._ranges))
        ends = [
            self._connect(
                controls.text_box(label), partial(self._end, end), partial(self._type_end, end)
            )
            for end, label in enumerate(("Low", "High"))
        ]
        signs = controls.dropdown("Raising it should", _SIGNS)
        self._connect(signs, lambda: self.expected.get(self.factor), self._expect)
        self._output = self._menu("Output", "output", {})
        self._run_button = self._button("", lambda: self.run(self._report_progress), primary=True)
        rarely_used = controls.Row(
            self._at_steps((0, 2), self._menu("Design", "design", _DESIGNS)),
            self._at_steps((0, 1), self._number_box("Replications", "replications")),
            self._at_steps((3,), self._number_box("Runs", "n")),
        )
        self._arrange_steps(
            _GUIDES,
            controls.Row(factor, *ends, self._at_steps((0,), signs)),
            controls.Row(self._output, self._run_button),
            controls.more_options(rarely_used),
        )

    @property
    def _ranges(self) -> Mapping[Any, Any]:
        return as_factors(self.factors).ranges

    def _end(self, end: int) -> str:
        if self.factor not in self._ranges:
            return ""
        value = self._ranges[self.factor][end]
        return repr(value if isinstance(value, int) else float(value))

    def _type_end(self, end: int, typed: str) -> None:
        ends = list(self._ranges[self.factor])
        value = parse_number(("Low", "High")[end], typed)
        ends[end] = int(value) if isinstance(ends[end], int) and value.is_integer() else value
        self.factors = self.factors | {self.factor: tuple(ends)}

    def _expect(self, sign: str | None) -> None:
        self.expected = {k: v for k, v in (self.expected | {self.factor: sign}).items() if v}

    def _setting_changed(self, name: str) -> None:
        if name == "output":
            # An expert's signs are for one output, so each output keeps its own.
            first = next(iter(self._outputs), None)
            before, after = (
                first if key is None else key for key in (self._judged_output, self.output)
            )
            self._signs_by_output[before] = self.expected
            self._judged_output, self.expected = self.output, self._signs_by_output.get(after, {})

    def run(self, progress: Progress = True) -> None:
        """Do the runs that the current analysis still lacks.

        Parameters
        ----------
        progress : bool or callable
            Whether to show a progress bar, or a function of the runs done and their total.
        """
        with self._edit():
            self._experiment().finish(progress)

    def _handle(self) -> Handle:
        return replace(
            super()._handle(),
            progress=self._so_far,
            go_on_from=self._go_on_from,
            take_runs=self._take_runs,
        )

    def _so_far(self) -> dict[str, Any]:
        """Runs are not kept, since the model may have been edited. The seed gives them again."""
        return {"seed": self._seed}

    def _go_on_from(self, kept: dict[str, Any]) -> None:
        self._seed, self._experiments = kept["seed"], {}

    def _take_runs(self, runs: pd.DataFrame) -> None:
        """Let recorded runs stand for those that the present settings need."""
        with self._edit():
            waiting = self._experiment()
            key = next(key for key, found in self._experiments.items() if found is waiting)
            self._experiments[key] = _Recorded(runs)

    def _experiment(self) -> Experiment | _Recorded:
        factors = as_factors(self.factors)
        replications = (self.replications, self.replications, 1, None)[self.step]
        corners: Design = (
            "full" if self.design == "auto" and len(factors.ranges) <= 10 else self.design
        )
        points = (
            lambda: designs.corner_points(factors, self.design, centre=True),
            lambda: designs.sweep_points(factors, self.factor, 9),
            lambda: designs.corner_points(factors, corners, centre=False),
            lambda: designs.hypercube_points(factors, self.n, self._seed),
        )[self.step]()
        key = repr((self.step, replications, points))
        if key not in self._experiments:
            # Runs are dear, so a return to earlier settings finds them again.
            self._experiments = {
                k: e for k, e in self._experiments.items() if e.n_missing < e.n_runs
            }
            assertions = self._assertions if self.step == 2 else None
            self._experiments[key] = Experiment(
                self._model, points, replications, self._seed, *self._workers, assertions
            )
        return self._experiments[key]

    def _call(self) -> Call[Explored]:
        experiment = self._experiment()
        if self._example:
            experiment.finish(False)
        if experiment.n_missing:
            done = experiment.n_runs - experiment.n_missing
            raise Pending(
                f"This needs {text.count(experiment.n_runs, 'run')}, and {done:,} are done. "
                "Press Run."
            )
        analyses: list[tuple[Callable[..., Explored], dict[str, Any]]] = [
            (experiments.sensitivity_analysis, {"expected": self.expected, "output": self.output}),
            (experiments.sweep, {"factor": self.factor, "output": self.output}),
            (experiments.extreme_conditions, {}),
            (experiments.risk_analysis, {"output": self.output}),
        ]
        function, options = analyses[self.step]
        note = seed_note("run", self._seed)
        return Call(function, {"run": experiment.runs, "factors": self.factors}, options, (note,))

    def _chart(self) -> tuple[Chart[None], None]:
        return ExperimentChart(self.result), None

    def _show_controls(self) -> None:
        try:
            experiment = self._experiment()
        except InputError:
            controls.set_visible(self._run_button, False)
            return
        others = *self.factors, "replication", "finding"
        outputs = [key for key in experiment.runs if key not in others]
        self._outputs = outputs or self._outputs
        keys = [None, *outputs[1:]] if self.output is None else outputs
        controls.set_options(self._output, dict(zip(keys, map(str, outputs), strict=False)))
        controls.set_visible(self._output, len(outputs) > 1 and self.step != 2)
        self._run_button.description = f"Run {text.count(experiment.n_missing, 'time')}"
        controls.set_visible(self._run_button, experiment.n_missing)
