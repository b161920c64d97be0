"""All that the workbench knows, with no widgets. What is worth keeping lives in the study."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import Note
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.provenance import noted, provenance_of
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.check import by_of, measures_of, where_of
from vvwidgets.core.scorecard.setup import Setup
from vvwidgets.core.seeds import as_seed
from vvwidgets.core.selection import Selection, label_of
from vvwidgets.data.formats.sources import Source
from vvwidgets.data.selection import Loaded
from vvwidgets.panels.scorecard.board import Board, Line, has_range, without_suspects
from vvwidgets.panels.scorecard.columns import Columns
from vvwidgets.panels.workbench.intake import Intake
from vvwidgets.simulate.replications import is_runnable
from vvwidgets.study import jobs
from vvwidgets.study.record import Record
from vvwidgets.study.study import Study
from vvwidgets.study.versioning.sources import Source as StudySource
from vvwidgets.validation.scorecard import logged_runs

_REPLICATIONS = 30


def new_study() -> Study:
    """Return a study that asks for no coverage until its user turns that on."""
    return Study(threshold=0)


@dataclass(frozen=True)
class Focus:
    """What the panels open on: each side's column, and the rows."""

    measure: tuple[Any, Any]
    where: tuple[tuple[Any, Any], ...] = ()

    @classmethod
    def of(cls, line: Line) -> "Focus":
        parts = line.row.cell.parts if line.row else ()
        where = where_of(line.check) | dict(zip(by_of(line.check), parts, strict=False))
        hashable = ((k, tuple(v) if isinstance(v, list) else v) for k, v in where.items())
        return cls(measures_of(line.check), tuple(hashable))

    @property
    def selection(self) -> Selection:
        return Selection.of(dict(self.where))

    @property
    def key(self) -> str:
        """Saved settings are filed under this, so its form must stay."""
        chosen = (f"{k} is {' or '.join(map(label_of, as_names(v)))}" for k, v in self.where)
        return f"{self.measure} {' and '.join(chosen)}"


