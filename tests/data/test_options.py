import inspect

import pytest

import vvwidgets as vv
from vvwidgets.data.formats.sources import as_source
from vvwidgets.data.options import OPTIONS, Options, ReadOptions
from vvwidgets.data.selection import Choice, load_tables
from vvwidgets.data.stacking import open_table


def test_the_table_has_every_keyword_of_read_table_with_its_default():
    parameters = inspect.signature(vv.read_table).parameters
    named = {k: p.default for k, p in parameters.items() if k not in ("source", "options")}
    assert OPTIONS.keys() == {*named, *ReadOptions.__annotations__}
    assert named == {name: OPTIONS[name].default for name in named}


@pytest.mark.parametrize("is_example", [False, True])
def test_only_an_example_is_one_whatever_a_file_is_called(is_example):
    table = open_table(as_source("x\n1\n2\n"), Options())
    choice = Choice(table, '"vv.examples.csv"', is_example=is_example)
    assert load_tables({"model": choice}, nan_policy="raise").is_example is is_example


@pytest.mark.parametrize("read", [vv.read_table, vv.read_sample])
def test_a_filter_written_as_a_formula_is_refused_with_the_form_to_use(read):
    with pytest.raises(vv.InputError, match="dict"):
        read("x\n1\n2\n", where="x > 1")
