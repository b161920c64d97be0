"""Choosing methods and techniques (Roungas, Verbraeck and Meijer 2018), and Balci's checklist."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import pandas as pd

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

# Sargent, Goldsman and Yaacoub's Table 1, by (the system is observable, the decision is objective).
SIGNPOSTS = {
    (
        True,
        True,
    ): "Compare with the system by statistical tests: IntervalPanel, AccuracyPanel or TracePanel.",
    (
        True,
        False,
    ): "Compare in graphs, and explore: ComparisonPanel, ReferencePanel or BehaviorPanel.",
    (
        False,
        True,
    ): "Test against theory or a trusted model, as the reference of IntervalPanel.",
    (
        False,
        False,
    ): "Explore the model, and compare it with others: SensitivityPanel or BehaviorPanel.",
}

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
    """

    steps: tuple[tuple[str, int], ...]
    _rows: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self._rows.index)

    def __len__(self) -> int:
        return len(self._rows)

    def _narrowed(self, answer: str, keep: Any) -> "Selection":
        rows = self._rows[keep]
        return Selection((*self.steps, (answer, len(rows))), rows)

    def _sentence(self) -> str:
        return f"{len(self)} of {self.steps[0][1]} {self._rows.index.name}s remain."

    def to_frame(self) -> pd.DataFrame:
        return self._rows.copy()

    def _table(self) -> pd.DataFrame:
        return self._rows[["class", "description", "panel"]]


def _everything(name: str) -> Selection:
    return Selection(((f"All {name}", len(_table(name))),), _table(name))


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

    Examples
    --------
    >>> import vvwidgets as vv
    >>> len(vv.select_methods(source_code=False, only_real_data=True))
    9
    """
    found = _everything("methods")
    if require_choice("source_code", source_code, (None, True, False)) is not None:
        answer = "With source code" if source_code else "No source code"
        found = found._narrowed(answer, (found._rows["needs_source_code"] == "no") | source_code)
    if require_choice("real_data", real_data, (None, True, False)) is not None:
        found = found._narrowed(
            "With real data" if real_data else "No real data",
            (found._rows["needs_real_data"] == "no") | real_data,
        )
    if only_real_data:
        found = found._narrowed("Uses real data", found._rows["needs_real_data"] == "yes")
    if game:
        found = found._narrowed("Suits a game", found._rows["suits_games"] == "yes")
    if require_choice("requirements", requirements, (None, "hard", "soft")):
        found = found._narrowed(
            f"For {requirements} requirements",
            found._rows["requirements"].isin([requirements, "both"]),
        )
    if purpose:
        wanted = _purposes(purpose, METHOD_PURPOSES)
        found = found._narrowed(
            " or ".join(wanted).capitalize(), found._rows["purposes"].str.contains("|".join(wanted))
        )
    if real_data:
        return Selection(
            found.steps, found._rows.sort_values("needs_real_data", ascending=False, kind="stable")
        )
    return found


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

    Examples
    --------
    >>> import vvwidgets as vv
    >>> len(vv.select_techniques(datasets=2, variables=1))
    12
    """
    known = {} if model is None else describe_data(model, reference)
    found = _everything("techniques")
    if (n := known.get("datasets") if datasets is None else datasets) is not None:
        needs = found._rows["datasets"].map({"1": 1, "1 or 2": 1, "2": 2, ">2": 3})
        found = found._narrowed(f"Data sets: {n}", needs <= require_count("datasets", n, minimum=1))
    if (n := known.get("variables") if variables is None else variables) is not None:
        kind = "1" if require_count("variables", n, minimum=1) == 1 else ">1"
        found = found._narrowed(
            "One variable" if n == 1 else "Several variables", found._rows["variables"] == kind
        )
    if purpose:
        wanted = _purposes(purpose, TECHNIQUE_PURPOSES)
        found = found._narrowed(
            " or ".join(wanted).capitalize(), found._rows["purpose"].isin(wanted)
        )
    if require_choice("parametric", parametric, (None, True, False)) is False:
        found = found._narrowed("Unknown distribution", found._rows["parametric"] == "no")
    if kind := require_choice(
        "data_type", data_type or known.get("data_type", ""), ("", "numerical", "categorical")
    ):
        found = found._narrowed(
            f"{kind.capitalize()} data", found._rows["data_types"].str.contains(kind)
        )
    if size := require_choice(
        "sample_size", sample_size or known.get("sample_size", ""), ("", "small", "large")
    ):
        found = found._narrowed(
            f"{size.capitalize()} samples", found._rows["sample_size"].isin([size, "any"])
        )
    return found
