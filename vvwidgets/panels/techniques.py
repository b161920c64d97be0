"""The 18 statistical techniques, on the user's data."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

from vvwidgets import examples
from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError, require_count, require_probability
from vvwidgets.core.notes import example
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.matrices import as_frame, is_analytic_row
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.core.techniques import TECHNIQUES, TechniqueResult, apply_technique
from vvwidgets.core.techniques.base import is_distribution
from vvwidgets.data.cells.typed import parse_distribution, parse_numbers
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, settings
from vvwidgets.panels.base import Panel
from vvwidgets.plots.chart import Chart
from vvwidgets.plots.techniques import technique_chart

_VARIANTS = {"standard": "Standard", "permutation": "By permutation", "ranks": "On ranks"}


class TechniquePanel(Panel[TechniqueResult]):
    """Any of the 18 techniques, with its statistic, effect, picture, assumptions and meaning.

    With no data it shows the airport model.

    Parameters
    ----------
    model : array_like or DataFrame
        The model's observations. For "anova" and "manova", also a dict of several by name.
    reference : optional
        Observations. For a one-sample form: a value ("t"), a dict of values by output ("hotelling",
        "simultaneous"), a frozen SciPy distribution (the tests of fit), or a dict of probabilities
        by category ("chi-square"). "factor" and "pca" can do without.
    technique : str
        "t", "hotelling", "anova", "manova", "simultaneous", "factor", "pca", "kolmogorov-smirnov",
        "chi-square", "anderson-darling", "cramer-von-mises", "kuiper", "r-squared", "mann-whitney",
        "white", "glejser", "spectral" or "durbin-watson".
    outputs : str or list, optional
        The column or columns to use.
    paired : bool
        Whether rows pair up, for "t", "hotelling", "simultaneous" and "mann-whitney". The
        regressions always pair.
    variant : {"standard", "permutation", "ranks"}
        The form of "manova". Only the standard one needs normal data.
    bins, lags : int, optional
        The number of bins for "chi-square", and of lags for "spectral". By default they are chosen
        from the data.
    alpha : float
        The risk you accept of reporting a fault that is not there.
    nan_policy : {"raise", "omit"}
        Whether missing values are refused, or left out with a warning.
    rng : int or Generator, optional
        The seed, which makes the random draws repeatable.

    Attributes
    ----------
    result : TechniqueResult
        The outcome of the technique on show.
    output : str
        The column for the techniques that take one.
    technique, outputs, paired, variant, bins, lags, alpha
        Traits, with the meanings above. Setting one updates the panel.

    See Also
    --------
    apply_technique : The same, without controls.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.TechniquePanel([1, 2, 3, 4], [3.5, 5, 6, 7])
    >>> panel.technique = "mann-whitney"
    >>> panel.result.statistic
    1.0
    >>> panel.close()
    """

    _takes_tables = True

    technique = settings.choice(*TECHNIQUES)
    output, outputs = settings.key(), settings.key()
    paired = settings.flag()
    variant = settings.choice(*_VARIANTS)
    bins = settings.optional(partial(require_count, minimum=2))
    lags = settings.optional(partial(require_count, minimum=2))
    alpha = settings.Setting(0.05, require_probability)

    def __init__(
        self,
        model: Any = None,
        reference: Any = None,
        *,
        technique: str = "t",
        outputs: Hashable | Sequence[Hashable] = None,
        paired: bool = False,
        variant: str = "standard",
        bins: int | None = None,
        lags: int | None = None,
        alpha: float = 0.05,
        nan_policy: NanPolicy = "raise",
        rng: Rng = None,
    ) -> None:
        super().__init__(nan_policy)
        self._typed = {"value": "", "fit": ""}
        titles = {key: technique.title for key, technique in TECHNIQUES.items()}
        output = self._menu("Output", "output", lambda: controls.named(self._columns))
        self._only_if(lambda: "many" not in self._heeded and len(self._columns) > 1, output)
        self._optional: dict[str, Any] = {
            "many": self._bind(controls.Ticks("Outputs"), "outputs"),
            "paired": self._bind(controls.checkbox("Paired rows"), "paired"),
            "variant": self._menu("Form", "variant", _VARIANTS),
            "bins": self._number_box("Bins", "bins", "automatic"),
            "lags": self._number_box("Lags", "lags", "automatic"),
            "value": self._typed_box("value", "Or against values", "one for each output"),
            "fit": self._typed_box("fit", "Or against a distribution", "such as norm(10, 2)"),
        }
        many, pairing, *others = self._optional.values()
        self._arrange(
            "Apply a statistical technique",
            "Most of these ask whether there is any difference at all, and no model is exact. Read "
            "the size of the effect, and use the interval procedure for a verdict.",
            controls.Row(self._menu("Technique", "technique", titles), output),
            many,
            controls.Row(pairing),
            controls.more_options(controls.Row(self._number_box("Risk α", "alpha"), *others)),
        )
        with self._opening():
            self._seed = as_seed(rng)
            if model is None and reference is None:
                self._example = example("182 days at LaGuardia.")
                model, reference = examples.airport.validation_days()
                outputs, paired = outputs or list(examples.airport.TOLERANCES), True
            self._take(model, reference)
            if outputs is not None:
                self.outputs = tables.as_names(outputs)
                self.output = self.outputs[0]
            self.technique, self.paired, self.variant = technique, paired, variant
            self.bins, self.lags, self.alpha = bins, lags, alpha

    def _typed_box(self, kind: str, label: str, hint: str) -> Any:
        box = controls.text_box(label, hint, wide=True)
        return self._connect(box, lambda: self._typed[kind], partial(self._typed.__setitem__, kind))

    def _take(self, model: Any, reference: Any) -> None:
        given = list(model.values()) if isinstance(model, Mapping) else [model]
        if not (reference is None or is_analytic_row(reference) or is_distribution(reference)):
            given.append(reference)
        wide = [data for data in given if len(getattr(data, "shape", ())) == 2]
        frames = [as_frame("The data", data) for data in wide]
        self._columns = tables.shared_columns(frames) if frames else []
        self._numeric = tables.shared_columns(frames, numeric=True) if frames else []
        if frames and not self._columns and any(frame.shape[1] > 1 for frame in frames):
            raise InputError("The tables share no column. Columns match by name.")
        self._data = {"model": model, "reference": reference}
        self._typed.update(value="", fit="")
        self.outputs, self.output = self._numeric, next(iter(self._numeric or self._columns), None)

    def _setting_changed(self, name: str) -> None:
        if name in ("output", "outputs"):
            self._typed.update(value="", fit="")  # They were meant for the other output.

    @property
    def _heeded(self) -> tuple[str, ...]:
        return TECHNIQUES[self.technique].options

    def _reference(self, heeded: tuple[str, ...]) -> Any:
        if "fit" in heeded and self._typed["fit"].strip():
            return parse_distribution(self._typed["fit"])
        if "value" in heeded and self._typed["value"].strip():
            values = parse_numbers("Values", self._typed["value"]).tolist()
            names = self.outputs if "many" in heeded else [self.output]
            if len(values) != len(names):
                raise InputError(
                    f"Type {len(names)} values, one for each output, not {len(values)}."
                )
            return dict(zip(names, values, strict=True)) if "many" in heeded else values[0]
        return self._data["reference"]

    def _take_loaded(self, loaded: Loaded) -> None:
        super()._take_loaded(loaded)
        self.paired = loaded.paired  # The example's rows are paired, which says nothing of these.

    def _call(self) -> Call[TechniqueResult]:
        heeded = self._heeded
        names = [name for name in ("paired", "variant", "bins", "lags") if name in heeded]
        outputs = (self.outputs if self._columns else None) if "many" in heeded else self.output
        options = self._keywords("technique", *names, "alpha", outputs=outputs, rng=self._seed)
        return Call(apply_technique, self._data | {"reference": self._reference(heeded)}, options)

    def _chart(self) -> tuple[Chart[Any], Any]:
        return technique_chart(self.result)

    def _show_controls(self) -> None:
        for name, control in self._optional.items():
            controls.set_visible(control, name in self._heeded)
        self._optional["many"].offer(self._numeric)
