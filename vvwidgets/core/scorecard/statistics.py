"""The statistics that a check can ask for. Each is one entry here, and is named nowhere else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from vvwidgets.core import text
from vvwidgets.core.guard.interval import Gap
from vvwidgets.core.observations.values import Floats
from vvwidgets.core.ranges import Bare, Range
from vvwidgets.core.scorecard import figures
from vvwidgets.core.scorecard.area import area_gap
from vvwidgets.core.scorecard.figures import Events, Figure
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.skill import SCORES, score_gap
from vvwidgets.core.skill.scores import Shape
from vvwidgets.core.skill.sums import GEH_BELOW

__all__ = ["STATISTICS", "Events", "Statistic", "figure_of", "statistic_of"]


class Asked(Protocol):
    """What a statistic reads of a check."""

    @property
    def statistic(self) -> str | float: ...
    @property
    def above(self) -> float | None: ...
    @property
    def below(self) -> float | None: ...


@dataclass(frozen=True, kw_only=True)
class Statistic:
    """The texts are templates, which `filled` fills in."""

    name: str | float
    """What `Check.statistic` holds. A number stands for any other, and is the usual one."""
    figure: Callable[[Events, Asked], Figure]
    """Gives one side's value, and how much it could vary."""
    gap: Callable[[Events, Events, Asked], Gap] | None = None
    """Gives what the range is for, if that is not the model's value minus the reference's."""
    of_run: Callable[[Floats, Asked], Any] | None = None
    """A quicker way than `figure` to the value of a single run."""
    doubt: Callable[[Log], str] = lambda reference: ""

    needs_measure: bool = True
    thresholds: tuple[str, ...] = ()
    """The fields of a check that it takes. It needs one of them, unless it has a `usual_below`."""
    usual_below: float | None = None
    is_for_each_run: bool = False
    pairs_rows: bool = False

    has_unit: bool = True
    is_percentage: bool = False
    bounds: Range = field(default_factory=Range)
    """Where that which the range is for can lie."""
    bare: Bare = "both"
    is_level: bool = False
    """Whether it is a place among the values, as a mean is and a spread is not."""
    is_mean: bool = False
    """Whether it is a mean over the runs, so that the interval procedure applies."""
    is_smooth: bool = False
    """Whether any change in the values moves it, so that runs which agree must be copies."""

    words: str
    brief: str = ""
    """For an axis or a cell. By default, the words."""
    menu: str = ""
    title: str = ""
    """The name of a check that has been given none."""
    values: str = "{measure}"
    """What the values in its distribution are."""
    about: Mapping[str, str] = field(default_factory=dict)
    """Facts, by heading, for any card that has it."""

    @property
    def needs_threshold(self) -> bool:
        return bool(self.thresholds) and self.usual_below is None

    def filled(self, template: str, asked: Asked, **more: object) -> str:
        below = self.usual_below if asked.below is None else asked.below
        ends = {"above": asked.above, "below": below}
        written = {name: text.exact(end) for name, end in ends.items() if end is not None}
        return template.format(
            within=" and ".join(map(" ".join, written.items())),
            ordinal="" if isinstance(asked.statistic, str) else _ordinal(100 * asked.statistic),
            **written,
            **more,
        )

    def by_run(self, events: Events, asked: Asked) -> Floats:
        """Return the value of each run by itself, for pictures of the spread between runs."""
        if events.runs is None or not (self.is_for_each_run or len(events.values)):
            return np.empty(0)
        if self.is_for_each_run:
            return self.figure(events, asked).pseudo
        order = np.argsort(events.runs, kind="stable")
        of_run = self.of_run or (lambda run, _: self.figure(Events(run, None, ()), asked).value)
        runs = np.split(events.values[order], np.cumsum(events.sizes)[:-1])
        found = np.array([of_run(run, asked) for run in runs], float)
        return np.asarray(found[~np.isnan(found)])


def _ordinal(number: float) -> str:
    written = text.exact(number)
    is_teen = written in ("11", "12", "13") or "." in written
    return written + ("th" if is_teen else {"1": "st", "2": "nd", "3": "rd"}.get(written[-1], "th"))


def _share(events: Events, asked: Asked) -> Figure:
    above = True if asked.above is None else events.values > asked.above
    below = True if asked.below is None else events.values < asked.below
    return figures.mean_of(events, above & below)


def _short_counts(reference: Log) -> str:
    if not (minutes := reference.usual_minutes_apart()) < 59:
        return ""
    return (
        f"The rows are {text.short(minutes)} minutes apart, but GEH takes each as one hour's "
        "count, and shorter counts pass too easily. Multiply both sides by "
        f"{text.short(60 / minutes)} first, unless they are already rates an hour."
    )


