import datetime
import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import vvwidgets as vv
from tests.helpers import ROOT
from vvwidgets.data.formats import delimited, sources, workbooks

FILES = ROOT / "tests" / "data" / "files"
SIX = [12.375, 9.125, 14.625, 11.25, 10.875, 13.5]
ROWS = "".join(f"{day},{wait}\n" for day, wait in enumerate(SIX, 1))
COLUMN = "".join(f"{wait}\n" for wait in SIX)


@pytest.fixture(autouse=True, params=["row by row", "in bulk"])
def either_reader(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(delimited, "_SMALL_BYTES", 0)


def read(source, column="wait", **options):
    return vv.read_sample(source, column, **options).tolist()


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("netlogo_table.csv", "mean-wait"),
        ("netlogo_spreadsheet.csv", "mean-wait"),
        ("jaamsim_summary_row.dat", "[Line].MeanWait"),
        ("simio_two_headers.csv", "Espera_ExperimentResponse"),
        ("quoted_decimal_comma.csv", "wait"),
        ("unnamed_value_column.csv", 1),
        ("unnamed_value_column.csv", "wait"),
        ("semicolon_point_hash.csv", "duration"),
        ("no_header.txt", None),
        ("title_and_total.csv", " WAIT "),
    ],
)
def test_exports_of_simulation_tools(name, column):
    assert read(FILES / name, column) == SIX


@pytest.mark.parametrize(
    "written",
    [
        "day,wait\n" + ROWS + "Total,71.75\nMax,14.625\n\nSource: the clinic's own log\n",
        "day,wait\n" + ROWS + ",11.96\n",
        "day,wait\n" + ROWS + "\nstatistic,value\nruns,6\n",
        "day,wait\n" + ROWS.replace("4,", "\n,\nday,wait\n4,", 1),
        "day,wait\n" + ROWS.replace("4,", "Subtotal,36.125\n# a comment\n4,", 1),
        "Model,clinic\nSeed,7\nRuns,6\nday,wait\n" + ROWS,
        "day,wait\n(count),(min)\n" + ROWS,
        "day,Wait (min)\n" + ROWS,
        "day,wait\n---,---\n" + ROWS,
        "Waits, week 12\nday,wait\n" + ROWS,
        "sep=;\nday;wait\n" + ROWS.replace(",", ";").replace(".", ","),
        "# day wait\n" + ROWS.replace(",", "   "),
        "day | wait\n" + ROWS.replace(",", " | "),
        ",,\n,day,wait\n" + "".join(f",{row}\n" for row in ROWS.split()),
        '"wait"\n' + COLUMN.replace(".", ","),
        "wait\n" + COLUMN + "71.75\n",
        "wait\n" + COLUMN + "\nAverage\n11.958\n",
        "wait\n" + COLUMN.replace("\n", " min\n"),
        "name,wait\n"
        + "".join(f"{n},{w}\n" for n, w in zip(["A", "B", "C", "D", "E", "Max"], SIX, strict=True)),
        'note,wait\n"two\nlines",12.375\n' + "".join(f"a; b,{w}\n" for w in SIX[1:]),
        "wait\tx\n" + "".join(f"r{n}\t{w}\t1\n" for n, w in enumerate(SIX)),
        "Time\t0\t1\t2\t3\t4\t5\nrate\t3\nwait\t" + "\t".join(map(str, SIX)) + "\n",
        "day,wait,cost\n" + ROWS.replace("\n", ',"1,250"\n'),
        "day,wait,cost\n" + ROWS.replace("\n", ",5\n").replace(",5\n", ",5x5\n", 1),
        json.dumps([{"day": 1, "wait": wait} for wait in SIX]),
        "\n".join(json.dumps({"wait": str(wait)}) for wait in SIX),
        json.dumps({"model": "clinic", "runs": [{"wait": wait} for wait in SIX]}, indent=1),
    ],
)
def test_ordinary_files_give_the_clean_numbers(written):
    assert read(written.encode()) == SIX


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,250.5", "$3"], None),
        (["1.250,5", "7", "-3,25"], [1250.5, 7, -3.25]),
        (["1\u00a0250,5", "−2"], [1250.5, -2]),
        (["1'250.5", "(2.5)"], [1250.5, -2.5]),
        (["1,250,000", "1,250"], [1250000, 1250]),
        (["$1,250.50", "-$3"], [1250.5, -3]),
        (["12.5%", "0", "7%"], [0.125, 0, 0.07]),
        (["1.5E-03", "2D2"], [0.0015, 200]),
        (["1:02:03.5", "1 day, 0:00:01", "12:22.5"], [3723.5, 86401, 742.5]),
        (["1h 5m", "30 s", "PT2M"], [3900, 30, 120]),
        (["TRUE", "false"], [1, 0]),
        (["NA", "1", "n/a", "#N/A", "-", "", "null", "2"], [np.nan, 1, *[np.nan] * 5, 2]),
    ],
)
def test_cell_formats(cells, expected):
    written = "id\twait\n" + "".join(f"r{n}\t{cell}\n" for n, cell in enumerate(cells))
    if expected is None:
        with pytest.raises(vv.InputError, match="line 3"):
            read(written)
    else:
        np.testing.assert_array_equal(read(written), expected)


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-02-01", "2024-02-13"),
        ("01/02/2024", "13/02/2024"),
        ("2/1/24", "2/13/24"),
        ("01.02.2024", "13.02.2024"),
        ("1 Feb 2024", "13-Feb-24"),
        ("Feb 1, 2024", "February 13, 2024"),
        ("2024-02-01T01:00:00+01:00", "2024-02-13T00:00Z"),
        ("2024-02-01 00:00+10:00", "2024-02-13 00:00+10:00"),
        ("2/1/2024 12:00 AM", "2/13/2024 12:00 AM"),
    ],
)
def test_dates(dates):
    table = vv.read_table("date\twait\n" + "".join(f"{date}\t1\n" for date in dates))
    assert table["date"].dt.tz_localize(None).tolist() == [
        pd.Timestamp(2024, 2, 1),
        pd.Timestamp(2024, 2, 13),
    ]


