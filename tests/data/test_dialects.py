"""Tables written in random dialects must read back as they were."""

import bz2
import csv
import gzip
import io
import lzma
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vvwidgets as vv
from vvwidgets.data.formats import delimited

dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "decimal": st.sampled_from(".,"),
        "thousands": st.sampled_from(["", "other", " ", "'", "\u00a0"]),
        "digits": st.sampled_from([1, 2, 4]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "title": st.sampled_from(
            [[], [["Résultats, run 3"]], [["Waits"], []], [["Seed", "7"], []]]
        ),
        "names": st.sampled_from([["day", "site", "wait"], [" Day", "Site ", " WAIT "]]),
        "missing": st.sampled_from(["", "NA", "n/a", "-"]),
        "footer": st.sampled_from(["", "Total", "Average"]),
        "comments": st.sampled_from([0, 0, 2, 450]),
        "mark": st.sampled_from(["# ", "#", "!", "* ", "// ", "% "]),
        "comments_are_below": st.booleans(),
        "units": st.sampled_from([[], [], [["-", "", "min"]], [["5n", "20s", "14n"]]]),
        "pack": st.sampled_from([bytes, bytes, gzip.compress, bz2.compress, lzma.compress]),
        "in_blocks": st.booleans(),
        "blank_row": st.booleans(),
        "in_bulk": st.booleans(),
    }
)


@pytest.mark.slow
@settings(max_examples=200)
@given(dialects, st.integers(0, 999), st.integers(4, 30), st.sampled_from([1, 100, 1e6]))
def test_a_table_reads_back(dialect, seed, n, scale):
    values = np.random.default_rng(seed).normal(scale, scale, n).round(dialect["digits"])
    values[1] = np.nan
    group = {"other": ",."[dialect["decimal"] == ","]}.get(
        dialect["thousands"], dialect["thousands"]
    )

    def write(value):
        marks = {ord(","): group, ord("."): dialect["decimal"]}
        return (
            dialect["missing"]
            if np.isnan(value)
            else f"{value:,.{dialect['digits']}f}".translate(marks)
        )

    rows = [[day, f"Gare n°{day % 3}, Nord", write(value)] for day, value in enumerate(values, 1)]
    rows[3:3] = [[]] * dialect["blank_row"]
    rows += [[dialect["footer"], "", write(np.nansum(values))]] * bool(dialect["footer"])
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=dialect["separator"],
        quoting=dialect["quoting"],
        lineterminator=dialect["line_end"],
    )
    comments = f"{dialect['mark']}Seed 42, run; by hand|twice{dialect['line_end']}"
    header = [dialect["names"], *dialect["units"]]
    if dialect["in_blocks"]:
        rows[2:2] = [[], ["Run 2"], *header]
    writer.writerows(dialect["title"])
    text.write(comments * dialect["comments"] * (not dialect["comments_are_below"]))
    writer.writerows(header)
    text.write(comments * dialect["comments"] * dialect["comments_are_below"])
    writer.writerows(rows)
    with patch.object(delimited, "_SMALL_BYTES", 0 if dialect["in_bulk"] else 10**6):
        sample = vv.read_sample(
            dialect["pack"](text.getvalue().encode(dialect["encoding"])), "wait", key="day"
        )
    assert sample.index.tolist() == list(range(1, n + 1))
    assert sample.to_numpy() == pytest.approx(values, nan_ok=True, rel=1e-15)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.text('0123456789ab,;.:-/%" \t\n\n#[{}', max_size=40))
def test_any_text_is_read_or_refused_clearly(written):
    try:
        assert len(vv.read_table(written.encode())) > 0
    except vv.InputError as error:
        assert "The data" in str(error)
