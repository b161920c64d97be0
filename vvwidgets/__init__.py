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
    from vvwidgets.core.domain import validity_domain as validity_domain
    from vvwidgets.core.errors import InputError as InputError
    from vvwidgets.core.interval import interval_test as interval_test
    from vvwidgets.core.joint import joint_region as joint_region
    from vvwidgets.core.output import batch_means as batch_means
    from vvwidgets.core.output import required_replications as required_replications
    from vvwidgets.core.output import warm_up as warm_up
    from vvwidgets.core.queues import queue_means as queue_means
    from vvwidgets.core.results import Verdict as Verdict
    from vvwidgets.core.samples import Summary as Summary
    from vvwidgets.core.spectra import compare_spectra as compare_spectra
    from vvwidgets.core.techniques import apply_technique as apply_technique
    from vvwidgets.core.trace import trace_test as trace_test
    from vvwidgets.data.reading import pair_samples as pair_samples
    from vvwidgets.data.reading import read_sample as read_sample
    from vvwidgets.data.reading import read_table as read_table
    from vvwidgets.panels.accuracy import AccuracyPanel as AccuracyPanel
    from vvwidgets.panels.behavior import BehaviorPanel as BehaviorPanel
    from vvwidgets.panels.comparison import ComparisonPanel as ComparisonPanel
    from vvwidgets.panels.domain import DomainPanel as DomainPanel
    from vvwidgets.panels.interval import IntervalPanel as IntervalPanel
    from vvwidgets.panels.output import OutputPanel as OutputPanel
    from vvwidgets.panels.reference import ReferencePanel as ReferencePanel
    from vvwidgets.panels.techniques import TechniquePanel as TechniquePanel
    from vvwidgets.panels.trace import TracePanel as TracePanel
    from vvwidgets.plots.accuracy import plot_range_of_accuracy as plot_range_of_accuracy
    from vvwidgets.plots.accuracy import plot_trade_off as plot_trade_off
    from vvwidgets.plots.behavior import plot_behavior as plot_behavior
    from vvwidgets.plots.comparison import plot_comparison as plot_comparison
    from vvwidgets.plots.domain import plot_domain as plot_domain
    from vvwidgets.plots.interval import plot_acceptance_region as plot_acceptance_region
    from vvwidgets.plots.interval import plot_risk_curves as plot_risk_curves
    from vvwidgets.plots.joint import plot_joint_region as plot_joint_region
    from vvwidgets.plots.output import plot_correlogram as plot_correlogram
    from vvwidgets.plots.output import plot_precision as plot_precision
    from vvwidgets.plots.output import plot_warm_up as plot_warm_up
    from vvwidgets.plots.reference import plot_reference_distribution as plot_reference_distribution
    from vvwidgets.plots.samples import plot_samples as plot_samples
    from vvwidgets.plots.spectra import plot_spectra as plot_spectra
    from vvwidgets.plots.techniques import plot_technique as plot_technique
    from vvwidgets.plots.trace import plot_trace as plot_trace
    from vvwidgets.simulate.reference import reference_distribution as reference_distribution
    from vvwidgets.simulate.replications import ReplicationError as ReplicationError
    from vvwidgets.simulate.replications import replicate as replicate

_HOMES = {
    "AccuracyPanel": "panels.accuracy",
    "BehaviorPanel": "panels.behavior",
    "ComparisonPanel": "panels.comparison",
    "DomainPanel": "panels.domain",
    "InputError": "core.errors",
    "IntervalPanel": "panels.interval",
    "OutputPanel": "panels.output",
    "ReferencePanel": "panels.reference",
    "ReplicationError": "simulate.replications",
    "Summary": "core.samples",
    "TechniquePanel": "panels.techniques",
    "TracePanel": "panels.trace",
    "Verdict": "core.results",
    "apply_technique": "core.techniques",
    "batch_means": "core.output",
    "behavior": "core.behavior",
    "compare": "core.comparison",
    "compare_spectra": "core.spectra",
    "interval_test": "core.interval",
    "joint_region": "core.joint",
    "pair_samples": "data.reading",
    "plot_acceptance_region": "plots.interval",
    "plot_behavior": "plots.behavior",
    "plot_comparison": "plots.comparison",
    "plot_correlogram": "plots.output",
    "plot_domain": "plots.domain",
    "plot_joint_region": "plots.joint",
    "plot_precision": "plots.output",
    "plot_range_of_accuracy": "plots.accuracy",
    "plot_reference_distribution": "plots.reference",
    "plot_risk_curves": "plots.interval",
    "plot_samples": "plots.samples",
    "plot_spectra": "plots.spectra",
    "plot_technique": "plots.techniques",
    "plot_trace": "plots.trace",
    "plot_trade_off": "plots.accuracy",
    "plot_warm_up": "plots.output",
    "queue_means": "core.queues",
    "range_of_accuracy": "core.accuracy",
    "read_sample": "data.reading",
    "read_table": "data.reading",
    "reference_distribution": "simulate.reference",
    "replicate": "simulate.replications",
    "required_replications": "core.output",
    "trace_test": "core.trace",
    "validity_domain": "core.domain",
    "warm_up": "core.output",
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
