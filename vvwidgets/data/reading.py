"""The functions that read users' files."""

import logging
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, Unpack

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.frames import as_pandas
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.provenance import noted, provenance_of
from vvwidgets.data.extraction import take_pairs, take_sample, take_table, typed_for
from vvwidgets.data.file_table import Table
from vvwidgets.data.formats.runs import SourcesLike, as_sources
from vvwidgets.data.logs.preparation import prepared
from vvwidgets.data.logs.reshaping import reshaped
from vvwidgets.data.options import ReadOptions, checked_options
from vvwidgets.data.recipe import file_of, note_recipe
from vvwidgets.data.stacking import open_table


def _log(subject: str, cautions: list[str]) -> None:
    if cautions:
        message = reduce(lambda said, caution: said + "\n  " + caution, cautions, f"{subject}:")
        logging.getLogger("vvwidgets").warning(message)  # With its notes, for any front end.


def _opened(
    source: Any, given: ReadOptions, columns: Any, where: Mapping[str, Any] | None, labels: Any
) -> tuple[Table, Mapping[str, Any] | None]:
    """Return the prepared table, and the conditions that are left to apply."""
    options = checked_options(given)
    if where and not hasattr(where, "items"):
        raise InputError(
            f"where ({where!r}) must be a dict of columns and the values to keep, such as "
            '{"site": "north"} or {"date": ["2023", "2024"]}.'
        )
    if isinstance(source, pd.DataFrame | Mapping):
        is_frame = isinstance(source, pd.DataFrame)
        table = Table(source if is_frame else as_frame("The table", source), options)
    else:
        wanted = [columns] if isinstance(columns, str | int | None) else columns
        table = open_table(as_sources(source), options, wanted)
    table, where = reshaped(prepared(table, options.rename), options.pivot, options.cases, where)
    if options.derive or options.drop_before:
        new = list(options.derive) if isinstance(options.derive, Mapping) else []
        replaced = {table.find(name) for name in new if table.has(name)}
        ready = {k: v for k, v in (where or {}).items() if table.has(k)}
        ready = {k: v for k, v in ready.items() if table.find(k) not in replaced}
        table = typed_for(table, ready, labels)
    return prepared(table, None, options.derive, options.drop_before), where


