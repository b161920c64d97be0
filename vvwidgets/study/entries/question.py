"""What an entry asked, of which data, and how strictly."""

import hashlib
import inspect
import json
import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from vvwidgets.core.accuracy.domain import LONG_COLUMNS
from vvwidgets.core.calls import call_of
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.results import Claim, Result, claims_of
from vvwidgets.core.selection import Selection
from vvwidgets.study.entries.evidence import Evidence, origin_of, recorded_basis
from vvwidgets.study.entries.novelty import (
    Novelty,
    Samples,
    columns_of,
    have_same_sides,
    is_smaller,
    novelty,
    overlap,
)
from vvwidgets.study.entries.places import Place
from vvwidgets.study.saving.encoding import encode

_OBSERVED = ("model", "reference", "data", "sampled", "numbers", "run", "key", "guesses")
_LAYOUT = ("condition", "run", "time")
_STRICTNESS = ("alpha", "confidence")
_EFFORT = ("rng", "nan_policy", "replications", "n", "n_samples", "n_resamples", "reasons")


@dataclass(frozen=True, eq=False)
class Question:
    """One claim of an entry, or the whole of an entry that judged nothing against a range."""

    entry: Evidence
    claim: Claim | None
    _novelties: dict["Question", Novelty] = field(default_factory=dict, repr=False)
    _overlaps: dict["Question", set[Novelty]] = field(default_factory=dict, repr=False)
    _results_at: dict[int, Result] = field(default_factory=dict, repr=False)

    @cached_property
    def place(self) -> Place:
        place = recorded_basis(self.entry).place
        return place.narrowed(self.claim.selection) if self.claim else place

    @property
    def statistic(self) -> Hashable:
        return self.claim and (self.claim.statistic,)

    @property
    def rows(self) -> Hashable:
        """Equal only for questions that are known to have used the very same rows."""
        return self.entry

    @property
    def _setting(self) -> Hashable:
        """What any two entries must share to ask the same question."""
        entry = self.entry
        return (
            entry.element,
            entry.technique,
            origin_of(entry).is_final,
            repr(self.place).casefold(),
        )

    def result_at(self, look: int) -> Result:
        """Compute the entry again with its risk divided by look², for so many tries."""
        call, options = call_of(self.entry), self.options
        assert call
        if "looks" in options:
            stricter = {"looks": max(look, options["looks"])}
        else:
            stricter = {"confidence": 1 - (1 - options["confidence"]) / look**2}
        if look not in self._results_at:
            self._results_at[look] = replace(call, options={**call.options, **stricter}).run()
        return self._results_at[look]

    def passes_at(self, look: int) -> bool:
        assert self.claim
        try:
            claims = claims_of(self.result_at(look))
        except ValueError:
            return False
        asked = self.claim.output, self.claim.selection, "passed"
        return any((claim.output, claim.selection, claim.outcome) == asked for claim in claims)

    @cached_property
    def options(self) -> dict[str, Any]:
        """The settings with their defaults, since a panel spells out what a script leaves out."""
        if (call := call_of(self.entry)) is None:
            return {}
        return {**(inspect.unwrap(call.function).__kwdefaults__ or {}), **call.options}

    @cached_property
    def _data(self) -> dict[str, Any]:
        data = self.entry.data
        table = data.get("model")
        is_long = isinstance(table, pd.DataFrame) and set(LONG_COLUMNS) <= set(table)
        if self.claim and is_long and data.get("reference") is None:
            rows = data["model"][data["model"]["output"].astype(str) == self.claim.output]
            rows = rows.drop(columns="output").rename(columns={"value": self.claim.output})
            is_model = rows["source"].astype(str).str.strip().str.casefold() == "model"
            data = {"model": rows[is_model], "reference": rows[~is_model]}
        return {side: self._part(found) for side, found in data.items()}

    def _part(self, data: Any) -> Any:
        """Keep the rows and columns that were judged, so that changing others is no new data."""
        if not isinstance(data, pd.DataFrame | dict):
            return data
        by = self.options.get("condition")
        if self.claim and isinstance(data, pd.DataFrame) and by in data:
            inside = data[by].map(lambda level: Selection.of({by: level}) == self.claim.selection)
            data = data[inside.astype(bool)] if inside.any() else data
        asked = self.options.get("outputs", self.options.get("output"))
        wanted = [self.claim.output] if self.claim else list(map(str, as_names(asked)))
        named = [name for name in data if str(name) in wanted]
        return data[named[0]] if self.claim and named else {n: data[n] for n in named or data}

    @cached_property
    def samples(self) -> Samples:
        return columns_of({side: data for side, data in self._data.items() if side in _OBSERVED})

    @cached_property
    def digest(self) -> bytes:
        parts = (
            repr(s).encode() if isinstance(s, Summary) else s.tobytes()
            for s in self.samples.values()
        )
        return hashlib.sha256(b" ".join(parts)).digest()

    @cached_property
    def key(self) -> Hashable:
        """Equal for two questions that differ at most in their data and their strictness."""
        entry, claim, call = self.entry, self.claim, call_of(self.entry)
        if call is None:
            return entry  # A review has no data by which to tell that it is a new one.
        if self._broke_an_assertion:
            return entry  # Only its name is saved, so a later pass may have weakened it.
        sampled = {name[0] for name in self.samples}
        given = {side: data for side, data in self._data.items() if side not in sampled}
        settings = {
            name: value
            for name, value in sorted(self.options.items())
            if (name in _LAYOUT if claim else name not in (*_STRICTNESS, *_EFFORT))
        }
        # A corrected model may name its column anew, so the reference's name is the output's.
        names = [data.name for data in self._data.values() if isinstance(data, pd.Series)]
        return (
            (self._setting, call.function, *names[-1:]),
            claim and (claim.output, self.statistic, claim.percent),
            json.dumps(encode([given, settings])),
        )

    @cached_property
    def has_same_sides(self) -> bool:
        return have_same_sides(self.samples)

    def novelty_since(self, old: "Question") -> Novelty:
        if old not in self._novelties:
            is_picked = self._picks_from(old, 0) or self._picks_from(old, 1)
            self._novelties[old] = "reused" if is_picked else novelty(old.samples, self.samples)
        return self._novelties[old]

    @property
    def real(self) -> Samples:
        return {name: column for name, column in self.samples.items() if name[0] == "reference"}

    def answers(self, old: "Question", *, has_failed: bool) -> bool:
        """Only the same real data answer a failure. More of them may settle what was undecided."""
        if old not in self._overlaps:
            before, now = old.real, self.real
            self._overlaps[old] = {
                overlap(before[name], now[name]) if name in now else "fresh" for name in before
            }
        return self._overlaps[old] <= ({"same"} if has_failed else {"same", "grown"})

    def has_new_model_since(self, old: "Question") -> bool:
        """A mended model may keep many of its outputs, but a pick of the old ones is no model."""
        if self.novelty_since(old) in ("fresh", "grown"):
            return True
        before, now = (
            {name: column for name, column in asked.samples.items() if name[0] == "model"}
            for asked in (old, self)
        )
        if not before or before.keys() != now.keys() or self._picks_from(old, 0):
            return False
        change = novelty(before, now)
        return change != "same" and (change != "reused" or not is_smaller(before, now))

    def _picks_from(self, old: "Question", side: int) -> bool:
        return False

    @property
    def subject(self) -> str:
        """What was compared, where an entry may hold several things."""
        return self.claim.output if self.claim else ""

    @property
    def _broke_an_assertion(self) -> bool:
        runs = self.entry.data.get("run")
        if not isinstance(runs, pd.DataFrame) or "finding" not in runs:
            return False
        # A run that gave all its outputs, and finite ones, can only have broken an assertion.
        is_whole = (runs.notna() & ~runs.isin([math.inf, -math.inf])).all(axis=1)
        return bool((runs["finding"][is_whole] != "").any())

    def is_as_strict_as(self, other: "Question") -> bool:
        """Compare with a question that has the same key."""
        if self.claim and other.claim:
            ours, theirs = self.claim, other.claim
            is_narrow = ours.range.is_within(theirs.range)
            if "confidence" in self.options:  # Its risks also depend on how many claims share it.
                return is_narrow and self.options["confidence"] >= other.options["confidence"]
            return is_narrow and all(a <= b for a, b in zip(ours.risk, theirs.risk, strict=True))
        alpha, confidence = (
            self.options.get(name, 0) - other.options.get(name, 0) for name in _STRICTNESS
        )
        # A larger alpha finds more faults, except in the one test that hopes to reject.
        hopes_to_reject = self.options.get("method") == "correlation"
        return bool((alpha <= 0 if hopes_to_reject else alpha >= 0) and confidence == 0)
