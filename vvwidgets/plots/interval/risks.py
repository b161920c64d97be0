"""Risk curves and the acceptance region of the interval test."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_result
from vvwidgets.core.interval.decision import IntervalResult
from vvwidgets.core.interval.outlook import deciding_interval
from vvwidgets.core.interval.plan import IntervalPlan, guard_of, is_open
from vvwidgets.core.observations.samples import size_of
from vvwidgets.core.observations.values import Floats
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.interval import labels
from vvwidgets.plots.interval.labels import Label

View: TypeAlias = Literal["D", "D-L", "D-U"]
Curve: TypeAlias = Literal["risk", "oc"]

ORIGINS = {"D-L": "lower", "D-U": "upper"}
# Above the curves stand Sargent's region, the interval that decides, and the range's name.
HEIGHTS = {"region": 1.14, "interval": 1.36, "range": 1.52}
_LEAST_GAP_TO_NAME = 0.03
_LINE_HEIGHT = 0.085

_DASHED = (0, (3, 2))
LOOKS: dict[str, dict[str, Any]] = {
    "builder": {"color": theme.RISK, "linewidth": 2.4},
    "user": {"color": theme.INK, "linewidth": 2.4},
    "paper": {"color": theme.MUTED, "linewidth": 1.0, "linestyle": _DASHED},
    "faint": {"color": theme.RISK, "linewidth": 2.0, "alpha": 0.25},
    "achieved": {"color": theme.INK, "linewidth": 1.3, "linestyle": (0, (1, 1))},
    "region": {"color": theme.MUTED, "linewidth": 1.6},
    "interval": {"linewidth": 5.0, "solid_capstyle": "butt"},
    "estimate": {"linewidth": 11.0, "solid_capstyle": "round"},
}
RANGE: dict[str, Any] = {"facecolor": theme.RANGE, "alpha": 0.7}


class Planned(NamedTuple):
    """The test of the data in hand, and its projection to other sizes."""

    result: IntervalResult
    plan: IntervalPlan


Shown: TypeAlias = IntervalPlan | Planned


def both_of(shown: Shown) -> tuple[IntervalPlan, IntervalPlan]:
    return shown if isinstance(shown, Planned) else (shown, shown)


def curve_label(plan: IntervalPlan) -> str:
    betas = " / ".join(dict.fromkeys(text.short(beta) for beta in plan.beta))
    sizes = " + ".join(f"{n:,}" for side in (plan.model, plan.reference) if (n := size_of(side)))
    return f"β {betas}, n {sizes}, [{text.short(plan.lower)}, {text.short(plan.upper)}]"


def _origin(plan: IntervalPlan, view: View) -> float:
    origin = {"D": 0.0, "D-L": plan.lower, "D-U": plan.upper}[view]
    if math.isinf(origin):
        raise InputError(f"The {view} view needs a finite {view[-1]}. Choose another view.")
    return origin


def default_window(plans: Sequence[IntervalPlan], view: View = "D") -> tuple[float, float]:
    """Return limits for x that hold all the slopes of the plans' curves."""
    points = [
        end + side * 3 * plan.standard_error - _origin(plan, view)
        for plan in plans
        for end in (plan.lower, plan.upper, plan.difference_region.low, plan.difference_region.high)
        for side in (-1, 1)
        if math.isfinite(end)
    ]
    return style.padded(min(points), max(points))