@pytest.mark.parametrize(
    ("source", "options", "message", "override", "expected"),
    [
        (
            FILES / "ambiguous_comma.csv",
            {"column": "served"},
            'ambiguous_comma.csv, line 2, column "served": "1,250" is ambiguous.*decimal',
            {"decimal": "."},
            [1250, 1375, 1125],
        ),
        ("run;wait\n1;1.250\n2;950\n", {}, "ambiguous", {"decimal": ","}, [1250, 950]),
        ("1,5\n2,5\n", {"column": 0}, "one number or 2 columns", {"separator": ""}, [1.5, 2.5]),
        ("wait\n12:30\n1:00\n", {}, "clock", {"clock": "mm:ss"}, [750, 60]),
        (
            "d,wait\n01/02/2024,1\n02/02/2024,3\n",
            {"group": "month"},
            "line 2.*dayfirst",
            {"dayfirst": True},
            [2],
        ),
        (
            "day,wait\n1,4\n2,closed\n3,5\n",
            {},
            'line 3.*"closed"',
            {"missing": ["closed"], "nan_policy": "omit"},
            [4, 5],
        ),
    ],
)
def test_doubts_name_their_place_and_the_option_that_settles_them(
    source, options, message, override, expected
):
    with pytest.raises(vv.InputError, match=message):
        read(source, **options)
    assert read(source, **options, **override) == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (FILES / "typo_in_number.csv", r'typo_in_number.csv, line 4, column "wait": "14.6z5"'),
        ("wait\n1O.5\n2\n3\n", "line 2"),
        ("wait\n1\n2\n3\nfour\n", "line 5"),
        ("day,wait\nMon,1\nTue,abc\nWed,3\nThu,4\n", "line 3"),
        ("day,wait\n1,1\n2,#DIV/0!\n3,3\n", "line 3"),
        ("day;wait\n1;1.5\n2;2,5\n3;3.5\n", "line 3.*decimal point"),
        ("day,wait\n1,1.5\n2,2,5\n3,3.5\n", "line 3.*more cells"),
        ("day,wait\n1,1,5\n2,2,5\n", "line 2.*more cells"),
        ('n,wait\n"a,1\nb,2\nc",3\nd,4\n', "line 2: a quote"),
        ('n,wait\n"a\nb",1\nc,2\nd,3x\n', "line 5"),
        ("day,wait\n" + "1,2.5\n" * 3000 + "1,2.S\n", "line 3002"),
        ("day,wait\n1,inf\n2,3\n", "line 2.*infinite"),
        ("site,wait\nA,1.5\nB,2.5\nC,2\n\nD,closed\nE,4.5\nF,5.5\n", "line 6"),
        ("run  wait  util\n1  1.5  0.3\n2       0.4\n3  3.7  0.5\n", "line 3.*too few cells"),
        ("day,Wiat\n1,2\n", "Did you mean 'Wiat'"),
        ("wait,wait\n1,2\n", '"column 1" or "column 2"'),
        ("day,wait\n", "no data"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "neither text nor in a format"),
        (b"PK\x03\x04broken", "may be damaged"),
        (b'[{"wait": 1},\n{"wait": }]', "line 2: not valid JSON"),
        ("no-such-file.csv", "does not exist"),
    ],
)
def test_bad_files(source, message):
    with pytest.raises(vv.InputError, match=message):
        read(source)


