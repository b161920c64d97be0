"""The one set of colours, sizes and spaces, for charts, panels and reports."""

# Okabe and Ito's colour-blind-safe hues. A dash, a marker or a word always goes with the colour.
MODEL = "#0072B2"
REFERENCE = "#D55E00"
# Green and magenta mean passed and failed, and nothing else.
PASSED = "#007F5F"
FAILED = "#A8327D"
OUTCOMES = {"passed": PASSED, "failed": FAILED, "inconclusive": "#5F6B7A"}
RISK = "#5B4BC4"
"""The builder's risk."""
MORE_MODELS = ("#56B4E9", RISK, "#8C6D1F")
CAUTION = "#E69F00"
ERROR = "#E5383B"
ACCENT = "#1769B5"
INK = "#222222"
MUTED = "#6B6B6B"
BAND = "#E4E4E4"
"""Neutral shading, and grid lines."""
RANGE = "#D8E3F2"
RANGE_EDGE = "#66788F"
"""The acceptable range always has edges, since its fill is faint on a projector."""

CHART_INCHES = 8.0, 4.3
CHART_TEXT, CHART_LABEL = 10, 11
"""In points."""

# Sizes follow the notebook's text, so that Presentation Mode enlarges them.
_SIZES = {
    "text": "var(--jp-content-font-size1, 14px)",
    "text-small": "calc(0.86 * var(--vv-text))",
    "text-control": "calc(0.93 * var(--vv-text))",
    "text-heading": "calc(1.15 * var(--vv-text))",
    "text-headline": "calc(1.45 * var(--vv-text))",
    "control-height": "calc(2 * var(--vv-text))",
    "gap": "calc(0.57 * var(--vv-text))",
    "radius": "6px",
}
_GROUNDS = {"ink": f"var(--jp-ui-font-color1, {INK})", "ground": "var(--jp-layout-color1, #fff)"}


def _mixed(colour: str, percent: int, other: str) -> str:
    return f"color-mix(in srgb, {colour} {percent}%, var(--vv-{other}))"


def css_variables(selector: str) -> str:
    """Return a rule that sets `--vv-passed` and the rest, in a light page or a dark one."""
    greys = {"muted": 74, "edge": 36, "rule": 17, "soft": 5}
    hues = OUTCOMES | {"model": MODEL, "reference": REFERENCE, "risk": RISK}
    values = {
        **_SIZES,
        **_GROUNDS,
        **{name: _mixed("var(--vv-ink)", percent, "ground") for name, percent in greys.items()},
        # Some of the page's ink keeps a hue legible on either ground.
        **{name: _mixed(hue, 72, "ink") for name, hue in hues.items()},
        "accent": ACCENT,
        "accent-soft": _mixed(ACCENT, 14, "ground"),
        "range": _mixed(ACCENT, 20, "ground"),
        "range-edge": RANGE_EDGE,
        "caution": CAUTION,
        "error": ERROR,
    }
    return f"{selector} {{{' '.join(f'--vv-{name}: {value};' for name, value in values.items())}}}"
