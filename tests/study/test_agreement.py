"""The screen, the report, its Markdown and a saved plan have the same rows, after any edits."""

import html
import re
from contextlib import suppress

import numpy as np
import pytest

import vvwidgets as vv
from tests.helpers import User
from tests.study.test_rows import log
from vvwidgets.cli import main
from vvwidgets.core.answers import LABELS
from vvwidgets.core.results import workings
from vvwidgets.data.formats.sources import Source
from vvwidgets.study.exports import card_page
from vvwidgets.study.exports.content import content_of
from vvwidgets.study.exports.document import as_html, as_markdown
from vvwidgets.study.exports.lines import row_line
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.study import from_bytes, to_bytes
from vvwidgets.validation.plan import portable

EXIT_CODES = {"passed": 0, "failed": 1, "inconclusive": 3}
RANGES = ("0.05", "0.3", "0.3", "1", "3", "20%", "")


def edit(rng, board):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    board.open(pick(*board.lines).key)
    edits = [
        lambda: board.edit(by=None if board.check.by else "site"),
        lambda: board.edit(where=None if board.check.where else {"site": pick("north", "south")}),
        lambda: board.edit(statistic=pick("mean", "median", "sd")),
        lambda: board.edit(name=f"Check {rng.integers(1000)}"),
        lambda: board.change(beta=pick(0.01, 0.05, 0.2)),
        board.add if len(board.checks) < 3 else board.remove,
        board.remove if len(board.checks) > 1 else board.add,
        board.undo if board.can_undo else board.add,
    ]
    pick(*edits)()


def plain(cell):
    return " ".join(html.unescape(re.sub(r"<[^>]+>|\\|\*\*", "", cell)).split())


def first_table(rows):
    """Return the name, the interval, the range and the outcome of each row of the checks."""
    start = next(at for at, row in enumerate(rows) if {"Check", "Could be"} <= set(row))
    header, found = rows[start], []
    for row in rows[start + 1 :]:
        if len(row) != len(header) or row == header:
            break
        if not row[0].startswith("--"):
            cells = dict(zip(header, row, strict=True))
            found.append(tuple(cells[k] for k in ("Check", "Could be", "Acceptable", "Outcome")))
    return found


def in_html(page):
    rows = re.findall(r"<tr.*?</tr>|</table>", page, re.DOTALL)
    cells = (re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in rows)
    return first_table([[plain(cell) for cell in row] for row in cells])


def in_markdown(page):
    return first_table([[plain(c) for c in line.split("|")[1:-1]] for line in page.splitlines()])


def assert_agree(card, study, folder, removals):
    record = workings(study)
    blocks, findings = content_of(record), findings_of(record)
    printed = in_html(as_html("Report", blocks))
    assert printed == in_markdown(as_markdown(blocks))

    assert len({f.number for f in findings if f.is_deleted and f.stands}) <= removals
    standing = [f for f in findings if f.stands and not f.is_deleted]
    doubted = {row_line(f.row).name for f in standing if f.status == "doubted"}
    on_screen = [
        (row_line(row).name, *(row.in_words()[k] for k in ("Could be", "Acceptable", "Verdict")))
        for row in workings(card).rows
        if row.is_judged
    ]
    as_judged = [
        (name, interval, limits, LABELS["passed"] if name in doubted else outcome)
        for name, interval, limits, outcome in printed
        if outcome != "Not judged" and "deleted" not in outcome
    ]
    assert sorted(as_judged) == sorted(on_screen)

    # Only a doubt, or a check that was deleted when it had not passed, makes a study more cautious.
    is_open = doubted or any(f.stands and f.is_deleted for f in findings)
    expected = "inconclusive" if is_open and card.outcome == "passed" else card.outcome
    assert study.conclusion.outcome == expected

    (folder / "plan.toml").write_bytes(portable(card))
    assert main(["validate", str(folder / "plan.toml")]) == EXIT_CODES[card.outcome]


@pytest.mark.slow
@pytest.mark.usefixtures("without_layout")
@pytest.mark.parametrize("seed", range(3))
def test_every_view_has_the_same_rows_after_any_edits(seed, opened, monkeypatch, tmp_path):
    monkeypatch.setenv("VVWIDGETS_DRAFTS", str(tmp_path / "drafts"))
    monkeypatch.setattr(card_page, "differences", lambda _: [])

    def written(name, table):
        table.drop(columns="unused").to_csv(tmp_path / name, index=False)
        return Source(name, (tmp_path / name).read_bytes())

    rng, user = np.random.default_rng(seed), User(opened(vv.Workbench()))
    files = [written("model.csv", log(1, south=1.2, each=10)), written("real.csv", log(0, each=10))]
    user.find("Choose files").deliver(files)
    page, removals, compared = user.panel._pages["Scorecard"], 0, 0
    for step in range(12):
        if step in (4, 9):
            written(name := f"model-{step}.csv", log(step, south=0.4 * (step == 4), each=10))
            user.panel.study.add_version(tmp_path / name)
        board = page.card._board
        before = sum(check.upper is not None for check in board.checks)
        with suppress(vv.InputError):
            edit(rng, board)
        page._follow(board)
        if board.check.upper is None or rng.random() < 0.5:
            board.type_range(board.line, str(rng.choice(RANGES)))
            page._follow(board)
        study = user.panel.study
        removals += sum(check.upper is not None for check in board.checks) < before
        if step % 3 == 2 and any(row.is_judged for row in workings(board.card).rows):
            assert_agree(board.card, from_bytes("saved", to_bytes(study)), tmp_path, removals)
            compared += 1
    assert compared >= 3