def test_the_report_lists_each_guess_and_each_row_set_aside(caplog):
    report = vv.read_table(FILES / "title_and_total.csv").attrs["report"]
    for words in (
        "names from line 3",
        "commas",
        "line 1: above the table",
        "line 10: blank",
        "line 11: a summary",
    ):
        assert words in report
    assert "Average | 11.958" in caplog.text
    assert read(FILES / "title_and_total.csv", keep_summaries=True) == [*SIX, 11.958]
    durations = vv.read_sample(FILES / "durations.csv", "wait")
    assert (durations.mean(), durations.attrs["unit"]) == (717.5, "seconds")


def test_a_doubtful_column_stays_text_unless_it_is_asked_for(caplog):
    assert vv.read_table(FILES / "typo_in_number.csv")["wait"][2] == "14.6z5"
    assert "Left as text" in caplog.text
    with pytest.raises(vv.InputError, match="line 4"):
        vv.read_table(FILES / "typo_in_number.csv", columns=["wait"])


def test_header_overrides_and_numbers_as_names():
    assert read("2019\n4\n5\n", "2019", header=1) == [4, 5]
    assert read("site,2019,2020\na,4,1\nb,5,2\n", "2019") == [4, 5]
    assert read(pd.Series(SIX).to_csv(), 1) == SIX


def test_netlogo_runs_side_by_side_are_stacked():
    written = '"[run number]","1","","2",""\n"nurses","3","","4",""\n"[steps]","1","","0",""\n\n'
    written += '"[all run data]","wait","n","wait","n"\n,"1","9","5","9"\n,"3","9",,\n'
    assert read(written, group="nurses") == [2, 5]


def test_every_kind_of_source(tmp_path):
    written = "Größe,wait\n" + ROWS
    (tmp_path / "a.csv").write_text(written, "cp1252")
    with (tmp_path / "a.csv").open("rb") as file:
        for source in (
            str(tmp_path / "a.csv"),
            written,
            io.StringIO(written),
            file,
            written.encode("utf-16-be"),
        ):
            assert vv.read_table(source).to_dict("list") == {
                "Größe": [1, 2, 3, 4, 5, 6],
                "wait": SIX,
            }
    assert read(", ".join(map(str, SIX)), None) == SIX
    assert read(("день,время ожидания\n" + ROWS).encode("cp1251"), "время ожидания") == SIX
    assert len(read(("n,wait\n" + "a,1\n" * 30_000 + "é,2\n").encode("cp1252"))) == 30_001


