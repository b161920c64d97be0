"""Tells the page what it needs in order to draw the risk curves itself. curves.js reads it."""

import math
from typing import Any

from matplotlib.figure import Figure

from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.results import workings
from vvwidgets.plots import scene, theme
from vvwidgets.plots.interval import risks


def describe(
    chart: risks.RiskChart,
    figure: Figure,
    plan: IntervalPlan,
    tracks: dict[str, dict[str, Any]],
    per_unit: float,
) -> dict[str, Any]:
    """`tracks` are the sliders, and `per_unit` is the D for each unit of those for L and U."""
    data = workings(plan)
    *above, ax = figure.axes
    samples: list[dict[str, Any]] = [
        {
            "variance": sample.variance,
            "n": sample.n,
            "track": "n_reference" if name == "reference" else "n_model",
        }
        for name, sample in data.samples.items()
    ]
    values = {"lower": plan.lower / per_unit, "upper": plan.upper / per_unit}
    values |= {"beta_lower": plan.beta[0], "beta_upper": plan.beta[1]}
    values |= {sample["track"]: sample["n"] for sample in samples}
    inside, outside = chart.looks
    return {
        "values": {
            name: float(f"{value:.15g}")
            for name, value in values.items()
            if name in tracks and math.isfinite(value)
        },
        "tracks": tracks,
        "perUnit": per_unit,
        "method": plan.method,
        "samples": samples,
        "isPooled": data.is_pooled,
        "origin": risks.ORIGINS.get(chart.view),
        "showsRisk": chart.curve == "risk",
        "hasAchieved": chart.achieved,
        "window": list(chart.window),
        "heights": [float(height) for height in ax.get_ylim()],
        "tagHeight": risks.TAG_HEIGHT,
        "box": scene.box_of(ax),
        "regionBox": scene.box_of(above[0]) if above else None,
        "regionHeights": list(risks.REGION_HEIGHTS),
        "looks": {
            "inside": _stroke(**inside),
            "outside": _stroke(**outside),
            "range": _fill(**risks.RANGE),
            "region": _fill(**risks.REGION),
            "tag": f"fill:{theme.INK};font:bold 11px DejaVu Sans,Verdana,sans-serif",
        },
    }


def _stroke(color: str, linewidth: float, linestyle: Any = None) -> str:
    ends = "stroke-linecap:square"
    if linestyle:
        ends = "stroke-dasharray:" + ",".join(f"{dash * linewidth:g}" for dash in linestyle[1])
    return f"fill:none;stroke:{color};stroke-width:{linewidth};{ends}"


def _fill(facecolor: str, alpha: float) -> str:
    return f"fill:{facecolor};opacity:{alpha}"
