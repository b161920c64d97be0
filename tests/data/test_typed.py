import pytest

import vvwidgets as vv
from vvwidgets.data.cells.typed import parse_numbers


@pytest.mark.parametrize(
    "pasted",
    [
        "1.5\r\n-2\r\n\r\n30\r\n",
        "1.5, -2, 30",
        "[1.5,-2,30]",
        "1.5\t−2\t3e1",
        "1.5, -2,\n30",
        "1.5;-2;30",
    ],
)
def test_columns_and_lists(pasted):
    assert parse_numbers("Model", pasted).tolist() == [1.5, -2, 30]


@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        ("1,5\n2,5", "line 1.*point for decimals"),
        ("1,250,000", "thousands"),
        ("1\n2\n3x", 'line 3: "3x"'),
        ("1\t2\n3\t4", "table with 2 columns"),
        ("1,,2,3", "empty"),
        ("1\ninf", "finite"),
        ("1\nnan", "not a number"),
    ],
)
def test_what_could_be_misread_is_refused(pasted, message):
    with pytest.raises(vv.InputError, match=message):
        parse_numbers("Model", pasted)
