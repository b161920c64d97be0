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


class Asked(Protocol):
    """What a statistic reads of a check."""

    @property
    def statistic(self) -> Any: ...
    @property
    def above(self) -> float | None: ...
    @property
    def below(self) -> float | None: ...
    @property
    def equals(self) -> Any: ...
    @property
    def per(self) -> str | None: ...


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
    """The fields of a check that bound the values which count."""
    takes: tuple[str, ...] = ()
    """The other fields of a check that are for it."""
    usual_below: float | None = None
    is_for_each_run: bool = False
    extreme: np.ufunc | None = None
    """Reduces each period's or run's values to one, before `figure` sees them."""
    is_over_time: bool = False
    """Whether its values are the areas under a level, and not rows."""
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
    is_linear: bool = False
    """Whether it is a ratio of sums, so that its runs can be weighted by weekday."""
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
    def is_for_each_period(self) -> bool:
        """Whether it grows with the time watched, as a count, a total or an extreme does."""
        return self.is_for_each_run and not self.is_over_time

    @property
    def needs_threshold(self) -> bool:
        return bool(self.thresholds) and self.usual_below is None

    def filled(self, template: str, asked: Asked, **more: object) -> str:
        below = self.usual_below if asked.below is None else asked.below
        ends = {"above": asked.above, "below": below}
        written = {name: text.exact(end) for name, end in ends.items() if end is not None}
        category = "in each category" if asked.equals is None else f"that is {asked.equals}"
        level = asked.statistic[1] if isinstance(asked.statistic, tuple) else asked.statistic
        return template.format(
            within=" and ".join(map(" ".join, written.items())) or category,
            ordinal=_ordinal(100 * level) if isinstance(level, float) else "",
            per=asked.per or more.get("run", "run"),
            **written,
            **more,
        )

    def by_run(self, events: Events, asked: Asked) -> Floats:
        """Return the value of each run by itself, for pictures of the spread between runs."""
        if events.runs is None or not (self.is_for_each_run or len(events.values)):
            return np.empty(0)
        if self.is_for_each_run and not self.extreme:
            units = np.flatnonzero(events.possible)
            totals = events.sums(events.values if self.needs_measure else None, units)
            return totals if events.watched is None else totals / events.watched[units]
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
    if asked.above is None and asked.below is None:  # The values mark a category.
        return figures.mean_of(events, events.values > 0)
    above = True if asked.above is None else events.values > asked.above
    below = True if asked.below is None else events.values < asked.below
    return figures.mean_of(events, above & below)


def _short_counts(reference: Log) -> str:
    times = reference.clock.times if reference.clock and reference.is_dated else np.empty(0)
    steps = np.diff(np.unique(times[np.isfinite(times)]))
    if not len(steps) or (minutes := round(60 * float(np.median(steps)), 6)) >= 59:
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
_OVER_RUNS: dict[str, Any] = dict.fromkeys(
    ("is_for_each_run", "is_level", "is_mean", "is_linear"), True
)
_FOR_EACH_PERIOD: dict[str, Any] = _OVER_RUNS | {"takes": ("per",)}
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
        "words": score.title if score.title.isupper() else score.title.lower(),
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
        is_linear=True,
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
        takes=("equals",),
        is_linear=True,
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
        **_FOR_EACH_PERIOD,
        needs_measure=False,
        words="count for each {per}",
        menu="Count",
        title="Count",
        values="Count for each {per}",
    ),
    Statistic(
        name="total",
        figure=lambda events, _: figures.for_each_run(events, events.values),
        **_FOR_EACH_PERIOD,
        is_smooth=True,
        words="total for each {per}",
        menu="Total",
        title="Total {measure}",
        values="Total {measure}",
    ),
    *(
        Statistic(
            name=name,
            **_MEANS,
            **_FOR_EACH_PERIOD,
            extreme=extreme,
            words=f"{word.lower()} value in each {{per}}",
            menu=f"{word} value",
            title=f"{word} {{measure}}",
            values=f"{word} {{measure}} in each {{per}}",
        )
        for name, extreme, word in (("max", np.maximum, "Highest"), ("min", np.minimum, "Lowest"))
    ),
    Statistic(
        name="time average",
        figure=lambda events, _: figures.for_each_run(events, events.values),
        **_OVER_RUNS,
        takes=("between",),
        is_over_time=True,
        words="time average",
        menu="Time average of a level",
        title="Time average of {measure}",
        values="Time average in each {per}",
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
    """Return the entry of the check's statistic, which is the reference's if the sides differ."""
    name = check.statistic[1] if isinstance(check.statistic, tuple) else check.statistic
    return STATISTICS[name] if isinstance(name, str) else _PERCENTILE


def figure_of(events: Events, check: Asked) -> Figure:
    return statistic_of(check).figure(events, check)
