"""The functions whose results can be evidence. A study file can name no others."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from vvwidgets.core import queues, techniques, turing
from vvwidgets.core.accuracy import domain, joint, range_of_accuracy
from vvwidgets.core.graphs import behavior, comparison
from vvwidgets.core.inputs import checks, fitting
from vvwidgets.core.interval import decision
from vvwidgets.core.results import Result, workings
from vvwidgets.core.series import batches, precision, spectra, trace, transient
from vvwidgets.core.skill.table import skill_scores
from vvwidgets.examples import exercise
from vvwidgets.plots.accuracy.domain import DomainChart
from vvwidgets.plots.accuracy.joint import joint_chart
from vvwidgets.plots.accuracy.range_of_accuracy import accuracy_chart
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.experiments import ExperimentChart
from vvwidgets.plots.graphs.behavior import BehaviorChart
from vvwidgets.plots.graphs.comparison import comparison_chart
from vvwidgets.plots.graphs.reference import ReferenceChart, reference_limits
from vvwidgets.plots.inputs import InputChart
from vvwidgets.plots.interval.risks import verdict_chart
from vvwidgets.plots.series.output import (
    CorrelogramChart,
    PrecisionChart,
    WelchChart,
    default_window,
)
from vvwidgets.plots.series.spectra import SpectraChart, spectra_limits
from vvwidgets.plots.series.trace import TraceChart
from vvwidgets.plots.teaching.exercise import ExerciseChart
from vvwidgets.plots.techniques import technique_chart
from vvwidgets.plots.turing import ScoreChart
from vvwidgets.simulate import experiments, reference
from vvwidgets.validation.scorecard import validate


@dataclass(frozen=True)
class Method:
    """`technique` is the coverage technique that it counts as, or "" for supporting work."""

    function: Callable[..., Result]
    title: str
    technique: str
    assumptions: str
    chart: Callable[[Any], tuple[Chart[Any], Any] | None] = lambda result: None

    def figure(self, result: Result) -> Figure | None:
        found = self.chart(result)
        return None if found is None else found[0].figure(found[1])


_RESULTS, _FIT, _FACE = "result validation", "goodness of fit", "face validation"
_SENSITIVITY = "sensitivity analysis"
_NORMAL = "The observations are independent and roughly bell-shaped."
_JUDGED = "A person judges the picture; nothing is tested."
_INDEPENDENT = "The observations are independent."
_RANGES = "The factors' ranges cover the intended use."


def _explored(result: Any) -> tuple[Chart[None], None]:
    return ExperimentChart(result), None


METHODS = {
    method.function.__name__: method
    for method in (
        Method(
            validate,
            "The scorecard",
            _RESULTS,
            "The runs are independent of each other, and typical of the intended use.",
        ),
        Method(
            decision.interval_test,
            "Is the mean close enough?",
            _RESULTS,
            _NORMAL,
            lambda r: (verdict_chart(r), r),
        ),
        Method(
            range_of_accuracy.range_of_accuracy,
            "Are several outputs close enough?",
            _RESULTS,
            _NORMAL,
            lambda r: (accuracy_chart(r), (r, None)),
        ),
        Method(
            domain.validity_domain,
            "Under which conditions is it close enough?",
            _RESULTS,
            _NORMAL,
            lambda r: (DomainChart(workings(r).cells), r),
        ),
        Method(
            joint.joint_region,
            "Do the outputs differ, taken together?",
            _RESULTS,
            _NORMAL,
            lambda r: (joint_chart(r), r) if len(r.outputs) > 1 else None,
        ),
        Method(
            trace.trace_test,
            "Does it follow the real outputs?",
            _RESULTS,
            _NORMAL,
            lambda r: (TraceChart(r, "sums"), None),
        ),
        Method(
            skill_scores,
            "How closely does it follow, pair by pair?",
            _RESULTS,
            "The pairs are in time order, and cover a typical stretch of time.",
        ),
        Method(
            spectra.compare_spectra,
            "Does it vary at the same pace?",
            _RESULTS,
            "Both series are steady over time, and independent of each other.",
            lambda r: (SpectraChart("ratio", spectra_limits(r, "ratio"), r.lags), r),
        ),
        Method(
            techniques.apply_technique, "A statistical technique", _RESULTS, "", technique_chart
        ),
        Method(
            reference.reference_distribution,
            "Could the model give the real value?",
            _RESULTS,
            "The model's samples are drawn as the system's was.",
            lambda r: (ReferenceChart(*reference_limits(r), workings(r).name), r),
        ),
        Method(
            comparison.compare,
            "Model and reference in a graph",
            _FACE,
            _JUDGED,
            lambda r: comparison_chart(r, "histogram", None, stacked=False, log=False),
        ),
        Method(
            behavior.behavior,
            "One measure against another",
            _FACE,
            _JUDGED,
            lambda r: (BehaviorChart(r), None),
        ),
        Method(
            turing.turing_test,
            "Can experts tell it from the real thing?",
            _FACE,
            "The judges did not know the answers.",
            lambda r: (ScoreChart(r), None),
        ),
        Method(
            experiments.sensitivity_analysis,
            "Does it respond in the right direction?",
            _SENSITIVITY,
            _RANGES,
            _explored,
        ),
        Method(experiments.sweep, "The response to one factor", _SENSITIVITY, _JUDGED, _explored),
        Method(
            experiments.risk_analysis,
            "The spread under uncertain inputs",
            _SENSITIVITY,
            "The inputs vary independently, as stated.",
            _explored,
        ),
        Method(
            experiments.extreme_conditions,
            "Does it hold up at the extremes?",
            "extreme conditions",
            _RANGES,
            _explored,
        ),
        Method(
            fitting.fit_inputs,
            "Which distribution fits the inputs?",
            _FIT,
            _INDEPENDENT,
            lambda r: (InputChart(r, "histogram"), None),
        ),
        Method(
            checks.check_input,
            "Does it sample what was intended?",
            _FIT,
            _INDEPENDENT,
            lambda r: (InputChart(r, "histogram"), None),
        ),
        Method(
            checks.check_stream,
            "Are the random numbers sound?",
            _FIT,
            "The numbers are in the order of drawing.",
            lambda r: (InputChart(r, "lag"), None),
        ),
        Method(
            batches.batch_means,
            "Batch means",
            "",
            "The output is steady after its warm-up.",
            lambda r: (CorrelogramChart(), r),
        ),
        Method(
            transient.warm_up,
            "The warm-up",
            "",
            "The output settles within the run.",
            lambda r: (WelchChart(r), (default_window(len(r.average)), r.length)),
        ),
        Method(
            precision.required_replications,
            "The replications needed",
            "",
            _NORMAL,
            lambda r: (PrecisionChart(r), None),
        ),
        Method(queues.queue_means, "Means from queueing theory", "", "Arrivals are Poisson."),
        Method(
            exercise.queue_exercise,
            "Verification against theory",
            "",
            "A demonstration on a queue.",
            lambda r: (ExerciseChart(r.theory), r),
        ),
    )
}
