"""Notices a check, or a panel's range, that was changed after its verdict was seen."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from vvwidgets.core.notes import Note
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import Claim, Result, claims_of, overall_outcome, workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check, listed_conditions, question_of, range_of
from vvwidgets.study.versioning.job import Job, Sighting, Version, Watch

_WAS = {
    "passed": "it had passed",
    "failed": "it had failed",
    "inconclusive": "it was undecided",
    "": "it had not passed",
}
_FITTED = "A check that is fitted to its result proves little."
_LEFT_OUT = "The model is the same, so it may look better only because those data are left out."
_OTHER_DATA = "Other data do not undo what the first ones showed."
_MENDING = {"layout", "reading"}


def sightings(job: Job, version: Version, card: Scorecard) -> list[Sighting]:
    """Return what a card shows of each check that has a range."""
    found, keys = [], (job.layout_key(version), job.fingerprints(version), job.n_held)
    rows = defaultdict(list)
    for row in workings(card).rows:
        if row.is_judged:
            rows[row.check.name].append(row)
    for check in (check for check in card.checks if check.name in rows):
        # A condition that still waits for its range has shown no verdict.
        shown = [row for row in rows[check.name] if range_of(check, row.cell.label)]
        outcome = overall_outcome([row.outcome for row in shown] or ["inconclusive"])
        unmet = tuple(row.cell.label for row in shown if row.outcome != "passed")
        found.append(Sighting(check, float(card.beta), outcome, unmet, *keys, version.first_read))
    return found


def follow_renaming(job: Job, checks: tuple[Check, ...]) -> None:
    """A check that takes the place of another is its new form, since an edit may rename it."""
    watches, names = job.current.watches, {check.name for check in checks}
    for old, new in zip(job.checks, checks, strict=False) if len(checks) == len(job.checks) else ():
        if old.name in watches and old.name not in names and new.name not in watches:
            watches[new.name] = watches.pop(old.name)


def notice(job: Job, card: Scorecard) -> list[Watch]:
    """Keep each check's first range and those that did not pass, and return the card's watches."""
    watches, names, found = job.current.watches, {check.name for check in job.checks}, []
    gone = {question_of(watches[k].latest.check): k for k in reversed(watches) if k not in names}
    for seen in sightings(job, job.current, card):
        name = seen.check.name
        if name not in watches and (old := gone.pop(question_of(seen.check), None)):
            watches[name] = watches.pop(old)  # It has only been renamed.
        found.append(watch := watches.setdefault(name, Watch(seen)))
        before, watch.latest = watch.latest, seen
        if before == seen or not _changes(before, seen) or _completes(before, seen):
            continue
        is_covered = any(
            (kept.outcome, kept.unmet) == (before.outcome, before.unmet)
            and (is_softened(kept, before) or not _changes(kept, before))
            for kept in watch.earlier
        )
        if not watch.earlier or (before.unmet and not is_covered):
            watch.earlier.append(before)
    return found


def _ranges(check: Check) -> dict[str, Range]:
    return {at: range_of(check, at) or Range() for at in listed_conditions(check) or [""]}


def _changes(old: Sighting, new: Sighting) -> set[str]:
    made = {key for key in ("beta", "layout", "data", "held") if vars(old)[key] != vars(new)[key]}
    is_read_anew = "data" in made or old.first_read != new.first_read
    if is_read_anew and (old.first_read or old.data) == (new.first_read or new.data):
        made = made - {"data"} | {"reading"}
    if _ranges(old.check) != _ranges(new.check):
        made.add("range")
    if question_of(old.check) != question_of(new.check):
        made.add("question")
    return made


def _completes(old: Sighting, new: Sighting) -> bool:
    """Typing the second limit of a range does not change the first."""
    return _changes(old, new) == {"range"} and all(
        now.is_within(before)
        and before.lower in (now.lower, -math.inf)
        and before.upper in (now.upper, math.inf)
        for at in _ranges(old.check) | _ranges(new.check)
        for before, now in [(range_of(old.check, at), range_of(new.check, at))]
    )


def is_softened(old: Sighting, new: Sighting) -> bool:
    """Tell whether something that did not pass is now asked differently, or more leniently."""
    return bool(old.unmet) and (
        bool(_changes(old, new) - {"range", "beta", *_MENDING})
        or new.beta > old.beta
        or not all(range_of(new.check, at).is_within(range_of(old.check, at)) for at in old.unmet)
    )


def _told(old: Sighting, new: Sighting) -> str:
    before, now = (
        " and ".join(
            f"{limits.in_words()} for {at}" if at else limits.in_words()
            for at, limits in _ranges(seen.check).items()
        )
        for seen in (old, new)
    )
    said = {
        "range": f"the range was {before}, and is now {now}",
        "beta": f"β was {old.beta:g}, and is now {new.beta:g}",
        "question": "what it measures was changed"
        + ("" if old.check.name == new.check.name else f" from “{old.check.name}”"),
        "layout": "the runs, the time, the pairing or the model’s randomness were set anew",
        "reading": "the same files were read in another way",
        "data": "its data were changed",
        "held": "some of the real data were held back",
    }
    return "; ".join(words for change, words in said.items() if change in _changes(old, new))


def _matters(old: Sighting, new: Sighting) -> bool:
    """Holding days back is what we advise, and it is suspect only if it helped the verdict."""
    if (made := _changes(old, new)) != {"held"}:
        return bool(made)
    return bool(set(old.unmet) - set(new.unmet)) or old.outcome == "failed" != new.outcome


def softened(watch: Watch) -> list[Sighting]:
    """Going back to what was first asked gives no doubt, though the record keeps the detour."""
    now = watch.latest
    if watch.earlier and not _changes(watch.earlier[0], now):
        return []
    return [old for old in watch.earlier if is_softened(old, now) and _matters(old, now)]


def doubts_of(watch: Watch) -> tuple[str, ...]:
    return tuple(
        Note(
            f"Changed after the verdict was seen: {_WAS[old.outcome]}, and then "
            f"{_told(old, watch.latest)}. {_why_it_counts(_changes(old, watch.latest))}",
            "changed late",
        )
        for old in softened(watch)[:1]
    )


def _why_it_counts(changes: set[str]) -> str:
    if changes & {"range", "beta", "question"}:
        return _FITTED
    return _OTHER_DATA if "data" in changes else _LEFT_OUT


def has_left_a_failure(watch: Watch) -> bool:
    failures = (old for old in watch.earlier if old.outcome == "failed")
    return any("question" in _changes(old, watch.latest) for old in failures)


def carried(watch: Watch, seen: Sighting) -> Watch:
    """A new version must not wash away a doubt about how its range was chosen."""
    if watch.latest.outcome == "failed":
        return Watch(seen)  # It failed all the same, so it was not fitted to its result.

    def on_data_of(new: Sighting, old: Sighting) -> Sighting:
        return replace(new, check=old.check, beta=old.beta, outcome=old.outcome, unmet=old.unmet)

    now = watch.latest
    earlier = (old for old in softened(watch) if is_softened(on_data_of(now, old), now))
    return Watch(seen, [on_data_of(seen, old) for old in earlier])


def history_of(name: str, watch: Watch) -> list[str]:
    """Mending the reading or the pairing is a mere record, unless it changed the outcome."""
    now = watch.latest
    said: list[str] = []
    for old in (old for old in watch.earlier if _matters(old, now)):
        is_alike = (old.outcome, old.unmet) == (now.outcome, now.unmet)
        if is_alike and _changes(old, now) <= _MENDING:
            said.append(Note(f"“{name}” kept its outcome when {_told(old, now)}.", "same outcome"))
        else:
            said.append(f"“{name}” was changed after {_WAS[old.outcome]}: {_told(old, now)}.")
    return said


def note_verdicts(seen: dict[str, Any], result: Result, data: str) -> None:
    """Keep a panel's first verdict on each claim, as plain values. `data` is a key for its data."""
    for claim in claims_of(result):
        old = seen.get(_key(claim))
        # A pass on older data, or on half a range, says nothing of what is asked now.
        is_spent = not old or (
            old["passed"] and (old["data"] != data or not all(map(math.isfinite, old["limits"])))
        )
        if is_spent and claim.range:
            seen[_key(claim)] = _noted(claim) | {"data": data}


def panel_doubts(seen: dict[str, Any], result: Result) -> tuple[str, ...]:
    watches = (
        Watch(_sighting(_noted(claim)), [_sighting(seen[_key(claim)])])
        for claim in claims_of(result)
        if claim.outcome != "failed" and _key(claim) in seen
    )
    return tuple(dict.fromkeys(doubt for watch in watches for doubt in doubts_of(watch)))


def _key(claim: Claim) -> str:
    """Saved settings hold these keys, so their form must stay."""
    chosen = (" ".join([column, *labels]) for column, labels in claim.selection.filters)
    return f"{claim.statistic} {claim.output} {', '.join(chosen)}"


def _noted(claim: Claim) -> dict[str, Any]:
    asked = {"limits": (claim.range.lower, claim.range.upper), "percent": claim.range.percent}
    return asked | {"risk": max(claim.risk), "passed": claim.outcome == "passed"}


def _sighting(noted: dict[str, Any]) -> Sighting:
    lower, upper = noted["limits"]
    check = Check("Claim", "output", lower=lower, upper=upper, percent=noted["percent"])
    outcome, unmet = ("passed", ()) if noted["passed"] else ("", ("",))
    return Sighting(check, noted["risk"], outcome, unmet)
