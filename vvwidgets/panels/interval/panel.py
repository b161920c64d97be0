"""Sargent's interval procedure: an explorer, and the paper's steps."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from vvwidgets.core.calls import Call
from vvwidgets.core.errors import InputError, require_count, require_number
from vvwidgets.core.interval.acceptance import Method
from vvwidgets.core.interval.decision import Beta, IntervalResult, papers_verdict, require_beta
from vvwidgets.core.interval.plan import IntervalPlan
from vvwidgets.core.notes import coded
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.ranges import Range
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup, settings
from vvwidgets.panels.base import Handle, Panel
from vvwidgets.panels.export import download_link
from vvwidgets.panels.host.figures import HostedFigure
from vvwidgets.panels.interval import parts, preview, steps, words
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.interval.sample_entry import SampleEntry
from vvwidgets.panels.interval.saved_page import saved_page
from vvwidgets.panels.interval.sliders import RiskSliders, SizeSliders
from vvwidgets.panels.reactive import Pending
from vvwidgets.plots.interval.risks import Curve, Planned, RiskChart, View, verdict_chart
from vvwidgets.simulate.replications import Runnable
from vvwidgets.study.entries.submission import Submission

_CHOICES = [field.name for field in fields(Procedure)]
_EXPLORER = -1
"""Its number as a page, beside those of the steps."""


def _check_beta(name: str, value: Any) -> Beta:
    ends = require_beta(value)
    return ends if hasattr(value, "__len__") else ends[0]


class IntervalPanel(Panel[IntervalResult]):
    """Is the mean close enough? The outcome and its risk curves follow five sliders.

    "Step by step" goes through Sargent's steps 0 to 5. With no data it shows the published case.

    Parameters
    ----------
    model, reference : array_like, Summary, float or callable
        Observations, their summary, an analytic value, or a function of `rng` that returns one
        observation.
    lower, upper : float
        The acceptable range of model minus reference. Required with your own data.
    beta : float or (float, float)
        The user's risk: 0.05, or the paper's 0.4 in the published case.
    paired : bool
        Whether the observations belong together in pairs.
    equal_var : bool
        Whether two independent samples pool their variances. False gives Welch's test.
    method : {"sargent", "tost"}
        Sargent's noncentral t region, or two one-sided t tests.
    percent : bool
        Whether `lower` and `upper` are percentages of the size of the reference's mean.
    nan_policy : {"raise", "omit"}
        Whether missing values are an error, or are left out and counted.
    measure, unit, condition : str
        Labels for what is validated, and under which experimental condition.
    initial_runs : int
        How often a side that is a function is run at the start.
    rng : int or Generator, optional
        The seed of those runs.
    step : int, optional
        The step to open on. By default it opens on the explorer.

    Attributes
    ----------
    result : IntervalResult
        The `interval_test` of all the data in hand, whatever the step.
    step : int
        From 0 to 5. Setting it shows that step. It and those below can be set and observed.
    lower, upper, beta, paired, equal_var, method, percent, measure, unit, condition
        As in the parameters.
    n_model, n_reference : int or None
        The planned total sizes. They never change the verdict.
    model_kind, reference_kind : str
        "simulation" or "analytic". The reference can also be the real "system".
    model_value, reference_value : float or None
        The value of a side that is analytic.
    view, curve, achieved
        What the curves show, as in `plot_risk_curves`.

    See Also
    --------
    interval_test : The same test as a plain function.

    References
    ----------
    Sargent, R. G., Goldsman, D. M. and Yaacoub, T. (2016). A tutorial on the operational
    validation of simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> panel = vv.IntervalPanel()
    >>> panel.lower = -1
    >>> print(panel.result.verdict)
    valid
    >>> panel.close()
    """

    step = settings.count(0, 0, 5)
    lower = settings.limit(Procedure.lower)
    upper = settings.limit(Procedure.upper)
    percent = settings.flag()
    beta: settings.Setting[Beta] = settings.Setting(0.05, _check_beta)
    n_model = settings.optional(partial(require_count, minimum=2))
    n_reference = settings.optional(partial(require_count, minimum=2))
    paired = settings.flag()
    equal_var = settings.flag(True)
    method: settings.Setting[Method] = settings.choice("sargent", "tost")
    model_kind = settings.choice("simulation", "analytic")
    reference_kind = settings.choice("system", "simulation", "analytic")
    model_value = settings.optional(require_number)
    reference_value = settings.optional(require_number)
    measure = settings.label()
    unit = settings.label()
    condition = settings.label()
    view: settings.Setting[View] = settings.choice("D", "D-L", "D-U")
    curve: settings.Setting[Curve] = settings.choice("risk", "oc")
    achieved = settings.flag()
    _is_watched = False

    def __init__(
        self,
        model: ArrayLike | Summary | Runnable | None = None,
        reference: ArrayLike | Summary | Runnable | None = None,
        *,
        lower: float | None = None,
        upper: float | None = None,
        beta: Beta | None = None,
        paired: bool = False,
        equal_var: bool = True,
        method: Method = "sargent",
        percent: bool = False,
        nan_policy: NanPolicy = "raise",
        measure: str = "",
        unit: str = "",
        condition: str = "",
        initial_runs: int = 10,
        rng: Rng = None,
        step: int | None = None,
    ) -> None:
        super().__init__()
        self._workings = Procedure()
        self._workings.nan_policy, self._workings.is_exploring = nan_policy, step is None
        self._lay_out()
        with self._opening():
            self.paired, self.equal_var, self.method = paired, equal_var, method
            self.percent, self.measure = percent, measure
            self.unit, self.condition = unit, condition
            with self._edit():
                if model is None and reference is None:
                    self._workings.start_published()
                elif model is None or reference is None:
                    raise InputError(
                        "Give both model and reference, or neither for the published case."
                    )
                elif lower is None or upper is None:
                    raise InputError(
                        "Give lower and upper: the range of model minus reference that your "
                        'purpose can accept. For no limit on one side, use float("inf") or '
                        'float("-inf").'
                    )
                else:
                    self._workings.start(model, reference, initial_runs, as_seed(rng))
            for name, value in {"lower": lower, "upper": upper, "beta": beta, "step": step}.items():
                if value is not None:
                    setattr(self, name, value)
            self._feed()

    def __setattr__(self, name: str, value: Any) -> None:
        """Setting a step or a limit is a choice even when the trait has that value already."""
        if name not in ("step", "lower", "upper") or not self._is_open:
            return super().__setattr__(name, value)
        with self._edit():
            super().__setattr__(name, value)
            self._workings.own(name)
            if name == "step":
                self._workings.is_exploring = False
        return None

    def add_observations(
        self,
        *,
        model: ArrayLike | Summary | None = None,
        reference: ArrayLike | Summary | None = None,
    ) -> None:
        """Add further observations, or a `Summary` of them, to those in hand.

        If they are refused, nothing changes.

        Parameters
        ----------
        model, reference : array_like or Summary, optional
            The new observations of one side or of both. Paired data grow by whole pairs.

        Examples
        --------
        >>> import vvwidgets as vv
        >>> panel = vv.IntervalPanel([7.1, 6.4, 8.0], 7.5, lower=-2, upper=2)
        >>> panel.add_observations(model=[7.4, 6.9])
        >>> panel.result.model.n
        5
        >>> panel.close()
        """
        with self._edit():
            self._workings.add(model, reference)

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Save one web page whose sliders and risk curves work with no Python and no network.

        It shows the explorer for all the data in hand, whatever the step, and holds none of the
        observations. Another range or β gets the picture, but no headline.

        Parameters
        ----------
        path : str or Path
            The file to write. One that exists is replaced.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import vvwidgets as vv
        >>> panel = vv.IntervalPanel()
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     panel.save_html(pathlib.Path(folder, "risks.html"))
        >>> panel.close()
        """
        with self._lock:
            page = self._saved_page()
        try:
            Path(path).write_text(page, encoding="utf-8")
        except OSError as error:
            raise InputError(f"The page could not be saved as {path}: {error.strerror}.") from error

    def _saved_page(self) -> str:
        self._require_own_range()
        return saved_page(self._workings, self._risk_sliders)

    def _show_export(self) -> None:
        page = self._saved_page().encode()
        link = download_link(
            "risks.html, a page with working sliders", "risks.html", page, "text/html"
        )
        self._export.show(self.code(), self.figure(), link)

    def _feed(self) -> dict[str, Any]:
        choices = {name: getattr(self, name) for name in _CHOICES}
        self._workings.choose(**choices)
        return choices

    @contextmanager
    def _edit(self) -> Iterator[None]:
        """Every change passes here. The traits feed the procedure, then take what it adjusted."""
        with super()._edit():
            fed = self._feed()
            try:
                yield
            finally:
                with self.hold_trait_notifications():
                    for name in _CHOICES:
                        if (value := getattr(self._workings, name)) != fed[name]:
                            setattr(self, name, value)

    def _lay_out(self) -> None:
        now = self._workings
        lent = self._bind, self._menu, self._only_if, self._connect, self._number_box, self._button
        wiring = parts.Wiring(now, self.set_trait, *lent, self._memo, self._report_progress)
        self._steps = self._only_if(lambda: not now.is_exploring, self._step_bar(words.STEP_NAMES))
        self._switch = self._button("", self._switch_view)
        self._summary, self._hint = widgets.HTML(), widgets.HTML()
        self._numbers, self._said, self._table = (controls.outcome() for _ in range(3))
        risks = self._risk_sliders = RiskSliders(wiring)
        sizes = self._size_sliders = SizeSliders(wiring)
        self._curves = parts.CurveControls(wiring)
        self._batching, self._looks = parts.BatchControls(wiring), parts.LookControls(wiring)
        self._entry = SampleEntry(wiring, "Use these data", now.replace_data, True)
        self._planning, self._further = steps.SizesForm(wiring), steps.FurtherDataForm(wiring)
        title = markup.paragraph("Paste your own numbers, or load files", "subheading")
        samples = controls.Column(widgets.HTML(title), self._entry)
        formulation = steps.formulation_form(wiring)
        options = controls.more_options(controls.Row(risks.linked), self._curves)
        banner = controls.Column(self._readout.answer, css="vv-banner")
        self._pages_of: dict[widgets.DOMWidget, tuple[int, ...]] = {
            formulation: (0,),
            samples: (2,),
            self._table: (2,),
            self._live: (2, 3, 4, 5, _EXPLORER),
            self._numbers: (3, 4, 5, _EXPLORER),
            options: (3, 4, 5, _EXPLORER),
            risks: (3, 5, _EXPLORER),
            sizes: (4, _EXPLORER),
            self._planning: (4,),
            self._further: (5,),
            banner: (5, _EXPLORER),
            self._batching: (2, 5, _EXPLORER),
        }
        side = samples, risks, sizes, self._numbers, self._planning, self._further, self._looks
        split = controls.Split((*side, options), (self._table, self._live, self._said))
        self._only_if(lambda: self._page not in (0, 1), split.side)
        header = controls.Row(self._title, self._switch, self._data_slot, css="vv-header")
        self._body = [header, self._steps, self._summary, self._hint, self._error, banner]
        self._body += [formulation, split, self._batching]
        controls.set_class(self, "vv-interval", True)
        if isinstance(self._live, HostedFigure):
            self._live.preview = self._preview

    @property
    def _page(self) -> int:
        return _EXPLORER if self._workings.is_exploring else self.step

    def _switch_view(self) -> None:
        self._workings.is_exploring = not self._workings.is_exploring

    def _ipython_display_(self) -> None:
        self._note_seen()
        super()._ipython_display_()

    def _act(self, action: Callable[[], object], *, redraw: bool = True) -> None:
        if not self._showing:
            self._note_seen()
        super()._act(action, redraw=redraw)

    def _note_seen(self) -> None:
        """A program that only builds the panel has not seen the outcome that it opens on."""
        with self._lock:
            self._is_watched = True
            if self._is_open and self._workings.is_exploring and not self._has_failed:
                self._workings.see_verdict(self._shown[0])

    def _preview(self, chart: object, shown: Any) -> dict[str, Any]:
        if not isinstance(chart, RiskChart):
            return {}
        figure, per_unit = self._live.layers.figure, self._risk_sliders.per_unit
        sizes = self._size_sliders.tracks() if self._workings.shows_plan else {}
        tracks = self._risk_sliders.tracks() | sizes
        return {"curves": preview.describe(chart, figure, shown, tracks, per_unit)}

    def _dragged(self, name: str, value: float) -> None:
        self._risk_sliders.follow(name, value)

    def _sync_views(self) -> None:
        super()._sync_views()
        # Sent last, so that the page knows that the words have arrived.
        if isinstance(self._live, HostedFigure):
            tracks = self._risk_sliders.tracks() | self._size_sliders.tracks()
            self._live.explained = {name: track["position"] for name, track in tracks.items()}

    def _draw(self) -> None:
        self._require_own_range()
        now = self._workings
        result = now.tested()
        self._shown = Planned(result, now.plan(result))
        self._risk_sliders.fit(result, held=self._dragging)
        self._size_sliders.fit()
        if picture := steps.picture(now, self._shown, self._curves.pins, self._risk_sliders.window):
            self._live.show(*picture)

    def _require_own_range(self) -> None:
        if self._workings.unset_limits:
            raise Pending(
                "Your data are in. Now type L and U: the lowest and the highest error (model minus "
                "reference) that your purpose can accept. For no limit, type -inf or inf."
            )

    def _explain(self) -> None:
        now, (result, plan) = self._workings, self._shown
        self._numbers.value = words.big_numbers(plan)
        if not now.shows_outcome:
            self._said.value = self._step_in_words(result, plan)
            self._readout.say("")
            return
        if self._is_watched or not now.is_exploring:
            now.see_verdict(result)
        self._said.value = "" if now.is_exploring else words.statistic(result)
        # Trying other settings is what the sliders are for, so that is recorded and not flagged.
        cautions = now.cautions()
        quiet = ["changed late", "fewer than planned"] if now.is_exploring else ["changed late"]
        recorded = [said for said in cautions if coded(said, *quiet)]
        more = "".join(map(markup.paragraph, (*recorded, *now.in_hand.notes)))
        self._readout.show(result, more, cautions=[c for c in cautions if c not in recorded])

    def _step_in_words(self, result: IntervalResult, plan: IntervalPlan) -> str:
        if self.step == 0:
            return words.formulation(result, percent=self.percent)
        if self.step == 1:
            return words.hypotheses(result)
        if self.step == 2:
            self._table.value = words.summaries(result)
            return words.checks(result)
        return self._planning.take_answer() or words.region(plan, achieved=self.achieved)

    def _mark_example(self, note: str) -> None:
        self._workings.mark_example(True)

    def _handle(self) -> Handle:
        return replace(super()._handle(), hides_verdict=lambda: not self._workings.shows_outcome)

    def _show_controls(self) -> None:
        self._example = ""  # The notes on loaded data belong to the data, which Undo can replace.
        self._show_guide()
        for control, pages in self._pages_of.items():
            controls.set_visible(control, self._page in pages)
        if self._page == 2:
            self._entry.show()
        elif self._page == 5:
            self._further.show()
        for part in (self._risk_sliders, self._curves, self._looks):
            part.show()
        self._batching.show(is_drawn=self._is_drawn)

    def _show_guide(self) -> None:
        """Where there is a headline the guide waits in the details, so that the chart fits."""
        now = self._workings
        title, guide = words.guide(self.step)
        if now.is_exploring:
            title, guide = now.measure or "Is the mean close enough?", words.EXPLORER_GUIDE
            self._example = now.condition
        self._set_guide(title, guide if now.shows_outcome else "")
        self._hint.value = (
            "" if now.shows_outcome else markup.guide(guide) + markup.note(_hint_text(now))
        )
        self._switch.description = "Step by step" if now.is_exploring else "Explore"
        self._summary.value = (
            "" if now.shows_outcome or self.step > 2 else markup.facts(_settings_in_words(now))
        )
        is_judged = now.is_exploring and not self._has_failed
        verdict = f" · {papers_verdict(self._shown[0])}" if is_judged else ""
        self._readout.toggle.description = f"Details{verdict}"

    def _figure(self) -> Figure:
        """A step that has no picture of its own to export gives the test's."""
        now = self._workings
        result = self.result if self._page in (0, 1) else now.tested()
        picture = steps.picture(now, Planned(result, now.plan(result)), self._curves.pins, None)
        return picture[0].figure(picture[1]) if picture else self._still_figure()

    def _still_figure(self) -> Figure:
        return verdict_chart(self.result, unit=self.unit).figure(self.result)

    def _compute(self) -> IntervalResult:
        return self._workings.result()

    def _call(self) -> Call[IntervalResult]:
        return self._workings.call()

    @property
    def _is_example(self) -> bool:
        return self._workings.in_hand.is_example

    def _submission(self) -> Submission:
        return replace(
            super()._submission(),
            technique="model comparison" * (self.reference_kind == "simulation"),
            element=self.measure,
            condition=self.condition,
            cautions=self._workings.cautions(),
        )

    def _sides_to_load(self) -> list[str]:
        return self._workings.sampled_sides

    def _take_loaded(self, loaded: Loaded) -> None:
        self._workings.load(loaded)


def _settings_in_words(now: Procedure) -> dict[str, str]:
    try:
        data = now.compared()
        test = data.design
        sizes = "n = " + " + ".join(f"{sample.n:,}" for sample in data.samples.values())
    except InputError:
        test, sizes = "data in hand", "–"
    unit = "% of the reference" if now.percent else f" {now.unit}"
    return {
        now.condition or "Measure": now.measure or "Not named",
        "Acceptable range of D": Range(now.lower, now.upper).in_words() + unit,
        "β, the user’s risk" + ", by TOST" * (now.method == "tost"): words.beta_in_words(now.beta),
        test[0].upper() + test[1:]: sizes,
    }


def _hint_text(now: Procedure) -> str:
    if now.in_hand.is_published and now.step == 0:
        return (
            "This is the paper’s example. Steps 1 to 4 use its first samples, and step 5 its "
            "final ones. Press Next to follow it."
        )
    notes = now.in_hand.notes if now.step == 2 else ()
    return " ".join((*notes, *(now.leftovers() if now.step in (2, 4) else ())))
