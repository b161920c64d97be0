"""Names that do not line up with their cells never give another column's numbers in silence."""

import pytest

import vvwidgets as vv


def test_names_over_pairs_of_times_and_values():
    sample = vv.read_sample(
        "stay,,queue,\n10.5,0.4,10.1,1\n20.5,0.9,20.2,3\n30.5,0.5,31,2\n", "stay"
    )
    assert sample.mean() == pytest.approx(0.6)
    assert "times" in sample.attrs["cautions"][0]


def test_one_name_over_two_columns():
    sample = vv.read_sample("id,stay,\n1,10.5,0.4\n2,8.5,0.6\n", "stay")
    assert sample.tolist() == [10.5, 8.5]
    assert "column 3" in sample.attrs["cautions"][0]


@pytest.mark.parametrize(
    ("written", "column"),
    [("day,flow, m3/s,depth\n1,20.5,0.4\n2,18.5,0.6\n", "flow"), ("a,b\n1,10,100\n2,20,200\n", 0)],
)
def test_names_and_cells_that_differ_in_number_put_a_doubt_on_the_values(written, column):
    assert len(vv.read_sample(written, column).attrs["cautions"]) == 1


@pytest.mark.parametrize("name", ["Inflow", "Infilt", "info", "INFINITE"])
def test_a_name_that_starts_like_infinity_is_a_name(name):
    table = vv.read_table(f"day,{name},rain\n,mm,mm\n1,2.5,7\n2,inf,8\n")
    assert table[name].tolist() == [2.5, float("inf")]


def test_faults_that_cancel_in_the_count_of_names():
    header = "       SUB      GIS  MON   AREAkm2  PRECIPmm     PETmm LAT Q(mm)NO3kg/hCBODU mg/L\n"
    row = "BIGSUB   1        0    1.42010E+02    11.000     6.000     0.100 0.010 0.000E+00     1\n"
    with pytest.raises(vv.InputError, match=r"line 1.*stands over one column"):
        vv.read_sample(header + row + row, "PRECIPmm")


@pytest.mark.parametrize("time", ["08:00,2.5", "08:00:00,2.5", "08:00:00,25"])
def test_names_above_other_comments(time):
    written = f"# stamp,depth\n#\n# Lower weir\n2024-06-01 {time}\n2024-06-02 {time}\n"
    assert vv.read_sample(written, "depth").tolist() == [float(time.split(",")[1])] * 2


def test_a_second_line_with_a_word_too_few_names_the_columns_under_its_words():
    written = "site  n  flag  wait\n id      code  (min)\n"
    table = vv.read_table(written + "ABC   4  0     12.5\nDEF   5  1     13.5\n")
    assert table.iloc[0].to_dict() == {"id": "ABC", "n": 4, "code": 0, "(min)": 12.5}


def test_an_upper_line_with_too_few_words_names_no_column_by_their_count():
    written = (
        "clock    wait      service\nt      mean  sd   mean  sd\n1      5.5   1.5  7.5   2.5\n"
    )
    written += "2      6.5   1.0  8.5   2.0\n"
    table = vv.read_table(written)
    assert table.iloc[0].tolist() == [1, 5.5, 1.5, 7.5, 2.5]
    assert not any("service" in name for name in table.columns[:3])


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        ("Clinic model base case\nrun wait cost", "wait"),
        ("run wait cost\nno mean mean n", "wait mean"),
    ],
)
def test_words_one_space_apart_name_columns_by_their_count(names, wanted):
    written = f"{names}\n1 4.5 12.5 7\n2 5.5 13.5 9\n"
    assert vv.read_sample(written, wanted).tolist() == [4.5, 5.5]
