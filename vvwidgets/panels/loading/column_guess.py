"""Guesses about a file's columns: which are the model's, and which say when things happened."""

import re
from collections.abc import Sequence

from vvwidgets.data.file_table import Table

_MODEL = re.compile(
    r"pred(ict(ed|ions?))?|sim(ulat(ed|ions?))?|mod(el(l?ed)?)?|forecasts?|fitted"
    r"|est(imated?)?|calc(ulated)?|computed|yhat"
)
_REFERENCE = re.compile(
    r"obs(erv(ed|ations?))?|meas(ured|urements?)?|ref(erence)?|real|actuals?|sys(tem)?"
    r"|true|truth|field|recorded|exp(eriment(al)?)?"
)
# Hydrologists write Qsim and Qobs.
_WORDS = re.compile(r"[A-Z](?=sim\b|obs\b)|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")


def _subject(name: str, side: re.Pattern[str]) -> list[str] | None:
    """Return the name's other words, if one of them marks it as that side's."""
    words = [word.lower() for word in _WORDS.findall(name)]
    rest = [word for word in words if not side.fullmatch(word)]
    return rest if len(rest) < len(words) else None


def model_subject(name: str) -> list[str]:
    return _subject(name, _MODEL) or []


def partner(model: str, names: Sequence[str]) -> str | None:
    """Return the reference's column that goes with the model's, as obs_wait with pred_wait."""
    subject = _subject(model, _MODEL)
    alike = (name for name in names if name != model and _subject(name, _REFERENCE) == subject)
    return None if subject is None else next(alike, None)


def model_column(names: Sequence[str]) -> str | None:
    """Return the first column that has a partner. Alone, a name such as sim_time says little."""
    return next((name for name in names if partner(name, names)), None)


def likeliest(names: Sequence[str], side: str) -> str | None:
    """Return the first name that is marked as this side's, or else as not the other side's."""
    own, other = (_MODEL, _REFERENCE) if side == "model" else (_REFERENCE, _MODEL)
    return min(
        names,
        key=lambda name: (_subject(name, own) is None, _subject(name, other) is not None),
        default=None,
    )


def is_clock(name: str) -> bool:
    """Tell whether a name says when something happened, which is seldom what is compared."""
    return bool(re.fullmatch(r"(?i)arriv(al|ed)([ _]?(time|at))?|timestamp|clock|.*_ts", name))


def start_and_end(table: Table) -> list[str]:
    """Return a table's two columns of timestamps, the earlier first, if they can be subtracted."""
    stamps = [name for name, column in table.columns.items() if column.values.dtype.kind == "M"]
    if len(stamps) != 2:
        return []
    first, second = (table.columns[name].values for name in stamps)
    if (first.dt.tz is None) != (second.dt.tz is None):
        return []
    return stamps[::-1] if (second < first).mean() > 0.5 else stamps
