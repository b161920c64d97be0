"""Starts a study's job, and keeps its checks and its record in step."""

from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError, require_choice, require_flag
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.measuring import for_each_side
from vvwidgets.study import recording
from vvwidgets.study.entries.evidence import Evidence, Origin, origin_of
from vvwidgets.study.entries.submission import submission_of
from vvwidgets.study.record import Record, now
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode
from vvwidgets.study.versioning import holding, revisions
from vvwidgets.study.versioning.job import Job, Version, Watch
from vvwidgets.study.versioning.sources import Source, fingerprint_of, savable, source_of
from vvwidgets.validation.scorecard import validate

_THE_ANALYSTS = ("note", "calibration")


def job_of(record: Record) -> Job:
    if record.job is None:
        raise InputError("This study has no data yet. Add a scorecard to it first.")
    return record.job


def new_version(job: Job, source: Source, run: Any, time: Any, name: str = "") -> Version:
    taken, number = {version.name for version in job.versions}, len(job.versions) + 1
    if name in taken:
        raise InputError(f"There is already a version named “{name}”. Choose another name.")
    while not name or name in taken:
        name, number = f"version {number}", number + 1
    reference = job.reference.fingerprint
    return Version(name=name, added=now(), source=source, reference=reference, run=run, time=time)


def set_data(
    record: Record,
    model: Any,
    reference: Any,
    *,
    run: Any = None,
    time: Any = None,
    paired: bool = False,
    nan_policy: NanPolicy = "raise",
    names: tuple[str, str] = ("", ""),
    is_example: bool = False,
) -> None:
    """Start the job, or correct the current version's data. The checks stay."""
    ours, theirs = source_of("model", model, names[0]), source_of("reference", reference, names[1])
    job = Job(reference=theirs, versions=[])
    if old := record.job:
        current = replace(old.current, source=ours, reference=theirs.fingerprint)
        job = replace(old, reference=theirs, versions=[*old.versions[:-1], current])
    else:
        job.versions.append(new_version(job, ours, None, None))
    _lay_out(job, {"run": run, "time": time, "paired": paired, "nan_policy": nan_policy})
    job.is_example = is_example
    if job.held:
        holding.sides(job, job.current)
    if old and (before := old.fingerprints(old.current)) != job.fingerprints(job.current):
        for entry in record.evidence:
            if (origin := origin_of(entry)).version == record.version:
                origin.data = origin.data or before
    record.job = job
    record.changed()


def _lay_out(job: Job, options: Any) -> None:
    job.current.run, job.run = for_each_side("run", options.get("run"))
    job.current.time, job.time = for_each_side("time", options.get("time"))
    job.paired = require_flag("paired", options.get("paired", False))
    policy = options.get("nan_policy", "raise")
    job.nan_policy = require_choice("nan_policy", policy, ("raise", "omit"))


def tables(record: Record) -> tuple[pd.DataFrame, pd.DataFrame]:
    job = job_of(record)
    return holding.sides(job, job.current)


def card_for(job: Job, version: Version) -> Scorecard:
    key = f"{job.layout_key(version)} {job.data_key(version)} {job.nan_policy}"
    if version.card is None or version.card[0] != key:
        card = validate(*holding.sides(job, version), job.checks, **job.options_for(version))
    elif ((card := version.card[1]).checks, card.beta) != (job.checks, job.beta):
        card = card.with_checks(job.checks, beta=job.beta)
    version.card = key, card
    return card


def scorecard_of(record: Record, version: int = -1) -> Scorecard | None:
    job = record.job
    return card_for(job, job.versions[version]) if job and job.checks else None


def track(record: Record, card: Scorecard) -> None:
    """Take a live card's checks and layout, and note the verdicts that it showed."""
    job, logs = job_of(record), workings(card).logs
    job.checks, job.beta = card.checks, float(card.beta)
    _lay_out(job, logs.options)
    _notice(job, card)
    record.changed()


def _notice(job: Job, card: Scorecard) -> None:
    for seen in revisions.sightings(job, job.current, card):
        revisions.notice(job.current, seen, {check.name for check in card.checks})


