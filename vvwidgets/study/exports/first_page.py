"""The sheet that a sponsor signs. A study and a bare scorecard both get it from here."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from vvwidgets.core import text
from vvwidgets.core.guard.words import listed
from vvwidgets.core.notes import coded, parts_of
from vvwidgets.core.results import Grade, Outcome
from vvwidgets.study.entries.places import Place, aside
from vvwidgets.study.exports.document import (
    Answer,
    Block,
    Heading,
    Paragraph,
    Points,
    Signatures,
    Table,
)
from vvwidgets.study.exports.lines import OVERALL, Line, table_of_lines

_MOST_LINES, _MOST_NAMED, _MOST_STEPS = 12, 6, 2
_ROOM_FOR_PURPOSE, _ROOM_FOR_CAUTIONS = 300, 900
_UNMET = ("failed", "inconclusive")
# The worst comes first.
_TOLD: dict[Grade, str] = {
    "failed": "failed",
    "inconclusive": "not settled",
    "passed": "passed",
    "unjudged": "not counted",
}
_USES = {"passed": "", "failed": "Not for:", "inconclusive": "Not settled:"}


@dataclass(frozen=True, kw_only=True)
class FirstPage:
    """`answer` opens with its headline. `cautions` come with the weightiest first."""

    title: str
    about: Sequence[str]
    purpose: str = ""
    outcome: Outcome
    answer: str
    lines: Sequence[Line]
    uses: Mapping[str, Mapping[Place, Outcome]]
    covers: Sequence[str]
    differences: Sequence[Block]
    cautions: Sequence[str]
    steps: Sequence[str] = ()
    scope: str = ""
    """The conditions that every line shares, which are said once."""

    def blocks(self) -> Iterator[Block]:
        """Yield the sheet, and behind it whatever it had no room for."""
        scopes = {line.scope for line in self.lines}
        if len(self.lines) > 1 and len(scopes) == 1 and (scope := scopes.pop()):
            lines = [line.without_scope() for line in self.lines]
            yield from replace(self, lines=lines, scope=scope).blocks()
            return
        today = datetime.datetime.now().astimezone()
        about = "Validation report", *self.about, f"{today.day} {today:%B %Y}"
        yield Paragraph(" · ".join(filter(None, about)), look="small")
        yield Heading(self.title, 1)
        is_long = len(self.purpose) > _ROOM_FOR_PURPOSE
        if purpose := self.purpose[:_ROOM_FOR_PURPOSE]:
            yield Paragraph(f"{purpose}…" if is_long else purpose, "Purpose:")
        yield self._answer()
        yield from self._checks()
        yield from self._uses()
        if self.covers:
            yield from (Heading("What this covers"), Paragraph(" ".join(self.covers)))
        yield from (Heading("Where the model differs"), *self.differences)
        shown, rest = self._cautions()
        if shown or rest:
            yield from (Heading("Read before you sign"), Points(shown))
        if rest:
            yield Paragraph(f"Read also the {text.count(len(rest), 'point')} under “More doubts”.")
        yield from (Heading("Next"), Paragraph(" ".join([*self._steps(), *self.steps])))
        yield Signatures(("Prepared by", "Accepted by", "Date"))
        if is_long:
            yield from (Heading("The purpose in full"), Paragraph(self.purpose))
        if len(self.lines) > _MOST_LINES:
            yield from (Heading("Every row"), table_of_lines(self.lines))
        if rest:
            yield from (Heading("More doubts"), Points(rest))

    def _answer(self) -> Answer:
        headline = coded(self.answer, "headline")
        said = "".join(part for part in parts_of(self.answer) if part is not headline).strip()
        if outside := [x for x in self.lines if x.grade in _UNMET and x.excess]:
            # “Inconclusive” can hide a large error, so that is told as well.
            worst = max(outside, key=_trouble)
            kind = "failure" if worst.grade == "failed" else "gap"
            found = worst.cells["Error"]
            if worst.row is None or worst.row.is_difference:
                found = f"the model is off by {found}"
            said += (
                f" The largest {kind} is in {worst.name}: {found}, where "
                f"{worst.cells['Acceptable']} is acceptable."
            )
            if kind == "gap":
                said += " The data are too few to be sure, but they point to a failure."
        return Answer(self.outcome, headline.values["title"] if headline else "", said.strip())

    def _checks(self) -> Iterator[Block]:
        if not self.lines:
            return
        said = "The error is the model minus the reference."
        if any(line.strip for line in self.lines):
            said += " A row passes when its whole bar lies within the acceptable range."
        if len(self.lines) <= _MOST_LINES:
            yield table_of_lines(self.lines)
        else:
            yield self._summary()
            said = f"{_tally(self.lines)}. Each is listed under “Every row”. {said}"
        yield Paragraph(said, look="small")

    def _summary(self) -> Table:
        """Let its worst row stand for each check."""
        by_check: dict[str, list[Line]] = {}
        for line in sorted(self.lines, key=_trouble, reverse=True):
            by_check.setdefault(line.check, []).append(line)
        shown = []
        for worst, *others in list(by_check.values())[:_MOST_LINES]:
            among = f" (the worst. {_tally([worst, *others])})" if others else ""
            shown.append(replace(worst, name=worst.name + among))
        return table_of_lines(shown)

    def _uses(self) -> Iterator[Block]:
        yield Heading("What it may be used for")
        if self.scope:
            yield Paragraph(f"{self.scope}.", "Only these conditions were checked:")
        names = {str(line.place): line.condition for line in self.lines if line.condition}
        for outcome, lead in _USES.items():
            parts = []
            for part, places in self.uses.items():
                own = [names.get(str(p), str(p)) for p in places if places[p] == outcome]
                if len(own) > _MOST_NAMED:
                    parts.append(f"{part} (in {len(own):,} of the {len(places):,} cases checked)")
                elif own:
                    where = [name or OVERALL for name in own]
                    is_whole = where == [OVERALL] and len(places) == 1
                    parts.append(part + aside("" if is_whole else listed(where)))
            if parts:
                yield Paragraph(f"{listed(parts, most=_MOST_LINES)}.", lead)
            elif outcome == "passed":
                yield Paragraph("Nothing so far.")
        said = "Nothing is known of other measures and conditions."
        if self.outcome != "passed" and any("passed" in own.values() for own in self.uses.values()):
            said += " A pass speaks for its own measure only, and not for the model as a whole."
        yield Paragraph(said, look="small")

    def _cautions(self) -> tuple[list[str], list[str]]:
        shown, rest, room = [], [], _ROOM_FOR_CAUTIONS
        for caution in dict.fromkeys(self.cautions):
            if len(caution) <= room:
                shown.append(caution)
                room -= len(caution)
            else:
                rest.append(caution)
        return shown, rest

    def _steps(self) -> Iterator[str]:
        if self.outcome == "passed":
            yield (
                "Sign if the acceptable ranges suit your decision. Check again when the model or "
                "the real system changes."
            )
        elif self.outcome == "failed":
            yield "Mend the model and check it again."
        elif all(line.grade == "unjudged" for line in self.lines):
            yield "Say how far off the model may be for its purpose, and check it against that."
        else:
            yield "Do not rely on the model for what is not settled."
        remedies: dict[str, list[str]] = {}
        for line in self.lines:
            if line.grade == "inconclusive":
                remedies.setdefault(line.remedy, []).append(line.name)
        for remedy, names in list(remedies.items())[:_MOST_STEPS]:
            yield f"For {names[0]}{f' and {len(names) - 1:,} more' if names[1:] else ''}: {remedy}"


def _trouble(line: Line) -> tuple[int, float]:
    return -list(_TOLD).index(line.grade), line.excess


def _tally(lines: Sequence[Line]) -> str:
    counts = Counter(line.grade for line in lines)
    said = (f"{counts[grade]:,} {verb}" for grade, verb in _TOLD.items() if counts[grade])
    return f"{text.count(len(lines), 'row')}: {listed(said)}"
