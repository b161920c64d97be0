"""A regression metamodel of a two-level experiment with common random numbers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import answers, text
from vvwidgets.core.errors import InputError, require_choice, require_probability
from vvwidgets.core.experiments.designs import Factors, describe_point, terms
from vvwidgets.core.experiments.signs import SignCheck, check_signs, local_effects
from vvwidgets.core.notes import sentences
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import Floats, complete_series
from vvwidgets.core.results import Grade, Outcome, Result, Verdict

_POOR_FIT = 0.8
_REASONS = {
    "passed": "the signs are as expected",
    "failed": "a sign is wrong",
    "inconclusive": "the runs cannot tell yet",
}


@dataclass(frozen=True, eq=False, repr=False)
class Effects(Result):
    """The outcome of `sensitivity_analysis`. `to_frame` ranks the effects.

    An effect is the change in the output as a factor goes from its low end to its high end.

    Attributes
    ----------
    runs : DataFrame
        Every run, which `sensitivity_analysis` takes in place of the model.
    output : str
        The output's name.
    cross_validated_r2 : float
        How well the metamodel predicts each corner when fitted without it, in the worst scenario.
        NaN when the design has no corner to spare.
    curvature : float
        The metamodel's largest miss at the centre, as a share of the spread of the corners. NaN
        when the design has no centre.
    confidence : float
        The level of each effect's interval.
    contradictions : list of str
        The effects with a sign that the expert did not expect, on average or at some corner.
    verdict : Verdict
        Whether the signs are as expected. Inconclusive if any is unclear, or none was given.
    outcome : {"passed", "failed", "inconclusive"}
        What the runs establish. Passed if the signs are as expected, and the noise could hide no
        large reversal at any setting. Failed if a sign is wrong, allowing for how many were
        checked. One replication, a constant output or no expected sign is inconclusive.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    runs: pd.DataFrame
    output: str
    cross_validated_r2: float
    curvature: float
    confidence: float
    _effects: pd.DataFrame
    _doubts: tuple[str, ...]
    _checks: dict[str, SignCheck]
    _flatness: str

    def _with_sign(self, sign: str) -> list[str]:
        return list(self._effects.index[self._effects["sign"] == sign])

    @property
    def contradictions(self) -> list[str]:
        """The effects with a sign that the expert did not expect, on average or at some corner."""
        return self._with_sign("contradicts")

    @property
    def verdict(self) -> Verdict:
        """Whether the signs are as expected. Inconclusive if any is unclear, or none was given."""
        if self.contradictions:
            return Verdict.INVALID
        return (
            Verdict.VALID
            if self._with_sign("agrees") and not self._with_sign("unclear")
            else Verdict.INCONCLUSIVE
        )

    @property
    def outcome(self) -> Outcome:
        """What the runs establish: "passed", "failed" or "inconclusive"."""
        if self._has_one_replication:
            return "inconclusive"
        if any(check.reversal or check.is_wrong_on_average for check in self._checks.values()):
            return "failed"
        return "passed" if self.verdict is Verdict.VALID and not self._unsettled else "inconclusive"

    @property
    def _has_one_replication(self) -> bool:
        return bool(self._effects["low"].isna().all())

    @property
    def _unsettled(self) -> list[str]:
        return [name for name, check in self._checks.items() if not check.holds_throughout]

    def _grade(self) -> Grade:
        return self.outcome

    def _finding(self) -> str:
        if self._flatness:
            return (
                f"The output {self.output} {self._flatness}. Check that the model uses its "
                "factors, and that this is the right output."
            )
        if self.contradictions:
            said = f"The sign contradicts the expert for {', '.join(self.contradictions)}."
            if self.outcome != "failed":
                said += " That could be chance, so add replications to settle it."
            return said
        if unclear := self._with_sign("unclear"):
            return f"The sign is unclear for {', '.join(unclear)}."
        if self.verdict is not Verdict.VALID:
            return "No sign was expected, so there is no direction to check."
        if self._unsettled:
            return (
                f"The signs agree on average only: the effect of {', '.join(self._unsettled)} "
                "could change sign at some settings. More replications of the full design would "
                "settle it."
            )
        if self._has_one_replication:
            return "One replication had the expected signs, but noise may explain them."
        return f"{self._largest_effect()} Only the directions are checked."

    def _largest_effect(self) -> str:
        name, effect = self._effects.index[0], text.number(self._effects["effect"].iloc[0])
        return f"The largest effect is that of {name}, which changes {self.output} by {effect}."

    def _sentence(self) -> str:
        return sentences(answers.headline(self.outcome, _REASONS[self.outcome]), self._finding())

    def _details(self) -> Iterator[str]:
        for name in self.contradictions:
            if (check := self._checks[name]).reversal and not check.is_wrong_on_average:
                average = text.number(self._effects["effect"][name])
                yield f"The effect of {name} is {average} on average, but {check.reversal}."
        if self.outcome != "passed" and not self._flatness:
            yield self._largest_effect()

    def _facts(self) -> dict[str, str]:
        return {
            "Runs": f"{len(self.runs):,}",
            "Cross-validated R² (1 is best)": text.cell(self.cross_validated_r2),
            "Curvature (0 is a straight line)": text.cell(self.curvature),
        }

    def to_frame(self) -> pd.DataFrame:
        return self._effects.copy()

    def _table(self) -> pd.DataFrame:
        shown = self._effects.iloc[:8]
        columns = {
            "Effect": shown["effect"],
            "Could be": list(map(text.span, shown["low"], shown["high"])),
            "Against the expert": shown["sign"],
        }
        return pd.DataFrame(columns).rename_axis("Factor, or two together")


