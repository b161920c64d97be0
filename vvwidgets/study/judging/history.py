"""What a reader should know of how the evidence came about: versions, reuse and late changes."""

from vvwidgets.core import text
from vvwidgets.core.guard import words
from vvwidgets.core.notes import Note
from vvwidgets.study.judging.findings import Finding
from vvwidgets.study.record import Record
from vvwidgets.study.versioning import revisions


def versions_in_words(record: Record, findings: list[Finding]) -> list[str]:
    if record.job is None or len(record.job.versions) < 2:
        return []
    left = dict.fromkeys(f.number for f in findings if f.is_kept and not f.stands)
    about = f"This is about {record.job.current.name}, the latest version of the model."
    said: list[str] = [Note(about, "version")]
    if left:
        said.append(
            f"Evidence {words.listed(left)} was about an older version, and does not count for "
            "this one."
        )
    return said


def _has_cleared_a_failure(findings: list[Finding]) -> bool:
    passes = {(f.number, f.part, f.place) for f in findings if f.status in ("passed", "doubted")}
    failures = (f for f in findings if f.is_outdated and f.status == "failed")
    return any((f.replaced_by, f.part, f.place) in passes for f in failures)


def reuse_in_words(record: Record, findings: list[Finding]) -> list[str]:
    if (job := record.job) is None:
        return []
    said, held = [], job.held
    uses = sum(version.reference == job.reference.fingerprint for version in job.versions)
    is_confirmed = held and not held.was_seen and held.checked_on == len(job.versions)
    if uses > 1:
        said.append(
            f"{uses} versions of the model have met the same real data. Each was judged afresh, "
            "and so was another chance of a lucky pass."
        )
        if _has_cleared_a_failure(findings) and not is_confirmed:
            said[-1] += (
                " A failure was cleared on those same data. If the model was tuned to fit them, "
                "that is calibration, and the pass flatters it. Only real data that the modeller "
                "has not seen can rule that out."
            )
    if held:
        part = f"The last {text.count(len(held.labels), held.noun)} of the real data"
        if held.checked_on is None:
            said.append(f"{part} are held back, and the final check on them is still to be made.")
        else:
            name = job.versions[held.checked_on - 1].name
            said.append(f"{part} were held back for a final check, which was made on {name}.")
            if held.checked_on < len(job.versions):
                said[-1] += " The model has changed since, so they are no longer unseen."
        if held.was_seen:
            said[-1] += " They had been seen before they were held back, so they prove less."
    return said


def revisions_in_words(record: Record) -> list[str]:
    versions = record.job.versions if record.job else []
    watches = (named for version in versions for named in version.watches.items())
    return list(dict.fromkeys(said for named in watches for said in revisions.history_of(*named)))


def has_failed_in_another_form(record: Record) -> bool:
    watches = record.job.current.watches.values() if record.job else ()
    return any(revisions.has_left_a_failure(watch) for watch in watches)


def unrecorded(record: Record) -> list[str]:
    """Name the checks whose latest verdict is not on the record yet."""
    watches = record.job.current.watches if record.job else {}
    return [name for name, watch in watches.items() if watch.latest != watch.recorded]
