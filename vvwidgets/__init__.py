"""Is this simulation model close enough to the real system for its purpose?

The names in ``__all__`` are the public interface. Each is imported on first use, so a script that
only computes loads neither matplotlib nor ipywidgets.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vvwidgets.core.errors import InputError as InputError
    from vvwidgets.core.interval import interval_test as interval_test
    from vvwidgets.core.results import Verdict as Verdict
    from vvwidgets.core.samples import Summary as Summary
    from vvwidgets.panels.interval import IntervalPanel as IntervalPanel
    from vvwidgets.plots.interval import plot_acceptance_region as plot_acceptance_region
    from vvwidgets.plots.interval import plot_risk_curves as plot_risk_curves
    from vvwidgets.plots.samples import plot_samples as plot_samples

_HOMES = {
    "InputError": "core.errors",
    "IntervalPanel": "panels.interval",
    "Summary": "core.samples",
    "Verdict": "core.results",
    "interval_test": "core.interval",
    "plot_acceptance_region": "plots.interval",
    "plot_risk_curves": "plots.interval",
    "plot_samples": "plots.samples",
}

__all__ = list(_HOMES)
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'vvwidgets' has no attribute {name!r}")
    return getattr(import_module(f"vvwidgets.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
