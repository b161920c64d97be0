"""The former name of `Loaded`."""

from vvwidgets.data.selection import Loaded

SharedData = Loaded
