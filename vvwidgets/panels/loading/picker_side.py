"""One side of the data picker: a source, how to read it, and what to take from it."""

import csv
import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, Self

import ipywidgets as widgets
import pandas as pd

from vvwidgets import examples
from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import coded
from vvwidgets.core.observations.periods import PERIODS
from vvwidgets.core.observations.tables import as_names, is_counter
from vvwidgets.core.provenance import Recipe
from vvwidgets.core.scorecard.guesses import is_id
from vvwidgets.data import extraction
from vvwidgets.data.cells import times
from vvwidgets.data.cells.disguises import PATTERNS
from vvwidgets.data.file_table import Table
from vvwidgets.data.first_lines import first_lines, part_names
from vvwidgets.data.formats.runs import Runs, as_runs, as_sources, matches
from vvwidgets.data.formats.sources import Source, as_source
from vvwidgets.data.moments import model_clock
from vvwidgets.data.options import EPOCHS, from_text
from vvwidgets.data.reach import OutOfReach
from vvwidgets.data.script import literal
from vvwidgets.data.selection import Choice
from vvwidgets.data.stacking import open_with_runs_as_rows
from vvwidgets.panels import controls, markup
from vvwidgets.panels.loading import column_guess
from vvwidgets.panels.loading.first_lines import FirstLines
from vvwidgets.panels.loading.log_form import LogForm
from vvwidgets.panels.loading.upload import Upload
from vvwidgets.panels.wordings import as_typed, for_panel, times_as_typed

