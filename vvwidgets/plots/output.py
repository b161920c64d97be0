"""Keeps an import working that the docs of release 0.1.0 show."""

from vvwidgets.plots.series.output import CorrelogramChart as CorrelogramChart
