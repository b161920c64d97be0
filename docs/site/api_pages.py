"""Writes a page for each public name from its docstring, and links the name wherever it stands."""

import inspect
from pathlib import Path
from typing import Any

from docutils import nodes
from plain_pages import toctree
from sphinx import addnodes
from sphinx.application import Sphinx

import vvwidgets as vv

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (vv, vv.results, vv.examples)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
_AS_WRITTEN = {
    prefix + name.removeprefix("vvwidgets."): name for name in PUBLIC for prefix in ("", "vv.")
}
_AS_WRITTEN |= {name.rpartition(".")[2]: name for name in PUBLIC if ".results." in name}


def group_of(name: str) -> str:
    if name.count(".") > 1:
        return name.split(".")[1].capitalize()
    if name.endswith(("Panel", "Workbench")):
        return "Panels"
    if name.startswith("vvwidgets.plot_"):
        return "Plots"
    return "Classes" if inspect.isclass(PUBLIC[name]) else "Functions"


def own_members(kind: type) -> list[str]:
    """Return the documented methods and properties, without those that ipywidgets gives."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("vvwidgets")]
    return sorted(
        {
            name
            for base in ours
            for name, member in vars(base).items()
            if not name.startswith("_")
            and (inspect.isroutine(member) or isinstance(member, property))
            and member.__doc__
        }
    )


def page_of(name: str) -> str:
    module, _, title = name.rpartition(".")
    lines = [title, "=" * len(title), "", f".. currentmodule:: {module}", ""]
    if not inspect.isclass(PUBLIC[name]):
        return "\n".join([*lines, f".. autofunction:: {title}", ""])
    # The functions build the results, so a result's constructor is not for users.
    lines.append(f".. autoclass:: {title}{'()' if group_of(name) == 'Results' else ''}")
    if members := own_members(PUBLIC[name]):
        lines.append(f"   :members: {', '.join(members)}")
    return "\n".join([*lines, ""])


def write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir, "docs", "api")
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for name in PUBLIC:
        (folder / f"{name}.rst").write_text(page_of(name), encoding="utf-8")


def list_pages(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "docs/api":
        for group in ("Functions", "Classes", "Panels", "Plots", "Results", "Examples"):
            source[0] += toctree([f"api/{n}" for n in PUBLIC if group_of(n) == group], group)


def true_signature(
    app: Sphinx, what: str, name: str, thing: Any, *_: Any
) -> tuple[str, None] | None:
    """Traitlets' `__new__` takes anything, and would hide what a panel's `__init__` takes."""
    if name not in PUBLIC or group_of(name) != "Panels":
        return None
    _self, *parameters = inspect.signature(thing.__init__).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters])), None


def link_names(app: Sphinx, tree: nodes.document) -> None:
    for code in list(tree.findall(nodes.literal)):
        name = _AS_WRITTEN.get(code.astext().removesuffix("()"))
        if name and isinstance(code.parent, nodes.paragraph):
            target = {"refdomain": "py", "reftype": "obj", "reftarget": name}
            code.replace_self(addnodes.pending_xref("", code.deepcopy(), **target))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", write_pages)
    app.connect("source-read", list_pages)
    app.connect("autodoc-process-signature", true_signature)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
