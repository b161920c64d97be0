"""A study's job as JSON, and back."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from vvwidgets.core.errors import require_choice
from vvwidgets.core.provenance import Provenance, Recipe, noted
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.evidence import OUTCOMES
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode, old_provenance, typed
from vvwidgets.study.versioning.job import Held, Job, Sighting, Version, Watch
from vvwidgets.study.versioning.sources import Source

_LAYOUT = {"run": object, "time": object}


def _fields(holder: object, **stored: Any) -> dict[str, Any]:
    return {k: stored[k] if k in stored else encode(v) for k, v in vars(holder).items()}


def stored_job(job: Job, datasets: Datasets) -> dict[str, Any]:
    """Each check is written once, and elsewhere by its place in that list."""
    places: dict[str, tuple[int, Check]] = {}

    def place(check: Check) -> int:
        return places.setdefault(repr(check), (len(places), check))[0]

    def source(side: Source) -> dict[str, Any]:
        known = replace(side.provenance, recipe=replace(side.recipe, file=side.saved_path))
        return {name: getattr(side, name) for name in ("name", "rows", "fingerprint", "link")} | {
            "provenance": encode(known.attrs()),
            "table": None if side.link else datasets.key_of(side.loaded),
        }

    def sighting(seen: Sighting) -> dict[str, Any]:
        return _fields(seen, check=place(seen.check))

    def watch(seen: Watch) -> dict[str, Any]:
        return _fields(
            seen,
            latest=sighting(seen.latest),
            earlier=list(map(sighting, seen.earlier)),
            recorded=seen.recorded == seen.latest or (seen.recorded and sighting(seen.recorded)),
        )

    def version(one: Version) -> dict[str, Any]:
        watches = {name: watch(seen) for name, seen in one.watches.items()}
        return _fields(one, source=source(one.source), watches=watches, card=None)

    return _fields(
        job,
        reference=source(job.reference),
        versions=list(map(version, job.versions)),
        asked=_fields(job.setup, checks=list(map(place, job.checks))),
        held=job.held and _fields(job.held),
    ) | {"checks": [encode(check) for _, check in places.values()]}


def _read(stored: dict[str, Any], **kinds: Any) -> dict[str, Any]:
    return {name: typed(decode(stored[name]), kind) for name, kind in kinds.items()}


def _source(stored: dict[str, Any], datasets: Datasets) -> Source:
    source = Source(
        **_read(stored, name=str, rows=int, fingerprint=str, link=str), provenance=_known(stored)
    )
    typed(source.recipe.file, str)
    if not source.link:
        table = typed(datasets.built(source.name or "a table", stored["table"]), pd.DataFrame)
        # Format 2 saved a part of the provenance with the rows too.
        source.loaded = table if "provenance" in stored else noted(table.copy(), Provenance())
    return source


def _known(stored: dict[str, Any]) -> Provenance:
    if "provenance" in stored:
        return Provenance.from_attrs(_read(stored, provenance=dict)["provenance"])
    recipe = Recipe(**_read(stored["recipe"], file=str, options=dict))
    if (path := PureWindowsPath(recipe.file)).drive and not Path(recipe.file).is_absolute():
        recipe = replace(recipe, file=path.name)  # A path of Windows leads nowhere here.
    known = old_provenance(_read(stored, attrs=dict)["attrs"])
    group = recipe.options.get("group")
    chosen = Selection.of(recipe.options.get("where"), [] if group is None else [group])
    return replace(known, recipe=recipe, selection=known.selection & chosen)


def restore_job(stored: dict[str, Any], datasets: Datasets, n_entries: int) -> Job:
    checks = [typed(check, Check) for check in decode(stored["checks"])]

    def sighting(seen: dict[str, Any]) -> Sighting:
        require_choice("outcome", seen["outcome"], OUTCOMES)
        if "held" in seen:
            check = checks[seen["check"]]
        else:  # Format 2.
            data, _, held = seen["data"].rpartition(" ")
            check, seen = (
                _read(seen, check=Check)["check"],
                seen | {"data": data, "held": int(held)},
            )
        return Sighting(
            check,
            **_read(seen, beta=float, outcome=str, unmet=tuple, layout=str, data=str, held=int),
        )

    def watch(seen: dict[str, Any]) -> Watch:
        number, latest, recorded = (
            typed(seen["number"], int | None),
            sighting(seen["latest"]),
            seen["recorded"],
        )
        if number is not None and not 1 <= number <= n_entries:
            raise ValueError(f"there is no evidence {number}")
        recorded = latest if recorded is True else recorded and sighting(recorded)
        return Watch(latest, list(map(sighting, seen["earlier"])), recorded, number)

    versions = [
        Version(
            **_read(
                version, name=str, added=str, reference=str, note=str, skipped=tuple, **_LAYOUT
            ),
            source=_source(version["source"], datasets),
            watches={name: watch(seen) for name, seen in version["watches"].items()},
        )
        for version in typed(stored["versions"], list)
    ]
    if not versions:
        raise ValueError("the job has no model")
    held = stored["held"] and Held(
        **_read(
            stored["held"], labels=tuple, noun=str, was_seen=bool, checked_on=int | None, **_LAYOUT
        )
    )
    if held and not 0 <= (held.checked_on or 0) <= len(versions):
        raise ValueError(f"there is no version {held.checked_on}")
    if "asked" in stored:
        asked = {name: decode(value) for name, value in stored["asked"].items()}
        asked["checks"] = [checks[place] for place in asked["checks"]]
    else:  # Format 2, which has here the reference's run and time alone.
        asked = _read(stored, checks=tuple, beta=float, paired=bool, nan_policy=str)
        asked |= {name: (None, decode(stored[name])) for name in _LAYOUT}
    return Job(
        reference=_source(stored["reference"], datasets),
        versions=versions,
        asked=Setup(**asked),
        held=held,
        is_example=typed(stored.get("is_example", False), bool),
    )
