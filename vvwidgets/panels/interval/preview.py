"""Tells the page what it needs in order to draw the risk curves itself. curves.js reads it."""

import math
from typing import Any

from matplotlib.figure import Figure

from vvwidgets.core.guard.judgement import MOST_RISK_OF_FAILING, Judgement
from vvwidgets.core.interval import outlook
from vvwidgets.core.interval.plan import IntervalPlan, guard_of
from vvwidgets.core.results import workings
from vvwidgets.plots import scene, theme
from vvwidgets.plots.interval import risks

_PLACING = "words", "at", "height", "over", "offset", "inset", "look"


def describe(
    chart: risks.RiskChart,
    figure: Figure,
    shown: risks.Shown,
    tracks: dict[str, dict[str, Any]],
    per_unit: float,
) -> dict[str, Any]:
    """`tracks` are the sliders, and `per_unit` is the D for each unit of those for L and U."""
    result, plan = risks.both_of(shown)
    data, guard, ax = workings(result), guard_of(result), figure.axes[0]
    samples: list[dict[str, Any]] = [
        {
            "variance": sample.variance,
            "n": sample.n,
            "memory": side.memory,
            "dfShare": side.df / (sample.n - 1),
            "track": "n_reference" if name == "reference" else "n_model",
        }
        for (name, sample), (_, side) in zip(data.samples.items(), guard.gap.sampled, strict=True)
    ]
    values = {"lower": plan.lower / per_unit, "upper": plan.upper / per_unit}
    values |= {"beta_lower": plan.beta[0], "beta_upper": plan.beta[1]}
    values |= dict(zip((sample["track"] for sample in samples), _sizes(plan), strict=True))
    tint: dict[str, Any] = {"color": theme.OUTCOMES[guard.outcome]}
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
        "estimate": guard.gap.difference if chart.shows == "outcome" else None,
        "lookCount": guard.looks,
        "canPass": not guard.obstacle,
        "mostRisks": {"passing": outlook.MOST_RISK, "failing": MOST_RISK_OF_FAILING},
        "reaches": {
            "inHand": _reach(outlook.for_passing(guard), result),
            "planned": _reach(outlook.for_passing(guard_of(plan)), plan),
            "failing": _reach(outlook.for_failing(guard), result),
        },
        "origin": risks.ORIGINS.get(chart.view),
        "showsRisk": chart.curve == "risk",
        "hasAchieved": chart.achieved,
        "window": list(chart.window),
        "heights": [float(height) for height in ax.get_ylim()],
        "levels": risks.HEIGHTS | {"range": chart.top},
        "box": scene.box_of(ax),
        "outcomeColor": tint["color"],
        "labels": [
            {name: getattr(label, name) for name in _PLACING} for label in chart.labels(ax, shown)
        ],
        "looks": {name: _stroke(**(tint | look)) for name, look in risks.LOOKS.items()}
        | {
            "range": "fill:{facecolor};opacity:{alpha}".format_map(risks.RANGE),
            "edge": f"fill:{theme.RANGE_EDGE}",
        },
    }


def _sizes(plan: IntervalPlan) -> list[int]:
    return [sample.n for sample in workings(plan).samples.values()]


def _reach(guard: Judgement, plan: IntervalPlan) -> dict[str, Any]:
    """The page does not hold the guard. It stretches an interval that the guard has given."""
    reaches = [min(reach, 1e6 * plan.standard_error) for reach in outlook.reaches(guard)]
    return {"reaches": reaches, "risks": guard.spent, "sizes": _sizes(plan)}


def _stroke(
    color: str,
    linewidth: float,
    linestyle: Any = None,
    alpha: float = 1,
    solid_capstyle: str = "square",
) -> str:
    ends = f"stroke-linecap:{solid_capstyle}"
    if linestyle:
        ends = "stroke-dasharray:" + ",".join(f"{dash * linewidth:g}" for dash in linestyle[1])
    return f"fill:none;stroke:{color};stroke-width:{linewidth};stroke-opacity:{alpha};{ends}"
