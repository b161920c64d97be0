"""Kleijnen's exercise, live."""

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import require_probability
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.examples.exercise import QueueExercise, queue_exercise
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.teaching.exercise import ExerciseChart

_LOADS = {0.5: "Light: load 0.5", 0.8: "Busy: load 0.8", 0.9: "Heavy: load 0.9"}


class TheoryPanel(Panel[QueueExercise]):
    """Verify an M/M/1 queue program against theory, and see what drives the two errors.

    Parameters
    ----------
    load : float
        The share of the time that the server is busy, above 0 and below 1.
    run_length : int
        The number of customers whose waits are averaged in each run.
    warm_up : int
        The number of customers who are left out before those. The two add up to 2,000 at most.
    replications : int
        The number of runs in one verification, from 2 to 200.
    rng : int or Generator, optional
        The seed. The same seed gives the same numbers.

    Attributes
    ----------
    load, run_length, warm_up, replications
        As above. Setting one redraws the panel.
    result : QueueExercise
        How often a correct program is rejected, and how often a fault is missed.
    study : Study or None
        While one is set, a button adds the result to it.

    See Also
    --------
    examples.queue_exercise, queue_means

    References
    ----------
    Kleijnen. Verification and validation of simulation models. Tilburg University.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.TheoryPanel(load=0.9, run_length=50)
    >>> panel.replications = 50
    >>> panel.result.builder_risk
    1.0
    """

    load = settings.Setting(0.9, require_probability)
    run_length = settings.count(200, 1)
    warm_up = settings.count(0, 0)
    replications = settings.count(10, 2)

    def __init__(
        self,
        *,
        load: float = 0.9,
        run_length: int = 200,
        warm_up: int = 0,
        replications: int = 10,
        rng: Rng = 0,
    ) -> None:
        super().__init__()
        self._arrange(
            "Verify a queue against theory",
            "Short runs from an empty start miss the steady state, so the test rejects a correct "
            "program, and more replications make that worse. Too few miss a fault: here, service "
            "times that are 5% too short.",
            controls.Row(self._menu("Traffic", "load", self._loads)),
            self._bind(controls.Slider("Run length", 20, 1000, 20), "run_length"),
            self._bind(controls.Slider("Warm-up", 0, 1000, 20), "warm_up"),
            self._bind(controls.Slider("Replications", 2, 100, 1), "replications"),
        )
        with self._opening():
            self._seed = as_seed(rng)
            self.load, self.run_length = load, run_length
            self.warm_up, self.replications = warm_up, replications

    def _loads(self) -> dict[float, str]:
        return _LOADS | {self.load: _LOADS.get(self.load, f"Load {self.load:g}")}

    def _sides_to_load(self) -> tuple[()]:
        return ()

    def _call(self) -> Call[QueueExercise]:
        options = {
            name: getattr(self, name) for name in ("load", "run_length", "warm_up", "replications")
        }
        return Call(queue_exercise, {}, options | {"rng": self._seed})

    def _chart(self) -> tuple[Chart[QueueExercise], QueueExercise]:
        return ExerciseChart(self.result.theory), self.result