def commit(record: Record) -> bool:
    """Give each check one entry on the current version, and tell whether any had to be written."""
    if record.job is None or not record.job.checks:
        return False
    job, version = record.job, record.job.current
    _notice(job, card := card_for(job, version))
    entries = live_entries(record, job, card, len(job.versions))
    for watch, entry in entries:
        keep(record, watch, entry)
    if entries:
        record.changed()
    return bool(entries)


def live_entries(
    record: Record, job: Job, card: Scorecard, version: int
) -> list[tuple[Watch, Evidence]]:
    """Return an entry for each check whose verdict is not on the record, and change nothing."""
    found, datasets = [], Datasets()
    for name, watch in list(job.current.watches.items()):
        seen = watch.latest
        if seen == watch.recorded:
            continue
        is_asked = seen.check in job.checks
        try:
            # A check that was deleted straight after it failed still gets its entry.
            part = (
                card.with_checks([seen.check], beta=seen.beta) if is_asked or seen.unmet else None
            )
        except InputError:
            part = None
        if part is None:
            watch.recorded = seen
            continue
        given = replace(
            submission_of(part), cautions=revisions.doubts_of(watch), is_example=job.is_example
        )
        was = record.evidence[watch.number - 1] if watch.number else None
        kept: dict[str, Any] = {key: getattr(was, key) for key in _THE_ANALYSTS if was}
        entry = recording.entry_of(record, given, datasets, element=name, **kept)
        found.append((watch, replace(entry, _origin=Origin(version))))
    return found


def keep(record: Record, watch: Watch, entry: Evidence) -> None:
    """Rewrite a check's entry in place. One that the analyst has ruled on stays as it is."""
    is_ruled = any(ruling.number == watch.number for ruling in record.rulings) or (
        watch.number and record.evidence[watch.number - 1].accepted is not None
    )
    watch.number = recording.put(record, entry, None if is_ruled else watch.number)
    watch.recorded = watch.latest


def job_with(record: Record, card: Scorecard) -> Job | None:
    """Return the job as it would be with this card, or None if the card is about other data."""
    (model, reference), old = workings(card).logs.tables, record.job
    if old is None:
        job = Job(reference=source_of("reference", reference), versions=[])
    elif not _is_from(old, old.reference, reference, 1):
        return None
    else:
        job = replace(old, versions=list(old.versions))
    if old and _is_from(old, old.current.source, model, 0):
        job.versions[-1] = replace(old.current, watches=dict(old.current.watches))
    elif old and _extends(model, old.current.source):
        job.versions[-1] = replace(old.current, source=source_of("model", model), watches={})
    else:
        job.versions.append(new_version(job, source_of("model", model), None, None))
    _lay_out(job, workings(card).logs.options)
    job.checks = tuple({check.name: check for check in (*job.checks, *card.checks)}.values())
    job.beta = float(card.beta)
    return job


def _is_from(job: Job, source: Source, table: pd.DataFrame, side: int) -> bool:
    found = fingerprint_of(savable(table))
    if found == source.fingerprint:
        return True
    # A table that was saved and read again may differ in its types, and so in its fingerprint.
    is_at_hand = job.held or source.loaded is not None
    return bool(is_at_hand) and found == fingerprint_of(
        holding.sides(job, job.current)[side] if job.held else source.table()
    )


def _extends(table: pd.DataFrame, source: Source) -> bool:
    """More runs of the same model are no new version."""
    return fingerprint_of(savable(table.iloc[: source.rows])) == source.fingerprint


def adopt(record: Record, job: Job, card: Scorecard, numbers: dict[str, int]) -> None:
    """Make it the study's job, now that the card's checks have entries with these numbers."""
    record.job, watches = job, job.current.watches
    for seen in revisions.sightings(job, job.current, card):
        revisions.notice(job.current, seen, {check.name for check in job.checks})
        watch = watches[seen.check.name]
        watch.recorded, watch.number = seen, numbers.get(seen.check.name)


def keep_settings(record: Record, entry: Evidence, settings: dict[str, Any]) -> None:
    kept = decode(encode(settings))
    settings_of(record, entry).clear()
    settings_of(record, entry).update(kept)


def settings_of(record: Record, entry: Evidence) -> dict[str, Any]:
    if entry not in record.evidence:
        raise InputError("That is no entry of this study.")
    return origin_of(entry).settings
