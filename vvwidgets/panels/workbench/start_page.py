"""The opening: drop the data, open a study, or try the example."""

from collections.abc import Callable
from functools import partial
from itertools import islice

import ipywidgets as widgets
import pandas as pd

from vvwidgets import examples
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.data.formats.sources import Source, as_source
from vvwidgets.data.selection import Loaded
from vvwidgets.panels import controls, markup
from vvwidgets.panels.controls import Act, replace_children
from vvwidgets.panels.loading.picker import DataPicker
from vvwidgets.panels.loading.upload import Upload
from vvwidgets.panels.workbench import intake
from vvwidgets.panels.workbench.keeping import Keeper
from vvwidgets.panels.workbench.page import Page, card, words
from vvwidgets.panels.workbench.state import Bench, new_study
from vvwidgets.study.drafts import Draft
from vvwidgets.study.study import Study, from_bytes

_MOST_DRAFTS = 8
_PAIRS_SHOWN = 5


def draft_in_words(draft: Draft) -> str:
    return f"“{draft.title}”, from {draft.saved.astimezone():%d %b %Y at %H:%M}"


class StartPage(Page):
    def __init__(self, bench: Bench, act: Act, keeper: Keeper, switch: Callable[..., None]) -> None:
        super().__init__(bench, act)
        self._keeper, self._switch = keeper, switch
        self._files: list[Source] = []
        self._doomed: Draft | None = None
        self._listed: int | None = _MOST_DRAFTS
        self._waiting, self._drafts = widgets.HTML(), controls.Column()
        self._proposal = controls.Column()
        self._loader = DataPicker(self._take_picked, takes_tables=True)
        self._alone = self._button("Go on with the model alone", self._take_model_alone)
        path = controls.text_box("Or its path", "such as study.json", wide=True)
        choices = (
            card(
                "Start from your data",
                words(
                    "Drop the model’s file and the real one, or one file with both columns. The "
                    "model may have a file for each run."
                ),
                Upload(
                    "Choose files", lambda files: act(partial(self._take, files)), multiple=True
                ),
                self._waiting,
                controls.Row(self._button("Set up by hand…", self._set_up_by_hand), self._alone),
            ),
            card(
                "Open a study",
                words("Go on with a study that you saved or downloaded."),
                Upload("Choose a study", lambda files: act(partial(self._open, files[0]))),
                controls.Row(self._wired(path, self._open_path)),
            ),
            card(
                "Try the example",
                words("A made-up clinic’s log of waits, and 30 runs of a model of that clinic."),
                controls.Row(self._button("Try the example", self._try_example)),
            ),
        )
        self.children = (
            words("Is your model close enough to the real system?", "heading"),
            words(
                "Bring what the model gave and what really happened. Say how large an error "
                "you can accept, and get a verdict and a report."
            ),
            self._proposal,
            controls.Row(*choices, css="vv-choices"),
            self._loader,
            self._drafts,
        )

    @property
    def _study_for_data(self) -> Study:
        return new_study() if self._bench.record.job else self._bench.study

    def _take(self, files: list[Source]) -> None:
        replace_children(self._proposal)
        sides = intake.as_sides(files)
        found = intake.from_one(sides[0]) if len(sides) == 1 else None
        self._files = [*self._files[-1:], *sides][-2:]
        if found or len(self._files) == 2:
            taken = found or intake.from_two(self._files)
            if taken.ids:
                self._propose(taken, *taken.ids)
            else:
                self._start(taken)

    def _start(self, taken: intake.Intake) -> None:
        self._switch(self._study_for_data, lambda bench: bench.take_files(taken))

    def _propose(self, taken: intake.Intake, ours: pd.Index, theirs: pd.Index) -> None:
        """Two logs may each count from 1 and have nothing in common, so only the user can tell."""
        files, both = list(taken.files), (ours, theirs)
        heads = [f"“{ids.name}” in {file.name}" for ids, file in zip(both, files, strict=True)]
        rows = [list(map(str, pair)) for pair in islice(zip(*both, strict=True), _PAIRS_SHOWN)]
        sizes = [len(table) for table in taken.loaded.data.values()]
        asked = card(
            "Do these rows belong together?",
            words(
                f"{len(ours):,} of the model’s {sizes[0]:,} rows have a partner among the "
                f"{sizes[1]:,} real ones. Pair them if the model was given these very cases, and "
                "not if each file merely numbers its own rows. The first pairs would be:"
            ),
            widgets.HTML(markup.table(heads, rows, numeric=False)),
            controls.Row(
                self._button(
                    "Pair them",
                    lambda: self._start(intake.from_two(files, in_order=True, by_id=True)),
                    primary=True,
                ),
                self._button("Do not pair them", partial(self._start, taken)),
            ),
        )
        replace_children(self._proposal, asked)

    def _set_up_by_hand(self) -> None:
        was_opened = bool(self._loader.uploads)
        ends = [] if was_opened else self._files[:1] + self._files[-1:]
        files = {side: (file, None) for side, file in zip(SIDES, ends, strict=False)}
        self._loader.toggle(SIDES, files)

    def _take_picked(self, loaded: Loaded) -> None:
        self._act(lambda: self._take_loaded(loaded, *self._loader.uploads))

    def _take_loaded(self, loaded: Loaded, *files: Source | None) -> None:
        self._switch(self._study_for_data, lambda bench: bench.take(loaded, *files))

    def _take_model_alone(self) -> None:
        if self._files:
            self._take_loaded(intake.model_alone(self._files[0]), self._files[0])
        else:
            self._take_loaded(Loaded.of(self._bench.lone_model, None))

    def _try_example(self) -> None:
        files = examples.clinic_files()
        found = intake.from_two([as_source(files[name]) for name in ("model_v1", "log")])
        self._switch(new_study(), lambda bench: bench.take_files(found, is_example=True))

    def _open(self, file: Source) -> None:
        with file.open() as stream:
            self._switch(from_bytes(file.name, stream.read()))

    def _open_path(self, typed: str) -> None:
        if path := typed.strip().strip('"'):
            self._switch(Study.load(path))

    def _resume(self, draft: Draft) -> None:
        assert self._keeper.drafts is not None
        self._switch(self._keeper.drafts.open(draft), draft=draft)

    def _delete(self, draft: Draft) -> None:
        if self._doomed == draft and self._keeper.drafts:
            self._keeper.drafts.discard(draft)
        self._doomed = draft

    def show(self) -> None:
        waits = len(self._files) == 1 and (
            f"{self._files[0].name} is here. Now drop the other file. If this one holds both "
            "sides, press “Set up by hand…” and choose their columns. If you have only published "
            "figures to compare it with, go on with the model alone."
        )
        is_alone = self._bench.lone_model is not None and (
            "Only the model’s output was given. You can explore it under “Questions”, or go on "
            "with the model alone, and compare it with published figures."
        )
        self._waiting.value = markup.note(waits or is_alone or "")
        controls.set_visible(self._alone, waits or (is_alone and not self._files))
        drafts = self._keeper.others()
        rows = [
            controls.Row(
                self._button("Go on with it", partial(self._resume, draft), primary=at == 0),
                words(draft_in_words(draft)),
                self._button(
                    "Delete for good" if draft == self._doomed else "Delete…",
                    partial(self._delete, draft),
                ),
            )
            for at, draft in enumerate(drafts[: self._listed])
        ]
        if len(rows) < len(drafts):
            show_all = partial(setattr, self, "_listed", None)
            rows.append(controls.Row(self._button(f"Show all {len(drafts)} drafts", show_all)))
        replace_children(self._drafts, *([card("Your earlier work", *rows)] if rows else []))
