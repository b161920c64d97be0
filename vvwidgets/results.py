"""The classes of what the functions return, for `help`, `isinstance` and type annotations.

The functions build them. Their constructors are not part of the public interface.
"""

from vvwidgets.core.accuracy.domain import ValidityDomain
from vvwidgets.core.accuracy.joint import JointRegion
from vvwidgets.core.accuracy.range_of_accuracy import BudgetSplit, RangeOfAccuracy
from vvwidgets.core.coverage import Coverage
from vvwidgets.core.diagnosis.diagnosis import Diagnosis
from vvwidgets.core.diagnosis.lead import Lead
from vvwidgets.core.experiments.effects import Effects
from vvwidgets.core.experiments.exploration import Extremes, RiskAnalysis, Sweep
from vvwidgets.core.graphs.behavior import Behavior
from vvwidgets.core.graphs.comparison import Comparison
from vvwidgets.core.graphs.reference import ReferenceDistribution
from vvwidgets.core.inputs.checks import InputCheck
from vvwidgets.core.inputs.fitting import InputFit
from vvwidgets.core.interval.decision import IntervalResult
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.queues import QueueMeans
from vvwidgets.core.results import Bounds, Result
from vvwidgets.core.sample_sizes import SampleSizes
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.series.batches import BatchMeans
from vvwidgets.core.series.precision import RequiredReplications
from vvwidgets.core.series.spectra import SpectralComparison
from vvwidgets.core.series.trace import Theil, TraceTest
from vvwidgets.core.series.transient import WarmUp
from vvwidgets.core.skill.table import SkillScores
from vvwidgets.core.techniques import TechniqueResult
from vvwidgets.core.turing import TuringDeck, TuringResult
from vvwidgets.examples.assignments import Assignment
from vvwidgets.examples.exercise import QueueExercise
from vvwidgets.examples.repetition import Repetition
from vvwidgets.study.comparison import VersionComparison
from vvwidgets.study.entries.evidence import Evidence
from vvwidgets.study.judging.conclusion import Conclusion
from vvwidgets.study.planning import Selection

__all__ = [
    "Assignment",
    "BatchMeans",
    "Behavior",
    "Bounds",
    "BudgetSplit",
    "Comparison",
    "Conclusion",
    "Coverage",
    "Diagnosis",
    "Effects",
    "Evidence",
    "Extremes",
    "InputCheck",
    "InputFit",
    "IntervalPlan",
    "IntervalResult",
    "JointRegion",
    "Lead",
    "QueueExercise",
    "QueueMeans",
    "RangeOfAccuracy",
    "ReferenceDistribution",
    "Repetition",
    "RequiredReplications",
    "Result",
    "RiskAnalysis",
    "SampleSizes",
    "Scorecard",
    "Selection",
    "SkillScores",
    "SpectralComparison",
    "Sweep",
    "TechniqueResult",
    "Theil",
    "TraceTest",
    "TuringDeck",
    "TuringResult",
    "ValidityDomain",
    "VersionComparison",
    "WarmUp",
]
