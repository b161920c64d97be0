"""`skill_scores`: every score, overall and by site, beside a naive forecast's."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_count, require_positive, require_probability
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import Floats, NanPolicy, complete_pairs
from vvwidgets.core.results import Bounds, Grade, Result
from vvwidgets.core.seeds import Rng, as_generator
from vvwidgets.core.skill.bootstrap import NO_INTERVAL, intervals
from vvwidgets.core.skill.limits import (
    Limits,
    as_limits,
    commonly_cited,
    describe,
    open_ended,
    standing,
)
from vvwidgets.core.skill.scores import KGE_PARTS, SCORES, Score
from vvwidgets.core.skill.sites import rows_by_site, shared_blocks
from vvwidgets.core.skill.sums import FEWEST_BLOCKS, GEH_BELOW, Codes, Sums, geh

_ALL = SCORES | KGE_PARTS
_OVERALL = "Overall"
_MOST_CARRY_OVER, _MOST_SITES_SHOWN = 0.25, 30


@dataclass(frozen=True)
class Scored:
    """`overall` has a row for each score, and `sites` one for each score at each site."""

    overall: pd.DataFrame
    sites: pd.DataFrame | None
    level: float
    naive_lag: int
    geh_title: str
    interval_doubts: tuple[str, ...]

    def title(self, name: str) -> str:
        return self.geh_title if name == "geh" else _ALL[name].title

    def shown(self, names: list[str]) -> pd.DataFrame:
        """Return some overall scores as people read them."""
        rows = self.overall.loc[names]
        ends = zip(rows["low"], rows["high"], strict=True)
        return pd.DataFrame(
            {
                "Model": [
                    f"Undefined: {why}" if why else text.number(value)
                    for value, why in zip(rows["value"], rows["undefined"], strict=True)
                ],
                f"{text.short(100 * self.level)}% interval": [
                    "–" if math.isnan(low) else open_ended(low, high) or str(Bounds(low, high))
                    for low, high in ends
                ],
                "Naive forecast": rows["naive"].to_numpy(),
            },
            index=pd.Index(map(self.title, names), name="Score"),
        )

    @property
    def naive_note(self) -> str:
        earlier = text.count(self.naive_lag, "step")
        return f"The naive forecast repeats the real value from {earlier} earlier."


@dataclass(frozen=True, eq=False, repr=False)
class SkillScores(Result):
    """The outcome of `skill_scores`. A score that is undefined is NaN, and a warning says why.

    Attributes
    ----------
    nse, kge, concordance : float
        Nash and Sutcliffe's efficiency, Kling and Gupta's (2009), and Lin's concordance. 1 is best.
    correlation, spread_ratio, mean_ratio : float
        The parts of KGE. The ratios are model over reference.
    pbias, nmbe : float
        The bias in percent, over n and over n − 1. Positive means that the model is too high.
    rmse, mae : float
        The root mean squared error and the mean absolute error, in the data's units.
    cv_rmse : float
        The root mean squared error, over n − 1, in percent of the reference's mean.
    geh : float
        The share of counts whose GEH is under `geh_below`.
    geh_values : Series
        The GEH of each pair.
    limits : dict
        The (lower, upper) limits that were applied, by score.
    warnings : tuple of str
        Undefined scores and doubts about the data, in plain words.
    """

    nse: float
    kge: float
    pbias: float
    rmse: float
    mae: float
    nmbe: float
    cv_rmse: float
    concordance: float
    geh: float
    correlation: float
    spread_ratio: float
    mean_ratio: float
    geh_values: pd.Series
    limits: Limits
    _workings: Scored
    _doubts: tuple[str, ...]

    def _grade(self) -> Grade:
        return "failed" if (self._workings.overall["meets"] == "no").any() else "unjudged"

    def _sentence(self) -> str:
        return (
            f"Over {text.count(len(self.geh_values), 'pair')}, the model is off by "
            f"{text.number(self.mae)} on average."
        )

    def _details(self) -> list[str]:
        scored, parts = self._workings, []
        if abs(self.pbias) >= 0.05:
            side = "high" if self.pbias > 0 else "low"
            parts.append(f"Its mean is {abs(self.pbias):,.1f}% too {side}.")
        if not math.isnan(naive := scored.overall["naive"]["mae"]):
            parts.append(f"{scored.naive_note} It is off by {text.number(naive)}.")
        if not math.isnan(self.nse):
            worse = ", so the real mean would predict better" * (self.nse < 0)
            parts.append(f"NSE is {text.number(self.nse)}{worse}.")
        verbs = {"yes": "is", "no": "is not", "unclear": "may or may not be"}
        for name, ends in self.limits.items():
            verb = verbs[scored.overall["meets"][name]]
            parts.append(f"{scored.title(name)} {verb} {describe(*ends)}.")
        return parts

    def _table(self) -> pd.DataFrame:
        table = self._workings.shown(list(_ALL))
        if not self.limits:
            return table.assign(**{"Commonly cited limits": list(map(commonly_cited, _ALL))})
        limits = [describe(*self.limits[name]) if name in self.limits else "" for name in _ALL]
        return table.assign(Limit=limits, Met=self._workings.overall["meets"].to_numpy())

    def _facts(self) -> dict[str, str]:
        if self._workings.sites is None:
            return {}
        names = list(self.limits) or ["nse", "kge", "pbias", "rmse"]
        sites = self._workings.sites.groupby(level=0, sort=False)
        facts = {}
        for site, rows in list(sites)[:_MOST_SITES_SHOWN]:
            row = rows.droplevel(0)
            facts[f"At {site}"] = ", ".join(
                f"{self._workings.title(name)} {text.cell(row['value'][name])}"
                + f" (limit met: {row['meets'][name]})" * bool(self.limits)
                for name in names
            )
        if (more := sites.ngroups - _MOST_SITES_SHOWN) > 0:
            facts["Not shown"] = text.count(more, "more site")
        return facts

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each score. With `by`, each site's rows follow those of "Overall"."""
        overall, sites = self._workings.overall, self._workings.sites
        if sites is None:
            return overall.copy()
        return pd.concat([pd.concat({_OVERALL: overall}, names=["site"]), sites])


