"""Choosing methods and techniques (Roungas, Verbraeck and Meijer 2018), and Balci's checklist."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import pandas as pd

from vvwidgets.core.answers import plain_headline
from vvwidgets.core.errors import require_choice, require_count
from vvwidgets.core.observations.matrices import as_frame, is_analytic_row
from vvwidgets.core.observations.tables import as_names
from vvwidgets.core.results import Result
from vvwidgets.core.techniques.base import is_distribution

METHOD_PURPOSES = (
    "operational validation",
    "conceptual model validation",
    "model verification",
    "data validation",
)
TECHNIQUE_PURPOSES = (
    "mean equality",
    "goodness-of-fit",
    "complexity reduction",
    "heteroscedasticity",
    "time series analysis",
)
_LARGE_SAMPLE = 30

# Balci's (1998) 15 principles and 10 assessment stages, as questions of our own.
CHECKLIST = {
    "Principle 1": "Is checking part of every phase of the study?",
    "Principle 2": "Is credibility stated as a degree, not as right or wrong?",
    "Principle 3": "Is the model judged against the study's objectives?",
    "Principle 4": "Has someone other than its builder tested it?",
    "Principle 5": "Do the testers understand both the model and the system?",
    "Principle 6": "Is credibility claimed only for the conditions tested?",
    "Principle 7": "Is it clear what was left untested?",
    "Principle 8": "Is the testing planned and written down?",
    "Principle 9": "Are both risks, and that of solving the wrong problem, guarded against?",
    "Principle 10": "Are errors sought as early as they can be?",
    "Principle 11": "Are several outputs tested together?",
    "Principle 12": "Is the whole tested, and not only its parts?",
    "Principle 13": "Are the input models validated before the outputs?",
    "Principle 14": "Would the results be credible to those who must act on them?",
    "Principle 15": "Is the problem itself stated correctly?",
    "Stage 1": "Formulated problem: does it contain the real one?",
    "Stage 2": "Feasibility: is simulation the right tool, at an acceptable cost?",
    "Stage 3": "System and objectives: are the boundary and the goals defined?",
    "Stage 4": "Model qualification: are the assumptions justified?",
    "Stage 5": "Communicative model: do the diagrams and texts match the concept?",
    "Stage 6": "Programmed model: does the code match them?",
    "Stage 7": "Experiment design: are the random streams, warm-up and run lengths sound?",
    "Stage 8": "Data: are they accurate, complete and representative?",
    "Stage 9": "Experimental model: does it behave closely enough like the system?",
    "Stage 10": "Presentation: are the results read and reported correctly?",
}


@cache
def _table(name: str) -> pd.DataFrame:
    with files("vvwidgets.study").joinpath(f"data/{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, index_col=0, keep_default_na=False)


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Result):
    """The methods or techniques that remain. `len` counts them, and `to_frame` describes them.

    Attributes
    ----------
    steps : tuple of (str, int)
        Each answer, and how many remained after it.
    names : list of str
        The methods or techniques that remain.
    warnings : tuple of str
        Always empty, since nothing is tested.
    """

    steps: tuple[tuple[str, int], ...]
    _rows: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self._rows.index)

    def __len__(self) -> int:
        return len(self._rows)

    def _sentence(self) -> str:
        return plain_headline(f"{len(self)} of {self.steps[0][1]} {self._rows.index.name}s remain")

    def to_frame(self) -> pd.DataFrame:
        return self._rows.copy()

    def _table(self) -> pd.DataFrame:
        return self._rows[["class", "description", "panel"]]


class _Funnel:
    def __init__(self, name: str) -> None:
        self.rows = _table(name)
        self.steps = [(f"All {name}", len(self.rows))]

    def narrow(self, answer: str, keep: Any) -> None:
        self.rows = self.rows[keep]
        self.steps.append((answer, len(self.rows)))


def _purposes(given: str | Sequence[str], allowed: Sequence[str]) -> list[str]:
    return [require_choice("purpose", one, allowed) for one in as_names(given)]


def select_methods(
    *,
    source_code: bool | None = None,
    real_data: bool | None = None,
    only_real_data: bool = False,
    game: bool = False,
    requirements: str | None = None,
    purpose: str | Sequence[str] | None = None,
) -> Selection:
    """Narrow Roungas et al.'s 75 methods. A question that is left out removes nothing.

    Parameters
    ----------
    source_code, real_data : bool, optional
        Whether you have them. Having them removes no method; with real data, those that use it
        come first.
    only_real_data : bool
        Whether to show only the methods that use real data.
    game : bool
        Whether the simulation is a game, which only some methods suit.
    requirements : {"hard", "soft"}, optional
    purpose : str or list, optional
        "operational validation", "conceptual model validation", "model verification" or
        "data validation".

    Returns
    -------
    Selection
        Those that remain, and how many remained after each answer.

    See Also
    --------
    select_techniques, MethodPanel

    References
    ----------
    Roungas, Verbraeck and Meijer (2018), Table I.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> len(vv.select_methods(source_code=False, only_real_data=True))
    9
    """
    found = _Funnel("methods")
    if require_choice("source_code", source_code, (None, True, False)) is not None:
        answer = "With source code" if source_code else "No source code"
        found.narrow(answer, (found.rows["needs_source_code"] == "no") | source_code)
    if require_choice("real_data", real_data, (None, True, False)) is not None:
        answer = "With real data" if real_data else "No real data"
        found.narrow(answer, (found.rows["needs_real_data"] == "no") | real_data)
    if only_real_data:
        found.narrow("Uses real data", found.rows["needs_real_data"] == "yes")
    if game:
        found.narrow("Suits a game", found.rows["suits_games"] == "yes")
    if require_choice("requirements", requirements, (None, "hard", "soft")):
        suits = found.rows["requirements"].isin([requirements, "both"])
        found.narrow(f"For {requirements} requirements", suits)
    if purpose:
        wanted = _purposes(purpose, METHOD_PURPOSES)
        found.narrow(
            " or ".join(wanted).capitalize(), found.rows["purposes"].str.contains("|".join(wanted))
        )
    if real_data:
        found.rows = found.rows.sort_values("needs_real_data", ascending=False, kind="stable")
    return Selection(tuple(found.steps), found.rows)


def describe_data(model: Any, reference: Any) -> dict[str, Any]:
    """Answer the questions on techniques that the data themselves can."""
    given = list(model.values()) if isinstance(model, Mapping) else [model]
    if not (reference is None or is_analytic_row(reference) or is_distribution(reference)):
        given.append(reference)
    frames = [
        pd.DataFrame(data)
        if pd.api.types.is_list_like(data) and not isinstance(data, range)
        else as_frame("data", data)
        for data in given
    ]
    numeric = min(frame.select_dtypes("number").shape[1] for frame in frames)
    return {
        "datasets": len(frames),
        "variables": numeric or frames[0].shape[1],
        "data_type": "numerical" if numeric else "categorical",
        "sample_size": "large" if min(map(len, frames)) >= _LARGE_SAMPLE else "small",
    }


def select_techniques(
    model: Any = None,
    reference: Any = None,
    *,
    datasets: int | None = None,
    variables: int | None = None,
    purpose: str | Sequence[str] | None = None,
    parametric: bool | None = None,
    data_type: str | None = None,
    sample_size: str | None = None,
) -> Selection:
    """Narrow Roungas et al.'s 18 statistical techniques. Data answer most of the questions.

    Parameters
    ----------
    model, reference : optional
        As in `apply_technique`. 30 rows or more count as a large sample.
    datasets : int, optional
        Techniques that need more are removed.
    variables : int, optional
        Several leave the multivariate techniques, and one leaves the others.
    purpose : str or list, optional
        "mean equality", "goodness-of-fit", "complexity reduction", "heteroscedasticity" or
        "time series analysis".
    parametric : bool, optional
        False leaves the techniques that assume no distribution. True removes none.
    data_type : {"numerical", "categorical"}, optional
    sample_size : {"small", "large"}, optional

    Returns
    -------
    Selection
        Those that remain, and how many remained after each answer.

    See Also
    --------
    select_methods, apply_technique

    References
    ----------
    Roungas, Verbraeck and Meijer (2018), Table II.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> len(vv.select_techniques(datasets=2, variables=1))
    12
    """
    known = {} if model is None else describe_data(model, reference)
    found = _Funnel("techniques")
    if (n := known.get("datasets") if datasets is None else datasets) is not None:
        needs = found.rows["datasets"].map({"1": 1, "1 or 2": 1, "2": 2, ">2": 3})
        found.narrow(f"Data sets: {n}", needs <= require_count("datasets", n, minimum=1))
    if (n := known.get("variables") if variables is None else variables) is not None:
        kind = "1" if require_count("variables", n, minimum=1) == 1 else ">1"
        found.narrow(
            "One variable" if n == 1 else "Several variables", found.rows["variables"] == kind
        )
    if purpose:
        wanted = _purposes(purpose, TECHNIQUE_PURPOSES)
        found.narrow(" or ".join(wanted).capitalize(), found.rows["purpose"].isin(wanted))
    if require_choice("parametric", parametric, (None, True, False)) is False:
        found.narrow("Unknown distribution", found.rows["parametric"] == "no")
    if kind := require_choice(
        "data_type", data_type or known.get("data_type", ""), ("", "numerical", "categorical")
    ):
        found.narrow(f"{kind.capitalize()} data", found.rows["data_types"].str.contains(kind))
    if size := require_choice(
        "sample_size", sample_size or known.get("sample_size", ""), ("", "small", "large")
    ):
        found.narrow(f"{size.capitalize()} samples", found.rows["sample_size"].isin([size, "any"]))
    return Selection(tuple(found.steps), found.rows)
