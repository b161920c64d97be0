"""One question for the scorecard, as plain data."""

import copy
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, TypeAlias

import numpy as np

from vvwidgets.core.errors import (
    InputError,
    require_choice,
    require_flag,
    require_number,
    require_text,
)
from vvwidgets.core.notes import setting
from vvwidgets.core.observations.periods import RUN_PERIODS
from vvwidgets.core.observations.samples import Summary
from vvwidgets.core.observations.tables import as_names, did_you_mean
from vvwidgets.core.ranges import Range
from vvwidgets.core.scorecard.statistics import STATISTICS, statistic_of
from vvwidgets.core.selection import label_of

Limit: TypeAlias = float | Mapping[Any, float] | None

_NO_PART_IN_MEASURING = ("name", "lower", "upper", "percent", "note")


@dataclass(frozen=True)
class Check:
    """Something on which a model must agree with the real system, and how closely.

    A check is plain data, so it can be saved, and asked again of the next version of the model.

    Parameters
    ----------
    name : str
        What to call it in the table, such as "Mean wait".
    measure : str or (str, str), optional
        The column to compare, or the model's and the reference's if their names differ. A count
        needs none.
    statistic : str or float, or one for each side
        "mean", "median", "sd", a quantile such as 0.9, or "share". "count", "total", "max" and
        "min" are for each run, or for each `per`. "time average" takes the measure as a level that
        holds until the next row, or takes `between`. "area" is the area between the two
        distribution functions. The skill scores of paired rows are "nse", "kge", "pbias",
        "rmse", "mae", "nmbe", "cv_rmse", "concordance" and "geh". The last is the share of rows
        whose GEH is under `below`. It takes each row as one hour's count, so scale other counts to
        that first.
    lower, upper : float or dict, optional
        The acceptable range of the model's value minus the reference's, or of the area or the
        score itself. A dict gives a limit for each condition. With neither limit, the check is
        described and not judged.
    percent : bool
        Whether the limits are percentages of the reference's value.
    by : str or list of str, optional
        Gives a row for each value of these columns, or for each "hour of day", "weekday",
        "month of year" or "water year", which starts in October. A column with many different
        numbers is put into five bins.
    where : dict or (dict, dict), optional
        Keeps the rows in which each named column has the value, or one of a list of values.
    above, below : float, optional
        The values between which a row counts for a share. Each is left out of it.
    equals : optional
        The category whose share is wanted. A share with none of these three has a row for each.
    per : {"hour", "day", "week", "month", "quarter", "year", "water year"}, optional
        The period of a count, a total or an extreme. Both sides then need dates.
    between : (str, str), or one such pair for each side, optional
        For a time average, the level is the number of rows that are between these two times.
    reference : float, Summary or dict, optional
        A published figure to use in place of the reference's rows. A dict gives one for each
        condition.
    note : str
        Why this range suits the purpose. Reports print it.

    See Also
    --------
    validate : Answers a list of checks.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> vv.Check("Long waits", "wait", statistic=0.9, lower=-20, upper=20, percent=True)
    Check('Long waits', 'wait', statistic=0.9, lower=-20.0, upper=20.0, percent=True)
    """

    name: str
    measure: Any = None
    _: KW_ONLY
    statistic: Any = "mean"
    lower: Limit = None
    upper: Limit = None
    percent: bool = False
    by: Hashable | Sequence[Hashable] = None
    where: Any = None
    above: float | None = None
    below: float | None = None
    note: str = ""
    equals: Any = None
    per: str | None = None
    between: Any = None
    reference: Any = None

    def __post_init__(self) -> None:
        if not require_text("A check's name", self.name).strip():
            raise InputError("A check needs a name.")
        try:
            for name, value in _checked(self).items():
                object.__setattr__(self, name, value)
            _require_consistency(self)
        except InputError as error:
            raise InputError(f"In the check “{self.name}”: " + str(error)) from None

    def __repr__(self) -> str:
        _, _, *options = (f"{key}={value!r}" for key, value in as_dict(self, "measure").items())
        return f"Check({', '.join([repr(self.name), repr(self.measure), *options])})"


def as_dict(check: Check, *always: str) -> dict[str, Any]:
    """Return the fields that are not at their defaults."""
    values = ((field, getattr(check, field.name)) for field in fields(check))
    return {f.name: value for f, value in values if f.name in always or value != f.default}


