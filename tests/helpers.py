import html
import json
import re
from pathlib import Path

import ipywidgets as widgets
import numpy as np

from vvwidgets.plots.scene import place_of

ROOT = Path(__file__).parent.parent
AWKWARD_LABEL = "<script>alert(1)</script> $x_{$ =1+1 '''\"\"\"\nraise SystemExit"


def reference_values(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text(encoding="utf-8"))


def autoregressive(rng, n, phi):
    from scipy.signal import lfilter

    return lfilter([1], [1, -phi], rng.normal(size=n + 200))[200:]


def assert_rate(hits, expected):
    """Assert that a simulated rate is within four standard errors of its expected value."""
    allowed = 4 * np.sqrt(expected * (1 - expected) / len(hits))
    assert abs(np.mean(hits) - expected) <= allowed, (np.mean(hits), expected, allowed)


def run_code(panel):
    names = {}
    exec(panel.code(), names)
    return names["result"]


class User:
    """Works a panel's visible controls as the browser would, without a browser."""

    def __init__(self, panel):
        self.panel = panel

    def visible(self, widget=None):
        widget = widget or self.panel
        failed = "vv-failed" in self.panel._dom_classes and "vv-outcome" in widget._dom_classes
        if "vv-hidden" not in widget._dom_classes and not failed:
            yield widget
            for child in getattr(widget, "children", ()):
                yield from self.visible(child)

    def find(self, label, index=0):
        found = [w for w in self.visible() if getattr(w, "description", None) == label]
        assert found, f"No visible control is labelled {label!r}"
        return found[index]

    def click(self, label):
        assert not self.find(label).disabled
        self.find(label).click()

    def set(self, label, value, index=0):
        control = self.find(label, index)
        if isinstance(control, widgets.Dropdown):
            control.label = value
        else:
            control.value = value

    @property
    def html(self):
        return " ".join(w.value for w in self.visible() if isinstance(w, widgets.HTML))

    @property
    def text(self):
        bare = re.sub(r"<[^>]+>", " ", re.sub(r"</?b>|</?dfn[^>]*>", "", self.html))
        shown = " ".join(html.unescape(bare).split())
        assert not re.search(r"\{\w+[.(]", shown), "A format string lacks its f"
        return shown

    @property
    def error(self):
        return html.unescape(self.panel._error.value)

    @property
    def frame(self):
        return self.panel._live.frame

    @property
    def marks(self):
        return re.sub(r"vv\w+", "", self.panel._live.drawing["marks"])

    def _send(self, **message):
        """Send what the page would, and return the kernel's answer."""
        live, answers = self.panel._live, []
        live.send = answers.append
        live._receive(live, message, [])
        del live.send
        return answers[0]

    def _place(self, x, y, axes):
        return place_of(self.panel._live.layers.figure.axes[axes], (x, y))

    def hover(self, x, y, axes=0):
        reading = self._send(kind="hover", at=self._place(x, y, axes))["reading"]
        return reading and reading["text"]

    def grips(self):
        return [*self.panel._live.frame_grips, *self.panel._live.drawing["handles"]]

    def drag(self, name, x, y, axes=0):
        assert name in [handle["name"] for handle in self.grips()]
        self._send(kind="drag", name=name, at=self._place(x, y, axes), isLast=True)

    def click_at(self, x, y, axes=0):
        self._send(kind="click", at=self._place(x, y, axes))

    def zoom(self, shares):
        self._send(kind="zoom", shares=shares)
