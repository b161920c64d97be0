"""Brings something that has just opened below the fold into view."""

import anywidget
import traitlets

from vvwidgets.panels.host import modules


class Beacon(anywidget.AnyWidget):
    """Scrolls to the box that holds it. It does so once, and not again after a reload."""

    _esm = traitlets.Unicode(modules.joined("beacon.js")).tag(sync=True)
    block = traitlets.Unicode("start").tag(sync=True)
    """With "nearest", a box that is in view already stays where it is."""
    is_due = traitlets.Bool(True).tag(sync=True)
