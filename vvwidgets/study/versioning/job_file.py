"""A study's job as JSON, and back."""

from typing import Any

import pandas as pd

from vvwidgets.core.errors import require_choice
from vvwidgets.core.provenance import Recipe
from vvwidgets.core.scorecard.check import Check
from vvwidgets.study.entries.evidence import OUTCOMES
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, typed
from vvwidgets.study.versioning.job import Held, Job, Sighting, Version, Watch
from vvwidgets.study.versioning.sources import Source


def _fields(holder: object, *left_out: str) -> dict[str, Any]:
    return {name: encode(value) for name, value in vars(holder).items() if name not in left_out}


def stored_job(job: Job, datasets: Datasets) -> dict[str, Any]:
    def source(side: Source) -> dict[str, Any]:
        table = None if side.is_linked else datasets.key_of(side.loaded)
        return _fields(side, "recipe", "loaded", "beside") | {
            "recipe": _fields(side.recipe),
            "table": table,
        }

    def watch(seen: Watch) -> dict[str, Any]:
        return {
            "latest": _fields(seen.latest),
            "earlier": list(map(_fields, seen.earlier)),
            "recorded": seen.recorded and _fields(seen.recorded),
            "number": seen.number,
        }

    return _fields(job, "reference", "versions", "held") | {
        "reference": source(job.reference),
        "held": job.held and _fields(job.held),
        "versions": [
            _fields(version, "source", "watches", "card")
            | {
                "source": source(version.source),
                "watches": {name: watch(seen) for name, seen in version.watches.items()},
            }
            for version in job.versions
        ],
    }


def _read(stored: dict[str, Any], **kinds: Any) -> dict[str, Any]:
    return {name: typed(decode(stored[name]), kind) for name, kind in kinds.items()}


def _source(stored: dict[str, Any], datasets: Datasets) -> Source:
    plain = _read(stored, name=str, rows=int, fingerprint=str, attrs=dict, link=str)
    recipe = Recipe(**_read(stored["recipe"], file=str, options=dict))
    if plain["link"]:
        return Source(**plain, recipe=recipe)
    table = typed(datasets.built(plain["name"] or "a table", stored["table"]), pd.DataFrame)
    return Source(**plain, recipe=recipe, loaded=table)


def _sighting(stored: dict[str, Any]) -> Sighting:
    require_choice("outcome", stored["outcome"], OUTCOMES)
    return Sighting(
        **_read(stored, check=Check, beta=float, layout=str, data=str, outcome=str, unmet=tuple)
    )


def _watch(stored: dict[str, Any], n_entries: int) -> Watch:
    number = typed(stored["number"], int | None)
    if number is not None and not 1 <= number <= n_entries:
        raise ValueError(f"there is no evidence {number}")
    return Watch(
        _sighting(stored["latest"]),
        list(map(_sighting, stored["earlier"])),
        stored["recorded"] and _sighting(stored["recorded"]),
        number,
    )


def restore_job(stored: dict[str, Any], datasets: Datasets, n_entries: int) -> Job:
    layout = {"run": object, "time": object}
    versions = [
        Version(
            **_read(version, name=str, added=str, reference=str, note=str, skipped=tuple, **layout),
            source=_source(version["source"], datasets),
            watches={name: _watch(seen, n_entries) for name, seen in version["watches"].items()},
        )
        for version in typed(stored["versions"], list)
    ]
    if not versions:
        raise ValueError("the job has no model")
    held = stored["held"] and Held(
        **_read(
            stored["held"], labels=tuple, noun=str, was_seen=bool, checked_on=int | None, **layout
        )
    )
    if held and not 0 <= (held.checked_on or 0) <= len(versions):
        raise ValueError(f"there is no version {held.checked_on}")
    return Job(
        **_read(stored, beta=float, paired=bool, nan_policy=str, **layout),
        is_example=typed(stored.get("is_example", False), bool),
        checks=tuple(typed(check, Check) for check in decode(stored["checks"])),
        reference=_source(stored["reference"], datasets),
        versions=versions,
        held=held,
    )