def read_table(
    source: SourcesLike | Any,
    *,
    columns: Sequence[str | int] | None = None,
    where: Mapping[str, Any] | None = None,
    key: str | Sequence[str] | None = None,
    group: str | None = None,
    nan_policy: NanPolicy = "raise",
    **options: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Read text, a workbook, JSON, XML, Parquet, Feather or SQLite, compressed or not.

    ``table.attrs["report"]`` says what was inferred, and lists every row that was set aside. What
    changes the numbers or the rows is also logged, as a warning of the logger "vvwidgets".

    Parameters
    ----------
    source : path, str, bytes, file, list or table
        A str with a line break is the text itself. The files of a list, or of a pattern such as
        ``"runs/*.csv"``, are stacked, and the column "run" tells them apart. A table may be
        pandas, polars, Arrow, a record array, or a list of dicts or named tuples.
    columns : list of str or int, optional
        The columns to return, by name or by position from 0. A doubtful cell in one of them is an
        error. Without this, a doubtful column is left as text, with a warning.
    where : dict, optional
        Keeps the rows in which each named column has the value, or one of a list of values.
    key : str or list of str, optional
        The columns that become the index, by which two samples are paired.
    group : str, optional
        Gives one mean for each value of this column, or for each "hour", "day", "week", "month",
        "quarter" or "year" of the dates.
    nan_policy : {"raise", "omit"}
        "omit" leaves missing values out of a sample or a mean, and reports them. Otherwise they
        stay as NaN, which a test refuses.
    **options
        Any of the following. The first five prepare a log. Give another only where the reader
        asks for it, or guesses wrongly.
    rename : dict, optional
        New names for columns, as ``{"old": "new"}``. All other options use the new names.
    pivot : (entity, event, time), optional
        Gives a row for each entity and a column of times for each event. The entity may be a list
        of columns. Runs are kept apart, and columns that are constant for an entity are kept.
    cases : (case, start, end), optional
        Likewise gives a row for each case of a log of activities, with its first start, its last
        end, its number of "activities" and its "cycle_time", in minutes if the times are dates.
    derive : dict, optional
        New columns, each a name and a formula, worked out in order. Examples are
        ``"service_start - arrived in minutes"``, ``"TTFT / 1e6"``,
        ``"arrival_time minutes after 2026-03-02 08:00"``, ``"day number of arrived % 2"`` and
        ``"count between arrived and service_start per replication"``. Negative durations and
        unfinished customers are kept, and counted in the sentences of ``attrs["cautions"]``.
    drop_before : dict, optional
        Drops a warm-up: the rows in which the named column is below a number, a timestamp or a
        time of day, as in ``{"arrival_time": 120}``. This comes after `derive`.
    sheet : str or int, optional
        The sheet of a workbook, by default the first visible one with a table. Also the table
        of an SQLite file, the element of XML or the file in an archive, by default the largest.
    encoding : str, optional
        How the file stores its letters, such as "utf-8" or "cp1252".
    separator : str, optional
        One character, " " for any run of spaces, or "" for a single column.
    decimal : {".", ","}, optional
        The other mark then parts thousands.
    header : int, None or "auto"
        The line with the names, counted from 1 as in an editor, or None if all lines are data.
    dayfirst : bool, optional
        Whether 03/04/2024 is the third of April.
    clock : {"h:mm", "mm:ss"}, optional
        How to read 12:30. Durations become seconds.
    year : int, optional
        The year of dates that are written without one.
    timestamps : dict, optional
        The columns whose numbers are times, as in ``{"time": "unix"}``. The kinds are "unix" for
        seconds since 1970, "unix_ms", "unix_us", "unix_ns" and "spreadsheet" for serial dates.
        A model's clock is "minutes since 2026-03-02 08:00", in any unit, with or without the date.
        A pattern of `strptime`, such as "%H%M" or "%y%m%d", reads any other way of writing times.
    timezone : str, optional
        The zone of times that have none, such as "Europe/Berlin" or "+01:00". Other times are
        converted to it.
    percentages : {"fraction", "number"}
        Whether 50% is 0.5 or 50.
    missing : list
        Further spellings of a missing value, such as -999, or "flow=-1" for one column alone.
    keep_summaries : bool
        Whether to keep rows that look like totals or averages.
    transpose : bool, optional
        Whether each line of the file is a column. Under a header such as "Statistic, Rep 1,
        Rep 2", asking for a row by its name is enough.

    Returns
    -------
    DataFrame
        The table, with numbers as numbers and dates as dates.

    See Also
    --------
    read_sample : Read one column of numbers.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.read_table("day,wait\\n1,12.5\\n2,9.25\\n")["wait"].tolist()
    [12.5, 9.25]
    """
    source = as_pandas(source)
    table, rest = _opened(source, options, columns, where, [*as_names(key), group])
    frame, account = take_table(table, columns, rest, key, group, nan_policy)
    if earlier := provenance_of(source).cautions:
        noted(frame, cautions=(*earlier, *provenance_of(frame).cautions))
    chosen = {"columns": columns, "where": where, "key": key, "group": group}
    note_recipe(frame, file_of(source), {**options, **chosen, "nan_policy": nan_policy})
    _log(table.name, account.cautions)
    return frame


def read_sample(
    source: SourcesLike | Any,
    column: str | int | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    key: str | Sequence[str] | None = None,
    group: str | None = None,
    nan_policy: NanPolicy = "raise",
    **options: Unpack[ReadOptions],
) -> pd.Series:
    """Read one column of numbers from a file, or from pasted text.

    Parameters
    ----------
    source : path, str, bytes, file or list
        Anything that `read_table` reads. A str with a line break is the text itself.
    column : str or int, optional
        A name in any case, or a position from 0. It may be left out if only one column is numeric.
    where : dict, optional
        Keeps the rows in which each named column has the value, or one of a list of values.
    key : str or list of str, optional
        The columns that become the index, by which two samples are paired.
    group : str, optional
        Gives one mean for each value of this column, or for each "hour", "day", "week", "month",
        "quarter" or "year" of the dates.
    nan_policy : {"raise", "omit"}
        "omit" leaves missing values out, and reports them.
    **options
        How to read the file, such as `sheet` or `derive`. `read_table` lists them all.

    Returns
    -------
    Series
        The numbers. ``attrs["report"]`` says how they were read, and ``attrs["unit"]`` holds any
        unit that was found.

    See Also
    --------
    read_table : Read several columns.
    pair_samples : Match two samples row by row.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.read_sample("run,wait\\n1,2\\n1,4\\n2,5\\n", "Wait", group="run").tolist()
    [3.0, 5.0]
    """
    table, rest = _opened(as_pandas(source), options, column, where, [*as_names(key), group])
    sample, account = take_sample(table, column, rest, key, group, nan_policy)
    _log(table.name, account.cautions)
    return sample


def pair_samples(
    model: pd.Series,
    reference: pd.Series,
    *,
    group: str | None = None,
    nan_policy: NanPolicy = "raise",
) -> tuple[pd.Series, pd.Series]:
    """Keep the rows that two Series share by index, and optionally average them in groups.

    Joining first makes both sides' means cover the same rows. Rows that are left out are logged,
    and counted in ``attrs["report"]``.

    Parameters
    ----------
    model, reference : Series
        The two samples. Rows with the same index, such as the same date, belong together.
    group : str, optional
        A level of the index, or a period of its dates, as in `read_sample`.
    nan_policy : {"raise", "omit"}
        "omit" leaves out a pair in which a value is missing, and reports it.

    Returns
    -------
    model, reference : Series
        The shared rows, or their means, in the same order on both sides.

    See Also
    --------
    read_sample : Its `key` sets the index by which rows are matched.

    Examples
    --------
    >>> import pandas as pd, vvwidgets as vv
    >>> model, system = vv.pair_samples(pd.Series({"a": 1, "b": 2}), pd.Series({"b": 5, "a": 4}))
    >>> (model - system).tolist()
    [-3.0, -3.0]
    """
    left, right, account = take_pairs(model, reference, group, nan_policy)
    _log("Pairing", account.cautions)
    return left, right
