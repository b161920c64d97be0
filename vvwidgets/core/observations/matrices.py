"""Several outputs of two sides, matched by name."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_number
from vvwidgets.core.notes import OMIT_MISSING, argument
from vvwidgets.core.observations import assumptions, tables
from vvwidgets.core.observations.frames import as_pandas
from vvwidgets.core.observations.samples import is_analytic, summarize
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import (
    Floats,
    NanPolicy,
    as_series,
    complete_pairs,
    is_constant,
    require_equal_lengths,
)
from vvwidgets.core.provenance import noted, provenance_of


@dataclass(frozen=True, eq=False)
class Matched:
    """Each matrix has a row for each observation and a column for each name."""

    names: list[Any]
    model: Floats
    reference: Floats
    paired: bool
    notes: tuple[str, ...]
    is_analytic: bool

    @property
    def parts(self) -> dict[str, Floats]:
        """The independent samples: both sides, or their differences."""
        if self.paired:
            return {"differences": self.model - self.reference}
        return {"model": self.model, "reference": self.reference}

    def require_spread(self) -> None:
        for at, name in enumerate(self.names):
            size = float(np.abs(self.model[:, at]).max()) if self.paired else 0.0
            if all(is_constant(part[:, at], magnitude=size) for part in self.parts.values()):
                raise InputError(
                    f"The column {name!r} has no variance in the {' or the '.join(self.parts)}. "
                    "Leave it out, and compare its one value directly."
                )

    @cached_property
    def failed_checks(self) -> list[dict[Any, str]]:
        """For each assumption of each sample, the outputs that put it in doubt, and why."""
        found = []
        for subject, part in self.parts.items():
            samples = [summarize(subject, column) for column in part.T]
            for check in (assumptions.check_independence, assumptions.check_normality):
                checks = {n: check(subject, s) for n, s in zip(self.names, samples, strict=True)}
                found.append({n: c.message for n, c in checks.items() if c.status == "doubt"})
        return found

    def doubts(self) -> list[str]:
        found = []
        for failed in filter(None, self.failed_checks):
            first, *others = failed
            also = f" The same holds for {', '.join(map(str, others))}." if others else ""
            found.append(f"For {first}, {failed[first][0].lower()}{failed[first][1:]}{also}")
        return [*found, *self.notes]


def as_frame(name: str, data: Any) -> pd.DataFrame:
    """Return a table with a column for each output. Those of a plain array are numbered."""
    data = as_pandas(data)
    if isinstance(data, Mapping):
        try:
            return pd.DataFrame(data)
        except ValueError as error:
            raise InputError(argument(name) + f" is not a table: {error}.") from None
    if isinstance(data, list | tuple | np.ndarray) and len(np.shape(data[:1])) == 2:
        if not isinstance(data, np.ndarray) and len({np.size(row) for row in data}) > 1:
            raise InputError(f"The rows of {name} differ in length.")
        return pd.DataFrame(data).rename(columns=lambda at: f"Output {at + 1}")
    return tables.as_table(name, data)


def complete_frame(
    name: str, frame: pd.DataFrame, names: list[Any], nan_policy: NanPolicy
) -> tuple[pd.DataFrame, list[str]]:
    """Return the named columns as floats, without the rows that have a missing value."""
    require_choice("nan_policy", nan_policy, ("raise", "omit"))
    find = tables.output_column if len(names) == 1 else tables.column
    columns = {
        key: as_series(f"The column {key!r} of {name}", find(name, frame, key)).to_numpy()
        for key in names
    }
    numbers = pd.DataFrame(columns, frame.index)
    missing = numbers.isna()
    n = int(missing.any(axis=1).sum())
    if n and nan_policy == "raise":
        raise InputError(
            f"The column {missing.any().idxmax()!r} of {name} has missing values (NaN). "
            + OMIT_MISSING
            + " to leave their rows out."
        )
    notes = [doubt for key in numbers for doubt in doubts_about(name, numbers[key], frame)]
    if n:
        notes.append(f"Left out {text.count(n, 'row')} of {text.side(name)} with a missing value.")
    return numbers.dropna() if n else numbers, list(dict.fromkeys(notes))


def shared_names(
    frames: Mapping[str, pd.DataFrame], outputs: Sequence[Hashable] | None
) -> list[Any]:
    if outputs is not None:
        names = tables.as_names(outputs)
        if not names or len(set(names)) < len(names):
            raise InputError(f"outputs ({names}) must name at least one column, each once.")
        if len(names) == 1:
            tables.require_output(frames, names[0])
        return names
    (first_name, first), *others = frames.items()
    for name, frame in others:
        if frame.shape[1] == first.shape[1] == 1:
            continue
        for (a, one), (b, other) in permutations([(first_name, first), (name, frame)]):
            for key in one.columns.difference(other.columns, sort=False):
                raise InputError(
                    f"{a} has the column {key!r} and {b} has not. Columns match by name. "
                    f"{tables.near_matches(key, other.columns)} Rename them, or choose with "
                    "outputs."
                )
    return list(first.columns)


def is_analytic_row(reference: Any) -> bool:
    return is_analytic(reference) or (
        isinstance(reference, Mapping) and all(map(is_analytic, reference.values()))
    )


def match(
    model: Any,
    reference: Any,
    *,
    paired: bool,
    outputs: Sequence[Hashable] | None,
    nan_policy: NanPolicy,
) -> Matched:
    """Match two tables. A dict of analytic values stands for a reference that never varies."""
    frames = {"model": as_frame("model", model)}
    outputs = None if outputs is None else tables.as_names(outputs)
    if is_analytic_row(reference):
        values = reference
        if not isinstance(reference, Mapping):
            values = dict.fromkeys(outputs or frames["model"], reference)
        frames["reference"], paired = pd.DataFrame(values, frames["model"].index), True
        for key in outputs if outputs and frames["model"].shape[1] > 1 else ():
            tables.column("reference", frames["reference"], key)
    else:
        frames["reference"] = as_frame("reference", reference)
    names = shared_names(frames, outputs)
    tables.require_units_alike(frames, names)
    are_labelled = all(isinstance(side, pd.DataFrame | pd.Series) for side in (model, reference))
    if paired and not are_labelled:
        require_equal_lengths(*map(len, frames.values()))
        frames = {name: frame.reset_index(drop=True) for name, frame in frames.items()}
    unmatched: list[str] = []
    if paired:  # Before any row is left out, which could shift rows that repeat a label.
        frames, unmatched = _side_by_side(frames)
    (left, notes), (right, more) = (
        complete_frame(n, f, names, nan_policy) for n, f in frames.items()
    )
    notes += more + unmatched
    if paired:
        left, right = left.align(right, join="inner", axis=0)
    for name, side in (("model", left), ("reference", right)):
        if len(side) < 2:
            raise InputError(
                argument(name)
                + f" has {text.count(len(side), 'complete row')}; it needs 2 or more."
            )
    return Matched(
        names, left.to_numpy(), right.to_numpy(), paired, tuple(notes), is_analytic_row(reference)
    )


def _side_by_side(frames: dict[str, pd.DataFrame]) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Pair the rows by their index, and number the pairs."""
    model, reference = (
        noted(pd.Series(range(len(frame)), frame.index), rows=provenance_of(frame).rows)
        for frame in frames.values()
    )
    *rows, left_out = complete_pairs(model, reference, "raise")
    paired = {
        name: frame.iloc[np.asarray(at, int)].reset_index(drop=True)
        for (name, frame), at in zip(frames.items(), rows, strict=True)
    }
    return paired, [part.message for part in left_out]


