"""Example models and data. Each model is a function of `rng`, as `replicate` expects."""

from vvwidgets.examples.airport import airport_model, airport_system
from vvwidgets.examples.queues import queue, queue_theory
from vvwidgets.examples.transit import transit_model, transit_system

__all__ = [
    "airport_model",
    "airport_system",
    "queue",
    "queue_theory",
    "transit_model",
    "transit_system",
]
