"""Inputs against fitted or intended distributions."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from matplotlib.axes import Axes

from vvwidgets.core.errors import require_choice, require_result
from vvwidgets.core.graphs.histograms import Binning
from vvwidgets.core.inputs.checks import InputCheck
from vvwidgets.core.inputs.fitting import InputFit
from vvwidgets.core.results import workings
from vvwidgets.plots import readings, style, theme
from vvwidgets.plots.chart import StillChart

InputView: TypeAlias = Literal["histogram", "qq", "lag"]


@dataclass(frozen=True)
class InputChart(StillChart):
    result: InputFit | InputCheck
    view: InputView
    family: str | None = None

    def frame(self, ax: Axes) -> None:
        # Observed inputs come from the system and fits go into the model; a check is the reverse.
        if isinstance(self.result, InputFit):
            fits = self.result.distributions
            name = require_choice("family", self.family or self.result.best, fits)
            curve, label = fits[name], f"Fitted {name}"
            looks = style.REFERENCE_LOOK, style.MODEL_LOOK
            values, ordered = workings(self.result).in_order, workings(self.result).fitted
        else:
            curve, label = self.result.intended, "Intended"
            looks = style.MODEL_LOOK, style.REFERENCE_LOOK
            values, ordered = self.result.values, np.sort(self.result.values)
        if self.view == "lag":
            style.scatter(ax, values[:-1], values[1:], looks[0])
            readings.points(ax, values[:-1], values[1:], lambda at: f"Observation {at + 1:,}")
            style.label_axes(ax, "Value", "Next value")
        elif self.view == "qq":
            ranks = np.unique(np.linspace(0, len(ordered) - 1, 500).astype(int))
            expected = curve.ppf((ranks + 0.5) / len(ordered))
            style.scatter(ax, expected, ordered[ranks], looks[0])
            readings.points(ax, expected, ordered[ranks])
            style.label_axes(ax, f"{label} quantile", "Data")
            style.identity_line(ax)
            style.name_lines(ax, [("Equal", ax.get_ylim()[1], theme.INK)])
        else:
            binning = Binning([ordered])
            found = binning.histogram(binning.suggested_bins)
            readings.histogram(ax, found, {"Data": ordered})
            aside = "".join(f", {a.shares[0]:.1%} {a.label} not shown" for a in binning.asides)
            bars = ax.stairs(found.heights[0], found.edges, fill=True, color=(looks[0].color, 0.35))
            bars.set_label(f"Data{aside}")
            # The same bins for the distribution, so that counts and steep densities compare.
            edges, (left, right) = found.edges, curve.ppf([0.01, 0.99])
            if not (left < edges[-1] and right > edges[1]):
                edges = np.linspace(left, right, 20)
            densities = np.diff(curve.cdf(edges)) / np.diff(edges)
            line = ax.stairs(densities, edges, label=label, **looks[1].line)
            style.label_axes(ax, "Value", "Density")
            style.legend(ax, [bars, line])


def plot_inputs(
    result: InputFit | InputCheck,
    *,
    view: InputView = "histogram",
    family: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot data against a fitted `family` or the intended one, or each value against the next.

    Parameters
    ----------
    result : InputFit or InputCheck
        From `fit_inputs`, `check_input` or `check_stream`.
    view : {"histogram", "qq", "lag"}
        A histogram; the data's quantiles against the distribution's; or each value against the
        next, in the order given. A pattern there means that the values are not independent.
    family : str, optional
        Which fit to draw. By default the best.
    ax : Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    Axes
        The Matplotlib axes that were drawn on.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> lane = vv.examples.lane(4)
    >>> check = vv.check_input(lane.rvs(200, random_state=0), lane)
    >>> vv.plot_inputs(check, view="qq").get_xlabel()
    'Intended quantile'
    """
    require_result(result, InputFit | InputCheck, "vv.fit_inputs, check_input or check_stream")
    require_choice("view", view, get_args(InputView))
    return InputChart(result, view, family).plot(None, ax)