def _checked(check: Check) -> dict[str, Any]:
    measure, by = (
        (tuple(names) if len(names := as_names(given)) > 1 else next(iter(names), None))
        for given in (check.measure, check.by)
    )
    if isinstance(measure, tuple) and len(measure) != 2:
        raise InputError("measure must be one column, or the model's and the reference's.")
    if isinstance(measure, tuple):  # A plan file has no way to write None.
        measure = tuple(None if name == "" else name for name in measure)
    thresholds = {"above": check.above, "below": check.below}
    return {
        "measure": measure,
        "by": by,
        "statistic": _for_sides("statistic", check.statistic, _statistic),
        "lower": _limit("lower", check.lower),
        "upper": _limit("upper", check.upper),
        "percent": require_flag("percent", check.percent),
        "where": _for_sides("where", check.where, _where),
        "equals": _plain(check.equals),
        "per": None if check.per is None else require_choice("per", check.per, RUN_PERIODS),
        "between": _between(check.between),
        "reference": _reference(check.reference),
        "note": require_text("note", check.note),
        **{name: None if v is None else require_number(name, v) for name, v in thresholds.items()},
    }


def _for_sides(name: str, given: Any, checked: Callable[[Any], Any]) -> Any:
    """Check one value, or the model's and the reference's."""
    if not isinstance(given, list | tuple):
        return checked(given)
    if len(given) != 2:
        raise InputError(f"Give one {name}, or the model's and the reference's.")
    first, second = map(checked, given)
    return first if first == second else (first, second)


def _where(given: Any) -> dict[Any, Any] | None:
    if given is not None and not isinstance(given, Mapping):
        raise InputError("where must be a dict of columns and their values.")
    return {key: _plain(wanted) for key, wanted in (given or {}).items()} or None


def _between(given: Any) -> Any:
    def stamps(names: Any) -> tuple[Any, ...] | None:
        if names and not (isinstance(names, list | tuple) and len(names) == 2):
            raise InputError("between must name two columns: when a row starts, and when it ends.")
        return tuple(names) if names else None

    is_for_sides = any(isinstance(part, list | tuple) for part in as_names(given))
    return _for_sides("between", given, stamps) if is_for_sides else stamps(given)


def _reference(given: Any) -> Any:
    def figure(value: Any) -> Any:
        return value if isinstance(value, Summary) else require_number("reference", value)

    if isinstance(given, Mapping):
        return {_condition(key): figure(value) for key, value in given.items()}
    return None if given is None else figure(given)


def _condition(key: Any) -> Any:
    return _plain(", ".join(map(str, key)) if isinstance(key, tuple) else key)


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple | set | range | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _statistic(given: Any) -> str | float:
    if isinstance(given, str):
        names = [name for name in STATISTICS if isinstance(name, str)]
        if (name := given.strip().casefold()) not in names:
            choices = did_you_mean(given, names) or f"Choose from {', '.join(map(repr, names))}."
            raise InputError(
                f"{given!r} is no statistic. {choices} For a percentile, give a number such as 0.9."
            )
        return name
    if not 0 < (level := require_number("statistic", given)) < 1:
        raise InputError(
            f"A quantile ({level:g}) must be above 0 and below 1. For the 90th percentile, "
            "write 0.9."
        )
    return level


def _limit(name: str, given: Any) -> Limit:
    if isinstance(given, Mapping):
        return {
            _condition(key): require_number(f"{name} for {key!r}", value, allow_infinite=True)
            for key, value in given.items()
        }
    return None if given is None else require_number(name, given, allow_infinite=True)


