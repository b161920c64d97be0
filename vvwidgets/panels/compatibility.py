"""All that differs on the ipywidgets 7 and traitlets 5.7 that Colab has."""

from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import ipywidgets as widgets
import traitlets

IS_IPYWIDGETS_7 = widgets.__version__.startswith("7.")

_Value = TypeVar("_Value")

if TYPE_CHECKING:

    class Trait(traitlets.TraitType[_Value, _Value]): ...

else:

    class Trait(traitlets.TraitType, Generic[_Value]):
        """A trait that takes the type of its value in brackets, as only newer traitlets allow."""


def _registry() -> dict[str, Any]:
    module: Any = widgets.widgets.widget
    found: dict[str, Any] = vars(module).get("_instances", vars(widgets.Widget).get("widgets"))
    return found


open_widgets = _registry()
"""Every open widget by its id. This is what keeps them alive."""


class Labelled(traitlets.HasTraits):
    """Gives a control the `tooltip` of ipywidgets 8, and a description that is not read as HTML."""

    if IS_IPYWIDGETS_7:
        description = traitlets.Unicode().tag(
            sync=True, to_json=lambda label, _: escape(label, quote=False)
        )
        tooltip = traitlets.Unicode(None, allow_none=True)

        @traitlets.observe("tooltip")
        def _pass_on_tooltip(self, change: Any) -> None:
            self.description_tooltip = change["new"]


def view_bundle(widget: widgets.Widget) -> dict[str, Any]:
    """Return what a notebook needs in order to show a widget."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"text/plain": repr(widget), "application/vnd.jupyter.widget-view+json": view}


def uploaded_files(value: Any) -> list[tuple[str, bytes]]:
    """Return the name and the content of each file in the value of a `FileUpload`."""
    if isinstance(value, Mapping):
        return [(name, bytes(file["content"])) for name, file in value.items()]
    return [(file["name"], bytes(file["content"])) for file in value]
