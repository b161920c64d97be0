"""The domain of validity: a verdict for each output under each experimental condition."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from vvwidgets.core import answers, text
from vvwidgets.core.accuracy.parts import Part, doubted_passes, judged_part, more_data
from vvwidgets.core.calls import recorded_on_runs
from vvwidgets.core.errors import InputError, require_flag, require_probability
from vvwidgets.core.guard import words
from vvwidgets.core.guard.judgement import Judgement, is_shown
from vvwidgets.core.guard.samples import lacks_events
from vvwidgets.core.interval.difference import MeanDifference, mean_difference
from vvwidgets.core.notes import argument, sentences
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import acceptable_ranges, interval_verdicts
from vvwidgets.core.observations.values import Floats, NanPolicy, complete_series
from vvwidgets.core.results import (
    Claim,
    Grade,
    Outcome,
    Result,
    Verdict,
    overall_outcome,
    overall_verdict,
)
from vvwidgets.core.selection import Selection

Cell: TypeAlias = tuple[int, int]

LONG_COLUMNS = ("source", "output", "value")
_SOURCES = {"model": "model", "reference": "reference", "system": "reference"}


class Cells:
    """The samples and the estimate of each cell. Arrays have a row for each output."""

    def __init__(
        self,
        model: Any,
        reference: Any,
        condition: Hashable,
        outputs: Sequence[Hashable] | None,
        paired: bool,
        nan_policy: NanPolicy,
    ) -> None:
        outputs = None if outputs is None else tables.as_names(outputs)
        self.condition, self.paired = condition, require_flag("paired", paired)
        sides = (
            _from_long(model, condition)
            if reference is None
            else _from_wide(model, reference, condition, outputs)
        )
        self.outputs = list(outputs or dict.fromkeys(key for side in sides for key, _ in side))
        levels = pd.Index(list(dict.fromkeys(level for side in sides for _, level in side)))
        self.levels = list(levels.sort_values() if levels.dtype.kind in "fiuM" else levels)
        self.samples: dict[tuple[Any, Any], list[pd.Series]] = {}
        self.estimate, self.error, self.df = np.full(
            (3, len(self.outputs), len(self.levels)), np.nan
        )
        self.names: dict[Cell, str] = {}
        self.tested: dict[Cell, MeanDifference] = {}
        troubles: dict[str, list[str]] = {}
        for row, column in np.ndindex(self.estimate.shape):
            cell = self.outputs[row], self.levels[column]
            name = self.names[row, column] = f"{cell[0]} at {condition} {cell[1]}"
            pair = self.samples[cell] = [side.get(cell, pd.Series(dtype=float)) for side in sides]
            for sample in pair:
                complete_series(name, sample, nan_policy)
            try:
                found = mean_difference(
                    pair[0], pair[1], paired=paired, equal_var=False, nan_policy=nan_policy
                )
            except InputError as error:
                troubles.setdefault("Not tested. " + str(error), []).append(name)
                continue
            self.estimate[row, column], self.df[row, column] = found.estimate, found.df
            self.error[row, column] = found.standard_error
            for doubted in (check.assumption for check in found.checks if check.status == "doubt"):
                troubles.setdefault(
                    f"The test assumes {doubted}, which the data put in doubt.", []
                ).append(name)
            self.tested[row, column] = found
            for doubt in filter(None, (found.obstacle, *found.suspects)):
                troubles.setdefault(doubt, []).append(name)
            if found.left_out:
                troubles.setdefault("Missing or unmatched rows were left out.", []).append(name)
        self.n_tested = int(np.isfinite(self.error).sum())
        self.doubts = tuple(sentences(said, _listed(names)) for said, names in troubles.items())
        if not self.n_tested:
            raise InputError(sentences("No cell can be tested.", *self.doubts[:1]))
        self.without_events = [at for at, data in self.tested.items() if lacks_events(data.gap)]
        self._chances: dict[bytes, Floats] = {}

    def guard(self, at: Cell, lower: Floats, upper: Floats, tail: float) -> Judgement | None:
        if (data := self.tested.get(at)) is None:
            return None
        limits = float(lower[at[0]]), float(upper[at[0]])
        return Judgement(data.gap, *limits, (tail, tail), obstacle=data.obstacle)

    def chances(self, lower: Floats, upper: Floats) -> Floats:
        """Return the guard's four chances as maps. They are kept, since no confidence changes them.

        They are NaN where nothing can be established.
        """
        if (key := lower.tobytes() + upper.tobytes()) not in self._chances:
            found = np.full((*self.estimate.shape, 4), np.nan)
            for at in self.tested:
                guard = self.guard(at, lower, upper, np.nan)
                if guard and guard.has_range and not guard.obstacle:
                    found[at] = guard.chances
            self._chances = {key: np.moveaxis(found, -1, 0)}
        return self._chances[key]


def _listed(names: list[str]) -> str:
    unique = list(dict.fromkeys(names))
    more = f", and {len(unique) - 4} more" if len(unique) > 4 else ""
    return f"This concerns {'; '.join(unique[:4])}{more}."


def _levels(name: str, table: pd.DataFrame, condition: Hashable) -> Any:
    levels = tables.column(name, table, condition)
    if levels.hasnans:
        raise InputError(
            argument(name) + f" has rows with no {condition}, which belong to no cell."
        )
    return levels.to_numpy()


def _wide_outputs(frames: dict[str, pd.DataFrame], condition: Hashable) -> list[Any]:
    """Return every column that is numeric on either side, so that none escapes the verdict."""
    names = {
        key: None
        for frame in frames.values()
        for key in frame
        if key not in (condition, tables.RUN, tables.TIME) and tables.is_numeric(frame[key])
    }
    for key in names:
        for name, frame in frames.items():
            if key not in frame:
                raise InputError(
                    argument(name) + f" lacks the column {key!r}. Columns match by name. "
                    f"{tables.near_matches(key, frame.columns)} Rename it, or choose with outputs."
                )
    if not names:
        raise InputError("The tables have no numeric column to judge.")
    return list(names)


def _from_wide(
    model: Any, reference: Any, condition: Hashable, outputs: Any
) -> list[dict[Any, pd.Series]]:
    frames = tables.named_tables(model, reference)
    names = outputs or _wide_outputs(frames, condition)
    tables.require_units_alike(frames, names)
    return [
        {
            (key, level): tables.column(name, rows, key)
            for level, rows in frame.groupby(_levels(name, frame, condition), sort=False)
            for key in names
        }
        for name, frame in frames.items()
    ]


def _from_long(table: Any, condition: Hashable) -> list[dict[Any, pd.Series]]:
    table = tables.as_table("The table", table)
    source, _, value = (tables.column("A long table", table, key) for key in LONG_COLUMNS)
    sides = source.astype(str).str.strip().str.casefold().map(_SOURCES)
    if sides.hasnans:
        unknown = source[sides.isna().to_numpy()].iloc[0]
        raise InputError(f'source must be "model", "reference" or "system", not {unknown!r}.')
    keys = [_levels("The table", table, "output"), _levels("The table", table, condition)]
    return [
        {
            # Without a key as the index, rows pair in their order within the cell.
            cell: rows if table.index.names != [None] else rows.reset_index(drop=True)
            for cell, rows in value[mine].groupby([key[mine] for key in keys], sort=False)
        }
        for mine in ((sides == side).to_numpy() for side in ("model", "reference"))
    ]


@dataclass(frozen=True, eq=False)
class JudgedCells:
    """Each cell's half-length and verdict, with the risk `tail` at each end of its interval."""

    cells: Cells
    lower: Floats
    upper: Floats
    tail: float
    reach: Floats
    verdicts: Any
    outcomes: Any

    @property
    def doubted(self) -> Any:
        """The map of the cells that the plain interval passes and the guard does not."""
        return (self.verdicts == "valid") & (self.outcomes != "passed")

    def parts(self, chosen: Any) -> Iterator[Part]:
        """Yield the cells that a map of booleans chooses."""
        for row, column in np.argwhere(chosen).tolist():
            guard = self.cells.guard((row, column), self.lower, self.upper, self.tail)
            yield Part(self.cells.names[row, column], self.verdicts[row, column], guard)


