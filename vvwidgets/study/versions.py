"""Asks a study's questions again: of a new version of the model, or of the held-back data."""

import copy
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from vvwidgets.core.calls import call_of
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import by_of, measures_of, where_of
from vvwidgets.core.scorecard.guesses import likely_run
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.core.series.trace import trace_test
from vvwidgets.core.skill.table import skill_scores
from vvwidgets.data.reading import read_table
from vvwidgets.simulate.replications import is_runnable
from vvwidgets.study import jobs, recording
from vvwidgets.study.entries.evidence import Evidence, Origin, origin_of, recorded_basis
from vvwidgets.study.entries.submission import (
    PANEL_CAUTIONS,
    Submission,
    check_by_check,
    submission_of,
)
from vvwidgets.study.judging.findings import HELD_BACK, findings_of
from vvwidgets.study.record import Record
from vvwidgets.study.saving.datasets import Datasets
from vvwidgets.study.versioning import holding, revisions
from vvwidgets.study.versioning.cuts import cut_of, from_row
from vvwidgets.study.versioning.job import Job, Version, Watch
from vvwidgets.study.versioning.sources import MissingData, source_of
from vvwidgets.validation.plan import read_by
from vvwidgets.validation.scorecard import logged_runs, validate

_PAIRING = (trace_test, skill_scores)


def add_version(
    record: Record, model: Any, name: str, note: str, replications: int, rng: Rng
) -> None:
    """Work everything out before the study is touched, so that a refusal changes nothing."""
    old = jobs.job_of(record)
    version = _read(old, model, name, replications, rng)
    version.note = note
    job = replace(old, versions=[*old.versions, version])
    try:
        card = jobs.card_for(job, version) if job.checks else None
    except MissingData:
        raise
    except InputError as error:
        raise InputError(
            f"The new version cannot be used, and nothing was changed. {error}"
        ) from None
    with suppress(MissingData):  # The new version needs nothing from the old one's file.
        jobs.commit(record)
    number, ruled = len(job.versions), {ruling.number for ruling in record.rulings}
    live = []
    if card is not None:
        for seen in revisions.sightings(job, version, card):
            before = old.current.watches.get(seen.check.name)
            version.watches[seen.check.name] = (
                revisions.carried(before, seen)
                if before and before.number not in ruled
                else Watch(seen)
            )
        live = jobs.live_entries(record, job, card, number)
    again, version.skipped = _computed_again(record, old, job)
    record.job = job
    record.model = model if is_runnable(model) else None
    for watch, entry in live:
        jobs.keep(record, watch, entry)
    successors = {was: recording.put(record, entry) for was, entry in again.items()}
    for check, watch in version.watches.items():
        if (before := old.current.watches.get(check)) and before.number and watch.number:
            successors[before.number] = watch.number
    for was, successor in successors.items():
        origin_of(record.evidence[was - 1]).successor = successor
    record.changed()


def _read(job: Job, model: Any, name: str, replications: int, rng: Rng) -> Version:
    recipe, run, time, file = job.current.source.recipe, job.current.run, job.current.time, ""
    if model is None:
        raise InputError("Give the new version's file, table or function.")
    if is_runnable(model):
        model, run = logged_runs(
            model, 1 if job.asked.deterministic else replications, as_seed(rng), 1, None
        )
    if isinstance(model, bytes | bytearray | memoryview) or hasattr(type(model), "read"):
        file = Path(str(getattr(model, "name", ""))).name
        table = read_table(model, **recipe.options)
    else:
        table = read_by(recipe, model)
    source = source_of("model", table, file)
    # A table that came prepared still passes the recipe on to the version after it.
    if not source.name:
        source.recipe = replace(source.recipe, options=recipe.options)
    if run is not None and run == job.current.run and run not in table:
        run = _run_in(table, run, time)
    return jobs.new_version(job, source, run, time, name)


def _run_in(table: Any, run: Any, time: Any) -> Any:
    """A file after a function, or the reverse, may name its runs in another way."""
    try:
        Log("model", table, run, time)
    except InputError:
        return likely_run(table) or run
    return run


def _computed_again(
    record: Record, old: Job, job: Job
) -> tuple[dict[int, Evidence], tuple[str, ...]]:
    watches = job.current.watches
    followed = {watch.number for name, watch in old.current.watches.items() if name in watches}
    due = {f.number for f in findings_of(record) if f.is_kept and origin_of(f.entry).version}
    entries, skipped, datasets = {}, [], Datasets()
    for number in sorted(due - followed):
        entry = record.evidence[number - 1]
        try:
            entries[number] = _again(record, job, entry, datasets)
        except ValueError as error:
            skipped.append(f"Evidence {number} on {entry.element} was not computed again. {error}")
    return entries, tuple(skipped)