_EXAMPLES: dict[str, tuple[Callable[[], Any], str]] = {
    "Airport days, model": (lambda: examples.airport_model(0), "airport_model(0)"),
    "Airport days, real": (examples.airport_system, "airport_system()"),
    "Queue, uniform service": (
        lambda: examples.queue(0, service="uniform"),
        'queue(0, service="uniform")',
    ),
    "Queue, exponential service": (lambda: examples.queue(1), "queue(1)"),
}
_AUTO = {None: "Automatic"}
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "separator": (
        "Separator",
        _AUTO
        | {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "": "None: one column"},
    ),
    "decimal": ("Decimal mark", _AUTO | {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "dayfirst": ("Dates", _AUTO | {True: "Day first", False: "Month first"}),
    "clock": (
        "Clock: 12:30 is",
        _AUTO | {"h:mm": "Hours and minutes", "mm:ss": "Minutes and seconds"},
    ),
    "percentages": ("50% is", {None: "0.5", "number": "50"}),
    "keep_summaries": ("Summary rows", {None: "Set aside", True: "Keep"}),
    "transpose": ("Variables are in", _AUTO | {False: "Columns", True: "Rows"}),
}
_TYPED = {
    "header": ("Header line", "automatic, a number, or none"),
    "encoding": ("Encoding", "automatic"),
    "year": ("Year", "for dates that have none"),
    "timezone": ("Time zone", "such as Europe/Berlin"),
    "missing": ("Also missing", "such as -999"),
    "timestamps": ("Numeric times", "their columns, such as start, end"),
}
_MOMENT = datetime(1999, 2, 1, 9, 50, 30)
_TIME_KINDS = EPOCHS | {pattern: f"Such as {_MOMENT:{pattern}} ({pattern})" for pattern in PATTERNS}
_SPELLING = re.compile(r'"([^"]*)"|(\S+)')
_MOST_VALUES = 300
_MOST_REPORTED = 60
_MOST_COLUMNS = 12


def _short(cell: Any) -> str:
    written = "" if pd.isna(cell) else str(cell).removesuffix(" 00:00:00")
    return written if len(written) <= 25 else f"{written[:24]}…"


def _one_or_all(names: Any) -> Any:
    first, *others = as_names(names)
    return (first, *others) if others else first


def _typed_times(typed: str, usual: str) -> dict[str, str]:
    """Read `start, end, day=%y%m%d`, where a column may have a kind of its own."""
    kinds: dict[str, str] = {}
    for entry in filter(None, map(str.strip, next(csv.reader([typed], skipinitialspace=True)))):
        name, _, kind = map(str.strip, entry.rpartition("="))
        kinds |= {name: kind} if name and (kind in EPOCHS or "%" in kind) else {entry: usual}
    return kinds


class _Found(NamedTuple):
    """What identifies a source, a way to open it, and the Python that names it."""

    identity: object
    open: Callable[[], Source | Runs]
    written: str

    def first_file(self) -> Source:
        source = self.open()
        return source if isinstance(source, Source) else source.files[0]


class PickerSide(controls.Column):
    def __init__(
        self, name: str, changed: Callable[[Any], None], takes_table: bool, model: Self | None
    ) -> None:
        self._name, self._takes_table, self._model = name, takes_table, model
        ways = {
            "upload": "An upload",
            "paste": "Pasted text",
            "path": "A path",
            "example": "An example",
        }
        if model is not None:
            ways["same"] = "The model’s file"
        self._way = controls.dropdown("From", ways)
        self._upload = Upload("Upload", changed, multiple=True)
        self._pasted = widgets.Textarea(description="Text", rows=4, _dom_classes=["vv-stacked"])
        self._path = controls.text_box("Path", "such as runs.csv or runs/*.csv")
        self._example = controls.dropdown("Example", controls.named(_EXAMPLES))
        self._example.index = int(model is not None)
        self._inputs = {
            "upload": self._upload,
            "paste": self._pasted,
            "path": self._path,
            "example": self._example,
        }
        labels = ("Sheet", "Column", "Only rows where", "is", "Key", "One mean for each")
        self.pickers = [controls.dropdown(label) for label in labels]
        self._sheet, self._column, self._filter, self._value, self._key, self._group = self.pickers
        self._more = controls.checkbox("Reading options")
        self._options: dict[str, Any] = {
            key: controls.dropdown(*spec) for key, spec in _CHOICES.items()
        }
        self._options |= {key: controls.text_box(*spec) for key, spec in _TYPED.items()}
        self._options["epoch"] = controls.dropdown("Those times are", _TIME_KINDS)
        self._options_form = controls.form(*self._options.values())
        self._preview = widgets.HTML()
        self._lines = FirstLines(self._options["header"])
        self._log = LogForm(changed, matches_names=takes_table)
        super().__init__(
            widgets.HTML(markup.paragraph(name.capitalize(), "subheading")),
            controls.form(self._way, *self._inputs.values(), self._sheet),
            self._log,
            controls.form(*self.pickers[1:]),
            self._preview,
            controls.Row(self._more),
            self._lines,
            self._options_form,
        )
        self._read: tuple[object, Table] | None = None
        self._turning: dict[str, bool] = {}
        self._head: tuple[object, list[str]] = None, []
        self._followed: dict[widgets.Dropdown, Any] = {}
        self._wanted: dict[widgets.Dropdown, Any] = {}
        """What to choose once the file is here."""
        self._several: dict[widgets.Dropdown, tuple[str, ...]] = {}
        self._expected: dict[str, Any] = {}
        self._awaited = ""
        self._guess: str | None = None
        self._shares_rows = False
        inputs = [self._way, self._pasted, self._path, self._example, self._more]
        for control in [*inputs, *self.pickers, *self._options.values()]:
            control.observe(changed, "value")

    def take_file(self, file: Source | None, recipe: Recipe | None) -> None:
        """Show a file as it was read before. Without the file, look for it, or wait for it."""
        try:
            is_on_disk = file is None and recipe and recipe.file and matches(Path(recipe.file))
        except OutOfReach:
            is_on_disk = False
        self._way.value = "path" if is_on_disk else "upload"
        self._upload.sources = [file] if file else []
        if recipe is not None:
            self._path.value = recipe.file if is_on_disk else ""
            self._awaited = "" if file or is_on_disk else Path(recipe.file).name
            self._take_options({k: v for k, v in recipe.options.items() if v or v in (0, None)})

    def _take_options(self, options: dict[str, Any]) -> None:
        times = {k: v for k, v in options.get("timestamps", {}).items() if not model_clock(v)}
        epoch = next(iter(times.values()), "unix")
        typed = options | {
            "timestamps": times_as_typed(times, epoch),
            "missing": as_typed(as_names(options.get("missing", ()))),
        }
        for key, (_, choices) in _CHOICES.items():
            given = options.get(key)
            self._options[key].index = list(choices).index(given) if given in choices else 0
        for key in _TYPED:
            self._options[key].value = str(typed.get(key, ""))
        kinds = _TIME_KINDS | {epoch: _TIME_KINDS.get(epoch, epoch)}
        self._options["epoch"].options = [(label, kind) for kind, label in kinds.items()]
        self._options["epoch"].value = epoch
        self._log.take(options)
        self._followed.pop(self._sheet, None)
        column, value = next(iter(options.get("where", {}).items()), (None, None))
        wanted = (
            options.get("sheet"),
            _one_or_all(options.get("columns")),
            column,
            str(_one_or_all(value)),
            _one_or_all(options.get("key")),
            options.get("group"),
        )
        self._wanted = dict(zip(self.pickers, wanted, strict=True))
        self._several = {p: v for p, v in self._wanted.items() if isinstance(v, tuple)}
        self._expected = options

    @property
    def upload(self) -> Source | None:
        """The one uploaded file that is being read, if there is one."""
        if self._way.value == "same" and self._model is not None:
            return self._model.upload
        files = self._upload.sources
        return files[0] if self._way.value == "upload" and len(files) == 1 else None

    def leave_out(self, spellings: list[str]) -> None:
        box = self._options["missing"]
        box.value, self._more.value = f"{box.value} {as_typed(spellings)}".strip(), True

    def unlike_before(self, choice: Choice) -> list[str]:
        """Tell of earlier conditions on the rows that the controls do not hold."""
        before, now = self._expected.get("where", {}), choice.where
        lost = [k for k, v in before.items() if k not in now or as_names(v)[1:]]
        return [
            f"The {self._name} was read with a condition on “{name}”, which is not applied here."
            for name in lost
        ]

    def source(self) -> _Found | None:
        way = self._way.value
        if way == "same" and self._model is not None:
            return self._model.source()
        if way == "upload" and self._upload.sources:
            file, *others = files = self._upload.sources
            if others:
                names = literal([one.name for one in files])
                return _Found(tuple(files), lambda: as_runs(files), names)
            return _Found(file.content, lambda: file, literal(file.name))
        if way == "paste" and (pasted := self._pasted.value).strip():
            return _Found(pasted, lambda: as_source(pasted + "\n"), literal(pasted + "\n"))
        if way == "path" and (typed := self._path.value.strip().strip('"')):
            source, whole = as_sources(Path(typed)), Path(typed).expanduser()
            changed = {path: path.stat().st_mtime_ns for path in matches(whole)}
            return _Found((whole.resolve(), changed), lambda: source, literal(typed))
        if way == "example":
            make, code = _EXAMPLES[name := self._example.value]
            written = f"vv.examples.{code}.to_csv()"
            return _Found(name, lambda: Source(name, make().to_csv().encode()), written)
        return None

    def has_rows_of(self, other: "PickerSide") -> bool:
        """Tell whether both sides read the same rows of the same file."""
        try:
            mine, theirs = self.source(), other.source()
        except InputError:  # `choice` reports it.
            return False
        return bool(
            mine and theirs and mine.identity == theirs.identity and self.rows == other.rows
        )

    @property
    def rows(self) -> tuple[object, ...]:
        """The sheet and the filter."""
        value = None if self._filter.value is None else self._value.value
        return self._sheet.index or 0, self._filter.value, value

    @property
    def is_guessed(self) -> bool:
        return self._guess is not None and self._guess == self._column.value

    def _read_options(self) -> dict[str, Any]:
        options = {key: self._options[key].value for key in _CHOICES}
        options = {key: value for key, value in options.items() if value is not None}
        typed = {key: self._options[key].value.strip() for key in _TYPED}
        options |= {key: from_text(key, written) for key, written in typed.items() if written}
        if "timestamps" in options:
            options["timestamps"] = _typed_times(typed["timestamps"], self._options["epoch"].value)
        if "missing" in options:
            options["missing"] = [
                quoted or bare for quoted, bare in _SPELLING.findall(options["missing"])
            ]
        return options

    def choice(self, *, keyed: bool, shares_rows: bool) -> Choice | None:
        """Read the source if it changed, update the controls, and return the choice."""
        self._shares_rows = shares_rows
        for way, control in self._inputs.items():
            controls.set_visible(control, way == self._way.value)
        controls.set_visible(self._options_form, self._more.value)
        found, is_wanted = None, self._more.value or self._options["header"].value.strip()
        try:
            found = self.source()
            if found is not None:
                return self._choose(found, keyed=keyed)
        except InputError:
            self._preview.value = ""
            is_wanted = is_wanted or self._read is None
            if found and self._read is None:
                self._offer_only_sheets(found)
            raise
        finally:
            self._lines.show(self._first_lines(found) if found and is_wanted else [])
        again = f"The study does not hold {self._awaited}. Load it, and it is read as before."
        self._preview.value = markup.paragraph(again, "small") if self._awaited else ""
        for picker in (*self.pickers, self._log):
            controls.set_visible(picker, False)
        return None

    def _offer_only_sheets(self, found: _Found) -> None:
        """Another part of a file that cannot be read may hold the table."""
        for control in (*self.pickers[1:], self._log):
            controls.set_visible(control, False)
        if not self._sheet.options:
            self._fill(self._sheet, controls.named(part_names(found.first_file())))
        controls.set_visible(self._sheet, len(self._sheet.options) > 1)

    def _first_lines(self, found: _Found) -> list[str]:
        chosen = self._options["encoding"].value.strip(), self._sheet.value
        if self._head[0] != (found.identity, chosen):
            self._head = (found.identity, chosen), first_lines(found.first_file(), *chosen)
        return self._head[1]

    def _choose(self, found: _Found, *, keyed: bool) -> Choice:
        identity, written = found.identity, found.written
        if identity != self._followed.get(self._sheet):
            if self._sheet in self._followed and self._way.value == "upload":
                self._options["header"].value = ""  # That line was one of another file.
            self._followed[self._sheet] = identity
            controls.set_options(self._sheet, {})
        options = self._read_options()
        if (sheet := self._wanted.pop(self._sheet, None)) is not None:
            parts = part_names(found.first_file())
            self._fill(self._sheet, controls.named(parts), dict(enumerate(parts)).get(sheet, sheet))
        if self._sheet.index:
            options["sheet"] = self._sheet.value
        if self._read is None or self._read[0] != (identity, written, options):
            self._read = None
            table, self._turning = open_with_runs_as_rows(found.open(), options)
            self._read = (identity, written, options), table
        controls.set_visible(self._log, True)
        table, recipe = self._log.apply(self._read[1])
        where = self._offer_filter(table)
        typed = extraction.typed_for(table, where)
        self._offer(typed, keyed=keyed)
        column = self._column.value
        names = list(table.columns) if column is None else as_names(column)
        self._preview.value = self._describe(typed, names)
        if keyed and self._key.value is None:
            raise InputError(
                f"Choose the {self._name}’s key: the column that says which rows belong together."
            )
        has_key = self._key.value is not None and (keyed or self._is_indexed)
        key = tuple(as_names(self._key.value)) if has_key else ()
        if "timestamps" in recipe:
            recipe["timestamps"] = options.get("timestamps", {}) | recipe["timestamps"]
        options = options | self._turning | recipe
        is_example = self._way.value == "example"
        return Choice(table, written, options, column, where, key, self._group.value, is_example)

    @property
    def _is_indexed(self) -> bool:
        return self._takes_table or self._name == "series"

    def _offer_filter(self, table: Table) -> dict[str, Any]:
        self._fill(self._filter, {None: "(all rows)"} | controls.named(table.columns))
        name = self._filter.value
        values = [] if name is None else table.columns[name].values.dropna().unique()
        if len(values) > _MOST_VALUES:
            raise InputError(f"{name} has over {_MOST_VALUES} values, too many to filter by here.")
        self._fill(self._value, controls.named(map(str, values)))
        return {} if name is None else {name: self._value.value}

    def _offer(self, table: Table, *, keyed: bool) -> None:
        names, dates = controls.named(table.columns), extraction.date_columns(table)
        numeric = [name for name in table.numeric if name not in dates] or list(names)
        if self._takes_table:
            frame = table.frame()
            numeric = [name for name in numeric if not is_id(frame, name)] or numeric
        periods = {period: period for period in PERIODS if dates and period not in names}
        sheets = dict(self._sheet.options).values() or table.sheets
        self._fill(self._sheet, controls.named(sheets))
        self._offer_columns(table, numeric)
        keys = {None: "(none)"} | names | self._together(self._key, table)
        self._fill(self._key, keys, next(iter(dates), None))
        self._fill(self._group, {None: "(row)"} | periods | names)
        for picker, is_useful in (
            (self._sheet, len(table.sheets) > 1),
            (self._column, True),
            (self._filter, len(names) > 1),
            (self._value, len(self._value.options)),
            (self._key, keyed or self._is_indexed),
            (self._group, len(names) > 1),
        ):
            controls.set_visible(picker, is_useful)

    def _together(self, picker: widgets.Dropdown, table: Table) -> dict[Any, str]:
        """Offer as one choice the several columns that an earlier reading took."""
        names = self._several.get(picker)
        return {names: ", ".join(map(str, names))} if names and all(map(table.has, names)) else {}

    def _offer_columns(self, table: Table, numeric: list[str]) -> None:
        """Keep the column that the user chose, and otherwise the best guess."""
        options = ({None: "(all columns)"} if self._takes_table else {}) | controls.named(numeric)
        options |= self._together(self._column, table)
        guess, chosen = self._guess_column(table, numeric), self._column.value
        follows = self._model is not None and not self._shares_rows and guess != self._guess
        is_kept = bool(self._column.options) and chosen in options and chosen != self._guess
        wanted = chosen if is_kept and not (follows and guess == self._leader) else guess
        self._guess = guess
        if (earlier := self._wanted.pop(self._column, wanted)) in options:
            wanted = earlier
        controls.select(self._column, options, wanted)

    @property
    def _leader(self) -> str | None:
        chosen = None if self._model is None else self._model.pickers[1].value
        return chosen if isinstance(chosen, str) else None

    def _guess_column(self, table: Table, numeric: list[str]) -> str | None:
        if self._log.made in numeric and not self._takes_table:
            return self._log.made
        values = {name: table.columns[name].values for name in numeric}
        measured = [name for name in numeric if values[name].dtype.kind != "i"]
        outputs = measured + [
            name for name in numeric if name not in measured and not is_counter(values[name])
        ]
        plain = min(measured, key=column_guess.is_clock, default=numeric[-1])
        fallback = None if self._takes_table else plain
        named = column_guess.model_column(numeric) if self._name == "model" else None
        if (leader := self._leader) is not None:
            named = column_guess.partner(leader, numeric)
            if named is None and self._shares_rows:
                others = [name for name in outputs if name != leader]
                named = column_guess.likeliest(others, "reference")
            return named or (leader if leader in numeric else fallback)
        if self._shares_rows and self._model is None and not self._takes_table:
            named = named or column_guess.likeliest(outputs, "model")
        if named and (self._shares_rows or not self._takes_table):
            return named
        return fallback

    def _fill(self, picker: widgets.Dropdown, options: dict[Any, str], default: Any = None) -> None:
        """Offer new options, and keep the choice. The reference follows the model's changes."""
        wanted = picker.value if picker.options and picker.value in options else default
        if self._model is not None and picker in (self._key, self._group):
            leader = self._model.pickers[self.pickers.index(picker)]
            is_new = not picker.options or leader.value != self._followed.get(picker)
            self._followed[picker] = leader.value
            if is_new and leader.options and leader.value in options:
                wanted = leader.value
        wanted = self._wanted.pop(picker, wanted)
        controls.set_options(picker, options)
        if wanted in options:
            picker.index = list(options).index(wanted)

    @staticmethod
    def _describe(table: Table, names: list[str]) -> str:
        frame, report = table.frame(), table.report(map(table.find, names))
        # New columns come first, where they are seen without scrolling.
        ranked = sorted(frame, key=lambda name: not table.is_derived(name) or name == "block title")
        first = frame.iloc[:4][ranked[:_MOST_COLUMNS]].map(_short)
        lines = [*map(for_panel, report[1:_MOST_REPORTED])] + ["…"] * (len(report) > _MOST_REPORTED)
        aside = sum(bool(coded(line, "set aside")) for line in report)
        opening = report[0] + "".join(
            f" “{name}” has no year. To use it as dates, tick “Reading options” and give the year."
            for name in first
            if times.lack_year(cells := frame[name].iloc[:4].tolist()) and "/" in cells[0]
        )
        return (
            markup.paragraph(opening, "small")
            + markup.table(list(first.columns), first.to_numpy().tolist())
            + markup.details(f"How it was read ({text.count(aside, 'part')} set aside)", lines)
        )
