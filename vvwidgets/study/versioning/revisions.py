"""Notices a check that was changed after its verdict was seen."""

import math
from dataclasses import replace

from vvwidgets.core.calls import CHANGED_LATE
from vvwidgets.core.guard import words
from vvwidgets.core.results import overall_outcome, workings
from vvwidgets.core.scorecard import check as checks
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.study.versioning.job import Job, Sighting, Version, Watch

_UNLIMITED = (-math.inf, math.inf)
_WAS = {"passed": "it had passed", "failed": "it had failed", "inconclusive": "it was undecided"}
_HELD_BACK = "some of the real data were held back"
_FITTED = "A check that is fitted to its result proves little."
_LEFT_OUT = "The model is the same, so it may look better only because those data are left out."


def sightings(job: Job, version: Version, card: Scorecard) -> list[Sighting]:
    """Return what a card shows of each check that has a range."""
    found, keys = [], (job.layout_key(version), job.data_key(version))
    for check in card.checks:
        rows = [r for r in workings(card).rows if r.check.name == check.name and r.is_judged]
        if rows:
            # A condition that still waits for its range has shown no verdict.
            shown = [row for row in rows if row.asked != _UNLIMITED]
            outcome = overall_outcome([row.outcome for row in shown] or ["inconclusive"])
            unmet = tuple(row.cell.label for row in shown if row.outcome != "passed")
            found.append(Sighting(check, float(card.beta), *keys, outcome, unmet))
    return found


def notice(version: Version, seen: Sighting, names: set[str]) -> None:
    """Keep the first range and those that did not pass. `names` are the checks of the moment."""
    name, watches = seen.check.name, version.watches
    if name not in watches:
        for old in [old for old in watches if old not in names]:
            if checks.question_of(watches[old].latest.check) == checks.question_of(seen.check):
                watches[name] = watches.pop(old)
                break
    watch = watches.setdefault(name, Watch(seen))
    before, watch.latest = watch.latest, seen
    if not changes(before, seen) or _completes(before, seen):
        return
    is_covered = any(
        (kept.outcome, kept.unmet) == (before.outcome, before.unmet)
        and (is_softened(kept, before) or not changes(kept, before))
        for kept in watch.earlier
    )
    if not watch.earlier or (before.unmet and not is_covered):
        watch.earlier.append(before)


def _range(seen: Sighting, condition: str) -> tuple[float, float]:
    return checks.range_under(seen.check, condition) or _UNLIMITED


def _conditions(*seen: Sighting) -> list[str]:
    listed = (condition for one in seen for condition in checks.listed_conditions(one.check))
    return list(dict.fromkeys(listed)) or [""]


def _setting(seen: Sighting) -> tuple[object, ...]:
    return checks.question_of(seen.check), seen.check.percent, seen.layout, seen.data


def _completes(old: Sighting, new: Sighting) -> bool:
    """Typing the second limit of a range does not change the first."""
    return (_setting(old), old.beta) == (_setting(new), new.beta) and all(
        math.isinf(before) or before == now
        for condition in _conditions(old, new)
        for before, now in zip(_range(old, condition), _range(new, condition), strict=True)
    )


def is_softened(old: Sighting, new: Sighting) -> bool:
    """Tell whether something that did not pass is now asked differently, or more leniently."""
    return any(
        _setting(old) != _setting(new)
        or new.beta > old.beta
        or _range(new, condition)[0] < _range(old, condition)[0]
        or _range(new, condition)[1] > _range(old, condition)[1]
        for condition in old.unmet
    )


def _range_in_words(seen: Sighting) -> str:
    return " and ".join(
        (words.range_in_words(*ends, "%" * seen.check.percent) if ends != _UNLIMITED else "none")
        + f" for {condition}" * bool(condition)
        for condition in _conditions(seen)
        for ends in [_range(seen, condition)]
    )


def changes(old: Sighting, new: Sighting) -> list[str]:
    ranges = _range_in_words(old), _range_in_words(new)
    # A `Job.data_key` ends with the number of runs that are held back.
    files, _, held = zip(old.data.rpartition(" "), new.data.rpartition(" "), strict=True)
    said = {
        f"the range was {ranges[0]}, and is now {ranges[1]}": ranges[0] != ranges[1],
        f"β was {old.beta:g}, and is now {new.beta:g}": old.beta != new.beta,
        "what it measures was changed": _setting(old)[0] != _setting(new)[0],
        "the runs, the time or the pairing were changed": old.layout != new.layout,
        "its data were changed": files[0] != files[1],
        _HELD_BACK: held[0] != held[1],
    }
    return [change for change, is_made in said.items() if is_made]


def softened(watch: Watch) -> list[Sighting]:
    """Going back to what was first asked gives no doubt, though the record keeps the detour."""
    if watch.earlier and not changes(watch.earlier[0], watch.latest):
        return []
    now = watch.latest
    return [
        old
        for old in watch.earlier
        if is_softened(old, now) and (changes(old, now) != [_HELD_BACK] or _gained(old, now))
    ]


def _gained(old: Sighting, new: Sighting) -> bool:
    """Holding days back is what we advise, and it is suspect only if it helped the verdict."""
    return bool(set(old.unmet) - set(new.unmet)) or old.outcome == "failed" != new.outcome


def doubts_of(watch: Watch) -> tuple[str, ...]:
    return tuple(
        f"{CHANGED_LATE} was seen: {_WAS[old.outcome]}, and then {'; '.join(made)}. "
        + (_LEFT_OUT if made == [_HELD_BACK] else _FITTED)
        for old in softened(watch)[:1]
        for made in [changes(old, watch.latest)]
    )


def carried(watch: Watch, seen: Sighting) -> Watch:
    """A new version must not wash away a doubt about how its range was chosen."""
    if watch.latest.outcome == "failed":
        return Watch(seen)  # It failed all the same, so it was not fitted to its result.
    same = {"layout": watch.latest.layout, "data": watch.latest.data}
    earlier = [replace(old, **same) for old in softened(watch)]  # type: ignore[arg-type]
    earlier = [old for old in earlier if is_softened(old, watch.latest)]
    return Watch(seen, [replace(old, layout=seen.layout, data=seen.data) for old in earlier])


def history_of(name: str, watch: Watch) -> list[str]:
    return [
        f"“{name}” was changed after {_WAS[old.outcome]}: {'; '.join(made)}."
        for old in watch.earlier
        if (made := changes(old, watch.latest))
        and (made != [_HELD_BACK] or _gained(old, watch.latest))
    ]