@dataclass(frozen=True, eq=False, repr=False)
class ValidityDomain(Result):
    """A verdict for each output under each condition, from intervals that all hold together.

    `validity_domain` returns this. `to_frame` has each cell's interval.

    Attributes
    ----------
    verdicts : DataFrame
        The map, with a row for each output and a column for each condition.
    valid_conditions : list
        The conditions under which every output is valid.
    verdict : Verdict
        Invalid if any interval lies wholly outside its range, valid if all lie inside, and
        otherwise inconclusive.
    outcome : {"passed", "failed", "inconclusive"}
        What the data establish, by cautious intervals that also hold for skewed, correlated and
        lopsided samples: all close enough, one too far off, or neither. Rely on this.
    confidence : float
        The chance that all the intervals hold together.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    confidence: float
    _workings: JudgedCells

    @property
    def verdicts(self) -> pd.DataFrame:
        """The map, with a row for each output and a column for each condition."""
        cells = self._workings.cells
        return pd.DataFrame(self._workings.verdicts.astype(str), cells.outputs, cells.levels)

    @property
    def valid_conditions(self) -> list[Any]:
        """The conditions under which every output is valid."""
        return self._levels((self._workings.verdicts == "valid").all(axis=0))

    def _levels(self, chosen: Any) -> list[Any]:
        return [self._workings.cells.levels[at] for at in np.flatnonzero(chosen)]

    @property
    def verdict(self) -> Verdict:
        """The verdict for the whole of the domain that was tested."""
        return overall_verdict(set(self._workings.verdicts.flat))

    @property
    def outcome(self) -> Outcome:
        return overall_outcome(set(self._workings.outcomes.flat))

    @property
    def warnings(self) -> tuple[str, ...]:
        judged = self._workings
        unlimited = np.flatnonzero(np.isinf(judged.lower) & np.isinf(judged.upper))
        asks = [f"Give an acceptable range for {judged.cells.outputs[at]}." for at in unlimited]
        return (*asks, *doubted_passes(judged.parts(judged.doubted)), *judged.cells.doubts)

    def _grade(self) -> Grade:
        return self.outcome

    def _claims(self) -> tuple[Claim, ...]:
        judged, cells = self._workings, self._workings.cells
        return tuple(
            Claim(
                outcome=judged.outcomes[row, column],
                lower=float(judged.lower[row]),
                upper=float(judged.upper[row]),
                risk=(judged.tail, judged.tail),
                output=str(cells.outputs[row]),
                selection=Selection.of({cells.condition: cells.levels[column]}),
                doubts=cells.tested[row, column].doubts if (row, column) in cells.tested else (),
            )
            for row, column in cells.names
        )

    def _sentence(self) -> str:
        outcomes, condition = self._workings.outcomes, self._workings.cells.condition
        findings = {
            "is too far off": self._levels((outcomes == "failed").any(axis=0)),
            "may be used": self._levels((outcomes == "passed").all(axis=0)),
        }
        settled = [
            f"The model {finding} where {condition} is {words.listed(levels, 'or')}."
            for finding, levels in findings.items()
            if levels
        ]
        said = " ".join(settled) or f"No {condition} is settled."
        return sentences(answers.headline(self.outcome), said)

    def _details(self) -> list[str]:
        judged = self._workings
        return [
            *more_data(judged.parts(judged.outcomes == "inconclusive")),
            f"All {judged.cells.n_tested} intervals hold together with "
            f"{text.exact(100 * self.confidence)}% confidence.",
            f"By plain t intervals, Balci's method says {self.verdict}.",
        ]

    def to_frame(self) -> pd.DataFrame:
        judged, cells = self._workings, self._workings.cells
        columns = {
            "difference": cells.estimate,
            "low": cells.estimate - judged.reach,
            "high": cells.estimate + judged.reach,
            "lower": judged.lower.repeat(len(cells.levels)),
            "upper": judged.upper.repeat(len(cells.levels)),
            "verdict": judged.verdicts.astype(str),
            "outcome": judged.outcomes.astype(str),
        }
        flat = {name: np.ravel(values) for name, values in columns.items()}
        index = pd.MultiIndex.from_product([cells.outputs, cells.levels])
        return pd.DataFrame(flat, index).reset_index(names=["output", "condition"])


@recorded_on_runs
def validity_domain(
    model: Any,
    reference: Any = None,
    *,
    condition: Hashable,
    lower: Any = None,
    upper: Any = None,
    paired: bool = False,
    confidence: float = 0.9,
    outputs: Sequence[Hashable] | None = None,
    nan_policy: NanPolicy = "raise",
) -> ValidityDomain:
    """Judge each output under each experimental condition, with one joint confidence for all.

    A model can be close enough under one condition and not under another. Each output under each
    condition is a cell, with an interval for model minus reference. The intervals are widened until
    all of them hold together.

    Parameters
    ----------
    model, reference : DataFrame
        Either one long table, with the columns "source" ("model", or "reference" or "system"),
        "output", "value" and the condition; or a table for each side with a column for each output.
    condition : str
        The column of the experimental condition.
    lower, upper : float, sequence or dict, optional
        The acceptable range of model minus reference: one for all outputs, or one for each.
    paired : bool
        Whether rows pair by their index. Those of a long table whose index has no name pair in
        their order within each cell. Unpaired cells get Welch's interval.
    confidence : float
        The chance that all the intervals hold together.
    outputs : list, optional
        The columns to use. By default all.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.

    Returns
    -------
    ValidityDomain
        The map of `verdicts`, and the `valid_conditions`.

    See Also
    --------
    plot_domain : Draw the map.
    range_of_accuracy : Several outputs under one condition.
    DomainPanel : The same, with controls.

    Examples
    --------
    >>> import pandas as pd, vvwidgets as vv
    >>> real = pd.DataFrame({"shift": list("aaabbb"), "wait": [1.0, 1.2, 1.1, 2.0, 2.1, 2.2]})
    >>> model = real.assign(wait=[1.1, 1.2, 1.0, 5.0, 5.2, 5.1])
    >>> vv.validity_domain(model, real, condition="shift", lower=-1, upper=1).valid_conditions
    ['a']
    """
    return judge(
        Cells(model, reference, condition, outputs, paired, nan_policy), lower, upper, confidence
    )


def judge(cells: Cells, lower: Any, upper: Any, confidence: float) -> ValidityDomain:
    lower, upper = acceptable_ranges(lower, upper, cells.outputs)
    confidence = require_probability("confidence", confidence)
    tail = (1 - confidence) / (2 * cells.n_tested)
    reach = -special.stdtrit(cells.df, tail) * cells.error
    low, high = cells.estimate - reach, cells.estimate + reach
    verdicts = interval_verdicts(low, high, lower[:, None], upper[:, None])
    is_failed, is_passed = is_shown(cells.chances(lower, upper), (tail, tail), (tail, tail))
    outcomes = np.where(is_failed, "failed", np.where(is_passed, "passed", "inconclusive"))
    # As objects, the words stay Python's own strings.
    verdicts, outcomes = verdicts.astype(object), outcomes.astype(object)
    for at in cells.without_events:
        verdicts[at] = str(
            judged_part("", verdicts[at], cells.guard(at, lower, upper, tail)).verdict
        )
    judged = JudgedCells(cells, lower, upper, tail, reach, verdicts, outcomes)
    return ValidityDomain(confidence, judged)
