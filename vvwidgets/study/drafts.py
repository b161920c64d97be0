"""Keeps work as it goes, to offer it again after a reload or a killed kernel."""

import datetime
import json
import os
import re
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from weakref import WeakKeyDictionary

from vvwidgets.core.errors import InputError, require_text
from vvwidgets.core.results import workings
from vvwidgets.study.saving import files
from vvwidgets.study.study import Study, from_bytes, look_beside, to_bytes
from vvwidgets.study.versioning.sources import Source


@dataclass(frozen=True)
class Draft:
    """`file` is the study's own file, if it has one."""

    key: str
    title: str
    saved: datetime.datetime
    file: str


def drafts_folder() -> Path:
    return Path(os.environ.get("VVWIDGETS_DRAFTS") or "~/.vvwidgets/drafts").expanduser().resolve()


class Drafts:
    """One owner's drafts. Each is a study file, whose first line says what a list needs."""

    def __init__(self, owner: str, folder: str | os.PathLike[str] | None = None) -> None:
        if not require_text("owner", owner):
            raise InputError("Drafts need an owner, so that nobody else is offered them.")
        root = Path(folder or drafts_folder())
        self.folder = root.expanduser().resolve() / files.digest(owner.encode())[:32]
        self._known: WeakKeyDictionary[Study, tuple[str, str]] = WeakKeyDictionary()

    def save(self, study: Study) -> Draft:
        """If another page has changed this draft, both are kept."""
        known = {str(path): mark for path, mark in workings(study).files.items()}
        # A draft stays on this machine, and may have no folder from which to find its links.
        links = {source.link: source.recipe.file for source in _linked(study)}
        head = json.dumps({"title": study.title, "files": known, "links": links})
        content = b'{"draft": ' + head.encode() + b"," + to_bytes(study)[1:]
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        key, seen = self._known.get(study, (uuid.uuid4().hex, None))
        try:
            files.write_unless_changed(self._path(key), content, seen, overwrite=False)
        except files.SaveConflict:
            key = uuid.uuid4().hex
            files.write_unless_changed(self._path(key), content, None, overwrite=False)
        self._known[study] = key, files.digest(content)
        return _described(self._path(key))

    def list(self) -> list[Draft]:
        """Return the drafts, newest first."""
        found = []
        for path in self.folder.glob("*.json"):
            with suppress(OSError, ValueError, LookupError, TypeError):
                found.append(_described(path))
        return sorted(found, key=lambda draft: draft.saved, reverse=True)

    def open(self, draft: Draft | str) -> Study:
        path = self._path(draft)
        if not path.is_file():
            raise InputError("That draft is no longer there.")
        content = path.read_bytes()
        study = from_bytes("The draft", content)
        head = _head(content.partition(b"\n")[0])
        for source in _linked(study):
            source.move_to(head.get("links", {}).get(source.link, source.recipe.file))
        workings(study).files = {Path(file): mark for file, mark in head["files"].items()}
        look_beside(study, workings(study).files)
        self._known[study] = path.stem, files.digest(content)
        return study

    def discard(self, draft: Draft | str) -> None:
        path = self._path(draft)
        if self.folder.is_dir():
            path.unlink(missing_ok=True)
            files.sweep(path)

    def _path(self, draft: Draft | str) -> Path:
        key = draft.key if isinstance(draft, Draft) else draft
        if not re.fullmatch(r"[0-9a-f]{32}", key):
            raise InputError("That is no draft of yours.")
        return self.folder / f"{key}.json"


def _linked(study: Study) -> list[Source]:
    job = workings(study).job
    return [source for source in job.sources if source.link] if job else []


def _head(line: bytes) -> dict[str, dict[str, str]]:
    return dict(json.loads(line.rstrip(b",\n") + b"}")["draft"])


def _described(path: Path) -> Draft:
    with path.open("rb") as file:
        head = _head(file.readline())
    saved = datetime.datetime.fromtimestamp(path.stat().st_mtime, datetime.UTC)
    return Draft(path.stem, str(head["title"]), saved, next(reversed(head["files"]), ""))