_MEANS: dict[str, Any] = {
    "figure": lambda events, _: figures.mean_of(events, events.values),
    "of_run": lambda run, _: run.mean(),
}
_SHAPES: dict[Shape, dict[str, Any]] = {
    "signed": {},
    "size": {"bounds": Range(lower=0.0), "bare": "most"},
    "efficiency": {"bounds": Range(upper=1.0), "bare": "least"},
    "share": {"bounds": Range(0.0, 1.0), "bare": "least"},
}
_ABOUT_SCORES = {
    "Skill scores": "“Could be” is often wider than the bootstrap interval in a table of skill "
    "scores. A verdict rests on it, so it also allows for long spells of similar errors, and for "
    "rare large errors."
}


def _score(name: str, **particulars: Any) -> Statistic:
    def gap(model: Events, reference: Events, asked: Asked) -> Gap:
        return score_gap(name, model.values, reference.values, reference.runs, below=asked.below)

    score = SCORES[name]
    usual: dict[str, Any] = _MEANS | _SHAPES[score.shape] | {"has_unit": False}
    usual |= {
        "words": score.title,
        "menu": f"{score.title}, of paired rows",
        "about": _ABOUT_SCORES,
    }
    return Statistic(name=name, gap=gap, pairs_rows=True, **usual | particulars)


_PERCENTILE = Statistic(
    name=0.9,
    figure=lambda events, asked: figures.quantile(events, float(asked.statistic)),
    of_run=lambda run, asked: np.quantile(run, float(asked.statistic)),
    is_level=True,
    words="{ordinal} percentile",
    menu="Percentile",
)
_ENTRIES = (
    Statistic(
        name="mean",
        **_MEANS,
        is_level=True,
        is_mean=True,
        is_smooth=True,
        words="mean",
        title="Mean {measure}",
    ),
    Statistic(
        name="median",
        figure=lambda events, _: figures.quantile(events, 0.5),
        of_run=lambda run, _: np.median(run),
        is_level=True,
        words="median",
        title="Median {measure}",
    ),
    _PERCENTILE,
    Statistic(
        name="share",
        figure=_share,
        thresholds=("above", "below"),
        has_unit=False,
        words="share {within}",
        menu="Share",
        title="Share of {measure} {within}",
    ),
    Statistic(
        name="sd",
        figure=lambda events, _: figures.deviation(events),
        is_smooth=True,
        words="standard deviation",
    ),
    Statistic(
        name="count",
        figure=lambda events, _: figures.for_each_run(events, None),
        needs_measure=False,
        is_for_each_run=True,
        is_level=True,
        is_mean=True,
        words="count for each run",
        title="Count",
        values="Count for each {run}",
    ),
    Statistic(
        name="total",
        figure=lambda events, _: figures.for_each_run(events, events.values),
        is_for_each_run=True,
        is_level=True,
        is_mean=True,
        is_smooth=True,
        words="total for each run",
        title="Total {measure}",
        values="Total {measure}",
    ),
    Statistic(
        name="area",
        **_MEANS,
        gap=lambda model, reference, _: area_gap(model, reference),
        **_SHAPES["size"],
        words="area between the distributions",
        brief="area",
        menu="Area between curves",
    ),
    *map(_score, ("nse", "kge")),
    _score("pbias", is_percentage=True),
    *(_score(name, has_unit=True) for name in ("rmse", "mae")),
    *(_score(name, is_percentage=True) for name in ("nmbe", "cv_rmse")),
    _score("concordance"),
    _score(
        "geh",
        doubt=_short_counts,
        thresholds=("below",),
        usual_below=GEH_BELOW,
        words="share of hourly counts with a GEH under {below}",
        menu="GEH, of paired hourly counts",
        title="GEH of {measure}",
        about=_ABOUT_SCORES
        | {"Counts": "GEH takes each row as one hour's count, so scale other counts to that."},
    ),
)
STATISTICS = {entry.name: entry for entry in _ENTRIES}
SUGGESTED: tuple[str | float, ...] = ("mean", 0.9, "median", "sd", "count")
"""The order in which new checks are offered."""


def statistic_of(check: Asked) -> Statistic:
    return STATISTICS[check.statistic] if isinstance(check.statistic, str) else _PERCENTILE


def figure_of(events: Events, check: Asked) -> Figure:
    return statistic_of(check).figure(events, check)