def workbook(kind, rows):
    buffer = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        book.add_sheet("Empty")
        sheet = book.add_sheet("Runs")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
        book.save(buffer)
    else:
        with pd.ExcelWriter(buffer, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            pd.DataFrame().to_excel(writer, sheet_name="Empty")
            pd.DataFrame([[*row, None, None][:2] for row in rows]).to_excel(
                writer, sheet_name="Runs", header=False, index=False
            )
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    rows = [["Waits"], [], ["day", "wait"], *enumerate([*SIX[:-1], "13.5"]), ["Average", 11.958]]
    assert read(workbook(kind, rows)) == read(workbook(kind, rows), sheet="runs") == SIX
    rows[4] = [1, "9.1z5"]
    with pytest.raises(vv.InputError, match='sheet "Runs", row 5'):
        read(workbook(kind, rows))
    with pytest.raises(vv.InputError, match="Did you mean 'Runs'"):
        read(workbook(kind, rows), sheet="Run")


def test_typed_dates_and_times_in_a_workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["date", "wait"])
    book.active.append([datetime.date(2024, 2, 1), datetime.time(0, 12, 22)])
    book.active.append([datetime.datetime(2024, 2, 2, 6), datetime.timedelta(hours=25)])
    book.save(buffer)
    sample = vv.read_sample(buffer.getvalue(), "wait", key="date")
    assert sample.to_dict() == {pd.Timestamp(2024, 2, 1): 742, pd.Timestamp(2024, 2, 2, 6): 90000}
    book.active["XFD1000000"] = 1
    book.save(buffer := io.BytesIO())
    with pytest.raises(vv.InputError, match="stray cell"):
        read(buffer.getvalue())


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(sources.MOST_BYTES + 1)
    with pytest.raises(vv.InputError, match="over the limit of 4 GB"):
        read(tmp_path / "huge.csv")
    monkeypatch.setattr(workbooks, "MOST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2 * 10**6)
    with pytest.raises(vv.InputError, match="unpacked"):
        read(tmp_path / "packed.xlsx")


def test_filter_group_and_pair(caplog):
    model = "date,site,wait\n2020-12-31,a,1\n2021-01-01,a,2\n"
    model += "2021-01-02,a,NA\n2021-01-03,a,6\n2021-01-01,b,9\n"
    system = "day;wait\n03.01.2021;5\n02.01.2021;8\n01.01.2021;1\n31.12.2020;2\n30.12.2020;7\n"
    with pytest.raises(vv.InputError, match=r"line 4.*nan_policy"):
        read(model, group="site")
    assert read(model, group="site", nan_policy="omit") == [3, 9]
    assert vv.read_table(model, group="year")["wait"].isna().tolist() == [False, True]
    left = vv.read_sample(model, "wait", where={"site": "a"}, key="date")
    pairs = vv.pair_samples(
        left, vv.read_sample(system, "wait", key="day"), group="year", nan_policy="omit"
    )
    assert [side.tolist() for side in pairs] == [[1, 4], [2, 3]]
    assert "1 observation with no partner" in caplog.text


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("run,dir,wait\n1,S,1.5\n2,E,2.5\n3,N,4\n4,N,5\n", [1.5, 2.5, 4, 5]),
        ("dir,wait\nS,1.5\nE,2.5\nN,4\nN,5\n", [1.5, 2.5, 4, 5]),
        (
            "stat,run,wait\nmean,1,2\nmax,1,9\nmean,2,3\nmax,2,8\nmean,3,3.5\nmax,3,7\n",
            [2, 9, 3, 8, 3.5, 7],
        ),
        ("metric,wait\n" + "mean wait,1\nmean wait,3\nmean wait,2\n" * 20, [1, 3, 2] * 20),
        ("run,wait,,\n1,1.5,,\n2,2.5,,\n3,3.1,Mean,2.4\n", [1.5, 2.5, 3.1]),
        ("wait\n0\n1\n0\n1\n1\n0\n3\n", [0, 1, 0, 1, 1, 0, 3]),
        ("site,wait\nA,2.5\nB,3.5\nC,1.6\nMean,2.53\nSD,0.95\nP95,3.4\n", [2.5, 3.5, 1.6]),
        ("site,wait\nA,2.5\nB,3.5\nC,1.6\nMin,1.6\nMittelwert,2.53\n", [2.5, 3.5, 1.6]),
        ("run,wait\n1,2.5\n2,3.5\n3,1.6\nMean,2.53\nP95,3.4\n", [2.5, 3.5, 1.6]),
        (
            "site,wait\nA,2.5\nA,3.5\nA Total,6\nB,1.5\nB Total,1.5\nGrand Total,7.5\n",
            [2.5, 3.5, 1.5],
        ),
        (
            "case,rep,wait\nA,1,2.5\nA,2,3.5\nA,Mean,3\nB,1,5.5\nB,2,6.5\nB,Mean,6\n",
            [2.5, 3.5, 5.5, 6.5],
        ),
        ("site,wait\nA,1.5\nB,2.5\nC,4.1\nAverage wait,2.7\n", [1.5, 2.5, 4.1]),
        ("site,wait\nA,1.5\nB,2.5\nC,4.1\nMedian,2.5\n", [1.5, 2.5, 4.1]),
        ("Model,Bank\nSeed,42\nWarmup,100\n\nwait\n2.5\n3.5\n4.1\n", [2.5, 3.5, 4.1]),
        ("demand,wait\nLow,3.1\nMedium,4.4\nAverage,5.9\nHigh,8.2\n", [3.1, 4.4, 5.9, 8.2]),
        ("site,wait\nNorth,3\nSouth,4\nLower Hutt,4\nEast,9\n", [3, 4, 4, 9]),
        (
            "date,wait,real\n2020-01-01,4,3.1\n2020-01-02,6,5.2\n2020-01-03,5,\n2020-01-04,9,8.8\n",
            [4, 6, 5, 9],
        ),
        ("site,real,wait\nA,3.1,4\nA,5.2,6\nA,,5\nA,1.8,9\n", [4, 6, 5, 9]),
        ("real,wait\n3.1,4\n5.2,6\n1.8,9\n,19\n", [4, 6, 9]),
        ("case,rep,wait\n1,1,2.5\n1,2,3.5\n1,,3\n2,1,5.5\n2,2,6.5\n2,,6\n", [2.5, 3.5, 5.5, 6.5]),
        ("ward,wait\nA,10\nB,12\nC,11\nAll wards,33\n", [10, 12, 11]),
        ("wait\n3.2\n4.4\n5.9\n2.2\n15.7\n", [3.2, 4.4, 5.9, 2.2]),
        ("run;wait;u\n" + "1;900;0,5\n" * 500 + "1;1.250;0,5\n", [900] * 500 + [1250]),
    ],
)
def test_summaries_go_and_data_that_resemble_them_stay(written, expected):
    assert read(written) == expected


