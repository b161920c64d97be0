"""A study as a report, as tables and as a notebook."""

from pathlib import Path

from vvwidgets.study.exports.content import content_of
from vvwidgets.study.exports.document import Picture, as_html, as_markdown
from vvwidgets.study.exports.rerun import notebook
from vvwidgets.study.exports.sheets import evidence_table, tables
from vvwidgets.study.record import Record

__all__ = ["evidence_table", "markdown_files", "notebook", "report", "tables"]


def report(record: Record) -> str:
    return as_html(record.title, content_of(record))


def markdown_files(record: Record, path: Path) -> dict[Path, bytes]:
    """Return the report under this path, and then its pictures in a folder beside it."""
    blocks, folder = content_of(record), f"{path.stem}-pictures"
    pictures = {path.parent / folder / b.file: b.png for b in blocks if isinstance(b, Picture)}
    return {path: as_markdown(blocks, folder).encode(), **pictures}
