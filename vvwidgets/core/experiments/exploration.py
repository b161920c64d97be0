"""Results of exploring a model: sweeps, extreme conditions and risk analysis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vvwidgets.core import answers, text
from vvwidgets.core.errors import require_probability
from vvwidgets.core.experiments.designs import Factors, describe_point
from vvwidgets.core.experiments.effects import (
    by_replication,
    mean_interval,
    output_values,
    scenario_groups,
)
from vvwidgets.core.notes import sentences
from vvwidgets.core.observations import tables
from vvwidgets.core.provenance import provenance_of
from vvwidgets.core.results import Grade, Outcome, Result, Verdict

_REASONS = {
    "passed": "the model holds at the extremes",
    "failed": "the model breaks at an extreme",
    "inconclusive": "the runs cannot tell yet",
}


def _shape(means: pd.Series) -> str:
    steps, rounding = np.diff(means), 1e-12 * means.abs().max()
    return {
        (False, False): "does not change",
        (True, False): "never falls",
        (False, True): "never rises",
        (True, True): "both rises and falls",
    }[bool((steps > rounding).any()), bool((steps < -rounding).any())]


def _written_apart(values: pd.Series) -> list[str]:
    width = float(np.ptp(values))
    resolution = width if width > 1e-12 * values.abs().max() else None
    return [text.number(value, resolution=resolution) for value in values]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """An output along one factor. `to_frame` has its mean and interval at each value.

    Attributes
    ----------
    runs : DataFrame
        Every run, with its factors and outputs.
    factor, output : str
        The names of the factor that was stepped, and of the output.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    runs: pd.DataFrame
    factor: str
    output: str
    _curve: pd.DataFrame

    def _sentence(self) -> str:
        shapes = {name: _shape(means) for name, means in self._curve.groupby("scenario")["mean"]}
        shape = next(iter(shapes.values()))
        if len(set(shapes.values())) > 1:
            shape = " and ".join(f"{words} for {name}" for name, words in shapes.items())
        low, high = _written_apart(self._curve["mean"].agg(["min", "max"]))
        return (
            f"As {self.factor} grows, with the other factors at mid-range, the mean of "
            f"{self.output} "
            f"{shape}. It lies between {low} and {high}. Is that what an expert would expect?"
        )

    def to_frame(self) -> pd.DataFrame:
        return self._curve.copy()


def summarize_sweep(
    runs: pd.DataFrame, factors: Factors, factor: str, output: str | None, confidence: float
) -> Sweep:
    values, curves = output_values(runs, factors, output), []
    for scenario, mine in scenario_groups(runs, factors).items():
        wide = by_replication(runs[mine], values[mine], [factor]).sort_index()
        mean, half = mean_interval(wide.to_numpy(), require_probability("confidence", confidence))
        interval = {"mean": mean, "low": mean - half, "high": mean + half}
        curves.append(pd.DataFrame({"scenario": scenario, "at": wide.index, **interval}))
    return Sweep(runs, factor, str(values.name), pd.concat(curves, ignore_index=True))


def finding_of_each(runs: pd.DataFrame, factors: Factors) -> pd.Series:
    found = tables.column("The table of runs", runs, "finding").fillna("")
    outputs = runs.drop(columns=[*factors.names, "finding"])
    is_infinite = outputs.select_dtypes("number").isin([np.inf, -np.inf]).any(axis=1)
    found = found.mask((found == "") & is_infinite, "An output is infinite")
    return found.mask((found == "") & outputs.isna().any(axis=1), "An output is missing")