def test_what_may_be_a_summary_or_a_gap_is_kept_and_flagged(caplog):
    assert len(read("site,wait\nA,1.5\nB,2.5\nMean Street,9\n")) == 3
    assert read("wait\n1\n\n2\n3\n") == [1, 2, 3]
    assert "may be a summary" in caplog.text
    assert "may be missing values" in caplog.text


def test_names_labels_and_filters_as_people_write_them():
    assert read("Run  Mean wait  Util\n1  1.5  0.3\n2  2.5  0.4\n", "mean wait") == [1.5, 2.5]
    assert read("hour,8,9,10\nA,1.2,2.3,8.1\nB,1.3,2.5,9.1\n", "9") == [2.3, 2.5]
    assert read("ward,wait\n1A,2\n1B,3\n1A,6\n", group="ward") == [4, 3]
    assert read("on,load,wait\ntrue,80%,1\nfalse,80%,2\n", where={"on": "true", "load": "80%"}) == [
        1
    ]
    stamps = (
        "d,wait\n2020-01-01 08:00+10:00,1\n2020-01-01 12:00+10:00,3\n2020-01-02 08:00+10:00,9\n"
    )
    assert read(stamps, group="day") == [2, 9]
    assert read(stamps, where={"d": "2020-01-01"}) == [1, 3]
    assert vv.read_table("d,x\n01-Jan-70,1\n")["d"][0].year == 1970


def test_samples_in_different_units_are_not_compared():
    minutes, seconds = vv.read_sample("x\n1 min\n2 min\n"), vv.read_sample("x\n0:01:00\n0:02:00\n")
    with pytest.raises(vv.InputError, match="in min and the reference in seconds"):
        vv.interval_test(minutes, seconds, lower=-1, upper=1)


