"""Risk curves and the acceptance region of the interval test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_choice, require_result
from vvwidgets.core.interval.decision import IntervalResult
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.observations.samples import size_of
from vvwidgets.core.observations.values import Floats
from vvwidgets.plots import marks, style, theme, touch
from vvwidgets.plots.chart import Chart

View: TypeAlias = Literal["D", "D-L", "D-U"]
Curve: TypeAlias = Literal["risk", "oc"]

ORIGINS = {"D-L": "lower", "D-U": "upper"}
TAG_HEIGHT = 0.97
REGION_HEIGHTS = 0.2, 0.8

_BUILDER: dict[str, Any] = {"color": theme.PASSED, "linewidth": 2.4}
_USER: dict[str, Any] = {"color": theme.FAILED, "linewidth": 2.4, "linestyle": (0, (3, 1))}
_OC: dict[str, Any] = {"color": theme.INK, "linewidth": 2.4}
_ACHIEVED: dict[str, Any] = {"color": theme.INK, "linewidth": 1.3, "linestyle": (0, (1, 1))}
RANGE: dict[str, Any] = {"facecolor": theme.MUTED, "alpha": 0.14}
REGION: dict[str, Any] = {"facecolor": theme.PASSED, "alpha": 0.4}
_ESTIMATE: dict[str, Any] = {"color": theme.INK, "markersize": 8, "linestyle": ""}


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
    name = "True difference D, model minus reference" if view == "D" else view.replace("-", " − ")
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class RiskChart(Chart[IntervalPlan]):
    window: tuple[float, float]
    view: View = "D"
    curve: Curve = "risk"
    achieved: bool = False
    compare: tuple[tuple[str, IntervalPlan], ...] = ()
    unit: str = ""
    projected: bool = False

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(-0.02, 1.1), yticks=np.linspace(0, 1, 6))
        quantity = "Risk" if self.curve == "risk" else "Chance of passing"
        style.label_axes(
            ax, _x_label(self.view, self.unit), quantity + ", projected" * self.projected
        )
        ax.grid(axis="y", color=theme.BAND)
        ax.set_axisbelow(True)
        if self.curve == "risk":
            keys = [
                style.line_key("Builder’s risk: a valid model fails", **_BUILDER),
                style.line_key("User’s risk: an invalid model passes", **_USER),
            ]
        else:
            keys = [style.line_key("Operating characteristic", **_OC)]
        if self.achieved:
            keys.append(style.line_key("Achieved in repeated use", **_ACHIEVED))
        for index, (label, plan) in enumerate(self.compare):
            dashes = style.DASHES[index % len(style.DASHES)]
            look = {"color": theme.MUTED, "linewidth": 1.4, "linestyle": dashes}
            self._curves(ax, plan, look, look)
            keys.append(style.line_key(label, **look))
        style.legend(ax, keys, columns=2)

    def marks(self, ax: Axes, shown: IntervalPlan) -> None:
        origin = _origin(shown, self.view)
        marks.span(ax, shown.lower - origin, shown.upper - origin, **RANGE)
        for name, limit in (("L", shown.lower), ("U", shown.upper)):
            if self.window[0] <= limit - origin <= self.window[1]:
                marks.tag(ax, limit - origin, TAG_HEIGHT, name, before=name == "U")
        self._curves(ax, shown, *self.looks)
        # A projection's frame holds the present curve and its label, which a drag would move.
        if not self.projected:
            self._offer_grips(ax, shown)
        touch.readout(ax, lambda x, _y: self._reading(shown, x))
        if self.achieved:
            self._curves(ax, shown, _ACHIEVED, _ACHIEVED, achieved=True)

    @property
    def looks(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those of the curve inside the acceptable range, and outside it."""
        return (_BUILDER, _USER) if self.curve == "risk" else (_OC, _OC)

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
        is_valid, passes = plan.lower <= d <= plan.upper, plan.acceptance_probability(d)
        is_failing = is_valid and self.curve == "risk"
        height = 1 - passes if is_failing else passes
        where = f"{text.number(d, resolution=plan.standard_error)} {self.unit}".strip()
        return touch.Reading(
            f"At D = {where}, the model is {'valid' if is_valid else 'invalid'}.\n"
            f"It {'fails' if is_failing else 'passes'} {text.percent(height)} of the time.",
            (x, height),
        )

    def _curves(
        self,
        ax: Axes,
        plan: IntervalPlan,
        inside: dict[str, Any],
        outside: dict[str, Any],
        *,
        achieved: bool = False,
    ) -> None:
        origin = _origin(plan, self.view)
        d = _grid(plan, self.window[0] + origin, self.window[1] + origin)
        curve = plan.achieved_acceptance_probability if achieved else plan.acceptance_probability
        passes = np.asarray(curve(d))
        within = (d >= plan.lower) & (d <= plan.upper)
        height = 1 - passes if self.curve == "risk" else passes
        marks.line(ax, d[within] - origin, height[within], **inside)
        below, above = d <= plan.lower, d >= plan.upper
        x = np.concatenate([d[below], [np.nan], d[above]]) - origin
        marks.line(ax, x, np.concatenate([passes[below], [np.nan], passes[above]]), **outside)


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
class RegionChart(Chart[IntervalResult]):
    window: tuple[float, float]
    difference: float
    standard_error: float
    unit: str = ""

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 1.6

    def frame(self, ax: Axes) -> None:
        ax.set(xlim=self.window, ylim=(0, 1), yticks=[])
        unit = f" ({self.unit})" if self.unit else ""
        style.label_axes(ax, f"Estimate of D, model minus reference{unit}")
        ax.spines["left"].set_visible(False)
        x = np.clip(self.difference, *self.window)
        marks.vertical(ax, x, color=theme.INK, linewidth=1)
        marks.line(ax, [x], [0.5], marker=self._marker, clip_on=False, **_ESTIMATE)
        label = (
            f"Estimate {text.number(self.difference)}, "
            f"T = {text.number(self.difference / self.standard_error)}"
        )
        keys = [
            style.area_key("Acceptable range", **RANGE),
            style.area_key("Acceptance region", **REGION),
            style.line_key(label, marker=self._marker, **_ESTIMATE),
        ]
        style.legend(ax, keys)

    @property
    def _marker(self) -> str:
        """A diamond, or an arrow at the edge for an estimate that is off the scale."""
        low, high = self.window
        return "<" if self.difference < low else ">" if self.difference > high else "D"

    def marks(self, ax: Axes, shown: IntervalResult) -> None:
        marks.span(ax, shown.lower, shown.upper, **RANGE)
        region = shown.difference_region
        if region.low < region.high:
            low, high = np.clip([region.low, region.high], *self.window)
            marks.polygon(ax, [low, high, high, low], np.repeat(REGION_HEIGHTS, 2), **REGION)


