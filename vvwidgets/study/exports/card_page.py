"""What a scorecard gives a first page: what its data cover, and where they differ."""

from collections.abc import Iterator, Sequence
from functools import partial
from weakref import WeakKeyDictionary

from vvwidgets.core import answers, text
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard import scope
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots.chart import render
from vvwidgets.plots.diagnosis import FindingsChart
from vvwidgets.plots.scorecard.distribution import distribution_chart
from vvwidgets.plots.scorecard.profile import profile_chart
from vvwidgets.study.entries.places import Place
from vvwidgets.study.exports.document import Block, Heading, Paragraph, Picture, Points
from vvwidgets.study.exports.entries import check_blocks
from vvwidgets.study.exports.first_page import FirstPage
from vvwidgets.study.exports.lines import row_line
from vvwidgets.validation.diagnosis import findings_for

_MOST_FINDINGS = 2
_WIDE = 8.0, 2.2
_png = partial(render, file_format="png", dpi=160)
# The workbench writes the report again whenever its title is typed.
_DIFFERENCES: WeakKeyDictionary[Scorecard, list[Block]] = WeakKeyDictionary()


def covers(card: Scorecard) -> str:
    logs = [log for log in workings(card).logs.sides if len(log.table)]
    sizes = " and ".join(f"{scope.size_in_words(log)} of the {log.name}" for log in logs)
    return " ".join([*map(scope.covers, logs[1:]), f"The checks rest on {sizes}."])


def risk_in_words(risk: float) -> str:
    return (
        "A model right at the limit of a range would pass that check at most about "
        f"{text.percent(risk)} of the time."
    )


def differences(card: Scorecard) -> list[Block]:
    if card not in _DIFFERENCES:
        _DIFFERENCES[card] = list(_differences(card))
    return _DIFFERENCES[card]


def _differences(card: Scorecard) -> Iterator[Block]:
    leads, said = findings_for(card)
    for number, lead in enumerate(leads[:_MOST_FINDINGS], 1):
        png = _png(FindingsChart((lead,), titles=False).figure(None))
        yield Picture(f"finding-{number}.png", png, lead.title, lead.sentence)
    if not leads:
        yield from _picture_of_data(workings(card).rows)
    yield Paragraph(said, look="small")


def _picture_of_data(rows: Sequence[Row]) -> Iterator[Picture]:
    drawable = [row for row in rows if all(row.cell.events) and row.cell.gap]
    if not drawable:
        return
    row = min(drawable, key=lambda row: (not row.is_judged, row.outcome))
    own = [other for other in rows if other.check is row.check]
    if row.check.by is not None and len(own) > 2:
        figure, name = profile_chart(own, _WIDE).figure(own), row.check.name
    else:
        figure, name = distribution_chart(row, _WIDE).figure(row), row.name
    yield Picture("data.png", _png(figure), f"The data behind {name}")


def card_report(card: Scorecard, title: str, notes: Sequence[str]) -> list[Block]:
    """Report a scorecard that is in no study. `notes` tell how its files were read."""
    rows: list[Row] = workings(card).rows
    judged = [row for row in rows if row.is_judged]
    page = FirstPage(
        title=title,
        about=(),
        outcome=card.outcome,
        answer=answers.headline(card.outcome, "" if judged else "no check has a range yet"),
        lines=[row_line(row) for row in rows],
        uses={
            name: {Place(selection=r.selection): r.outcome for r in judged if r.check.name == name}
            for name in dict.fromkeys(row.check.name for row in judged)
        },
        covers=[covers(card), risk_in_words(card.beta)],
        differences=differences(card),
        cautions=[*filter(None, [scope.chance_failures(judged)]), *card.warnings],
    )
    data = Heading("The data"), Points(notes)
    return [
        *page.blocks(),
        *(data if notes else ()),
        Heading("The methods"),
        *check_blocks([("", card)]),
    ]