def test_eight_digits_are_a_date_only_under_a_name_that_says_so():
    written = "DATE,order,day,flow\n20201231,20201231,20201231,5\n20210101,20210101,20210199,7\n"
    assert [kind.kind for kind in vv.read_table(written).dtypes] == list("Miii")
    assert vv.read_sample(written, "flow", group="year").index.year.tolist() == [2020, 2021]
    assert vv.read_sample(written, "flow", where={"date": 20210101}).tolist() == [7]


@pytest.mark.parametrize(
    "written",
    [
        "run,wait\n1,4.1\n2,4.3\n3,\n4,4.2\n",
        "x,wait\n1.5,4.1\n1.5,4.3\nNA,NA\n2.5,4.2\n\n",
        "wait\n4.1\n4.3\nNA\n4.2\n",
    ],
)
def test_a_missing_value_stays_a_row(written):
    assert read(written) == pytest.approx([4.1, 4.3, np.nan, 4.2], nan_ok=True)


def test_no_row_is_lost_from_a_table_with_gaps():
    rng = np.random.default_rng(0)
    for _ in range(20):
        table = pd.DataFrame(
            rng.poisson(5, (60, 2)), pd.date_range("2020", periods=60), ["wait", "real"]
        )
        table["real"] = table["real"].mask(rng.random(60) < 0.2)
        assert read(table.to_csv()) == table["wait"].tolist()


def as_workbook(table):
    table.to_excel(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("save", [pd.DataFrame.to_csv, as_workbook])
def test_pandas_exports_with_two_levels(save):
    runs = pd.DataFrame(
        {"case": list("aaabbb"), "rep": [1, 2, 3] * 2, "wait": SIX, "queue": SIX[::-1]}
    )
    assert read(save(runs.set_index(["case", "rep"])), where={"case": "a"}) == SIX[:3]
    summary = runs.groupby("case")[["wait", "queue"]].agg(["mean", "max"])
    assert read(save(summary), "queue max", where={"case": "b"}) == [max(SIX[:3])]
    assert len(vv.read_table(save(summary))) == 2


def test_what_a_filter_or_a_header_may_have_swallowed_is_told(caplog):
    assert read("case,wait\na,1.5\n,2.5\nb,4.5\n", where={"case": "a"}) == [1.5]
    assert "Left out 1 row with no case" in caplog.text
    assert read("name,wait\nAlpha,pending\nBeta,3\nGamma,4\n") == [3, 4]
    assert "Took both line 1 and line 2 as names" in caplog.text


@pytest.mark.parametrize(
    ("written", "options", "message"),
    [
        (
            "id,wait,cost\nA,1.5,2\nB,2.5,4\nC,failed,failed\nD,1,3\nE,2,9\nF,7,1\n",
            {},
            'line 4.*"failed"',
        ),
        ("case,wait\na,1\nb,2\n", {"where": {"case": ["a", "bb"]}}, "no rows where case is 'bb'"),
    ],
)
def test_slips_are_refused(written, options, message):
    with pytest.raises(vv.InputError, match=message):
        read(written, **options)


def test_dates_match_as_finely_as_they_are_written_and_keep_their_local_days():
    times = pd.date_range("2021-01-01", "2021-12-31 12:00", freq="12h", tz="Europe/Berlin")
    written = pd.Series(range(len(times)), times, name="wait").rename_axis("t").to_csv()
    sizes = {"2021": len(times), "2021-02": 56, "2021-01-10": 2, "2021-01-10 00:00": 1}
    assert {when: len(read(written, where={"t": when})) for when in sizes} == sizes
    assert read(written, where={"t": "2021-01-10"}) == [18, 19]
    assert len(read(written, group="month")) == 12


def test_keys_are_equal_when_they_are_meant_to_be():
    ids = "".join(f"{10**18 + k},{k}.5\n" for k in range(4))
    assert len(read(f"id,wait\n{ids}", group="id")) == 4
    clock = np.arange(20) * 0.1
    sides = (
        pd.DataFrame({"t": t, "wait": 1.5}).to_csv(index=False) for t in (clock, clock.round(1))
    )
    assert len(vv.pair_samples(*(vv.read_sample(side, key="t") for side in sides))[0]) == 20
