"""A log and a model of the permit office for each student, with one hidden fault or none."""

import hashlib
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.results import GRADES
from vvwidgets.core.scorecard.check import Check
from vvwidgets.examples.office import FAULTS, Office
from vvwidgets.validation.scorecard import validate

_MODEL_DAYS, _REAL_DAYS, _DAYS_FOR_TRUTH = 60, 20, 1000
_SHARE_WITHOUT_FAULT = 0.2
_CHECKS = (
    Check("Visitors a day", statistic="count", per="day", lower=-10, upper=10, percent=True),
    Check("Mean service", "service", lower=-2, upper=2),
    Check("Mean wait", "wait", lower=-4, upper=4),
    Check("Share who leave", "result", statistic="share", equals="left", lower=-0.03, upper=0.03),
)


def _office(fault: str | None) -> Office:
    return Office() if fault is None else FAULTS[fault].planted_in(Office())


@cache
def _long_run(fault: str | None) -> pd.Series:
    """Every office gets the same random numbers, so a model with no fault has no error."""
    log = _office(fault).log(_DAYS_FOR_TRUTH, 0)
    means = len(log) / _DAYS_FOR_TRUTH, log["service"].mean(), log["wait"].mean()
    return pd.Series([*means, (log["result"] == "left").mean()], [c.name for c in _CHECKS])


@dataclass(frozen=True, eq=False, repr=False)
class Assignment:
    """One student's data. `assignment` returns this.

    Attributes
    ----------
    model, reference : DataFrame
        A row for each visitor, on 60 simulated days and on 20 real ones. Times are in minutes.
    checks : tuple of Check
        What the office wants to know of the model. Its days are the runs.
    """

    model: pd.DataFrame
    reference: pd.DataFrame
    checks: tuple[Check, ...]
    _fault: str | None = field(repr=False)

    def key(self) -> pd.DataFrame:
        """Return the answers, with a row for each check.

        Returns
        -------
        DataFrame
            `true_error` is the model minus the office over 1,000 days, and `difference` is what
            this student's data show. `outcome` is the check's, and `fault` is what was planted.
        """
        rows = validate(self.model, self.reference, self.checks, run="day").to_frame()
        errors = _long_run(self._fault) - _long_run(None)
        return rows[["check", "difference"]].assign(
            true_error=errors.to_numpy(),
            outcome=rows["verdict"].map(GRADES),
            fault="The model has no fault." if self._fault is None else FAULTS[self._fault].words,
        )

    def __repr__(self) -> str:
        return (
            f"An assignment with {len(self.model):,} simulated visitors in .model, and "
            f"{len(self.reference):,} real ones in .reference."
        )


def assignment(student: str | int, *, seed: str | int = 0) -> Assignment:
    """Give a student a real log and a model's log of their own, with one hidden fault or none.

    The system is a made-up permit office with four clerks. A fault may lie in the model's load,
    mix, service times, spread, rules, units or warm-up. About one model in five has none.

    Parameters
    ----------
    student : str or int
        The student's ID. Capitals, and spaces around it, make no difference.
    seed : str or int
        The teacher's secret. Anyone who knows it can work out every student's key.

    Returns
    -------
    Assignment

    See Also
    --------
    vvwidgets.diagnose : Finds where the model differs.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> task = vv.examples.assignment("s1234567")
    >>> list(task.reference)
    ['arrived', 'kind', 'priority', 'pages', 'wait', 'service', 'result']
    """
    if not (name := str(student).strip().casefold()):
        raise InputError("An assignment needs the student's ID.")
    digest = hashlib.sha256(repr((str(seed), name)).encode()).digest()
    rng = np.random.default_rng(int.from_bytes(digest))
    fault = None if rng.random() < _SHARE_WITHOUT_FAULT else str(rng.choice(list(FAULTS)))
    model, reference = _office(fault).log(_MODEL_DAYS, rng), Office().log(_REAL_DAYS, rng)
    return Assignment(model, reference, _CHECKS, fault)
