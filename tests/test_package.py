import ast
import doctest
import pkgutil
import subprocess
import sys
import tomllib
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
from matplotlib import pyplot
from packaging.requirements import Requirement

import vvwidgets as vv
from tests.helpers import ROOT


@pytest.mark.slow
def test_computing_loads_neither_plots_nor_widgets():
    script = """
import sys, vvwidgets as vv
print(vv.interval_test([1, 2, 4], [2, 3, 5], lower=-9, upper=9))
assert not {"matplotlib", "ipywidgets"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_pyodide_is_asked_for_no_server():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"][
        "dependencies"
    ]
    left_out = {
        need.name
        for need in map(Requirement, needs)
        if need.marker and not need.marker.evaluate({"sys_platform": "emscripten"})
    }
    assert left_out == {"jupyter-server", "jupyterlab"}


@pytest.mark.slow
def test_panels_load_neither_pyplot_nor_a_server():
    script = """
import sys, vvwidgets as vv
for name in vv.__all__:
    if name.endswith("Panel"):
        getattr(vv, name)().figure()._repr_png_()
assert not {"matplotlib.pyplot", "jupyterlab", "jupyter_server"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


MODULES = [
    module.name
    for module in pkgutil.walk_packages(vv.__path__, "vvwidgets.")
    if ">>>" in Path(find_spec(module.name).origin).read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_docstring_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    try:
        assert doctest.testmod(import_module(module)).failed == 0
    finally:
        pyplot.close("all")


@pytest.mark.slow
def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["parquet"]]
    declared = {Requirement(need).name.replace("-", "_") for need in needs}
    imported = set()
    for path in (ROOT / "vvwidgets").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    packages = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names
    assert {name.lower() for name in packages} - declared == {"vvwidgets"}
