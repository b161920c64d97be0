"""Keeps the last runs of the real data out of every check, for one final check."""

from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.errors import InputError, require_probability
from vvwidgets.core.observations.keys import comparable
from vvwidgets.core.provenance import noted
from vvwidgets.core.scorecard.guesses import are_keyed, has_key
from vvwidgets.core.scorecard.log import Log
from vvwidgets.core.selection import label_of
from vvwidgets.study.versioning.job import Held, Job, Version

_FEWEST = 2


def _units(log: Log) -> tuple[Any, list[str]]:
    """Return each row's place among the runs, and their names. With no runs, each row is one."""
    if log.runs:
        return log.runs.codes, list(map(label_of, log.runs.values))
    places = np.arange(len(log.table))
    if log.time_column is not None:
        places = np.argsort(np.argsort(log.column(log.time_column).to_numpy(), kind="stable"))
    return places, list(map(str, range(len(places))))


def last_share(job: Job, share: float, *, was_seen: bool) -> Held:
    log = Log("reference", job.reference.table(), job.run, job.time)
    labels, noun = _units(log)[1], log.noun
    n = round(require_probability("share", share) * len(labels))
    if min(n, len(labels) - n) < _FEWEST:
        raise InputError(
            f"That would hold back {n:,} of {text.count(len(labels), noun)}. At least {_FEWEST} "
            f"must be held back, and at least {_FEWEST} must be left."
        )
    return Held(labels=tuple(labels[-n:]), noun=noun, run=job.run, time=job.time, was_seen=was_seen)


def sides(job: Job, version: Version, *, final: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the model's and the reference's rows for ordinary checks, or for the final one."""
    model, reference, held = version.source.table(), job.reference.table(), job.held
    if held is None:
        return model, reference

    def chosen(side: str, table: pd.DataFrame, run: Any, time: Any) -> Any:
        places, labels = _units(Log(side, table, run, time))
        return pd.Index(labels).isin(held.labels)[places] == final

    rows = chosen("reference", reference, held.run, held.time)
    if are_keyed([model, reference]):
        if job.asked.paired:
            ours, theirs, _ = comparable(model.index, reference.index)
            model = model[~ours.isin(theirs[~rows])]
    elif job.asked.paired and None not in (version.run, job.run, held.run):
        model = model[chosen("model", model, version.run, version.time)]
    elif job.asked.paired and len(model) == len(reference):
        model = model[rows]
    return _counted(model), _counted(reference[rows])


def _counted(table: pd.DataFrame) -> pd.DataFrame:
    if not has_key(table):
        table = table.reset_index(drop=True)
    return noted(table, rows=len(table))
