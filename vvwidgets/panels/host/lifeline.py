"""Tells a panel in the page that its kernel has gone, and keeps its saved picture current."""

import anywidget
import traitlets

from vvwidgets.panels.host import modules


class Lifeline(anywidget.AnyWidget):
    """`still` is both the display id and the CSS class of the panel's still picture."""

    _esm = traitlets.Unicode(modules.joined("lifeline.js")).tag(sync=True)
    still = traitlets.Unicode().tag(sync=True)