def _x_label(view: View, unit: str) -> str:
    name = "Error D of the model: model minus reference"
    if view != "D":
        name = view.replace("-", " − ")
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class RiskChart(Chart[Shown]):
    """`shows` is the outcome with its risks, those risks alone, or the paper's test alone."""

    window: tuple[float, float]
    view: View = "D"
    curve: Curve = "risk"
    achieved: bool = False
    compare: tuple[tuple[str, IntervalPlan], ...] = ()
    unit: str = ""
    shows: Literal["outcome", "risks", "paper"] = "outcome"

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 4.2 if self.shows == "outcome" else 3.7

    @property
    def top(self) -> float:
        """The height of the range's band."""
        return {"outcome": HEIGHTS["range"], "risks": 1.22, "paper": 1.04}[self.shows]

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(-0.02, self.top + 0.1))
        ax.set_yticks(np.linspace(0, 1, 5), [f"{share}%" for share in range(0, 101, 25)])
        quantity = "Risk" if self.curve == "risk" else "Chance of passing"
        if self.shows == "paper":
            quantity += ", by the paper’s test"
        style.label_axes(ax, _x_label(self.view, self.unit), quantity)
        ax.yaxis.label.set_y(0.5 / (self.top + 0.1))
        ax.spines["left"].set_visible(False)
        ax.tick_params(axis="y", length=0)
        ax.grid(axis="y", color=theme.BAND)
        ax.set_axisbelow(True)
        keys = []
        if self.achieved:
            keys.append(style.line_key("Sargent’s test in repeated use", **LOOKS["achieved"]))
        for index, (label, plan) in enumerate(self.compare):
            dashes = style.DASHES[index % len(style.DASHES)]
            look = {"color": theme.MUTED, "linewidth": 1.4, "linestyle": dashes}
            self._curves(ax, plan, self._chance(plan), look, look)
            keys.append(style.line_key(label, **look))
        style.legend(ax, keys, columns=2)

    def marks(self, ax: Axes, shown: Shown) -> None:
        result, plan = both_of(shown)
        self._range(ax, plan)
        if self.shows != "paper":
            self._curves(ax, plan, plan.acceptance_probability, LOOKS["paper"], LOOKS["paper"])
            self._region(ax, result if self.shows == "outcome" else plan)
        if plan is not result:
            self._curves(ax, result, self._chance(result), LOOKS["faint"], LOOKS["faint"])
        self._curves(ax, plan, self._chance(plan), LOOKS["builder"], LOOKS["user"])
        if self.achieved:
            achieved = LOOKS["achieved"]
            self._curves(ax, plan, plan.achieved_acceptance_probability, achieved, achieved)
        if self.shows == "outcome":
            self._interval(ax, result)
        self._write(ax, shown)
        self._offer_grips(ax, plan)
        touch.readout(ax, lambda x, _y: self._reading(plan, x))

    def _chance(self, plan: IntervalPlan) -> Callable[[Any], Any]:
        return plan.acceptance_probability if self.shows == "paper" else plan.pass_probability

    def _x(self, plan: IntervalPlan, *d: float) -> list[float]:
        """Place values of D on the axis. Those that are off the scale come to its edge."""
        origin, (left, right) = _origin(plan, self.view), self.window
        return [min(max(value - origin, left), right) for value in d]

    def _range(self, ax: Axes, plan: IntervalPlan) -> None:
        low, high = self._x(plan, plan.lower, plan.upper)
        heights, half = (ax.get_ylim()[0], self.top), (self.window[1] - self.window[0]) / 1000
        marks.rectangle(ax, (low, high), heights, **RANGE)
        for x in (low, high):
            if x not in self.window:
                marks.rectangle(ax, (x - half, x + half), heights, theme.RANGE_EDGE)

    def _region(self, ax: Axes, plan: IntervalPlan) -> None:
        if is_open(plan):
            ends = self._x(plan, plan.difference_region.low, plan.difference_region.high)
            marks.line(ax, ends, [HEIGHTS["region"]] * 2, **LOOKS["region"])

    def _interval(self, ax: Axes, result: IntervalPlan) -> None:
        guard = guard_of(result)
        low, estimate, high = self._x(result, *_decisive(result))
        color, heights = theme.OUTCOMES[guard.outcome], [HEIGHTS["interval"]] * 2
        marks.line(ax, [low, high], heights, color=color, **LOOKS["interval"])
        dot = estimate + np.array([-1, 1]) * (self.window[1] - self.window[0]) / 5000
        marks.line(ax, dot, heights, color=color, clip_on=False, snap=False, **LOOKS["estimate"])

    def labels(self, ax: Axes, shown: Shown) -> list[Label]:
        result, plan = both_of(shown)
        top, (low, high) = self.top + 0.025, self._x(plan, plan.lower, plan.upper)
        found = []
        if low not in self.window:
            found.append(Label("L", 0, top, theme.INK, "end", True))
        if high not in self.window:
            found.append(Label("U", 1, top, theme.INK, "start", True))
        if (share := (high - low) / (self.window[1] - self.window[0])) > 0.09:
            found.append(Label("Your acceptable range" if share > 0.27 else "Range", 0.5, top))
        if self.shows != "paper" and is_open(result if self.shows == "outcome" else plan):
            name = "Sargent’s region" if plan.method == "sargent" else "The tests’ region"
            found.append(Label(name, "region", HEIGHTS["region"], line=1))
        if self.shows == "outcome":
            color, height = theme.OUTCOMES[guard_of(result).outcome], HEIGHTS["interval"]
            below, estimate, above = map(_signed, _decisive(result))
            found += [
                Label(f"Model’s error {estimate}", "estimate", height + 0.06, color, is_bold=True),
                Label(below, "low", height, color, "end", line=1),
                Label(above, "high", height, color, "start", line=1),
            ]
        points = 72 * ax.bbox.width / ax.figure.dpi
        blocks = [[label] for label in found] + self._curve_labels(plan, points)
        return [label for block in blocks for label in labels.stacked(block, points)]

    def _curve_labels(self, plan: IntervalPlan, axis_points: float) -> list[list[Label]]:
        """Return each curve's name, as lines of text."""
        (left, right), (low, high) = self.window, self._x(plan, plan.lower, plan.upper)
        shares, points_per_unit = np.linspace(0, 1, 21), axis_points / (right - left)
        d = low + shares * (high - low) + _origin(plan, self.view)
        bold, thin = 1 - self._chance(plan)(d), 1 - plan.acceptance_probability(d)
        has_room_above = right - high >= 0.9 * (low - left)
        end, anchor = (1, "start") if has_room_above else (0, "end")
        room = (right - high if has_room_above else low - left) * points_per_unit
        poor = Label("A poor model passes", end, 0, theme.INK, anchor, True, "passes").wrapped(room)
        if self.curve == "risk":
            poor += replace(poor[0], words="the user’s risk", is_bold=False).wrapped(room)
        poor = [replace(line, height=0.02 + _LINE_HEIGHT * max(len(poor), 2)) for line in poor]
        # Where a limit is off the scale, the hollow of the curve lies towards that side.
        middle = 10 + 5 * ((high in self.window) - (low in self.window))
        good = Label(
            "A good model", float(shares[middle]), -0.3, theme.RISK, "middle", True, "bold"
        )
        if self.curve == "oc":
            return [poor, [good, replace(good, words="passes")]]
        risk = replace(good, words="the builder’s risk", is_bold=False)
        # It rises until the hollow is wide enough, and stands under a curve that leaves no room.
        sides = d[middle] + np.array([-1, 1]) * risk.reach / points_per_unit
        depth = float(np.interp(sides, d, bold).max() - bold[middle])
        place: dict[str, Any] = {"height": max(0.52, depth + 2.5 * _LINE_HEIGHT)}
        if bold[middle] > 0.6:
            place = {"height": -0.2, "over": "thin" if thin[middle] > 0.5 else "bold"}
        lines = good, replace(good, words="does not pass"), risk
        found = [[replace(line, **place) for line in lines], poor]
        if np.abs(bold - thin).max() > _LEAST_GAP_TO_NAME:
            # Just outside the curve, where it starts to rise.
            low_parts = shares[thin <= thin.min() + 0.08]
            name = "Sargent’s curve" if plan.method == "sargent" else "The tests’ curve"
            at = float(low_parts[-1 if has_room_above else 0])
            found.append([Label(name, at, -0.06, anchor=anchor, over="thin")])
        return found

    def _write(self, ax: Axes, shown: Shown) -> None:
        result, plan = both_of(shown)
        low, high = self._x(plan, plan.lower, plan.upper)
        region = (result if self.shows == "outcome" else plan).difference_region
        places = {"region": sum(self._x(plan, region.low, region.high)) / 2}
        if self.shows == "outcome":
            ends = self._x(plan, *_decisive(result))
            places |= zip(("low", "estimate", "high"), ends, strict=True)
        # The lines of one label stand over one point of a curve.
        bold, thin = cache(self._chance(plan)), cache(plan.acceptance_probability)
        for label in self.labels(ax, shown):
            x = places[label.at] if isinstance(label.at, str) else low + label.at * (high - low)
            height = label.height
            if label.over:
                passes = (thin if label.over == "thin" else bold)(x + _origin(plan, self.view))
                is_risk = self.curve == "risk" and label.over != "passes"
                height = min(max(height + (1 - passes if is_risk else passes), 0.01), 0.95)
            inset = label.inset * (self.window[1] - self.window[0])
            x = min(max(x, self.window[0] + inset), self.window[1] - inset)
            labels.write(ax, label, (x, height))

    def _offer_grips(self, ax: Axes, plan: IntervalPlan) -> None:
        origin = _origin(plan, self.view)
        ends = zip(("lower", "upper"), "LU", (plan.lower, plan.upper), plan.beta, strict=True)
        for name, letter, limit, beta in ends:
            # The limit that the axis is measured from stays at 0, wherever it is dragged.
            if name != ORIGINS.get(self.view):
                touch.handle(ax, name, letter, limit - origin, to_value=lambda x: x + origin)
            touch.handle(ax, f"beta_{name}", "β", limit - origin, beta, along="y")

    def _reading(self, plan: IntervalPlan, x: float) -> touch.Reading:
        d = x + _origin(plan, self.view)
        is_good, passes = plan.lower <= d <= plan.upper, self._chance(plan)(d)
        is_missed = is_good and self.curve == "risk"
        height = 1 - passes if is_missed else passes
        where = f"{text.number(d, resolution=plan.standard_error)} {self.unit}".strip()
        return touch.Reading(
            f"A model whose error is {where} is {'close enough' if is_good else 'too far off'}.\n"
            f"It {'does not pass' if is_missed else 'passes'} {text.percent(height)} of the time.",
            (x, height),
        )

    def _curves(
        self,
        ax: Axes,
        plan: IntervalPlan,
        chance: Callable[[Any], Any],
        inside: dict[str, Any],
        outside: dict[str, Any],
    ) -> None:
        origin = _origin(plan, self.view)
        d = _grid(plan, self.window[0] + origin, self.window[1] + origin)
        passes = np.asarray(chance(d))
        within = (d >= plan.lower) & (d <= plan.upper)
        height = 1 - passes if self.curve == "risk" else passes
        marks.line(ax, d[within] - origin, height[within], **inside)
        below, above = d <= plan.lower, d >= plan.upper
        x = np.concatenate([d[below], [np.nan], d[above]]) - origin
        marks.line(ax, x, np.concatenate([passes[below], [np.nan], passes[above]]), **outside)