@dataclass(frozen=True)
class _Scorer:
    model: Floats
    reference: Floats
    below: float
    minutes: float
    lag: int
    level: float
    limits: Limits
    rng: np.random.Generator

    def table(self, sites: list[Codes]) -> tuple[pd.DataFrame, Sums]:
        """Score the pairs of one site, or of several together."""
        rows = np.concatenate(sites)
        model, reference = self.model[rows], self.reference[rows]
        positions = np.split(np.arange(len(rows)), np.cumsum([len(site) for site in sites])[:-1])
        blocks, memory = shared_blocks(model, reference, positions)
        sums = Sums.by_block(model, reference, blocks, self.below, self.minutes, memory)
        why = {name: score.why_undefined(model, reference) for name, score in _ALL.items()}
        defined = {name: score for name, score in _ALL.items() if not why[name]}
        ends = dict.fromkeys(_ALL, NO_INTERVAL) | intervals(defined, sums, self.level, self.rng)
        values, naive = _values(defined, sums), self._naive(sites)
        shown = ends | {
            name: score.within_reason(values[name], ends[name], model)
            for name, score in defined.items()
        }
        table = [
            {
                "pairs": len(rows),
                "value": values.get(name, math.nan),
                "low": shown[name][0],
                "high": shown[name][1],
                "naive": naive.get(name, math.nan),
                "meets": standing(self.limits[name], *ends[name]) if name in self.limits else "",
                "undefined": why[name],
            }
            for name in _ALL
        ]
        return pd.DataFrame(table, index=pd.Index(list(_ALL), name="score")), sums

    def _naive(self, sites: list[Codes]) -> dict[str, float]:
        earlier = self.reference[np.concatenate([rows[: -self.lag] for rows in sites])]
        later = self.reference[np.concatenate([rows[self.lag :] for rows in sites])]
        if not len(later):
            return {}
        defined = {k: score for k, score in _ALL.items() if not score.why_undefined(earlier, later)}
        one_block = np.zeros(len(later), dtype=int)
        return _values(defined, Sums.by_block(earlier, later, one_block, self.below, self.minutes))


def _values(scores: Mapping[str, Score], sums: Sums) -> dict[str, float]:
    total = sums.total()
    return {name: float(score.of(total)) for name, score in scores.items()}


def _interval_doubts(parts: list[Sums]) -> Iterator[str]:
    if any(part.blocks < FEWEST_BLOCKS for part in parts):
        where = " at a site" * (len(parts) > 1)
        yield f"An interval needs at least {FEWEST_BLOCKS} pairs{where}."
    if any(part.carry_over > _MOST_CARRY_OVER for part in parts):
        yield (
            "The errors change slowly for so short a series, so the scores' intervals may be too "
            "narrow. Use a longer series."
        )


def _doubts(scored: Scored, sums: Sums, limits: Limits) -> Iterator[str]:
    overall = scored.overall
    # Most data are not counts, so a missing GEH is news only to those who set a limit on it.
    wanted = overall.loc[[name for name in SCORES if name != "geh" or name in limits]]
    for why, rows in wanted[wanted["undefined"] != ""].groupby("undefined", sort=False):
        yield f"Undefined, because {why}: {', '.join(map(scored.title, rows.index))}."
    has_none = wanted["low"].isna() & wanted["value"].notna()
    if has_none.any() and sums.blocks >= FEWEST_BLOCKS:
        names = ", ".join(map(scored.title, wanted.index[has_none]))
        yield f"Too few of the pairs vary to give an interval: {names}."
    if (is_open := np.isinf(wanted[["low", "high"]]).any(axis=1)).any():
        names = ", ".join(map(scored.title, wanted.index[is_open]))
        yield f"A few pairs weigh so much that the interval has no useful bound: {names}."
    yield from scored.interval_doubts
    if scored.sites is not None:
        yield from _site_doubts(scored.sites, list(wanted.index[wanted["undefined"] == ""]))


