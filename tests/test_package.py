import doctest
import subprocess
import sys
from importlib import import_module

import pytest

import vvwidgets as vv


def test_computing_loads_neither_plots_nor_widgets():
    script = """
import sys, vvwidgets as vv
print(vv.interval_test([1, 2, 4], [2, 3, 5], lower=-9, upper=9))
assert not {"matplotlib", "ipywidgets"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_panels_never_load_pyplot():
    script = """
import sys, vvwidgets as vv
for name in vv.__all__:
    if name.endswith("Panel"):
        getattr(vv, name)().figure()._repr_png_()
assert "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("home", sorted(set(vv._HOMES.values())))
def test_docstring_examples(home):
    assert doctest.testmod(import_module(f"vvwidgets.{home}")).failed == 0