def _again(record: Record, job: Job, entry: Evidence, datasets: Datasets) -> Evidence:
    call, origin = call_of(entry), origin_of(entry)
    if call is None:
        raise InputError("It is a review, which a person has to make again.")
    if "model" not in call.data:
        raise InputError("It needs judges or new runs of the model, so make it again yourself.")
    before, version = job.versions[origin.version - 1], job.current
    data, options = dict(call.data), dict(call.options)
    if origin.is_final:
        data["model"], data["reference"] = holding.sides(job, version, final=True)
    else:
        is_paired = bool(options.get("paired", call.function in _PAIRING))
        of_row = _from_row(job, before, data) if job.asked.paired or not is_paired else None
        data |= of_row or _cut_again(
            job, before, data, is_paired=is_paired, is_card=call.function is validate
        )
    if call.function is validate and before.run != version.run:
        options["run"] = job.options["run"]
    result = replace(call, data=data, options=options).run()
    # A new version washes away no caution, unless more runs may have made up a shortfall.
    was, has_grown = recorded_basis(entry), len(data["model"]) > len(call.data["model"])
    lasting = ("changed late",) if has_grown else PANEL_CAUTIONS
    cautions = tuple(doubt for doubt in was.doubts if coded(doubt, *lasting))
    new_entry = recording.entry_of(
        record,
        Submission(result, call_of(result), cautions=cautions, is_example=job.is_example),
        datasets,
        element=entry.element,
        condition=entry.condition,
        technique=entry.technique,
        calibration=entry.calibration,
    )
    return replace(
        new_entry,
        _basis=replace(recorded_basis(new_entry), place=was.place),
        _origin=Origin(len(job.versions), origin.is_final, copy.deepcopy(origin.settings)),
    )


def _from_row(job: Job, before: Version, data: dict[str, Any]) -> dict[str, Any] | None:
    if not job.checks:
        return None
    new = jobs.card_for(job, job.current)
    for old_job in _as_it_was(job):
        try:
            old = jobs.card_for(old_job, before)
        except InputError:
            continue
        if found := from_row(data, old, new):
            return found
    return None


def _as_it_was(job: Job) -> list[Job]:
    """Evidence from before some runs were held back was made from the whole tables."""
    return [job, replace(job, held=None)] if job.held else [job]


def _cut_again(
    job: Job, before: Version, data: dict[str, Any], *, is_paired: bool, is_card: bool
) -> dict[str, Any]:
    found, pasts = {}, [holding.sides(old_job, before) for old_job in _as_it_was(job)]
    tables = holding.sides(job, job.current)
    old, new = job.setup_for(before), job.setup
    for at, side in enumerate(SIDES if job.held and "reference" in data else SIDES[:1]):
        aliases = _aliases(job, data[side]) if side == "reference" else {}
        logs = [Log(side, past[at], old.run[at], old.time[at]) for past in pasts]
        cuts = (cut_of(data[side], log, _filters(job, log), aliases) for log in logs)
        if (cut := next(filter(None, cuts), None)) is None:
            if side == "model":
                raise InputError(f"Its data are no plain part of the table of {before.name}.")
            continue
        now, given = Log(side, tables[at], new.run[at], new.time[at]), data[side]
        if is_card and not (cut.where or cut.by_label):
            found[side] = tables[at]
            continue
        try:
            found[side] = cut.taken(now, given)
            if is_paired and not cut.rows(now, given).index.equals(cut.rows(logs[0], given).index):
                raise KeyError(side)
        except KeyError:
            raise InputError("The new version lacks the rows or runs that it paired.") from None
    return found


def _aliases(job: Job, given: Any) -> dict[Any, Any]:
    """A panel has the reference's columns under the model's names for them."""
    pairs = (measures_of(check) for check in job.checks)
    names = list(given) if isinstance(given, pd.DataFrame) else []
    return {ours: theirs for ours, theirs in pairs if ours in names and theirs not in names}


def _filters(job: Job, log: Log) -> list[dict[Any, Any]]:
    """Return the conditions of the checks' rows, from which panels are most often opened."""
    found = []
    for check in job.checks:
        by, where = by_of(check), where_of(check)
        try:
            groups = log.groups(by, where).values() if by or where else ()
        except InputError:
            continue
        found += [where | dict(zip(by, group.parts, strict=True)) for group in groups]
    return found


def hold_back(record: Record, share: float) -> None:
    job = jobs.job_of(record)
    if job.held:
        raise InputError("Some of the real data are already held back.")
    was_seen = any(version.watches for version in job.versions) or bool(record.evidence)
    job.held = holding.last_share(job, share, was_seen=was_seen)
    record.changed()


def final_check(record: Record) -> Scorecard:
    job = jobs.job_of(record)
    if job.held is None:
        raise InputError("No real data are held back, so there are none for a final check.")
    if job.held.checked_on:
        raise InputError("The final check has been made. Its data are no longer unseen.")
    if not job.checks:
        raise InputError("There is no check yet.")
    card = validate(*holding.sides(job, job.current, final=True), job.checks, **job.options)
    datasets, number = Datasets(), len(job.versions)
    entries = [
        recording.entry_of(record, part, datasets, element=name)
        for name, part in check_by_check(replace(submission_of(card), is_example=job.is_example))
    ]
    jobs.commit(record)
    for entry in entries:
        recording.put(
            record, replace(entry, condition=HELD_BACK, _origin=Origin(number, is_final=True))
        )
    job.held = replace(job.held, checked_on=number)
    record.changed()
    return card
