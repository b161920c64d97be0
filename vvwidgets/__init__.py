"""Is this simulation model close enough to the real system for its purpose?

The names in ``__all__`` are the public interface. Each is imported on first use, so a script that
only computes loads neither matplotlib nor ipywidgets.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vvwidgets.core.accuracy import range_of_accuracy as range_of_accuracy
    from vvwidgets.core.behavior import behavior as behavior
    from vvwidgets.core.comparison import compare as compare
    from vvwidgets.core.coverage import Element as Element
    from vvwidgets.core.coverage import validation_coverage as validation_coverage
    from vvwidgets.core.domain import validity_domain as validity_domain
    from vvwidgets.core.errors import InputError as InputError
    from vvwidgets.core.fitting import fit_inputs as fit_inputs
    from vvwidgets.core.input_checks import check_input as check_input
    from vvwidgets.core.input_checks import check_stream as check_stream
    from vvwidgets.core.interval import interval_test as interval_test
    from vvwidgets.core.joint import joint_region as joint_region
    from vvwidgets.core.output import batch_means as batch_means
    from vvwidgets.core.precision import required_replications as required_replications
    from vvwidgets.core.queues import queue_means as queue_means
    from vvwidgets.core.results import Verdict as Verdict
    from vvwidgets.core.samples import Summary as Summary
    from vvwidgets.core.spectra import compare_spectra as compare_spectra
    from vvwidgets.core.techniques import apply_technique as apply_technique
    from vvwidgets.core.trace import trace_test as trace_test
    from vvwidgets.core.transient import warm_up as warm_up
    from vvwidgets.core.turing import turing_deck as turing_deck
    from vvwidgets.core.turing import turing_test as turing_test
    from vvwidgets.data.reading import pair_samples as pair_samples
    from vvwidgets.data.reading import read_sample as read_sample
    from vvwidgets.data.reading import read_table as read_table
    from vvwidgets.panels.accuracy import AccuracyPanel as AccuracyPanel
    from vvwidgets.panels.behavior import BehaviorPanel as BehaviorPanel
    from vvwidgets.panels.comparison import ComparisonPanel as ComparisonPanel
    from vvwidgets.panels.coverage import CoveragePanel as CoveragePanel
    from vvwidgets.panels.domain import DomainPanel as DomainPanel
    from vvwidgets.panels.inputs import InputPanel as InputPanel
    from vvwidgets.panels.interval import IntervalPanel as IntervalPanel
    from vvwidgets.panels.output import OutputPanel as OutputPanel
    from vvwidgets.panels.planning import MethodPanel as MethodPanel
    from vvwidgets.panels.playback import PlaybackPanel as PlaybackPanel
    from vvwidgets.panels.reference import ReferencePanel as ReferencePanel
    from vvwidgets.panels.repetition import RepeatPanel as RepeatPanel
    from vvwidgets.panels.sensitivity import SensitivityPanel as SensitivityPanel
    from vvwidgets.panels.techniques import TechniquePanel as TechniquePanel
    from vvwidgets.panels.theory import TheoryPanel as TheoryPanel
    from vvwidgets.panels.trace import TracePanel as TracePanel
    from vvwidgets.panels.turing import TuringPanel as TuringPanel
    from vvwidgets.panels.workbench import Workbench as Workbench
    from vvwidgets.plots.accuracy import plot_range_of_accuracy as plot_range_of_accuracy
    from vvwidgets.plots.accuracy import plot_trade_off as plot_trade_off
    from vvwidgets.plots.behavior import plot_behavior as plot_behavior
    from vvwidgets.plots.comparison import plot_comparison as plot_comparison
    from vvwidgets.plots.coverage import plot_coverage as plot_coverage
    from vvwidgets.plots.domain import plot_domain as plot_domain
    from vvwidgets.plots.exercise import plot_queue_exercise as plot_queue_exercise
    from vvwidgets.plots.experiments import plot_experiment as plot_experiment
    from vvwidgets.plots.inputs import plot_inputs as plot_inputs
    from vvwidgets.plots.interval import plot_acceptance_region as plot_acceptance_region
    from vvwidgets.plots.interval import plot_risk_curves as plot_risk_curves
    from vvwidgets.plots.joint import plot_joint_region as plot_joint_region
    from vvwidgets.plots.output import plot_correlogram as plot_correlogram
    from vvwidgets.plots.output import plot_precision as plot_precision
    from vvwidgets.plots.output import plot_warm_up as plot_warm_up
    from vvwidgets.plots.playback import plot_playback as plot_playback
    from vvwidgets.plots.reference import plot_reference_distribution as plot_reference_distribution
    from vvwidgets.plots.repetition import plot_repetition as plot_repetition
    from vvwidgets.plots.samples import plot_samples as plot_samples
    from vvwidgets.plots.spectra import plot_spectra as plot_spectra
    from vvwidgets.plots.techniques import plot_technique as plot_technique
    from vvwidgets.plots.trace import plot_trace as plot_trace
    from vvwidgets.plots.turing import plot_turing_card as plot_turing_card
    from vvwidgets.plots.turing import plot_turing_test as plot_turing_test
    from vvwidgets.plots.turing import turing_handout as turing_handout
    from vvwidgets.simulate.experiments import extreme_conditions as extreme_conditions
    from vvwidgets.simulate.experiments import risk_analysis as risk_analysis
    from vvwidgets.simulate.experiments import sensitivity_analysis as sensitivity_analysis
    from vvwidgets.simulate.experiments import sweep as sweep
    from vvwidgets.simulate.reference import reference_distribution as reference_distribution
    from vvwidgets.simulate.replications import ReplicationError as ReplicationError
    from vvwidgets.simulate.replications import replicate as replicate
    from vvwidgets.study.planning import select_methods as select_methods
    from vvwidgets.study.planning import select_techniques as select_techniques
    from vvwidgets.study.study import Study as Study

_HOMES = {
    "AccuracyPanel": "panels.accuracy",
    "BehaviorPanel": "panels.behavior",
    "ComparisonPanel": "panels.comparison",
    "CoveragePanel": "panels.coverage",
    "DomainPanel": "panels.domain",
    "Element": "core.coverage",
    "InputError": "core.errors",
    "InputPanel": "panels.inputs",
    "IntervalPanel": "panels.interval",
    "MethodPanel": "panels.planning",
    "OutputPanel": "panels.output",
    "PlaybackPanel": "panels.playback",
    "ReferencePanel": "panels.reference",
    "RepeatPanel": "panels.repetition",
    "ReplicationError": "simulate.replications",
    "SensitivityPanel": "panels.sensitivity",
    "Study": "study.study",
    "Summary": "core.samples",
    "TechniquePanel": "panels.techniques",
    "TheoryPanel": "panels.theory",
    "TracePanel": "panels.trace",
    "TuringPanel": "panels.turing",
    "Verdict": "core.results",
    "Workbench": "panels.workbench",
    "apply_technique": "core.techniques",
    "batch_means": "core.output",
    "behavior": "core.behavior",
    "check_input": "core.input_checks",
    "check_stream": "core.input_checks",
    "compare": "core.comparison",
    "compare_spectra": "core.spectra",
    "extreme_conditions": "simulate.experiments",
    "fit_inputs": "core.fitting",
    "interval_test": "core.interval",
    "joint_region": "core.joint",
    "pair_samples": "data.reading",
    "plot_acceptance_region": "plots.interval",
    "plot_behavior": "plots.behavior",
    "plot_comparison": "plots.comparison",
    "plot_correlogram": "plots.output",
    "plot_coverage": "plots.coverage",
    "plot_domain": "plots.domain",
    "plot_experiment": "plots.experiments",
    "plot_inputs": "plots.inputs",
    "plot_joint_region": "plots.joint",
    "plot_playback": "plots.playback",
    "plot_precision": "plots.output",
    "plot_queue_exercise": "plots.exercise",
    "plot_range_of_accuracy": "plots.accuracy",
    "plot_reference_distribution": "plots.reference",
    "plot_repetition": "plots.repetition",
    "plot_risk_curves": "plots.interval",
    "plot_samples": "plots.samples",
    "plot_spectra": "plots.spectra",
    "plot_technique": "plots.techniques",
    "plot_trace": "plots.trace",
    "plot_trade_off": "plots.accuracy",
    "plot_turing_card": "plots.turing",
    "plot_turing_test": "plots.turing",
    "plot_warm_up": "plots.output",
    "queue_means": "core.queues",
    "range_of_accuracy": "core.accuracy",
    "read_sample": "data.reading",
    "read_table": "data.reading",
    "reference_distribution": "simulate.reference",
    "replicate": "simulate.replications",
    "required_replications": "core.precision",
    "risk_analysis": "simulate.experiments",
    "select_methods": "study.planning",
    "select_techniques": "study.planning",
    "sensitivity_analysis": "simulate.experiments",
    "sweep": "simulate.experiments",
    "trace_test": "core.trace",
    "turing_deck": "core.turing",
    "turing_handout": "plots.turing",
    "turing_test": "core.turing",
    "validation_coverage": "core.coverage",
    "validity_domain": "core.domain",
    "warm_up": "core.transient",
}

__all__ = list(_HOMES)
__all__ += ["examples"]
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    if name == "examples":
        return import_module("vvwidgets.examples")
    if name not in _HOMES:
        raise AttributeError(f"module 'vvwidgets' has no attribute {name!r}")
    return getattr(import_module(f"vvwidgets.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
