"""The data picker that all panels share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import ipywidgets as widgets
import numpy as np

from vvwidgets.core import text
from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note, coded
from vvwidgets.core.observations.screening import SUSPECT
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.provenance import Recipe
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.selection import Choice, Loaded, load_samples, load_tables
from vvwidgets.data.suspects import removable, spellings
from vvwidgets.panels import controls, markup
from vvwidgets.panels.loading.picker_side import PickerSide
from vvwidgets.panels.wordings import error_for_panel, for_panel

LEAVE_OUT = "Leave out the doubtful values"
_PAIRINGS = {"rows": "Row by row, or mean by mean", "key": "On a key, such as the date"}


class DataPicker(controls.Column):
    """Reads one or two files, shows what they would give, and hands that to `accept`."""

    def __init__(
        self, accept: Callable[[Loaded], None], *, takes_tables: bool, pairs: bool = False
    ) -> None:
        self._accept, self._takes_tables = accept, takes_tables
        self._sides: dict[str, PickerSide] = {}
        self._names: Sequence[str] = ()
        self._columns = controls.Row(css="vv-sides")
        self._pairing = controls.dropdown(
            "Pair the rows", _PAIRINGS if pairs else {"no": "Not paired"} | _PAIRINGS
        )
        self._omit = controls.checkbox("Leave out missing values")
        self._status = widgets.HTML()
        use = partial(self._update, accepted=True)
        self._use = controls.button("Use the loaded data", use, primary=True)
        self._leave_out = controls.button(LEAVE_OUT, self._leave_out_suspects)
        self._suspects: list[tuple[str, Note]] = []
        self._lost: list[str] = []
        super().__init__(
            self._columns,
            controls.Row(self._pairing, self._omit),
            self._status,
            controls.Row(self._use, self._leave_out),
            css="vv-picker",
        )
        controls.set_visible(self, False)
        self._is_updating = False
        self._guess_note = ""
        for control in (self._pairing, self._omit):
            control.observe(self._update, "value")

    def toggle(
        self,
        names: Sequence[str],
        files: Mapping[str, tuple[Source | None, Recipe | None]] | None = None,
    ) -> None:
        """Open or close. `files` gives sides a file, and the way in which it was read before."""
        self._names = names
        for name in names:
            if name not in self._sides:
                model = self._sides.get("model")
                self._sides[name] = PickerSide(name, self._update, self._takes_tables, model)
        self._columns.children = tuple(self._sides.values())
        for name, side in self._sides.items():
            controls.set_visible(side, name in names)
        controls.set_visible(self._pairing, self._can_pair)
        with self._changing():
            for name, (file, recipe) in (files or {}).items():
                self._sides[name].take_file(file, recipe)
                self._omit.value |= bool(recipe and recipe.options.get("nan_policy") == "omit")
        controls.set_visible(self, not controls.is_visible(self))

    @property
    def uploads(self) -> list[Source | None]:
        """Each side's uploaded file. There are no sides until the picker has been opened."""
        return [side.upload for side in self._sides.values()]

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Read the files once, after several controls have changed."""
        self._is_updating = True
        try:
            yield
        finally:
            self._is_updating = False
        self._update()

    def _leave_out_suspects(self) -> None:
        with self._changing():
            for name, note in self._suspects:
                self._sides[name].leave_out(spellings(note.values["column"], note.values["values"]))
            self._omit.value = True

    @property
    def _can_pair(self) -> bool:
        return len(self._names) == 2 and not self._takes_tables

    @property
    def _shares_rows(self) -> bool:
        sides = [self._sides[name] for name in self._names]
        return len(sides) == 2 and sides[0].has_rows_of(sides[1])

    def _update(self, _change: object = None, *, accepted: bool = False) -> None:
        if self._is_updating:
            return
        self._is_updating = True
        self._suspects = []
        try:
            loaded = self._load()
            self._use.disabled = loaded is None
            self._status.value = self._describe(loaded)
            if accepted and loaded is not None:
                self._accept(loaded)
                controls.set_visible(self, False)
        except Exception as error:
            self._use.disabled = True
            self._status.value = markup.note(error_for_panel(error, {}), "error")
        finally:
            controls.set_visible(self._leave_out, self._suspects)
            self._is_updating = False

    def _load(self) -> Loaded | None:
        pairing = self._pairing.value if self._can_pair else "no"
        choices, errors = {}, []
        for name in self._names:
            # One side's error must not keep the other from showing its file.
            try:
                side = self._sides[name]
                if choice := side.choice(keyed=pairing == "key", shares_rows=self._shares_rows):
                    choices[name] = choice
            except ValueError as error:
                errors.append(error)
        if errors:
            raise errors[0]
        if not choices.keys() >= set(self._names[:1] if self._takes_tables else self._names):
            return None
        self._check_columns(choices)
        nan_policy: NanPolicy = "omit" if self._omit.value else "raise"
        if self._takes_tables:
            loaded = load_tables(choices, nan_policy=nan_policy)
        else:
            loaded = load_samples(choices, paired=pairing != "no", nan_policy=nan_policy)
        self._lost = [said for n, c in choices.items() for said in self._sides[n].unlike_before(c)]
        self._suspects = [
            (about.values["name"], note)
            for said in loaded.notes
            if (about := coded(said, "side"))
            for note in removable([said])
        ]
        files = [f"{side} from {c.file_name}" for side, c in choices.items() if c.file_name]
        source = [f"Loaded: {', '.join(files)}."] if files else []
        return replace(loaded, notes=(*source, *map(for_panel, loaded.notes)))

    def _check_columns(self, choices: dict[str, Choice]) -> None:
        """Refuse to compare data with themselves, and own up to a guess."""
        columns = {choice.column for choice in choices.values()}
        # Renaming can give one name to two different columns.
        renames = {repr(choice.read_options.get("rename")) for choice in choices.values()}
        if self._shares_rows and (len(columns) == len(renames) == 1 or None in columns):
            raise InputError(
                "Both sides take the same column and rows of the same file, so the data would be "
                "compared with themselves. Choose a different column for each side, or different "
                "rows under “Only rows where”."
            )
        self._guess_note = ""
        if len(columns - {None}) == 2 and any(self._sides[name].is_guessed for name in choices):
            taken = " and ".join(f"“{c.column}” as the {name}" for name, c in choices.items())
            self._guess_note = f"The columns are a guess, with {taken}. Check them under “Column”."

    def _describe(self, loaded: Loaded | None) -> str:
        if loaded is None:
            return markup.paragraph(f"Choose the data of the {' and the '.join(self._names)}.")
        sizes = [
            f"{name}, {text.count(len(data), 'row')}"
            + ("" if self._takes_tables else f" with a mean of {text.number(data.mean())}")
            for name, data in loaded.data.items()
        ]
        lines = [f"Ready: {'; '.join(sizes)}.", self._guess_note]
        lines += [note for note in loaded.notes if not coded(note, SUSPECT)]
        suspects = [
            f"{coded(said, 'side') or ''}{note}"
            for said in loaded.notes
            if (note := coded(said, SUSPECT))
        ]
        first, *others = loaded.data.values()
        doubts = [
            "The two sides hold exactly the same values. Check that one is not a copy of the other."
            for other in others
            if first.shape == other.shape and np.array_equal(first, other)
        ]
        return markup.note("\n".join(filter(None, lines))) + markup.warnings(
            [*self._lost, *suspects, *doubts]
        )
