"""What the 18 techniques take and give."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from vvwidgets.core.distributions import is_newer_distribution
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import argument
from vvwidgets.core.observations import assumptions, tables
from vvwidgets.core.observations.matrices import as_frame, complete_frame, shared_names
from vvwidgets.core.observations.samples import is_analytic, summarize
from vvwidgets.core.observations.screening import screened_series
from vvwidgets.core.observations.tables import MODEL, REFERENCE
from vvwidgets.core.observations.values import Floats, NanPolicy, in_time_order
from vvwidgets.core.series.trace import varying_pairs


@dataclass(frozen=True, eq=False)
class Sketch:
    """A simple picture: for each source, its x and its y."""

    kind: Literal["bars", "points", "steps"]
    series: dict[str, tuple[Any, Any]]
    x: str
    y: str
    guide: Literal["", "zero", "identity"] = ""


@dataclass(frozen=True)
class Finding:
    """`sought` is the fault that a test looks for. `remark` is the finding in plain words."""

    form: str
    statistic: tuple[str, float]
    pvalue: float | None
    effect: tuple[str, float]
    picture: Any
    sought: str = ""
    remark: str = ""


def is_distribution(reference: Any) -> bool:
    return is_newer_distribution(reference) or (
        hasattr(reference, "cdf") and hasattr(reference, "ppf")
    )


@dataclass
class Request:
    """The user's data and options, and the doubts that come up as a technique works on them."""

    model: Any
    reference: Any
    outputs: Sequence[Hashable] | None
    paired: bool
    variant: str
    bins: int | None
    lags: int | None
    alpha: float
    nan_policy: NanPolicy
    seed: int
    doubts: list[str] = field(default_factory=list)

    def column(self, name: str, data: Any) -> Any:
        """Return the one output that a univariate technique works on."""
        if isinstance(data, Mapping):
            raise InputError(f"This technique compares one {name}. For several, use the ANOVA.")
        if data is None:
            raise InputError(f"This technique needs a {name}.")
        if self.outputs is not None and len(self.outputs) == 1:
            sides = {"model": self.model, "reference": self.reference}
            named = {
                side: pd.DataFrame(given)
                for side, given in sides.items()
                if isinstance(given, pd.DataFrame | pd.Series)
            }
            tables.require_output(named, self.outputs[0])
            tables.require_units_alike(named, self.outputs)
        if not isinstance(data, pd.DataFrame) or data.shape[1] == 1:
            return data
        if self.outputs is None or len(self.outputs) != 1:
            raise InputError(
                "This technique takes one output. Choose with outputs. "
                f"{tables.near_matches('', data.columns)}"
            )
        return tables.column(name, data, self.outputs[0])

    def sample(
        self, name: str, data: Any, *, normal: bool = False, in_order: bool = False
    ) -> Floats:
        if is_analytic(data) or is_distribution(data):
            raise InputError(f"This technique needs observations of the {name}.")
        series, doubts = screened_series(name, self.column(name, data), self.nan_policy)
        self.doubts += doubts
        return self.checked(name, series, normal=normal, in_order=in_order)

    def checked(
        self, name: str, series: pd.Series, *, normal: bool, in_order: bool = False
    ) -> Floats:
        """Check the assumptions of observations that have been screened."""
        summary = summarize(name, (in_time_order(name, series) if in_order else series).to_numpy())
        checks = [assumptions.check_independence] * (not in_order) + [
            assumptions.check_normality
        ] * normal
        self.doubts += [
            c.message for check in checks if (c := check(name, summary)).status == "doubt"
        ]
        return summary.values

    def pairs(self) -> tuple[Floats, Floats]:
        if is_analytic(self.reference) or is_distribution(self.reference):
            raise InputError(
                "This technique needs observations of the reference, paired with the model's."
            )
        left, right, notes = varying_pairs(
            self.column("model", self.model),
            self.column("reference", self.reference),
            self.nan_policy,
        )
        self.doubts += notes
        return left.to_numpy(), right.to_numpy()

    def require_unpaired(self) -> None:
        if self.paired:
            raise InputError(
                "This technique compares independent samples, so it has no paired form."
            )

    def groups(self) -> dict[str, pd.DataFrame]:
        """Return each model, and the reference if there is one, with the same numeric columns."""
        given = dict(self.model) if isinstance(self.model, Mapping) else {MODEL: self.model}
        given |= {} if self.reference is None else {REFERENCE: self.reference}
        frames = {str(name): as_frame(str(name), data) for name, data in given.items()}
        names = shared_names(frames, self.outputs)
        tables.require_units_alike(frames, names)
        for name, frame in frames.items():
            frames[name], notes = complete_frame(name, frame, names, self.nan_policy)
            self.doubts += notes
            if len(frames[name]) < 2:
                raise InputError(argument(name) + " has fewer than 2 complete rows.")
        return frames
