"""A study as a report, as tables and as a notebook."""

import base64
import math
from importlib.resources import files

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import call_of
from vvwidgets.core.scorecard.row import NOT_JUDGED
from vvwidgets.data.script import comment, literal, script
from vvwidgets.plots.chart import render
from vvwidgets.plots.coverage import coverage_chart
from vvwidgets.study.conclusion import conclusion_of
from vvwidgets.study.evidence import Evidence
from vvwidgets.study.findings import Finding, findings_of
from vvwidgets.study.planning import CHECKLIST
from vvwidgets.study.record import Record
from vvwidgets.study.rows import RowQuestion
from vvwidgets.study.standing import coverage_of, domain, how_entries_count, how_it_counts

_MOST_ROWS = 11


def _image(png: bytes | None) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}" if png else ""


def _rows(entry: Evidence, findings: list[Finding]) -> list[list[str]]:
    """A scorecard shows every row, as it was recorded and as it counts now."""
    if (table := entry.table) is None or "checks" not in entry.data:
        return text.cells(table) if table is not None and 1 < len(table) <= _MOST_ROWS else []
    counts = {
        f.question.place: how_it_counts(f)
        for f in findings
        if f.entry is entry and isinstance(f.question, RowQuestion)
    }
    header = "Check", "Condition", "Model", "Reference", "Difference", "Could be", "Acceptable"
    return [[*header, "Counts as"]] + [
        [
            row.check,
            str(row.condition),
            *map(_amount, (row.model, row.reference, row.difference)),
            "–" if math.isnan(row.low) else f"{_amount(row.low)} to {_amount(row.high)}",
            "none"
            if row.verdict == NOT_JUDGED
            else f"{_amount(row.lower)} to {_amount(row.upper)}",
            counts.get(place, NOT_JUDGED),
        ]
        for place, row in enumerate(table.itertuples())
    ]


def _amount(value: float) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return "–" if math.isnan(value) else text.rounded(value)


def report(study: Record) -> str:
    import jinja2

    findings = findings_of(study)
    coverage, counts = coverage_of(study, findings), how_entries_count(study, findings)
    entries = [
        {
            "evidence": entry,
            "image": _image(entry.figure),
            "rows": _rows(entry, findings),
            "settings": ", ".join(
                f"{k}={literal(v)}" for k, v in entry.settings.items() if v is not None
            ),
            "notes": [note for note in call.notes if note not in entry.warnings]
            if (call := call_of(entry))
            else [],
            "reasons": [check for check in entry.data.get("checks", ()) if check.note],
            "calibration": study.uses_calibration(entry),
            "counts_as": counts[number - 1],
            "rulings": [ruling for ruling in study.rulings if ruling.number == number],
        }
        for number, entry in enumerate(study.evidence, 1)
    ]
    places = domain(findings)
    template = files("vvwidgets.study").joinpath("report.html").read_text(encoding="utf-8")
    return (
        jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
        .from_string(template)
        .render(
            study=study,
            conclusion=list(conclusion_of(study).to_frame()["sentence"]),
            domain={
                element: rows.groupby("outcome")["condition"].agg("; ".join).to_dict()
                for element, rows in places.groupby("element", sort=False)
            },
            coverage=coverage,
            coverage_image=_image(
                render(coverage_chart(coverage).figure(coverage.threshold), "png", dpi=110)
            )
            if coverage.elements
            else "",
            next_checks=list(coverage.next_checks.iloc[:5].itertuples()),
            entries=entries,
            checklist=[
                (item, question, *answer)
                for item, question in CHECKLIST.items()
                if any(answer := study.checklist.get(item, ()))
            ],
        )
    )


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a label as a formula."""
    return (
        f"'{cell}"
        if isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r\n"))
        else cell
    )


def evidence_table(study: Record) -> pd.DataFrame:
    names = ["element", "technique", "condition", "outcome", "title", "summary", "note", "time"]
    rows = [[*(getattr(e, n) for n in names), study.uses_calibration(e)] for e in study.evidence]
    numbers = pd.RangeIndex(1, len(rows) + 1, name="number")
    said = {
        kind: [
            " ".join(r.words for r in study.rulings if (r.kind, r.number) == (kind, number))
            for number in numbers
        ]
        for kind in ("withdrawn", "accepted")
    }
    counts = how_entries_count(study, findings_of(study))
    return pd.DataFrame(rows, numbers, [*names, "calibration"]).assign(counts_as=counts, **said)


def tables(study: Record) -> dict[str, bytes]:
    found = {
        "conclusion": conclusion_of(study).to_frame().set_index("verdict"),
        "evidence": evidence_table(study),
        "coverage": coverage_of(study).to_frame(),
        "next-checks": coverage_of(study).next_checks,
        "domain": domain(findings_of(study)).set_index("element"),
    }
    found |= {
        f"evidence-{n}": e.table for n, e in enumerate(study.evidence, 1) if e.table is not None
    }
    return {
        f"{name}.csv": table.map(_as_text)
        .rename(index=_as_text, columns=_as_text)
        .rename_axis(index=_as_text)
        .to_csv()
        .encode("utf-8-sig")
        for name, table in found.items()
    }


def notebook(study: Record) -> str:
    import nbformat
    from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

    # Users' words go only into comments and strings, where neither Markdown nor Python reads them.
    cells = [
        new_markdown_cell(
            "# A validation study, computed again\n\nEach cell holds its saved data, and "
            "quotes what "
            "was recorded. The results gather in `results`, by the numbers of the report."
        ),
        new_code_cell(f"{comment(study.title)}\n{comment(study.purpose)}\nresults = {{}}"),
    ]
    for number, entry in enumerate(study.evidence, 1):
        labels = {
            "Element": entry.element,
            "Condition": entry.condition,
            "Note": entry.note,
            "Recorded": entry.summary,
        }
        source = "\n".join(comment(f"{name}: {value}") for name, value in labels.items() if value)
        if call := call_of(entry):
            source += f"\n{script(call)}results[{number}] = result"
        cells += [
            new_markdown_cell(f"## Evidence {number}: {entry.outcome}"),
            new_code_cell(source),
        ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return str(nbformat.writes(new_notebook(cells=cells, metadata=kernel)))
