"""One HTML page whose sliders and risk curves need no kernel and no network."""

import json
from html import escape
from typing import Any

from vvwidgets.core.interval.decision import IntervalResult, papers_verdict
from vvwidgets.core.notes import Note
from vvwidgets.core.results import details_of, lead_of, workings
from vvwidgets.panels import markup
from vvwidgets.panels.export import data_url
from vvwidgets.panels.host import modules
from vvwidgets.panels.interval import preview, words
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.interval.sliders import RiskSliders, largest_size
from vvwidgets.plots import scene, theme
from vvwidgets.plots.interval.risks import RiskChart
from vvwidgets.plots.layers import Layers

_STYLE = """
body { max-width: 1180px; margin: 12px auto; padding: 0 16px; font: 14px/1.4 system-ui, sans-serif;
  color: var(--vv-ink); background: #fff; }
h1 { margin: 0; font-size: var(--vv-text-heading); }
p { margin: 2px 0; }
main { display: flex; flex-wrap: wrap; gap: 12px 24px; align-items: flex-start; }
form { flex: 1 1 240px; }
label { display: grid; grid-template-columns: 1fr auto; margin-bottom: 8px; }
input { grid-area: 2 / 1 / 3 / 3; min-width: 0; accent-color: var(--vv-accent); }
button { padding: 4px 12px; font: inherit; background: none; border: 1px solid var(--vv-edge);
  border-radius: var(--vv-radius); }
summary { cursor: pointer; color: var(--vv-muted); }
figure { position: relative; flex: 20 1 560px; margin: 0; }
img, svg { display: block; width: 100%; }
#marks { position: absolute; inset: 0; }
.vv-answer { min-height: 3.6em; margin: 6px 0; padding-left: 1em; border-left: 4px solid; }
.vv-headline, .vv-risks b { display: block; font-size: var(--vv-text-headline); font-weight: 700; }
.vv-text { color: var(--vv-ink); }
.vv-is-passed { color: var(--vv-passed); }
.vv-is-failed { color: var(--vv-failed); }
.vv-is-inconclusive { color: var(--vv-inconclusive); }
.vv-risks { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1em; }
.vv-builder b { color: var(--vv-risk); }
.vv-note { display: flex; gap: 8px; margin: 6px 0; padding: 6px 10px; background: var(--vv-soft); }
.vv-small, .vv-risks { font-size: var(--vv-text-small); }
"""
_READ = "Read the answer from the picture"
_MOVED = Note(f"{_READ}. ", "headline", title=_READ, outcome=None) + (
    "A bar that is all inside the range passes, and one that is all outside fails. This page only "
    "sketches other settings: the test itself runs in Python."
)
_BEYOND = "This page cannot draw the curves for a β so close to 0 or 1. Move β to see them."
_GLOSSES = {"beta_lower": "the user’s risk", "lower": "lowest error", "upper": "highest error"}
_GLOSSES |= {"beta_upper": "the user’s risk", "n_model": "planned", "n_reference": "planned"}
_NO_NETWORK = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
)


def saved_page(now: Procedure, sliders: RiskSliders) -> str:
    result = now.result()
    chart, layers = RiskChart(sliders.window, curve=now.curve, unit=now.unit), Layers()
    frame, marks = layers.render(chart, result)
    assert frame is not None
    tracks = sliders.tracks() | _size_tracks(result)
    for name, track in tracks.items():
        track["gloss"] = _GLOSSES[name]
    drawing = {
        "marks": marks,
        "size": scene.scene_of(layers)["size"],
        "curves": preview.describe(chart, layers.figure, result, tracks, sliders.per_unit),
    }
    title = escape(
        ", ".join(filter(None, (now.measure or "Is the mean close enough?", now.condition)))
    )
    details = "".join(map(markup.paragraph, (*details_of(result), *now.in_hand.notes)))
    doubts = markup.warnings((*now.cautions(), *result.warnings))
    # Inside a script element, only "<" could end the data early.
    data = json.dumps(drawing, allow_nan=False).replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<title>{title}</title>
<style>{theme.css_variables("body")}{_STYLE}</style>
<h1>{title}</h1>
<div class="saved" id="verdict">{markup.answer(lead_of(result))}</div>
<div id="moved" hidden>{markup.answer(_MOVED)}</div>
<main>
<figure>
<img alt="{escape(scene.description(layers))}" src="{data_url(frame, "image/svg+xml")}">
<div id="marks">{marks}</div>
</figure>
<form autocomplete="off">
<div id="sliders"></div>{words.big_numbers(result)}
<p id="projected" class="vv-small" hidden>{words.PROJECTED}</p>
<button type="reset">Back to the saved settings</button>
</form>
</main>
<div id="beyond" hidden>{markup.note(_BEYOND, "warning")}</div>
<div class="saved">{doubts}<details><summary>Details · {papers_verdict(result)}</summary>
{details}{markup.paragraph(words.EXPLORER_GUIDE)}</details></div>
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
