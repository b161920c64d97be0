"""The menu of questions, and how each one's panel opens on a study's own data."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import example
from vvwidgets.core.provenance import provenance_of
from vvwidgets.data.selection import Loaded
from vvwidgets.panels.base import handle_of
from vvwidgets.panels.reactive import Pending
from vvwidgets.panels.settings import Setting
from vvwidgets.panels.workbench.samples import Samples
from vvwidgets.study.saving.encoding import decode, encode

QUESTIONS = {
    "ComparisonPanel": "Do the distributions look alike?",
    "IntervalPanel": "Is the mean close enough?",
    "AccuracyPanel": "Are several outputs close enough?",
    "DomainPanel": "Under which conditions?",
    "ReferencePanel": "Could the model give the real value?",
    "BehaviorPanel": "Do the measures move together?",
    "TracePanel": "Does it follow the real trace?",
    "PlaybackPanel": "Does it look right in motion?",
    "TuringPanel": "Can an expert tell them apart?",
    "TechniquePanel": "What does a given test say?",
    "InputPanel": "Are the inputs right?",
    "OutputPanel": "How do I batch a long run?",
    "SensitivityPanel": "Does it respond as it should?",
    "TheoryPanel": "A lesson: checking against theory",
}
OF_ALL_MEASURES = ("AccuracyPanel", "DomainPanel", "BehaviorPanel", "TechniquePanel")
_OF_ONE_SIDE = (
    "ComparisonPanel",
    "BehaviorPanel",
    "PlaybackPanel",
    "InputPanel",
    "OutputPanel",
    "TechniquePanel",
)


def panel_class(name: str) -> Any:
    return getattr(import_module("vvwidgets"), name)


def on_samples(name: str, data: Samples, **given: Any) -> Any:
    """Build a panel straight on the data, so that nothing of its example is left in it."""
    if len(data.logs) < 2 and name not in _OF_ONE_SIDE:
        raise InputError("This question needs the real system’s data too.")
    one, every, paired = [data.measure], data.measures, data.paired
    sides: list[Any]
    match name:
        case "ComparisonPanel":
            sides, given["output"] = data.rows([*every, *data.labels]), data.measure
        case "PlaybackPanel":
            sides = data.rows(one)
        case "BehaviorPanel":
            run = data.logs[0].run if all(log.runs for log in data.logs) else None
            sides = data.rows(every, runs_as=run)
            second = (every[1], "mean") if every[1:] else (data.measure, 0.9)
            given |= {"x": (data.measure, "mean"), "y": second, "run": run}
        case "IntervalPanel":
            sides = data.series(data.means(one))
            unit = next(filter(None, (provenance_of(side).unit for side in sides)), "")
            given |= {"paired": paired, "equal_var": not data.has_runs, "unit": unit}
            given["measure"] = str(data.measure)
        case "AccuracyPanel":
            sides, given["driven"] = data.means(every), "trace" if paired else "self"
            given["outputs"] = data.outputs(sides)
        case "DomainPanel":
            keys = [*(key for key, _ in data.focus.where), *data.labels, *data.columns.conditions]
            if not keys:
                raise InputError("The two sides share no column that could be a condition.")
            sides = data.means([key for key in every if key != keys[0]], by=keys[0])
            given |= {"condition": keys[0], "paired": paired, "outputs": data.outputs(sides)}
        case "TechniquePanel":
            sides, given["paired"] = data.means(every), paired
        case "TracePanel" if not paired:
            raise Pending(
                "This question is for a model that was fed the real inputs. If yours was, tick "
                "“Paired” under “Scorecard”."
            )
        case "TracePanel" | "ReferencePanel":
            sides = data.series(data.means(one))
        case "OutputPanel":
            sides = data.series(data.rows(one))[:1]
        case "InputPanel":
            model, *_ = both = data.series(data.rows(one))
            panel = panel_class(name)(both[-1], nan_policy=data.nan_policy)
            # A distribution is fitted to the real data, and then the model's are checked.
            loaded = Loaded({"data": both[-1], "model": model}, (), (), data.nan_policy)
            handle_of(panel).load(loaded)
            return panel
        case _:
            sides = data.series(data.rows(one))
    return panel_class(name)(*sides, nan_policy=data.nan_policy, **given)


def factors_of(model: Callable[..., Any]) -> list[str]:
    """Return the names of what a model function takes after its generator."""
    with suppress(TypeError, ValueError):
        found = list(inspect.signature(model).parameters.values())[1:]
        return [p.name for p in found if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return []


def on_model(model: Callable[..., Any], factors: Mapping[str, Any], rng: Any = None) -> Any:
    @wraps(model)
    def run(*arguments: Any, **levels: Any) -> Any:
        found = model(*arguments, **levels)
        return found.mean(numeric_only=True).to_dict() if isinstance(found, pd.DataFrame) else found

    return panel_class("SensitivityPanel")(run, factors, rng=rng)


def settings_in(panel: Any) -> list[str]:
    return [name for name, trait in panel.traits().items() if isinstance(trait, Setting)]


def savable_setting(value: Any) -> list[Any]:
    """Return the value in a list, or nothing if a file cannot hold it, as with a function."""
    try:
        return [decode(encode(dict(value) if isinstance(value, Mapping) else value))]
    except (InputError, TypeError):
        return []


def traits_of(panel: Any) -> dict[str, Any]:
    return {n: v for n in settings_in(panel) for v in savable_setting(getattr(panel, n))}


def restore(panel: Any, traits: Mapping[str, Any]) -> list[str]:
    """Put settings back, and name those that no longer suit the data."""
    names = sorted(set(traits) & set(settings_in(panel)), key=lambda name: (name == "step", name))

    def differing() -> list[str]:
        return [name for name in names if savable_setting(getattr(panel, name)) != [traits[name]]]

    if differing():
        with handle_of(panel).edit():
            # Twice, since one setting may reset another.
            for _ in range(2):
                for name in differing():
                    with suppress(InputError):
                        setattr(panel, name, traits[name])
    return differing()


def follow_progress(panel: Any, before: Any, keep: Callable[[dict[str, Any]], None]) -> None:
    """Go on from any earlier progress, and tell `keep` of each step."""
    handle = handle_of(panel)
    if handle.go_on_from:
        if before:
            with handle.edit():
                handle.go_on_from(before)
        handle.after_each_change(lambda: keep(handle.progress()))
        keep(handle.progress())


def embed(panel: Any, *, is_example: bool) -> None:
    """Leave the loading of data to the workbench."""
    handle_of(panel).hide_loader()
    if is_example:
        handle_of(panel).mark_example(example("a made-up clinic."))


def shows_verdict(panel: Any) -> bool:
    """Tell whether it shows a verdict against a range."""
    handle = handle_of(panel)
    return "lower" in settings_in(panel) and not (handle.has_failed() or handle.hides_verdict())
