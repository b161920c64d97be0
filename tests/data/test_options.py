import inspect

import vvwidgets as vv
from vvwidgets.data.options import OPTIONS, ReadOptions


def test_the_table_has_every_keyword_of_read_table_with_its_default():
    parameters = inspect.signature(vv.read_table).parameters
    named = {k: p.default for k, p in parameters.items() if k not in ("source", "options")}
    assert OPTIONS.keys() == {*named, *ReadOptions.__annotations__}
    assert named == {name: OPTIONS[name].default for name in named}