def _signed(value: float) -> str:
    return f"+{text.rounded(value)}" if value > 0 else text.rounded(value)


def _decisive(result: IntervalPlan) -> tuple[float, float, float]:
    """Return the deciding interval's ends, with the estimate between them."""
    interval = deciding_interval(guard_of(result))
    return interval.low, guard_of(result).gap.difference, interval.high


def _grid(plan: IntervalPlan, low: float, high: float) -> Floats:
    """Return values of D that include the limits, and crowd where a curve is steep."""
    parts = [np.linspace(low, high, 81), np.array([plan.lower, plan.upper])]
    if plan.standard_error < (high - low) / 20:
        near = plan.standard_error * np.linspace(-4, 4, 25)
        ends = (plan.lower, plan.upper, plan.difference_region.low, plan.difference_region.high)
        parts += [end + near for end in ends]
    d = np.unique(np.concatenate(parts))
    return d[(d >= low) & (d <= high)]


@dataclass(frozen=True)
class RegionChart(RiskChart):
    """What stands above the curves, by itself."""

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.9

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(1, self.top + 0.1), yticks=[])
        style.label_axes(ax, _x_label(self.view, self.unit))
        ax.spines["left"].set_visible(False)

    def marks(self, ax: Axes, shown: Shown) -> None:
        result, _ = both_of(shown)
        for draw in (self._range, self._region, self._interval, self._write):
            draw(ax, result)

    def _curve_labels(self, plan: IntervalPlan, axis_points: float) -> list[list[Label]]:
        return []