@dataclass(frozen=True)
class VerdictChart(Chart[IntervalResult]):
    """The estimate against the acceptance region, above the final risk curves."""

    region: RegionChart
    risk: RiskChart

    @property
    def size(self) -> tuple[float, float]:
        return 8.0, 3.45

    def make_axes(self, figure: Figure) -> Any:
        return figure.subplots(2, 1, height_ratios=(1, 6))

    def frame(self, ax: Sequence[Axes]) -> None:
        self.region.frame(ax[0])
        ax[0].set_xlabel("")
        self.risk.frame(ax[1])

    def marks(self, ax: Sequence[Axes], shown: IntervalResult) -> None:
        self.region.marks(ax[0], shown)
        self.risk.marks(ax[1], shown)


def verdict_chart(result: IntervalResult, *, unit: str = "") -> VerdictChart:
    window = _window_with_estimate(result)
    region = RegionChart(window, result.difference, result.standard_error, unit)
    return VerdictChart(region, RiskChart(window, unit=unit))


def _window_with_estimate(result: IntervalResult) -> tuple[float, float]:
    low, high = default_window([result])
    return style.padded(min(low, result.difference), max(high, result.difference), 0.02)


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
    projected = not isinstance(result, IntervalResult)
    window = default_window([result, *compare], view)
    return RiskChart(window, view, curve, achieved, others, unit, projected).plot(result, ax)


def plot_acceptance_region(
    result: IntervalResult, *, unit: str = "", ax: Axes | None = None
) -> Axes:
    """Plot the estimate of D against the acceptance region and the acceptable range.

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
    return verdict_chart(result, unit=unit).region.plot(result, ax)
