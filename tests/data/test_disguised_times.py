"""Times that are not what they seem are read rightly, or their cause is named."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import vvwidgets as vv

MINUTES = {"w": "end - start in minutes"}
HHMM = "id,start,end\n1,0950,1010\n2,1045,1115\n3,0800,0825\n"


def worked_out(source, formula=MINUTES["w"], **options):
    return vv.read_sample(source, "w", derive={"w": formula}, **options)


def cautions(data):
    return " ".join(data.attrs["cautions"])


def workbook(cells, shown="General", kind="xlsx"):
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for row, cell in enumerate(["t", *cells]):
            sheet.write(row, 0, cell, xlwt.easyxf(num_format_str=shown))
    else:
        book = openpyxl.Workbook()
        if kind == "1904":
            book.epoch = CALENDAR_MAC_1904
        book.active.append(["t"])
        for row, cell in enumerate(cells, 2):
            written = book.active.cell(row, 1, cell)
            if isinstance(cell, float):
                written.number_format = shown
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "write", [str, lambda d: str(pd.Timedelta(d)), lambda d: pd.Timedelta(d).isoformat()]
)
def test_negative_durations_as_python_writes_them(write):
    seconds = [240, -360, 660, -120.5, -200_000, 90_000]
    cells = (write(datetime.timedelta(seconds=s)) for s in seconds)
    assert vv.read_sample("n;t\n" + "".join(f"1;{c}\n" for c in cells), "t").tolist() == seconds


@pytest.mark.parametrize(
    "cell", ["-26:00:00", "-1.02:00:00", "-1 days -02:00:00", "-P1DT2H", "-26h 0m", "-1d 02:00:00"]
)
def test_a_sign_on_the_whole_duration(cell):
    assert vv.read_sample(f"n;t\n1;0:04:00\n2;{cell}\n", "t").tolist() == [240, -93_600]


@pytest.mark.parametrize("kind", ["xlsx", "1904", "xls"])
@pytest.mark.parametrize("shown", ["h:mm:ss", "[h]:mm:ss"])
def test_a_workbooks_times_below_zero_and_over_a_day(kind, shown):
    seconds = [240, -360, 75_600, 108_000, 86_400, -108_000, 6_000_000]
    sample = vv.read_sample(workbook([s / 86_400 for s in seconds], shown, kind))
    assert sample.tolist() == pytest.approx(seconds)


@pytest.mark.parametrize("kind", ["xlsx", "1904", "xls"])
def test_a_workbooks_times_that_are_all_over_a_day_are_named_with_a_remedy_that_works(kind):
    days = [1.25, 1.5, 2.125]
    assert "[h]:mm" in cautions(vv.read_table(workbook(days, "h:mm", kind)))
    with pytest.raises(vv.InputError, match=r"row 2.*\[h\]:mm"):
        vv.read_sample(workbook(days, "h:mm", kind))
    assert vv.read_sample(workbook(days, "[h]:mm", kind)).tolist() == [108_000, 129_600, 183_600]
    assert not cautions(vv.read_table(workbook([*days, 400.0], "yyyy-mm-dd", kind)))


def test_dates_that_a_spreadsheet_half_converted():
    texts = ["13/03/2026", "14/03/2026", "15/03/2026"]
    for converted in ([(10, 3), (11, 3), (12, 3)], [(3, 10), (3, 11), (3, 12)]):
        table = vv.read_table(workbook([*(datetime.date(2026, *d) for d in converted), *texts]))
        assert table["t"].tolist() == list(pd.date_range("2026-03-10", "2026-03-15"))
        assert "spreadsheet" in cautions(table)


def test_times_of_day_without_a_colon():
    for written in (HHMM, HHMM.replace(",0", ",")):
        assert "%H%M" in cautions(worked_out(written, "end - start"))
        kinds = dict.fromkeys(("start", "end"), "%H%M")
        assert worked_out(written, timestamps=kinds).tolist() == [20, 30, 25]
    assert vv.read_sample("t\n5\n2400\n", timestamps={"t": "%H%M"}).tolist() == [300, 86_400]
    with pytest.raises(vv.InputError, match=r"line 3.*0975"):
        vv.read_sample("t\n0950\n0975\n", timestamps={"t": "%H%M"})


def test_plain_numbers_are_not_taken_for_times():
    sample = worked_out("start,end\n950,1070\n1045,1115\n800,825\n", "end - start")
    assert sample.tolist() == [120, 70, 25]
    assert not cautions(sample)


def test_dates_without_separators():
    written, formula = "date,at\n990201,7:00:00\n990202,8:00:00\n", {"t": "date + at seconds"}
    with pytest.raises(vv.InputError, match="%y%m%d"):
        vv.read_table(written, derive=formula)
    table = vv.read_table(written, derive=formula, timestamps={"date": "%y%m%d"})
    assert table["t"][0] == pd.Timestamp("1999-02-01 07:00")


def test_serial_dates_point_to_timestamps():
    written = "start,end\n46083.3,46083.31\n46084.3,46084.32\n"
    for formula in (MINUTES["w"], "hour of day of start"):
        with pytest.raises(vv.InputError, match=r"timestamps=.*'spreadsheet'"):
            worked_out(written, formula)
    assert "timestamps" in vv.read_table(written).attrs["report"]
    kinds = dict.fromkeys(("start", "end"), "spreadsheet")
    assert worked_out(written, timestamps=kinds).mean() == pytest.approx(21.6)


@pytest.mark.parametrize(
    ("summer", "winter"),
    [("EDT", "EST"), ("PDT", "PST"), ("BST", "GMT"), ("CEST", "CET"), ("GMT+2", "UTC+01:00")],
)
def test_zone_names(summer, winter):
    written = f"start,end\n2025-11-02 01:50:00 {summer},2025-11-02 01:10:00 {winter}\n"
    assert worked_out(written).tolist() == [20]


def test_a_zone_name_with_several_meanings():
    written = "start,end\n2025-11-02 12:00 IST,2025-11-02 06:40 UTC\n"
    with pytest.raises(vv.InputError, match=r"line 2.*IST.*timezone"):
        worked_out(written)
    assert worked_out(written, timezone="Asia/Kolkata").tolist() == [10]


def test_a_formula_names_the_cell_that_stopped_it():
    written = "id,start,end\n1,2026-05-04/09:00:00,2026-05-04/09:30:00\n"
    with pytest.raises(vv.InputError, match=r'line 2, column "end": "2026-05-04/09:30:00"'):
        worked_out(written)
    kinds = dict.fromkeys(("start", "end"), "%Y-%m-%d/%H:%M:%S")
    assert worked_out(written, timestamps=kinds).tolist() == [30]


def test_the_repeated_hour_is_read_with_a_caution():
    rows = [("01:30", "01:50"), ("02:10", "02:30"), ("05:00", "05:20")]
    written = "start,end\n" + "".join(f"2026-10-25 {a},2026-10-25 {b}\n" for a, b in rows)
    sample = worked_out(written, timezone="Europe/Berlin")
    assert sample.tolist() == [20, 20, 20]
    assert "repeat" in cautions(sample)


def test_rounding_makes_no_negative_duration():
    written = "a,b,c\n0.1,0.3,0.2\n1.1,3.3,2.2\n4,9,2\n9000.1,9000.3,0.2\n"
    sample = worked_out(written, "b - a - c")
    assert sample.tolist() == [0, 0, 3, 0]
    assert "negative" not in cautions(sample)
    assert worked_out("a,b\n1700000000.000001,1700000000.000003\n", "b - a")[0] > 0


@pytest.mark.parametrize(
    ("cell", "kinds"), [("{}0329", {"date": "%y%m%d"}), ("29/03/{}", None), ("29-Mar-{}", None)]
)
def test_a_year_of_two_digits_that_lands_far_ahead_is_doubted(cell, kinds):
    def read(*years):
        rows = "".join(f"{cell.format(year)},5\n" for year in years)
        return vv.read_table(f"date,level\n{rows}", timestamps=kinds)

    assert "1958" in cautions(read(58, 75))
    assert "1925" not in cautions(read(25, 75))


def test_a_year_in_full_is_not_doubted_at_its_last_midnight():
    table = vv.read_table("time,level\n2049-12-31 23:00,5\n2049-12-31 24:00,6\n")
    assert table["time"].dt.year.tolist() == [2049, 2050]
    assert not cautions(table)
