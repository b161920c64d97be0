"""Describes all that a program may rely on. Run it on a release to write that release's pin."""

import dataclasses
import inspect
import json
import pkgutil
import sys
from importlib import import_module

import ipywidgets as widgets

import vvwidgets as vv
from tests.study.results import every_kind
from vvwidgets.cli import _parser
from vvwidgets.core.results import Result

# What results hand out, besides other results.
PARTS = ("Bounds", "Evidence", "Theil")


def parameters(function):
    """Give each parameter's kind, default and, if it can be passed by position, its place."""
    try:
        found = inspect.signature(function).parameters
    except ValueError:
        return {}
    return {
        name: {
            "kind": parameter.kind.name,
            "place": None if parameter.kind is parameter.KEYWORD_ONLY else place,
            "default": "required"
            if parameter.default is parameter.empty and "VAR" not in parameter.kind.name
            else repr(parameter.default),
        }
        for place, (name, parameter) in enumerate(found.items())
        if name != "self"
    }


def members(cls):
    """Give each public attribute and method that is the package's own."""
    names = {name for base in cls.__mro__ if is_ours(base) for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    found = {}
    for name in sorted(names):
        member = getattr(cls, name, None)
        if name in ("__len__", "__array__") or not name.startswith("_"):
            found[name] = {"parameters": parameters(member)} if callable(member) else {}
            if getattr(member, "fset", None):
                found[name]["settable"] = True
    if issubclass(cls, widgets.Widget):
        for name in cls.class_traits().keys() & found.keys():
            found[name] = {"trait": repr(cls.class_traits()[name].default_value)}
    return found


def is_ours(cls):
    return cls.__module__.startswith("vvwidgets")


def public(module):
    found = {}
    for name in module.__all__:
        thing = getattr(module, name)
        found[name] = {"parameters": parameters(thing)} if callable(thing) else {}
        if inspect.isclass(thing):
            found[name]["members"] = members(thing)
            found[name]["bases"] = {
                base.__name__: True
                for base in (ValueError, RuntimeError, str, widgets.VBox)
                if issubclass(thing, base)
            }
    # The signature of an enumeration is Python's own.
    found.get("Verdict", {}).pop("parameters", None)
    return found


def result_classes():
    modules = pkgutil.walk_packages(vv.__path__, "vvwidgets.")
    classes = {
        cls
        for module in modules
        if not module.name.endswith("__main__")
        for cls in vars(import_module(module.name)).values()
        if inspect.isclass(cls) and is_ours(cls)
    }
    return {c.__name__: c for c in classes if issubclass(c, Result) or c.__name__ in PARTS}


def commands():
    (subparsers,) = _parser()._subparsers._group_actions
    return {
        name: {
            " ".join(action.option_strings) or action.dest: {
                "action": type(action).__name__,
                "required": action.required,
                "default": str(action.default),
                "choices": dict.fromkeys(action.choices or (), True),
            }
            for action in parser._actions
        }
        for name, parser in subparsers.choices.items()
    }


def surface():
    return {
        "vvwidgets": public(vv),
        "examples": public(vv.examples),
        "results": {name: members(cls) for name, cls in result_classes().items()},
        "frames": {
            type(result).__name__: dict.fromkeys(map(str, result.to_frame().columns), True)
            for result in every_kind()
        },
        "commands": commands(),
    }


if __name__ == "__main__":
    # One line for each name keeps the file short, and its differences readable.
    lines = (
        f"{json.dumps(f'{part}/{name}')}: {json.dumps(entry, ensure_ascii=False)}"
        for part, entries in surface().items()
        for name, entry in sorted(entries.items())
    )
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