def verdict_chart(result: IntervalResult, *, unit: str = "") -> RiskChart:
    points = [*default_window([result]), *filter(math.isfinite, _decisive(result))]
    return RiskChart(style.padded(min(points), max(points), 0.02), unit=unit)


def plot_risk_curves(
    result: IntervalPlan,
    *,
    view: View = "D",
    curve: Curve = "risk",
    achieved: bool = False,
    compare: Sequence[IntervalPlan] = (),
    unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Plot the builder's risk inside the acceptable range and the user's risk outside it.

    These are the paper's curves, for Sargent's test. `IntervalPanel` adds those of the outcome.

    Parameters
    ----------
    result : IntervalResult or IntervalPlan
        From `interval_test`, or from its `with_sample_sizes`.
    view : {"D", "D-L", "D-U"}
        What the horizontal axis measures. The last two are the paper's Figures 16 and 17.
    curve : {"risk", "oc"}
        The two risks, or the operating characteristic.
    achieved : bool
        Whether to add the curve that repeated use achieves.
    compare : sequence of results
        Further curves, drawn in grey.
    unit : str
        The data's unit, for the axis label.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    plot_acceptance_region : Shows where the estimate fell.

    References
    ----------
    Sargent, R. G., Goldsman, D. M. and Yaacoub, T. (2016). A tutorial on the operational
    validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
    >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
    >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
    >>> larger = result.with_sample_sizes(model=100, reference=100)
    >>> ax = vv.plot_risk_curves(larger, compare=[result], unit="minutes")
    """
    for plan in (result, *(compare := tuple(compare))):
        require_result(plan, IntervalPlan, "vv.interval_test")
    require_choice("view", view, ("D", "D-L", "D-U"))
    require_choice("curve", curve, ("risk", "oc"))
    others = tuple((curve_label(plan), plan) for plan in compare)
    window = default_window([result, *compare], view)
    return RiskChart(window, view, curve, achieved, others, unit, "paper").plot(result, ax)


def plot_acceptance_region(
    result: IntervalResult, *, unit: str = "", ax: Axes | None = None
) -> Axes:
    """Plot the interval that decides against the acceptable range, and Sargent's region.

    Parameters
    ----------
    result : IntervalResult
        From `interval_test`. A projection has no estimate, and is refused.
    unit : str
        The data's unit, for the axis label.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    plot_risk_curves : Shows how often the verdict would be wrong.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = vv.Summary(n=25, mean=7.120, variance=2.777)
    >>> system = vv.Summary(n=20, mean=7.800, variance=2.695)
    >>> result = vv.interval_test(model, system, lower=-0.75, upper=0.75, beta=0.4)
    >>> ax = vv.plot_acceptance_region(result, unit="minutes")
    """
    require_result(result, IntervalPlan, "vv.interval_test")
    if not isinstance(result, IntervalResult):
        raise InputError("Only a result of interval_test has an estimate; a projection has none.")
    return RegionChart(verdict_chart(result).window, unit=unit).plot(result, ax)
