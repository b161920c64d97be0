"""Starts a study's job, and keeps its checks and its record in step."""

from dataclasses import replace
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.study import recording
from vvwidgets.study.entries.evidence import Evidence, Origin, origin_of
from vvwidgets.study.entries.submission import submission_of
from vvwidgets.study.record import Record, now
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.saving.encoding import decode, encode
from vvwidgets.study.versioning import holding, revisions
from vvwidgets.study.versioning.job import Job, Version, Watch
from vvwidgets.study.versioning.sources import Source, is_reread, source_of
from vvwidgets.validation.scorecard import validate

_THE_ANALYSTS = ("note", "calibration")


def job_of(record: Record) -> Job:
    if record.job is None:
        raise InputError("This study has no data yet. Add a scorecard to it first.")
    return record.job


def new_version(job: Job, source: Source, run: Any, time: Any, name: str = "") -> Version:
    taken, number = {version.name for version in job.versions}, len(job.versions) + 1
    if job.versions:
        source.fingerprint = job.fingerprint_of(source.table())
        if source.fingerprint == job.current.source.fingerprint:
            raise InputError(
                f"These are the very data of {job.current.name}, so nothing was added."
            )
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
    names: tuple[str, str] = ("", ""),
    is_example: bool = False,
    **changes: Any,
) -> None:
    """Start the job, or correct the current version's data. `changes` are to its `Setup`."""
    ours, theirs = source_of("model", model, names[0]), source_of("reference", reference, names[1])
    job = Job(reference=theirs, versions=[])
    if old := record.job:
        replaced = [key for entry in record.evidence for key in origin_of(entry).data.split()]
        for source in (ours, theirs):
            source.fingerprint = old.fingerprint_of(source.table(), replaced)
        current = replace(old.current, source=ours, reference=theirs.fingerprint)
        sides = old.current.source, old.reference
        is_mended = any(
            all(map(is_reread, order, (ours, theirs))) for order in (sides, sides[::-1])
        )
        first = old.current.first_read or old.fingerprints(old.current)
        job = replace(old, reference=theirs, versions=[*old.versions[:-1], current])
        # A fingerprint leaves out the columns' names, and so would not notice their renaming.
        renamed = [[s.recipe.options.get("rename") for s in two] for two in (sides, (ours, theirs))]
        is_new = first != job.fingerprints(current) or renamed[0] != renamed[1]
        current.first_read, current.card = first if is_mended and is_new else "", None
    else:
        job.versions.append(new_version(job, ours, None, None))
    job.setup, job.is_example = replace(job.setup, **changes), is_example
    if job.held:
        holding.sides(job, job.current)
    if old and (before := old.fingerprints(old.current)) != job.fingerprints(job.current):
        for entry in record.evidence:
            if (origin := origin_of(entry)).version == record.version:
                origin.data = origin.data or before
    record.job = job
    record.changed()


def tables(record: Record, setup: Setup | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows that are not held back, or that would not be under another setup."""
    job = job_of(record)
    if setup is not None:
        job = replace(job, versions=[replace(job.current)])
        job.setup = setup
    return holding.sides(job, job.current)


def card_for(job: Job, version: Version) -> Scorecard:
    key = f"{job.layout_key(version)} {job.data_key(version)} {job.asked.nan_policy}"
    if version.card is None or version.card[0] != key:
        card = validate(*holding.sides(job, version), job.checks, **job.setup_for(version).options)
    elif ((card := version.card[1]).checks, card.beta) != (job.checks, job.asked.beta):
        card = card.with_checks(job.checks, beta=job.asked.beta)
    version.card = key, card
    return card


def scorecard_of(record: Record) -> Scorecard | None:
    job = record.job
    return card_for(job, job.current) if job and job.checks else None


def track(record: Record, card: Scorecard) -> None:
    """Take a live card's checks and layout, and note the verdicts that it showed."""
    job = job_of(record)
    revisions.follow_renaming(job, card.checks)
    job.setup = workings(card).setup
    revisions.notice(job, card)
    record.changed()


def commit(record: Record) -> bool:
    """Give each check one entry on the current version, and tell whether any had to be written."""
    if (job := record.job) is None:
        return False
    entries = []
    if job.checks:
        revisions.notice(job, card := card_for(job, job.current))
        entries = live_entries(record, job, card, len(job.versions))
    for watch, entry in entries:
        keep(record, watch, entry)
    has_changed = bool(entries)
    for watch in job.current.watches.values():
        if watch.number:
            origin = origin_of(record.evidence[watch.number - 1])
            was, origin.is_deleted = origin.is_deleted, watch.latest.check not in job.checks
            has_changed |= was != origin.is_deleted
    if has_changed:
        record.changed()
    return has_changed


def live_entries(
    record: Record, job: Job, card: Scorecard, version: int
) -> list[tuple[Watch, Evidence]]:
    """Return an entry for each check whose verdict is not on the record, and change nothing."""
    found, datasets = [], Datasets()
    for name, watch in list(job.current.watches.items()):
        seen = watch.latest
        if seen == watch.recorded:
            continue
        try:
            # A check that was deleted straight after it failed still gets its entry.
            part = card.with_checks([seen.check], beta=seen.beta)
        except InputError:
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
    was = record.evidence[watch.number - 1] if watch.number else None
    if was and (was.accepted is not None or any(r.number == watch.number for r in record.rulings)):
        watch.number = origin_of(was).successor = recording.put(record, entry)
    else:
        watch.number = recording.put(record, entry, watch.number)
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
    elif old and _extends(old, model):
        job.versions[-1] = replace(old.current, source=source_of("model", model), watches={})
    else:
        job.versions.append(new_version(job, source_of("model", model), None, None))
    checks = {check.name: check for check in (*job.checks, *card.checks)}
    job.setup = replace(workings(card).setup, checks=tuple(checks.values()))
    return job


def _is_from(job: Job, source: Source, table: pd.DataFrame, side: int) -> bool:
    """Tell whether the table is the source's, or all of it that is not held back."""
    found = job.fingerprint_of(table)
    return found == source.fingerprint or bool(
        job.held and found == job.fingerprint_of(holding.sides(job, job.current)[side])
    )


def _extends(job: Job, model: pd.DataFrame) -> bool:
    """More runs of the same model are no new version."""
    source = job.current.source
    return job.fingerprint_of(model.iloc[: source.rows]) == source.fingerprint


def adopt(record: Record, job: Job, card: Scorecard, numbers: dict[str, int]) -> None:
    """Make it the study's job, now that the card's checks have entries with these numbers."""
    record.job = job
    for watch in revisions.notice(job, card):
        watch.recorded, watch.number = watch.latest, numbers.get(watch.latest.check.name)


def keep_settings(record: Record, entry: Evidence, settings: dict[str, Any]) -> None:
    kept = decode(encode(settings))
    settings_of(record, entry).clear()
    settings_of(record, entry).update(kept)


def settings_of(record: Record, entry: Evidence) -> dict[str, Any]:
    if entry not in record.evidence:
        raise InputError("That is no entry of this study.")
    return origin_of(entry).settings