def output_values(runs: pd.DataFrame, factors: Factors, output: str | None) -> pd.Series:
    settings = factors.names
    for name in settings:
        tables.column("The table of runs", runs, name)
    others = [key for key in runs if key not in (*settings, "replication", "finding")]
    if not others:
        raise InputError("The table of runs has no output.")
    name = others[0] if output is None else output
    values = tables.column("The table of runs", runs, name)
    for row in runs.index[values.isna()][:1]:
        raise InputError(
            f"{name} is missing at {describe_point(runs.loc[row, settings].to_dict())}."
        )
    return complete_series(f"The output {name}", values, "raise")[0]


def mean_interval(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Return the mean of each row, and its t interval's half-width, which is NaN for one column."""
    n = samples.shape[1]
    spread = samples.std(axis=1, ddof=1) if n > 1 else np.full(len(samples), np.nan)
    return samples.mean(axis=1), special.stdtrit(
        max(n - 1, 1), (1 + confidence) / 2
    ) * spread / n**0.5


def by_replication(runs: pd.DataFrame, values: pd.Series, settings: list[str]) -> pd.DataFrame:
    """Return a row for each setting and a column for each replication."""
    keys = [runs[name] for name in settings] + [
        tables.column("The table of runs", runs, "replication")
    ]
    wide = values.groupby(keys).mean().unstack()
    if wide.isna().any(axis=None) or wide.size != len(runs):
        raise InputError("Each replication must have been run exactly once at every setting.")
    return wide


def scenario_groups(runs: pd.DataFrame, factors: Factors) -> dict[str, Any]:
    """Return, for each scenario's name, which runs belong to it."""
    return {
        describe_point(scenario): np.all(
            [runs[k].astype(str) == str(v) for k, v in scenario.items()] or [np.ones(len(runs))],
            axis=0,
        )
        for scenario in factors.scenarios
    }


def estimate_effects(
    runs: pd.DataFrame,
    factors: Factors,
    output: str | None,
    expected: Mapping[str, str] | None,
    confidence: float,
) -> Effects:
    require_probability("confidence", confidence)
    if not isinstance(expected, Mapping | None):
        raise InputError('expected must be a dict such as {"load": "+"}.')
    values = output_values(runs, factors, output)
    names, expected = list(factors.ranges), dict(expected or {})
    if not names:
        raise InputError("Give at least one factor with a range.")
    for name, sign in expected.items():
        require_choice("A factor in expected", name, names)
        require_choice(f"The expected sign of {name}", sign, ("+", "-"))
    low, high = np.array(list(factors.ranges.values()), dtype=float).T
    rows: dict[str, Floats] = {}
    doubts: list[str] = []
    wanted, fits, misses, levels, local = {}, [], [], {}, {}
    for scenario, mine in scenario_groups(runs, factors).items():
        wide = by_replication(runs[mine], values[mine], names)
        coded = ((2 * wide.index.to_frame().to_numpy(float) - low - high) / (high - low)).round(9)
        is_corner = (np.abs(coded) == 1).all(axis=1)
        columns, y = _estimable(coded[is_corner], names, doubts), wide.to_numpy()[is_corner]
        design = np.column_stack([np.ones(len(y)), *columns.values()])
        # Fitting each replication apart makes the estimates independent, whatever the common
        # random numbers do within one (Kleijnen 1992).
        coefficients = design.T @ y / len(y)
        for name, estimates in zip(columns, 2 * coefficients[1:], strict=True):
            label = f"{name} ({scenario})" if scenario else name
            rows[label] = estimates
            if name in expected:
                wanted[label] = expected[name]
                local[label] = local_effects(coded[is_corner], y, names.index(name))
        levels[scenario], spread = coefficients[0], np.ptp(y.mean(axis=1)) or np.nan
        fits.append(_cross_validated(design, y.mean(axis=1)))
        centres = wide.to_numpy()[(coded == 0).all(axis=1)]
        misses += [abs(centre.mean() - coefficients[0].mean()) / spread for centre in centres]
    base, *others = levels
    rows |= {f"{scenario}, against {base}": levels[scenario] - levels[base] for scenario in others}
    size = float(values.abs().max())
    table = _ranked(rows, wanted, confidence, size)
    checks = check_signs(local, wanted, factors, confidence, size)
    table.loc[[label for label, check in checks.items() if check.reversal], "sign"] = "contradicts"
    flatness = _flatness(values, runs["replication"])
    if any(found.is_confounded for found in local.values()):
        doubts.append(
            "This design runs only some corners, so it can miss a sign that changes at a few "
            "settings. The full design checks them all."
        )
    idle = [label for label, found in local.items() if np.abs(found.effects).max() <= 1e-12 * size]
    if idle and not flatness:
        doubts.append(f"The output is the same at both ends of {', '.join(idle)}, in every run.")
    r2, curvature = float(np.min(fits)), float(max(misses, default=np.nan))
    if r2 < _POOR_FIT or curvature > 0.2:
        doubts.append(
            "Straight lines predict this output poorly, so read the effects as averages only. "
            "Narrow the ranges, or add replications."
        )
    if table["low"].isna().all():
        doubts.append(
            "One replication gives no intervals, so the signs hold only if the model has no noise."
        )
    warnings = tuple(dict.fromkeys(doubts))
    return Effects(
        runs, str(values.name), r2, curvature, confidence, table, warnings, checks, flatness
    )


def _flatness(values: pd.Series, replications: pd.Series) -> str:
    """Say in what way the output ignores the factors, if it does."""
    rounding = 1e-12 * values.abs().max()
    if np.ptp(values) <= rounding:
        return f"is constant, at {text.number(values.iloc[0])} in every run"
    if values.groupby(replications).agg(np.ptp).max() <= rounding:
        return "is constant across the settings, and varies only with the random numbers"
    return ""


def _estimable(corners: Floats, names: list[str], doubts: list[str]) -> dict[str, Floats]:
    for interactions in (True, False):
        columns = terms(corners, names, interactions=interactions)
        design = np.column_stack([np.ones(len(corners)), *columns.values()])
        if len(corners) and np.allclose(design.T @ design, len(corners) * np.eye(design.shape[1])):
            if not interactions:
                doubts.append(
                    "This design cannot tell the interactions apart, so only main effects "
                    "are fitted."
                )
            return columns
    raise InputError("The runs are not a balanced two-level design on these factors' ranges.")


def _cross_validated(design: Floats, y: Floats) -> float:
    n, p = design.shape
    if n == p or not np.ptp(y):
        return float("nan")
    # Every corner of an orthogonal design has the leverage p / n.
    left_out = (y - design @ (design.T @ y) / n) / (1 - p / n)
    return float(1 - np.mean(left_out**2) / y.var())


def _ranked(
    rows: dict[str, Floats], wanted: dict[str, Any], confidence: float, size: float
) -> pd.DataFrame:
    estimates = np.array(list(rows.values()))
    effect, half = mean_interval(
        np.where(np.abs(estimates) < 1e-12 * size, 0.0, estimates), confidence
    )
    is_clear = np.abs(effect) > np.where(np.isnan(half), 0, half)
    expected = np.array([wanted.get(name, "") for name in rows])
    cases = [expected == "", ~is_clear, (effect > 0) == (expected == "+")]
    signs = np.select(cases, ["", "unclear", "agrees"], "contradicts").tolist()
    columns = {"effect": effect, "low": effect - half, "high": effect + half, "sign": signs}
    table = pd.DataFrame(columns, pd.Index(list(rows), name="term"))
    return table.iloc[np.argsort(-np.abs(effect), kind="stable")]
