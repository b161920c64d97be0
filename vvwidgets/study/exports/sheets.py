"""A study's tables, for a spreadsheet."""

import pandas as pd

from vvwidgets.study.comparison import comparison_of
from vvwidgets.study.judging.conclusion import conclusion_of
from vvwidgets.study.judging.findings import findings_of
from vvwidgets.study.judging.standing import EVERYWHERE, coverage_of, domain, how_entries_count
from vvwidgets.study.record import Record


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a label as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r\n"))
    return f"'{cell}" if is_formula else cell


def evidence_table(study: Record) -> pd.DataFrame:
    names = ["element", "technique", "condition", "outcome", "title", "summary", "note", "time"]
    fitted = study.on_calibration()
    rows = [[*(getattr(e, n) for n in names), e in fitted] for e in study.evidence]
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
    findings = findings_of(study)
    coverage = coverage_of(study, findings)
    places = [
        (part, str(place) or EVERYWHERE, outcome)
        for part, found in domain(findings).items()
        for place, outcome in found.items()
    ]
    found = {
        "conclusion": conclusion_of(study).to_frame().set_index("verdict"),
        "evidence": evidence_table(study),
        "coverage": coverage.to_frame(),
        "next-checks": coverage.next_checks,
        "domain": pd.DataFrame(places, columns=["element", "condition", "outcome"]).set_index(
            "element"
        ),
    }
    if study.version > 1:
        found["versions"] = comparison_of(study).to_frame().set_index("version")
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
