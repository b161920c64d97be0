"""Keeps a draft of the study, and saves it to its own file without losing anyone's work."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path

from vvwidgets.core.errors import InputError
from vvwidgets.core.results import workings
from vvwidgets.data.reach import reached
from vvwidgets.study import storage
from vvwidgets.study.drafts import Draft, Drafts
from vvwidgets.study.saving.files import SaveConflict, digest
from vvwidgets.study.study import Study, to_bytes

PLACE = "place"


def work_in(study: Study) -> str:
    """Return a fingerprint of the study. Which page is open is no work."""
    record = workings(study)
    settings = record.settings
    record.settings = {key: kept for key, kept in settings.items() if kept and key != PLACE}
    try:
        return digest(to_bytes(study))
    finally:
        record.settings = settings


def _require_study(path: Path) -> None:
    try:
        storage.parse(path.name, path.read_bytes())
    except (InputError, OSError):
        raise InputError(
            f"{path.name} is no study that can be read here, so it is never replaced. Save under "
            "another name."
        ) from None


class Keeper:
    """There are no `drafts` until the browser has said whose they are.

    In a folder that `is_shared`, a file that this study never read is another visitor's.
    """

    def __init__(
        self, study: Study, drafts: Drafts | None = None, *, is_shared: bool = False
    ) -> None:
        self.study, self.drafts, self.is_shared = study, drafts, is_shared
        self.file: Path | None = next(reversed(workings(study).files), None)
        self.conflict: SaveConflict | None = None
        self.draft: Draft | None = None
        self.trouble = ""
        self._opened_as = self._filed_as = self._latest = ""

    def start(self) -> None:
        """Count the study as it is now as safe, since it came from a file or from code."""
        self._opened_as = self._filed_as = self._latest = work_in(self.study)

    def keep(self) -> None:
        try:
            self._latest = work_in(self.study)
            if self.drafts and (self.draft or self._latest != self._opened_as):
                self.draft = self.drafts.save(self.study)
            self.trouble = ""
        except (OSError, InputError) as error:
            cause = f"{error.strerror}." if isinstance(error, OSError) else error
            self.trouble = f"No draft could be kept. {cause} Download the study under “Export”."

    @property
    def is_at_risk(self) -> bool:
        return bool(self.trouble) or (self.draft is None and self._latest != self._filed_as)

    @property
    def status(self) -> str:
        if self.file and self._latest == self._filed_as and self.file in workings(self.study).files:
            return f"Saved in {self.file.name}"
        if self.is_at_risk:
            return "Not saved"
        if self.draft is None:
            return ""
        behind = f", not yet in {self.file.name}" if self.file else ""
        return f"Draft kept at {self.draft.saved.astimezone():%H:%M}{behind}"

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        if not str(path).strip():
            raise InputError("Type a name for the file, such as study.json.")
        target, self.conflict = reached(path), None
        if target.is_file():
            _require_study(target)
        try:
            self._write(target, overwrite=overwrite)
        except SaveConflict as conflict:
            if self.is_shared and not conflict.was_changed:
                self.save_beside(target)
            else:
                self.conflict = conflict.with_traceback(None)

    def save_beside(self, taken: Path) -> None:
        """Take the first free name, even while others are doing the same."""
        for number in count(2):
            if not os.path.lexists(path := taken.with_stem(f"{taken.stem}-{number}")):
                with suppress(SaveConflict):
                    self._write(path)
                    return

    def _write(self, path: Path, *, overwrite: bool = False) -> None:
        try:
            self.study.save(path, overwrite=overwrite)
        except OSError as error:
            raise InputError(f"The study was not saved: {error.strerror or error}.") from None
        self.file, self.conflict = path, None
        self._filed_as = work_in(self.study)
        self.keep()

    def others(self) -> list[Draft]:
        own = self.draft and self.draft.key
        return [draft for draft in self.drafts.list() if draft.key != own] if self.drafts else []

    def later_draft(self) -> Draft | None:
        """Return a draft that went on from the study that has just been opened."""
        for draft in self.others():
            if draft.file == str(self.file or "") and (
                self.file or draft.title == self.study.title
            ):
                assert self.drafts is not None
                with suppress(InputError, OSError):
                    return draft if work_in(self.drafts.open(draft)) != self._opened_as else None
        return None
