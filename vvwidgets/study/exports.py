"""A study as a report, as tables and as a notebook."""

import base64
from importlib.resources import files
from typing import TYPE_CHECKING

import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import ON_EXAMPLE
from vvwidgets.core.results import sentence_of
from vvwidgets.data.script import comment, literal, script
from vvwidgets.plots.chart import render
from vvwidgets.plots.coverage import coverage_chart
from vvwidgets.study.evidence import Evidence
from vvwidgets.study.planning import CHECKLIST

if TYPE_CHECKING:
    from vvwidgets.study.study import Study

_ALL = "All the data"
_MOST_ROWS = 11


def _listed(entries: list[Evidence]) -> str:
    return "; ".join(
        dict.fromkeys(e.element + (f" ({e.condition})" if e.condition else "") for e in entries)
    )


def conclusion(study: "Study") -> list[str]:
    """Return a headline, and the sentences that support it."""
    current, standing, coverage = study._current, study._standing, study.coverage
    if not current:
        return ["There is no evidence yet."]
    failed, unclear = (
        [entry for entry, _, _, found in standing if found == outcome]
        for outcome in ("failed", "inconclusive")
    )
    on_examples = [entry for entry in current if ON_EXAMPLE in entry.warnings]
    flagged = [e for e in current if e.outcome == "passed" and study.uses_calibration(e)]
    if failed:
        headline = "The model failed some of its checks, and should not be relied on where it did."
    elif unclear or flagged or on_examples or not coverage.meets_threshold:
        headline = "No check stands as failed, but the evidence is not yet enough."
    else:
        headline = "The evidence supports using the model under the conditions that were checked."
    places = {(entry, part, condition) for entry, part, condition, _ in standing}
    repeated = [
        entry
        for entry in study.evidence
        for place, found in entry._findings.items()
        if entry.technique and found != "passed" and (entry, *place) not in places
    ]
    findings = {
        "Failed": failed,
        "Undecided": unclear,
        "Passed only on data that were used to fit the model": flagged,
        "Checked on a built-in example, not on this model": on_examples,
        "Did not pass at first, and was checked again": repeated,
    }
    details = [f"{words}: {_listed(entries)}." for words, entries in findings.items() if entries]
    return [headline, sentence_of(coverage), *details]


def domain(study: "Study") -> pd.DataFrame:
    """Return the worst current outcome of each element under each condition."""
    rows = [(part, condition or _ALL, found) for _, part, condition, found in study._standing]
    table = pd.DataFrame(rows, columns=["element", "condition", "outcome"])
    worst = table.groupby(["element", "condition"], sort=False)["outcome"].agg(
        lambda found: next(o for o in ("failed", "inconclusive", "passed") if o in set(found))
    )
    return worst.reset_index()


def _image(png: bytes | None) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}" if png else ""


def report(study: "Study") -> str:
    import jinja2

    coverage, current = study.coverage, study._current
    entries = [
        {
            "evidence": entry,
            "image": _image(entry.figure),
            "rows": text.cells(entry.table)
            if entry.table is not None and 1 < len(entry.table) <= _MOST_ROWS
            else [],
            "settings": ", ".join(
                f"{k}={literal(v)}" for k, v in entry.settings.items() if v is not None
            ),
            "notes": [note for note in entry._call.notes if note not in entry.warnings]
            if entry._call
            else [],
            "calibration": study.uses_calibration(entry),
            "superseded": bool(entry.technique) and entry not in current,
        }
        for entry in study.evidence
    ]
    places = domain(study)
    template = files("vvwidgets.study").joinpath("report.html").read_text(encoding="utf-8")
    return (
        jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
        .from_string(template)
        .render(
            study=study,
            conclusion=conclusion(study),
            domain={
                element: rows.groupby("outcome")["condition"].agg(", ".join).to_dict()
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
                (item, CHECKLIST[item], *answer)
                for item, answer in study.checklist.items()
                if any(answer)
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


def tables(study: "Study") -> dict[str, bytes]:
    found = {
        "evidence": study.to_frame(),
        "coverage": study.coverage.to_frame(),
        "next-checks": study.coverage.next_checks,
        "domain": domain(study).set_index("element"),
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


def notebook(study: "Study") -> str:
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
        if entry._call:
            source += f"\n{script(entry._call)}results[{number}] = result"
        cells += [
            new_markdown_cell(f"## Evidence {number}: {entry.outcome}"),
            new_code_cell(source),
        ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return str(nbformat.writes(new_notebook(cells=cells, metadata=kernel)))
