"""The system's statistic in a histogram of the model's."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.calls import Call, seed_note
from vvwidgets.core.errors import require_count
from vvwidgets.core.graphs.reference import (
    STATISTICS,
    Alternative,
    ReferenceDistribution,
    Sampling,
    Statistic,
    statistic_name,
)
from vvwidgets.core.notes import example
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.graphs.reference import ReferenceChart, reference_limits
from vvwidgets.simulate.execution import Progress
from vvwidgets.simulate.reference import (
    ModelOutput,
    SampleRuns,
    System,
    place,
    recorded_reference,
    reference_distribution,
)
from vvwidgets.simulate.replications import is_runnable

_SAMPLINGS = {
    "auto": "Automatic",
    "resample": "Resampling",
    "blocks": "Resampling in blocks",
    "batches": "Disjoint batches",
}
_CHOICES = "statistic", "size", "n_samples", "sampling", "block", "alternative"
_TAILS = {"two-sided": "Both", "less": "Low", "greater": "High"}


def _check_statistic(name: str, statistic: Statistic) -> Statistic:
    statistic_name(statistic)
    return statistic


class ReferencePanel(Panel[ReferenceDistribution]):
    """Where the system's statistic falls among those of model samples of the same size.

    With no data it shows the transit network. A model function is run when the panel opens, and
    after that only by its button. Each attribute but `result` is a trait: set it, and the panel
    follows.

    Parameters
    ----------
    model, reference, statistic, size, n_samples, sampling, block, alternative, nan_policy
        As in `reference_distribution`.
    rng, workers, executor
        As in `replicate`.

    Attributes
    ----------
    statistic : str or callable
        What is computed from each sample.
    size, n_samples : int
        The observations in a sample, and the most model samples to take.
    sampling, block, alternative
        How the samples are taken and which tail counts, as in `reference_distribution`.
    result : ReferenceDistribution
        The histogram's values, and the system's place among them.

    See Also
    --------
    reference_distribution, plot_reference_distribution

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.ReferencePanel(range(500), [900, 950], n_samples=99, rng=0)
    >>> panel.result.pvalue
    0.02
    """

    statistic: settings.Setting[Statistic] = settings.Setting("mean", _check_statistic)
    size = settings.optional(partial(require_count, minimum=1))
    n_samples = settings.count(1000, 1)
    sampling: settings.Setting[Sampling] = settings.choice(*_SAMPLINGS, "replications")  # type: ignore[arg-type]
    block = settings.optional(partial(require_count, minimum=1))
    alternative: settings.Setting[Alternative] = settings.choice(*_TAILS)  # type: ignore[arg-type]

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        statistic: Statistic = "mean",
        size: int | None = None,
        n_samples: int = 1000,
        sampling: Sampling = "auto",
        block: int | None = None,
        alternative: Alternative = "two-sided",
        nan_policy: NanPolicy = "raise",
        rng: Rng = None,
        workers: int = 1,
        executor: Executor | None = None,
    ) -> None:
        super().__init__(nan_policy)
        self._workers = workers, executor
        self._statistics: dict[Any, str] = {name: name.capitalize() for name in STATISTICS}
        self._statistics["sd"] = "Standard deviation"
        self._statistic = self._menu("Statistic", "statistic", {})
        self._size = self._bind(controls.Slider("Sample size"), "size")
        self._run_button = self._button("", lambda: self._run(self._report_progress), primary=True)
        block_box = self._number_box("Block", "block", "automatic")
        pooling = controls.Row(
            self._menu("Samples by", "sampling", _SAMPLINGS),
            self._only_if(lambda: self.sampling == "blocks", block_box),
        )
        self._arrange(
            "Is the reference’s value one that the model would give?",
            "The histogram shows the statistic of many model samples, each as large as the "
            "reference’s. The darker tails are at least as extreme as the reference. This works "
            "with very little real data.",
            controls.Row(self._statistic, self._menu("Tail", "alternative", _TAILS)),
            self._size,
            self._bind(controls.Slider("Samples", 50, 5000, 50), "n_samples"),
            controls.Row(self._run_button),
            self._only_if(self._has_pool, controls.more_options(pooling)),
        )
        with self._opening():
            if model is None and reference is None:
                self._example = example("20 transit times through a network.")
                model = examples.transit_model(0, n=50_000)
                reference = examples.transit_system(3, n=20)
                rng = 0 if rng is None else rng
            self._seed = as_seed(rng)
            self._take(model, reference, size)
            self.statistic, self.n_samples, self.alternative = statistic, n_samples, alternative
            self.sampling, self.block = sampling, block
            self._run(True)

    def _take(self, model: Any, reference: Any, size: int | None = None) -> None:
        model, system = unnamed(model), System(reference, self._nan_policy)
        size = system.size(size)
        if is_runnable(model):
            self._source: SampleRuns | ModelOutput = SampleRuns(model, self._seed, *self._workers)
        else:
            self._source = ModelOutput(model, self._nan_policy)
        self._data, self._system, self.size = {"model": model, "reference": reference}, system, size
        self.sampling, self.block = "auto", None
        most = 5 * size if system.observations is None else len(system.observations)
        self._size.set_range(min(2, most), most, 1)

    def _setting_changed(self, name: str) -> None:
        if name == "sampling" and self.sampling not in ("auto", "blocks"):
            self.block = None

    def _run(self, progress: Progress) -> None:
        if isinstance(self._source, SampleRuns):
            self._source.extend(self._system.size(self.size), self.n_samples, progress)

    def _has_pool(self) -> bool:
        return isinstance(self._source, ModelOutput) and self._source.pool is not None

    def _output(self) -> ModelOutput:
        if isinstance(self._source, ModelOutput):
            return self._source
        return ModelOutput(self._source.samples(self._system.size(self.size)), "raise")

    def _compute(self) -> ReferenceDistribution:
        choices = {name: getattr(self, name) for name in _CHOICES}
        return place(self._output(), self._system, seed=self._seed, **choices)

    def _call(self) -> Call[ReferenceDistribution]:
        if callable(self.statistic):
            return recorded_reference(self.result)
        options = self._keywords(*_CHOICES, rng=self._seed)
        if isinstance(self._source, ModelOutput):
            return Call(reference_distribution, self._data, options)
        data = self._data | {"model": self._output().rows}
        return Call(reference_distribution, data, options, (seed_note("model", self._seed),))

    def _chart(self) -> tuple[Chart[ReferenceDistribution], ReferenceDistribution]:
        x, y = reference_limits(self.result)
        name = workings(self.result).name
        return ReferenceChart(self._steady("x", x), self._steady("y", y), name), self.result

    def _show_controls(self) -> None:
        if callable(self.statistic):
            self._statistics[self.statistic] = f"Yours: {statistic_name(self.statistic)}"
        controls.set_options(self._statistic, self._statistics)
        missing = 0
        if isinstance(self._source, SampleRuns):
            missing = self._source.missing(self.size or 1, self.n_samples)
        runs = text.count(missing, "run")
        self._run_button.description = f"Do the {runs} that these settings need"
        controls.set_visible(self._run_button, missing)