class Bench:
    """A study, and what the pages have to remember about it."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.record: Record = workings(study)
        self.files: tuple[Source, Source] | None = None
        """The files that were dropped, for as long as the guesses about them stand."""
        self.uploads: dict[str, Source] = {}
        """The files behind the present data, by the data's fingerprints."""
        self.lone_model: pd.DataFrame | None = None
        self.is_following = False
        """Whether the scorecard is making the change, and so draws it itself."""
        self.on_setting: Callable[[], None] = lambda: None
        """Called at each step of a slider, so it must do next to nothing."""
        self.on_rest: Callable[[], None] = lambda: None
        """Called once the user's hand has rested, before a draft is kept."""

    def kept(self, name: str) -> dict[str, Any]:
        """Return a page's own settings, which are saved with the study."""
        if not isinstance(self.record.settings.get(name), dict):
            self.record.settings[name] = {}
        found: dict[str, Any] = self.record.settings[name]
        return found

    def note(self, page: str, **values: Any) -> None:
        self.kept(page).update(values)
        self.record.changed()

    @property
    def has_data(self) -> bool:
        return self.record.job is not None or self.lone_model is not None

    @property
    def is_example(self) -> bool:
        return bool(self.record.job and self.record.job.is_example)

    @property
    def data_key(self) -> str:
        job = self.record.job
        return f"{len(job.versions)} {job.data_key(job.current)}" if job else ""

    @property
    def sources(self) -> tuple[StudySource, StudySource]:
        job = jobs.job_of(self.record)
        return job.current.source, job.reference

    def keep_uploads(self, model: Source | None, reference: Source | None = None) -> None:
        keys = [source.fingerprint for source in self.sources]
        files = zip(keys, (model, reference), strict=True)
        found = {key: file or self.uploads.get(key) for key, file in files}
        self.uploads = {key: file for key, file in found.items() if file}

    def correct(self, change: Callable[[list[pd.DataFrame]], list[pd.DataFrame]]) -> None:
        """Change the two tables whole, with any rows that are held back. Their files stay."""
        before = self.sources
        model, reference = change([source.table() for source in before])
        self.commit()
        names = before[0].name, before[1].name
        jobs.set_data(self.record, model, reference, names=names, is_example=self.is_example)
        self.keep_uploads(*(self.uploads.get(source.fingerprint) for source in before))

    def leave_out(self, suspects: list[Note]) -> None:
        self.correct(lambda tables: without_suspects(tables, suspects))
        self.omit_missing(True)

    @property
    def tables(self) -> list[pd.DataFrame]:
        if self.record.job is None and self.lone_model is not None:
            return [self.lone_model]
        return [table for table in jobs.tables(self.record) if not table.empty]

    @property
    def is_unfinished(self) -> bool:
        """Whether the scorecard waits to be mended, so that the study holds its earlier checks."""
        return bool(self.kept("card").get("unfinished", {}).get("checks"))

    @property
    def setup(self) -> Setup:
        """What the scorecard asks, even while it waits for some of that to be mended."""
        if (job := self.record.job) is None:
            return Setup(nan_policy="omit")
        return replace(job.setup, **self.kept("card").get("unfinished", {}))

    def take_arguments(self, model: Any, reference: Any, paired: bool) -> None:
        function, run = model if is_runnable(model) else None, None
        if function is not None:
            self.record.model = function
            # A fixed seed, so that running the cell again makes no new version.
            model, run = logged_runs(function, _REPLICATIONS, as_seed(0), 1, None)
        if reference is None:
            self.lone_model = as_frame("The model", model).copy()
            return
        sides = [as_frame("The model", model), as_frame("The reference", reference)]
        if sides[0].shape[1] == sides[1].shape[1] == 1:
            sides[1] = _named_like(sides[1], sides[0])
        if job := self.record.job:
            ours, theirs = map(job.fingerprint_of, sides)
            if theirs == job.reference.fingerprint:
                if ours not in [version.source.fingerprint for version in job.versions]:
                    self.study.add_version(sides[0])
                    self.record.model = function
                return
        self.take(Loaded.of(*sides), paired=paired, model_run=run)

    def take_files(self, intake: Intake, *, is_example: bool = False) -> None:
        model, real = intake.files
        if self.study.title == new_study().title:
            self.study.title = "Clinic example" if is_example else f"Validation against {real.name}"
        loaded = replace(intake.loaded, is_example=is_example)
        self.take(loaded, model, real, paired=intake.paired, model_run=intake.model_run)
        self.files = intake.files
        self.note("card", guesses=intake.guesses)

    def take(
        self,
        loaded: Loaded,
        model_file: Source | None = None,
        real_file: Source | None = None,
        *,
        paired: bool | None = None,
        model_run: Any = None,
    ) -> None:
        """Start the job, or correct its data. The user's checks and choices stay."""
        if "reference" not in loaded.data and self.record.job and self.record.job.reference.rows:
            raise InputError("Choose the reference’s data too.")
        model, reference = loaded.data["model"], loaded.data.get("reference", pd.DataFrame())
        columns, before = Columns([model, reference], (None, None)), self.setup
        runs, times = [model_run or columns.likely_runs[0], columns.likely_runs[1]], None
        paired, said = columns.seem_paired if paired is None else paired, []
        nan_policy, checks = loaded.nan_policy, before.checks
        if self.record.job and before.nan_policy == "omit":
            nan_policy = "omit"
        if self.record.job and not self.kept("card").get("is_guessed"):
            for side, run in enumerate(before.run):
                if run in columns.runs(side):
                    runs[side] = run
                else:
                    said.append(f"The new data have no “{run}”, so their runs are guessed again.")
            paired = paired or before.paired
            times = tuple(
                t if t in columns.stamps(at) else None for at, t in enumerate(before.time)
            )
        if not any(map(has_range, checks)):
            checks = tuple(c for c in checks if c not in self.kept("card").get("described", ()))
        self.commit()
        jobs.set_data(
            self.record,
            model,
            reference,
            names=(model_file.name if model_file else "", real_file.name if real_file else ""),
            is_example=loaded.is_example,
            checks=checks,
            run=tuple(runs),
            time=times,
            paired=paired,
            nan_policy=nan_policy,
        )
        self.files = None
        self.keep_uploads(model_file, real_file)
        self.kept("card").pop("unfinished", None)
        self.kept("questions").pop("focus", None)
        self.note("card", is_guessed=True, guesses=tuple(said))

    @contextmanager
    def following(self) -> Iterator[None]:
        self.is_following = True
        try:
            yield
        finally:
            self.is_following = False

    def follow(self, board: Board) -> None:
        """Take what the scorecard shows now."""
        kept, job = self.kept("card"), jobs.job_of(self.record)
        if tuple(kept.get("opened", ())) != board.opened:
            self.kept("questions").pop("focus", None)
        kept.update(opened=board.opened, is_guessed=board.is_guessed)
        with self.following():
            try:
                if not board.checks:
                    self.commit()
                    job.setup = replace(job.setup, checks=())
                card = board.card
                kept.pop("unfinished", None)
                jobs.track(self.record, card)
            except InputError:
                rest = {"checks": board.checks, "deterministic": board.setup.deterministic}
                self.note("card", unfinished=board.setup.options | rest)

    def omit_missing(self, omits: bool) -> None:
        policy: Any = "omit" if omits else "raise"
        job = jobs.job_of(self.record)
        job.setup = replace(job.setup, nan_policy=policy)
        self.kept("card").get("unfinished", {})["nan_policy"] = policy
        self.record.changed()

    def commit(self) -> None:
        with suppress(InputError):  # The scorecard shows the cause, beside the control for it.
            jobs.commit(self.record)


def _named_like(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    old, new = table.columns[0], other.columns[0]
    unit = provenance_of(table).units.get(old)
    return noted(table.rename(columns={old: new}), units={new: unit} if unit else {})
