"""`help(vv.NAME)` must be enough to use the name."""

import inspect
import re

import pytest

import vvwidgets as vv
from tests.release.surface import members, result_classes
from vvwidgets.panels.settings import Setting

PUBLIC = {
    name: getattr(module, name)
    for module in (vv, vv.examples)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if not inspect.isclass(thing)]
PANELS = [name for name in PUBLIC if name.endswith(("Panel", "Workbench"))]


def listed(thing, section):
    """Return the names that a section of the docstring lists, or None if it has no such section."""
    found = re.search(
        rf"^{section}\n-+\n(.*?)(?=^[\w ]+\n-+\n|\Z)", inspect.getdoc(thing), re.M | re.S
    )
    entries = found and [line.split(" : ")[0] for line in found[1].splitlines() if line[:1].strip()]
    return entries and set(re.findall(r"\w+", " ".join(entries)))


def unlisted_parameters(thing):
    return inspect.signature(thing).parameters.keys() - (listed(thing, "Parameters") or ())


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_its_parameters_and_its_result_and_has_an_example(name):
    assert not unlisted_parameters(PUBLIC[name])
    assert listed(PUBLIC[name], "Returns")
    assert re.search(rf">>> .*\b{name}\b", PUBLIC[name].__doc__, re.S)


@pytest.mark.parametrize("name", PANELS)
def test_a_panel_explains_its_parameters_and_traits_and_has_an_example(name):
    panel = PUBLIC[name]
    traits = {key for key, trait in panel.class_traits().items() if isinstance(trait, Setting)}
    assert not unlisted_parameters(panel)
    assert not {*traits, "result"} - (listed(panel, "Attributes") or set())
    assert ">>>" in panel.__doc__


@pytest.mark.parametrize("name", vv.results.__all__)
def test_a_result_lists_its_attributes(name):
    result = getattr(vv.results, name)
    attributes = {key for key, kind in members(result).items() if "parameters" not in kind}
    assert not attributes - (listed(result, "Attributes") or set())


def test_every_result_class_is_exported():
    assert result_classes().keys() <= set(vv.results.__all__)