def _site_doubts(sites: pd.DataFrame, names: list[str]) -> Iterator[str]:
    rows = sites[sites.index.get_level_values("score").isin(names)].reset_index()
    for why, found in rows[rows["undefined"] != ""].groupby("undefined", sort=False):
        yield (
            f"Some scores are undefined at {text.count(found['site'].nunique(), 'site')}, because "
            f"{why}."
        )
    if missed := rows.loc[rows["meets"] == "no", "site"].nunique():
        yield f"A limit is not met at {text.count(missed, 'site')}."
    nse = sites["value"].xs("nse", level="score")
    if beaten := int((nse < 0).sum()):
        yield (
            f"At {text.count(beaten, 'site')}, the site's own mean predicts better than the model."
        )


@recorded
def skill_scores(
    model: Any,
    reference: Any,
    *,
    by: Any = None,
    limits: str | Mapping[str, tuple[float | None, float | None]] | None = None,
    count_minutes: float = 60,
    geh_below: float = GEH_BELOW,
    naive_lag: int = 1,
    level: float = 0.95,
    rng: Rng = 0,
    nan_policy: NanPolicy = "raise",
) -> SkillScores:
    """Score how closely a model follows the real values, pair by pair.

    The intervals come from resampling long blocks of pairs, so keep the rows in time order.

    Parameters
    ----------
    model, reference : array_like
        Two Series pair by index, and anything else by position.
    by : array_like or str, optional
        The site of each of the model's values, or the name of a level of the index.
    limits : str or dict, optional
        Your own, such as `{"nse": (0.6, None)}`, or commonly cited ones: "streamflow",
        "good streamflow", "very good streamflow", "monthly energy", "hourly energy" or "traffic".
        A limit is met when the score's whole interval is inside it.
    count_minutes : float
        How long each count lasts. GEH is worked out on counts an hour.
    geh_below : float
        The GEH under which a count is close enough.
    naive_lag : int
        The naive forecast repeats the real value this many pairs earlier at the same site.
    level : float
        The confidence level of each interval.
    rng : int, Generator or None
        The seed of the resampling.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    SkillScores
        The overall scores. `to_frame()` adds their intervals, the naive forecast and the sites.

    See Also
    --------
    trace_test, TracePanel

    References
    ----------
    Nash and Sutcliffe (1970); Gupta, Kling, Yilmaz and Martinez (2009); Lin (1989).

    Examples
    --------
    >>> import vvwidgets as vv
    >>> scores = vv.skill_scores([2, 3, 5, 7, 8], [1, 3, 5, 7, 9])
    >>> round(scores.nse, 2), round(scores.mae, 2)
    (0.95, 0.4)
    """
    left, right, left_out = complete_pairs(model, reference, nan_policy)
    if len(left) < 2:
        raise InputError(f"Found {text.count(len(left), 'complete pair')}; at least 2 are needed.")
    scorer = _Scorer(
        left.to_numpy(),
        right.to_numpy(),
        require_positive("geh_below", geh_below),
        require_positive("count_minutes", count_minutes),
        require_count("naive_lag", naive_lag, minimum=1),
        require_probability("level", level),
        as_limits(limits),
        as_generator(rng),
    )
    sites = {} if by is None else rows_by_site(by, model, reference, left.index)
    if _OVERALL in sites:
        raise InputError(f"by has a site called {_OVERALL!r}, which names the total. Rename it.")
    overall, sums = scorer.table(list(sites.values()) or [np.arange(len(left))])
    found = {site: scorer.table([rows]) for site, rows in sites.items()}
    tables = {site: table for site, (table, _) in found.items()}
    scored = Scored(
        overall,
        pd.concat(tables, names=["site"]) if tables else None,
        scorer.level,
        scorer.lag,
        f"Share of {text.exact(scorer.minutes)}-minute counts with GEH under "
        f"{text.exact(scorer.below)}",
        tuple(_interval_doubts([sums, *(part for _, part in found.values())])),
    )
    doubts = _doubts(scored, sums, scorer.limits)
    each = pd.Series(geh(scorer.model, scorer.reference, scorer.minutes), left.index, name="geh")
    return SkillScores(
        **{name: float(overall["value"][name]) for name in _ALL},
        geh_values=each.where((scorer.model >= 0) & (scorer.reference >= 0)),
        limits=scorer.limits,
        _workings=scored,
        _doubts=(
            *doubts_about("model", left, model),
            *doubts_about("reference", right, reference),
            *doubts,
            *(part.message for part in left_out),
        ),
    )
