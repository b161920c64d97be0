"""Joins the host's ES modules into one, since a widget is handed its code as a single text."""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_COMMENT = re.compile(r"^ */\*\*.*?\*/\n", re.MULTILINE | re.DOTALL)


def read(name: str) -> str:
    return files("vvwidgets.panels.host").joinpath(name).read_text(encoding="utf-8")


@cache
def joined(entry: str) -> str:
    """Return a module after those that it imports. Their top-level names must all differ."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in sources:
            source = read(name)
            for needed in _IMPORT.findall(source):
                include(needed)
            sources[name] = _COMMENT.sub("", _IMPORT.sub("", source))

    include(entry)
    return "\n".join(sources.values())
