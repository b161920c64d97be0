"""XES (IEEE 1849), the standard for process logs. Each event becomes a row."""

import re
from contextlib import suppress

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import markup, records
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.options import Options

_PLAIN_NAMES = {
    "case:concept:name": "case",
    "concept:name": "activity",
    "time:timestamp": "timestamp",
    "org:resource": "resource",
    "lifecycle:transition": "lifecycle",
}


def is_xes(source: Source) -> bool:
    start = source.start().replace(b"\0", b"")
    return bool(
        re.search(rb"<(\w+:)?log[\s>]", start)
        and re.search(rb"<(\w+:)?(string|date|int|float)\s[^>]*\bkey=", start)
    )


def read_xes(source: Source, options: Options) -> Grid:
    log = _Log()
    with source.open() as stream:
        markup.walk(source.name, stream, log.start, log.end, options.encoding)
    if not log.events:
        raise InputError(f"{source.name} is an XES log with no events.")
    found = dict.fromkeys(key for event in log.events for key in event)
    records.require_cells(source.name, len(log.events) * len(found))
    keys = list(dict.fromkeys([*(key for key in _PLAIN_NAMES if key in found), *found]))
    plain = {key: name for key, name in _PLAIN_NAMES.items() if name not in found}
    table = pd.DataFrame(log.events, columns=keys).rename(columns=plain)
    grid = records.from_frame(source.name, table, "event")
    for aliases, key in zip(grid.layout.aliases, keys, strict=True):
        aliases += [key] if key in _PLAIN_NAMES else [key.removeprefix("case:")]
    grid.notes.insert(0, "XES, with a row for each event.")
    stages = {str(event.get("lifecycle:transition", "")).lower() for event in log.events} - {""}
    if len(stages) > 1:
        grid.cautions.append(
            f"An activity has a row for each of its stages ({', '.join(sorted(stages))}). To count "
            'it once, keep only the rows with one value of "lifecycle".'
        )
    return grid


class _Log:
    """Takes the attributes of traces and events, but not those that describe other attributes."""

    def __init__(self) -> None:
        self.events: list[dict[str, object]] = []
        self._open = [""]
        self._case: dict[str, object] = {}
        self._first = self._traces = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1]
        self._open.append(tag)
        if tag == "trace":
            self._first, self._traces = len(self.events), self._traces + 1
            self._case = {"case:concept:name": f"trace {self._traces}"}
        elif tag == "event":
            self.events.append({})
        elif parent in ("trace", "event") and {"key", "value"} <= attributes.keys():
            value: object = attributes["value"]
            if tag in ("int", "float"):
                with suppress(ValueError):  # It stays as text, and is named when it is asked for.
                    value = (int if tag == "int" else float)(attributes["value"])
            if parent == "event":
                self.events[-1][attributes["key"]] = value
            else:
                self._case[f"case:{attributes['key']}"] = value

    def end(self, tag: str, _: str) -> None:
        self._open.pop()
        if tag == "trace":
            for event in self.events[self._first :]:
                event.update(self._case)
