"""Fits the airport model on the calibration days: python -m scripts.airport_calibrate"""

from dataclasses import fields

import numpy as np
from scipy.optimize import differential_evolution

from vvwidgets.examples.airport import Runway, airport_system, simulate

OUTPUTS = ["mean_delay", "late_percent", "longest_delay"]
BOUNDS = [(0, 12), (0.02, 0.5), (10, 120), (0.3, 3), (0, 4), (0, 4), (0, 4)]


def misfit(runway, system):
    """Sum the squared errors of the daily outputs, each in units of its own variance."""
    days = system["use"] == "calibration"
    real = system.loc[days, OUTPUTS]
    errors = simulate(runway, np.random.default_rng(0)).loc[days, OUTPUTS] - real
    # The second term keeps the fit from trading bias for scatter.
    return float((((errors**2).mean() + 10 * errors.mean() ** 2) / real.var()).sum())


if __name__ == "__main__":
    system = airport_system()
    best = differential_evolution(
        lambda x: misfit(Runway(*x), system), BOUNDS, seed=0, maxiter=60, popsize=8, polish=False
    )
    for field, value in zip(fields(Runway), best.x, strict=True):
        print(f"{field.name}: float = {value:.3g}")