@dataclass(frozen=True, eq=False, repr=False)
class Extremes(Result):
    """What a model did at the corners of its ranges.

    Attributes
    ----------
    runs : DataFrame
        Every run, with any crash or failed assertion in the column "finding".
    findings : DataFrame
        The settings of each run that went wrong, and how.
    verdict : Verdict
        Invalid if any run went wrong, and otherwise valid.
    outcome : {"passed", "failed", "inconclusive"}
        What the runs establish. Failed if any went wrong. Passed if they kept your assertions.
        Inconclusive with no assertion, or with outputs that are the same at every corner.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    runs: pd.DataFrame
    _workings: Factors

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The settings of each run that went wrong, and how."""
        found = finding_of_each(self.runs, self._workings)
        return self.runs[self._workings.names].assign(finding=found)[found != ""].drop_duplicates()

    @property
    def verdict(self) -> Verdict:
        return Verdict.INVALID if len(self.findings) else Verdict.VALID

    @property
    def outcome(self) -> Outcome:
        """What the runs establish: "passed", "failed" or "inconclusive"."""
        if len(self.findings):
            return "failed"
        has_assertions = provenance_of(self.runs).assertions
        return "passed" if has_assertions and not self._is_constant else "inconclusive"

    @property
    def _is_constant(self) -> bool:
        outputs = self.runs.drop(columns=[*self._workings.names, "finding"]).astype(str)
        distinct = outputs.drop_duplicates()
        return len(distinct) <= (
            outputs["replication"].nunique() if "replication" in outputs else 1
        )

    def _grade(self) -> Grade:
        return self.outcome

    def _finding(self) -> str:
        n = len(self.runs[self._workings.names].drop_duplicates())
        if self.outcome == "failed":
            wrong = self.findings[self._workings.names].drop_duplicates()
            shared = {name: ends.iloc[0] for name, ends in wrong.items() if ends.nunique() == 1}
            where = f" All of them have {describe_point(shared)}." if shared else ""
            return f"It went wrong at {len(wrong):,} of {n:,} corners.{where}"
        if self.outcome == "passed":
            return (
                f"There was no crash, infinite output or broken assertion at {n:,} corners. With "
                f"{text.count(len(self.runs) // n, 'run')} at each, a rare fault could be missed."
            )
        ran = f"There was no crash or infinite output at {n:,} corners"
        if self._is_constant:
            return f"{ran}, but the outputs are constant. Check that the model uses its factors."
        return (
            f"{ran}, but no assertion checks the outputs. Add one, such as that none is negative."
        )

    def _sentence(self) -> str:
        return sentences(answers.headline(self.outcome, _REASONS[self.outcome]), self._finding())

    def _table(self) -> pd.DataFrame | None:
        return self.findings.iloc[:20] if len(self.findings) else None

    def to_frame(self) -> pd.DataFrame:
        return self.runs.copy()


@dataclass(frozen=True, eq=False, repr=False)
class RiskAnalysis(Result):
    """The distribution of an output when the inputs are uncertain.

    Attributes
    ----------
    runs : DataFrame
        Every run, with its factors and outputs.
    values : Series
        The output of each run.
    correlations : Series
        The rank correlation of each numeric factor with the output, strongest first.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    runs: pd.DataFrame
    values: pd.Series
    _factors: Factors

    @cached_property
    def correlations(self) -> pd.Series:
        """The rank correlation of each numeric factor with the output, strongest first."""
        found = {
            name: self.runs[name].rank().corr(self.values.rank())
            if self.values.nunique() > 1
            else np.nan
            for name in self._factors.ranges
        }
        return pd.Series(found, dtype=float).sort_values(key=abs, ascending=False)

    def _sentence(self) -> str:
        low, middle, high = _written_apart(self.values.quantile([0.05, 0.5, 0.95]))
        return (
            f"Over {len(self.values):,} runs with varied inputs, {self.values.name} has a "
            "median of "
            f"{middle}, and 90% of its values lie between {low} and {high}."
        )

    def _table(self) -> pd.DataFrame:
        return self.correlations.to_frame("Rank correlation with the output")

    def to_frame(self) -> pd.DataFrame:
        return self.values.describe([0.05, 0.5, 0.95]).to_frame().T