def require_full_rank(covariance: Floats, names: list[Any], df: int) -> None:
    if df < len(names):
        raise InputError(
            f"{text.count(len(names), 'output')} need at least {len(names) - df} more rows for "
            "their covariance to be estimated. Collect more, or test fewer outputs together."
        )
    spread = np.sqrt(np.diag(covariance))
    for at in np.flatnonzero(spread == 0):
        raise InputError(f"The column {names[at]!r} has no variance. Leave it out.")
    sizes, directions = np.linalg.eigh(covariance / np.outer(spread, spread))
    if sizes[0] < 1e-10:
        *others, last = (names[at] for at in np.flatnonzero(np.abs(directions[:, 0]) > 1e-4))
        raise InputError(
            f"The covariance is singular: the column {last!r} follows exactly from "
            f"{', '.join(map(repr, others))}. Leave one of them out."
        )


def for_each_output(
    name: str, given: Any, names: list[Any], default: float | None = None
) -> Floats:
    """Return one number for each output, from one number, a sequence, or a dict by name."""
    if isinstance(given, Mapping | pd.Series):
        for key in given.keys():  # noqa: SIM118
            if key not in names:
                raise InputError(
                    argument(name)
                    + f" names {key!r}, which is no output. {tables.near_matches(key, names)}"
                )
        given = [given.get(key, default) for key in names]
    elif np.ndim(given) == 0:
        given = [default if given is None else given] * len(names)
    if len(given) != len(names):
        raise InputError(
            argument(name) + f" has {len(given)} values for {text.count(len(names), 'output')}."
        )
    if all(type(value) is float and value == value for value in given):
        return np.array(given)  # The usual case, spared the making of an error's name for each.
    pairs = zip(names, given, strict=True)
    return np.array(
        [require_number(f"{name} of {key!r}", v, allow_infinite=True) for key, v in pairs]
    )


def acceptable_ranges(lower: Any, upper: Any, names: list[Any]) -> tuple[Floats, Floats]:
    """Return each output's limits. An output that has none gets -inf and inf."""
    low = for_each_output("lower", lower, names, -np.inf)
    high = for_each_output("upper", upper, names, np.inf)
    for at in np.flatnonzero(low >= high):
        raise InputError(
            argument("lower")
            + f" ({low[at]:g}) must be below "
            + argument("upper")
            + f" ({high[at]:g}) for {names[at]!r}."
        )
    return low, high


def interval_verdicts(low: Floats, high: Floats, lower: Floats, upper: Floats) -> Any:
    """Balci's rule: valid inside the range, invalid wholly outside it, otherwise inconclusive."""
    is_inside = (lower <= low) & (high <= upper) & (np.isfinite(lower) | np.isfinite(upper))
    return np.where(
        is_inside, "valid", np.where((high < lower) | (low > upper), "invalid", "inconclusive")
    )
