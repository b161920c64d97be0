"""One HTML page whose sliders and risk curves need no kernel and no network."""

import json
from html import escape
from typing import Any

from vvwidgets.core.interval.decision import IntervalResult
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import workings
from vvwidgets.panels import markup
from vvwidgets.panels.export import data_url
from vvwidgets.panels.host import modules
from vvwidgets.panels.interval import preview, words
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.interval.sliders import RiskSliders, largest_size
from vvwidgets.plots import scene
from vvwidgets.plots.interval.risks import RiskChart
from vvwidgets.plots.layers import Layers

_STYLE = """
body { max-width: 1180px; margin: 16px auto; padding: 0 16px; font: 15px/1.45 system-ui, sans-serif;
  color: #222; background: #fff; }
h1 { margin: 0; font-size: 21px; }
main { display: flex; flex-wrap: wrap; gap: 12px 20px; align-items: flex-start; }
form { flex: 1 1 320px; padding: 10px; border: 1px solid #bbb; border-radius: 6px; }
label { display: grid; grid-template-columns: 90px 1fr 60px; gap: 6px; margin-bottom: 10px; }
input { min-width: 0; }
figure { position: relative; flex: 20 1 560px; margin: 0; }
img, svg { display: block; width: 100%; }
#marks { position: absolute; inset: 0; }
.vv-note { display: flex; gap: 8px; margin: 6px 0; padding: 6px 10px; background: #f2f2f2; }
.vv-small { font-size: 13px; }
"""
_GUIDE = (
    "D is the model’s mean minus the reference’s, and L to U is its acceptable range. β is the "
    "chance of passing a model whose error is right at L or U. Curves for other sample sizes "
    "assume that the variances stay as they are."
)
_MOVED = (
    "These settings have no verdict, because this page draws curves and does not test the model. "
    "Go back to the saved settings to see their verdict."
)
_BEYOND = "This page cannot draw the curves for a β so close to 0 or 1. Move β to see them."
_NO_NETWORK = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
)


def saved_page(now: Procedure, sliders: RiskSliders) -> str:
    result = now.result()
    chart, layers = RiskChart(sliders.window, curve=now.curve, unit=now.unit), Layers()
    frame, marks = layers.render(chart, result)
    assert frame is not None
    tracks = sliders.tracks() | _size_tracks(result)
    drawing = {
        "marks": marks,
        "size": scene.scene_of(layers)["size"],
        "curves": preview.describe(chart, layers.figure, result, tracks, sliders.per_unit),
    }
    title = escape(", ".join(filter(None, ("Risks of validation", now.measure, now.condition))))
    settings = (
        "The verdict for the saved settings: the range "
        f"{Range(now.lower, now.upper).in_words()}"
        f"{'%' * now.percent}, β = {words.beta_in_words(now.beta)}, and "
        f"{workings(result).sizes_in_words}."
    )
    cautions = now.cautions()
    verdict = words.headline(result, cautions) + words.verdict(result, cautions, now.in_hand.notes)
    # Inside a script element, only "<" could end the data early.
    data = json.dumps(drawing, allow_nan=False).replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<title>{title}</title>
<style>{_STYLE}</style>
<h1>{title}</h1>
{markup.paragraph(_GUIDE)}
<main>
<form autocomplete="off">
<div id="sliders"></div><button type="reset">Back to the saved settings</button>
</form>
<figure>
<img alt="{escape(scene.description(layers))}" src="{data_url(frame, "image/svg+xml")}">
<div id="marks">{marks}</div>
</figure>
</main>
<div id="verdict">{markup.paragraph(settings)}{verdict}</div>
<div id="beyond" hidden>{markup.note(_BEYOND, "warning")}</div>
<div id="moved" hidden>{markup.note(_MOVED)}</div>
<script id="drawing" type="application/json">{data}</script>
<script type="module">{modules.joined("standalone.js")}</script>
</html>
"""


def _size_tracks(result: IntervalResult) -> dict[str, dict[str, Any]]:
    return {
        "n_reference" if name == "reference" else "n_model": {
            "label": "Pairs" if name == "differences" else f"{name.capitalize()} n",
            "step": 1,
            "min": 2,
            "max": largest_size(sample.n),
            "position": sample.n,
        }
        for name, sample in workings(result).samples.items()
    }