def _require_consistency(check: Check) -> None:
    sides = logged_sides(check)
    statistics = [statistic_of(side) for side in sides]
    for side, statistic in zip(sides, statistics, strict=True):
        if side.measure is None and statistic.needs_measure and side.between is None:
            said = "Name the measure, which is the column to compare."
            if "equals" in statistic.takes:
                said += " For a share of the rows, name the column of categories, and the category "
                said += "with " + setting("equals", "…") + "."
            raise InputError(said)
        if statistic.gap and (isinstance(check.statistic, tuple) or check.reference is not None):
            raise InputError(f"The {statistic.words} needs the rows of both sides.")
    for name in ("above", "below", "equals", "per", "between"):
        takers = [one for one in STATISTICS.values() if name in (*one.thresholds, *one.takes)]
        if getattr(check, name) is not None and not any(one in takers for one in statistics):
            listed = " or ".join(repr(one.name) for one in takers)
            raise InputError(f"{name} is only for the statistic {listed}.")
    if check.equals is not None and (check.above, check.below) != (None, None):
        raise InputError("Give either equals, or above and below.")
    if isinstance(check.reference, Mapping) != is_split(check) and check.reference is not None:
        raise InputError("Give one reference, or with by, a dict with one for each condition.")
    if check.above is not None and check.below is not None and check.above >= check.below:
        raise InputError(f"No value is above {check.above:g} and below {check.below:g}.")
    if check.percent and statistics[0].pairs_rows:
        raise InputError("The range of a skill score is on the score itself, not in percent.")
    if listed_conditions(check) and not is_split(check):
        raise InputError("A range for each condition needs by, to say what the conditions are.")
    for condition in ("", *listed_conditions(check)):
        if (found := range_of(check, condition)).lower >= found.upper:
            raise InputError(f"lower ({found.lower:g}) must be below upper ({found.upper:g}).")


def listed_conditions(check: Check) -> list[str]:
    limits = (limit for limit in (check.lower, check.upper) if isinstance(limit, Mapping))
    return list(dict.fromkeys(label_of(key) for limit in limits for key in limit))


def given_under(given: Any, condition: str) -> Any:
    """Return a limit or a figure, or None if they go by condition and leave this one out."""
    if isinstance(given, Mapping):
        return {label_of(key): value for key, value in given.items()}.get(condition)
    return given


def lacks_range(check: Check, condition: str) -> bool:
    limits = (limit for limit in (check.lower, check.upper) if limit is not None)
    return any(given_under(limit, condition) is None for limit in limits)


def range_of(check: Check, condition: str) -> Range:
    given = {} if lacks_range(check, condition) else {"lower": check.lower, "upper": check.upper}
    ends = {end: given_under(limit, condition) for end, limit in given.items() if limit is not None}
    return Range(**ends, percent=check.percent)


def measures_of(check: Check) -> tuple[Any, Any]:
    return check.measure if isinstance(check.measure, tuple) else (check.measure,) * 2


def sides_of(check: Check) -> list[Check]:
    """Return the check as it is asked of the model, and of the reference."""
    sides = [copy.copy(check), copy.copy(check)]
    is_between_split = any(isinstance(part, tuple) for part in check.between or ())
    for name in ("measure", "statistic", "where", *["between"][:is_between_split]):
        if isinstance(both := getattr(check, name), tuple):
            for side, own in zip(sides, both, strict=True):
                vars(side)[name] = own
    for side in sides:
        if "between" not in statistic_of(side).takes:
            vars(side)["between"] = None
    return sides


def logged_sides(check: Check) -> list[Check]:
    """Leave out the reference if the check has a figure of its own for it."""
    return sides_of(check)[: 2 if check.reference is None else 1]


def where_of(check: Check) -> dict[Any, Any]:
    """Return the filter, which is the reference's if the sides' differ."""
    return dict((check.where[1] if isinstance(check.where, tuple) else check.where) or {})


def is_mix(check: Check) -> bool:
    """Tell whether it asks for the share of every category."""
    is_open = (check.above, check.below, check.equals) == (None, None, None)
    # The reference's statistic settles most checks, and is much quicker to ask than both sides.
    is_share = is_open and "equals" in statistic_of(check).takes
    return is_share and "equals" in statistic_of(sides_of(check)[0]).takes


def is_split(check: Check) -> bool:
    """Tell whether it has a row for each condition or category, and so has a profile."""
    return check.by is not None or is_mix(check)


def is_of_categories(check: Check) -> bool:
    return check.equals is not None or is_mix(check)


def by_of(check: Check) -> tuple[Any, ...]:
    return () if check.by is None else tuple(as_names(check.by))


def question_of(check: Check) -> str:
    """Return a key for all that decides what is measured. The range and the name do not."""
    return repr({k: v for k, v in as_dict(check).items() if k not in _NO_PART_IN_MEASURING})


def statistic_in_words(check: Check, *, brief: bool = False) -> str:
    statistic = statistic_of(check)
    return statistic.filled((brief and statistic.brief) or statistic.words, check)


def filter_in_words(check: Check) -> str:
    return "; ".join(
        f"{key} {' or '.join(map(label_of, as_names(wanted)))}"
        for key, wanted in where_of(check).items()
    )
