"""Example models and data. Each model is a function of `rng`, as `replicate` expects."""

from vvwidgets.examples.airport import airport_model, airport_system
from vvwidgets.examples.assignments import assignment
from vvwidgets.examples.clinic import clinic_files, clinic_log, clinic_model
from vvwidgets.examples.exercise import queue_exercise
from vvwidgets.examples.hospital import hospital
from vvwidgets.examples.lanes import lane
from vvwidgets.examples.queues import queue, queue_theory, service_desk
from vvwidgets.examples.repetition import repeat_validation
from vvwidgets.examples.transit import transit_model, transit_system

__all__ = [
    "airport_model",
    "airport_system",
    "assignment",
    "clinic_files",
    "clinic_log",
    "clinic_model",
    "hospital",
    "lane",
    "queue",
    "queue_exercise",
    "queue_theory",
    "repeat_validation",
    "service_desk",
    "transit_model",
    "transit_system",
]
