import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vvwidgets.data.script import literal


@given(st.text() | st.lists(st.floats(allow_nan=False)) | st.tuples(st.integers()))
def test_literals_evaluate_to_their_value(value):
    assert eval(literal(value)) == value


@pytest.mark.parametrize(
    "index",
    [
        ["a", 'b"', 3],
        pd.date_range("2020-03-28", periods=3),
        pd.date_range("2020-03-28", periods=3, tz="Europe/Paris"),
        pd.MultiIndex.from_tuples([(1, "a"), (1, "b"), (2, "a")]),
    ],
)
def test_a_series_keeps_its_index(index):
    series = pd.Series([0.1, np.nan, 3], index)
    copy = eval(literal(series))
    assert copy.index.tolist() == series.index.tolist()
    np.testing.assert_array_equal(copy, series)
