"""Files whose columns have types already: Parquet, Feather and SQLite."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.data.formats import records
from vvwidgets.data.formats.grids import Grid
from vvwidgets.data.formats.sources import Source, require_size
from vvwidgets.data.options import Options


def arrow_format(source: Source) -> str | None:
    start = source.start()
    marks = {b"PAR1": "Parquet", b"ARROW1": "Feather", b"FEA1": "Feather"}
    # A text may start with a column named PAR1, but has no zero bytes.
    return next((v for k, v in marks.items() if start.startswith(k) and b"\0" in start), None)


def read_arrow(source: Source, kind: str) -> Grid:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            f"{source.name} is a {kind} file, which needs the package pyarrow. Install it with "
            "pip install pyarrow, or export the table as CSV."
        ) from None
    try:
        with source.open() as stream:
            if kind == "Parquet":
                file = parquet.ParquetFile(stream)
                facts = file.metadata
                records.require_cells(source.name, facts.num_rows * facts.num_columns)
                groups = map(facts.row_group, range(facts.num_row_groups))
                require_size(f"{source.name}, unpacked,", sum(g.total_byte_size for g in groups))
                table = file.read().to_pandas()
            else:
                table = _feather(source, stream).to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{source.name} is a {kind} file that cannot be read: {error}") from None
    grid = records.from_frame(source.name, table, "row")
    grid.notes.insert(0, f"{kind}.")
    return grid


def _feather(source: Source, stream: BinaryIO) -> Any:
    """Count the cells before anything is unpacked, and the bytes after each batch of rows."""
    import pyarrow
    from pyarrow import dataset, feather

    if source.start(4) == b"FEA1":  # The first version is never compressed.
        return feather.read_table(stream)
    file = pyarrow.ipc.open_file(stream)
    rows = dataset.IpcFileFormat().make_fragment(stream).count_rows()
    records.require_cells(source.name, rows * len(file.schema))
    batches, size = [], 0
    for at in range(file.num_record_batches):
        batches.append(file.get_batch(at))
        size += batches[-1].nbytes
        require_size(f"{source.name}, unpacked,", size)
    return pyarrow.Table.from_batches(batches, file.schema)


def is_sqlite(source: Source) -> bool:
    return source.start(16) == b"SQLite format 3\0"


def read_sqlite(source: Source, options: Options) -> Grid:
    try:
        with closing(_connect(source.content)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            # A view is a program, which might never end, so only stored tables are offered.
            listed = database.execute(
                "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 "
                "AND name NOT GLOB 'sqlite_*'"
            )
            sizes = {
                name: database.execute(f"SELECT count(*) FROM {_quoted(name)}").fetchone()[0]
                for (name,) in listed.fetchall()
            }
            if not sizes:
                raise InputError(f"{source.name} is an SQLite file with no table in it.")
            names = sorted(sizes, key=lambda name: -sizes[name])
            name = records.chosen_part(source.name, names, options.sheet, "table")
            table = pd.read_sql_query(f"SELECT * FROM {_quoted(name)}", database)
    except (sqlite3.Error, pd.errors.DatabaseError) as error:
        raise InputError(f"{source.name} is an SQLite file that cannot be read: {error}.") from None
    grid = records.from_frame(source.name, table, f'table "{name}", row')
    records.name_parts(grid, "SQLite, table", name, names)
    return grid


def _connect(content: Path | bytes) -> sqlite3.Connection:
    if isinstance(content, Path):
        path = content.resolve()
        # Even a reader leaves files beside a database, unless told that nobody is writing.
        is_in_use = any(Path(f"{path}-{end}").exists() for end in ("wal", "journal"))
        return sqlite3.connect(f"{path.as_uri()}?mode=ro&immutable={int(not is_in_use)}", uri=True)
    database = sqlite3.connect(":memory:")
    # These two bytes turn off the write-ahead log, which a database in memory cannot have.
    database.deserialize(content[:18] + b"\1\1" + content[20:])
    return database


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
