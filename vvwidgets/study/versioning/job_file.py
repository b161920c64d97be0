"""A study's job as JSON, and back."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from vvwidgets.core.errors import require_choice
from vvwidgets.core.provenance import Provenance, Recipe, noted
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.evidence import OUTCOMES
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, old_provenance, typed
from vvwidgets.study.saving.records import restored, stored
from vvwidgets.study.versioning.job import Job
from vvwidgets.study.versioning.sources import Source


def stored_job(job: Job, datasets: Datasets) -> dict[str, Any]:
    """Each check is written once, and elsewhere by its place in that list."""
    places: dict[str, tuple[int, Check]] = {}

    def place(check: Check) -> int:
        return places.setdefault(repr(check), (len(places), check))[0]

    def source(side: Source) -> dict[str, Any]:
        known = replace(side.provenance, recipe=replace(side.recipe, file=side.saved_path))
        table = None if side.link else datasets.key_of(side.loaded)
        return {**stored(side), "provenance": encode(known.attrs()), "table": table}

    found = stored(replace(job, asked=job.setup), {Check: place, Source: source})
    for watch in _watches(found):
        watch["recorded"] = watch["recorded"] == watch["latest"] or watch["recorded"]
    return {**found, "checks": [encode(check) for _, check in places.values()]}


def _watches(job: dict[str, Any]) -> list[dict[str, Any]]:
    return [watch for version in job["versions"] for watch in version["watches"].values()]


def _source(found: dict[str, Any], datasets: Datasets) -> Source:
    source = restored(Source, found)
    source.provenance = _known(found)
    typed(source.recipe.file, str)
    if not source.link:
        table = typed(datasets.built(source.name or "a table", found["table"]), pd.DataFrame)
        # Format 2 saved a part of the provenance with the rows too.
        source.loaded = table if "provenance" in found else noted(table.copy(), Provenance())
    return source


def _known(found: dict[str, Any]) -> Provenance:
    if "provenance" in found:
        return Provenance.from_attrs(typed(decode(found["provenance"]), dict))
    recipe = Recipe(found["recipe"]["file"], decode(found["recipe"]["options"]))
    if (path := PureWindowsPath(recipe.file)).drive and not Path(recipe.file).is_absolute():
        recipe = replace(recipe, file=path.name)  # A path of Windows leads nowhere here.
    known = old_provenance(decode(found["attrs"]))
    group = recipe.options.get("group")
    chosen = Selection.of(recipe.options.get("where"), [] if group is None else [group])
    return replace(known, recipe=recipe, selection=known.selection & chosen)


def restore_job(found: dict[str, Any], datasets: Datasets, n_entries: int) -> Job:
    checks = decode(found["checks"])

    def check(place: Any) -> Any:
        return typed(checks[place] if isinstance(place, int) else decode(place), Check)

    for watch in _watches(found):
        if watch["recorded"] is True:
            watch["recorded"] = watch["latest"]
        if watch["number"] is not None and not 1 <= watch["number"] <= n_entries:
            raise ValueError(f"there is no evidence {watch['number']}")
        for seen in filter(None, (watch["latest"], watch["recorded"], *watch["earlier"])):
            require_choice("outcome", seen["outcome"], OUTCOMES)
            if "held" not in seen:  # Format 2.
                seen["data"], _, held = seen["data"].rpartition(" ")
                seen["held"] = int(held)
    if "asked" not in found:  # Format 2, which has here the reference's run and time alone.
        found["asked"] = found | {name: [None, found[name]] for name in ("run", "time")}
    job = restored(Job, found, {Check: check, Source: lambda side: _source(side, datasets)})
    if not job.versions:
        raise ValueError("the job has no model")
    if job.held and not 0 <= (job.held.checked_on or 0) <= len(job.versions):
        raise ValueError(f"there is no version {job.held.checked_on}")
    return job
