"""`diagnose`: from two logs to the places where they differ."""

from collections.abc import Hashable, Sequence
from typing import Any

from vvwidgets.core.diagnosis.diagnosis import Diagnosis, Search
from vvwidgets.core.diagnosis.lead import Lead
from vvwidgets.core.errors import InputError, require_probability
from vvwidgets.core.notes import coded
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.measuring import Logs
from vvwidgets.core.scorecard.setup import Setup, for_each_side
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.simulate.replications import is_runnable
from vvwidgets.validation.scorecard import logged_runs

_REPLICATIONS = 60


def diagnose(
    model: Any,
    reference: Any,
    measure: Any = None,
    *,
    run: Hashable | tuple[Hashable, Hashable] = None,
    time: Hashable | tuple[Hashable, Hashable] = None,
    paired: bool = False,
    alpha: float = 0.05,
    rng: Rng = None,
) -> Diagnosis:
    """Look through everything that two logs share, and say where they differ.

    It asks many small questions about counts, categories and measures, and keeps the answers that
    chance does not explain and that are large enough to matter. A finding is a lead. It names no
    cause and changes no outcome, and to have none is no pass.

    Parameters
    ----------
    model : DataFrame or callable
        A log with a row for each event, or a function of `rng` that returns one run's table. A
        function is run 60 times.
    reference : DataFrame
    measure : str or (str, str), optional
        Explain this measure's gap: how much is due to a different mix of rows, which conditions
        carry it, and what is left without the extreme rows.
    run, time : str or (str, str), optional
        As in `validate`. With no `run`, days or a column that seems to number runs are used.
    paired : bool
        Whether the rows pair up, by their index or else by position.
    alpha : float
        The chance that a perfect model has any finding.
    rng : int or Generator, optional

    Returns
    -------
    Diagnosis
        Its `findings` come strongest first, and each has the `Check` that would watch it.

    See Also
    --------
    plot_diagnosis : Draws a small picture of each finding.
    validate : Judges checks against acceptable ranges.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> files = vv.examples.clinic_files()
    >>> model, real = vv.read_table(files["model_v1"]), vv.read_table(files["log"])
    >>> vv.diagnose(model, real, run=("replication", "day"), rng=0).findings[0].check.by
    'hour of day'
    """
    seed = as_seed(rng)
    if is_runnable(model):
        model, own_run = logged_runs(model, _REPLICATIONS, seed, 1, None)
        run = (own_run, for_each_side("run", run)[1])
    asked = [] if measure is None else [Check("The measure", measure).measure]
    logs = Logs(model, reference, Setup((), run, time, paired=paired))
    search = search_in(logs, asked, alpha, seed)
    return search.about(asked[0]) if asked else search.overall()


def search_in(logs: Logs, measures: Sequence[Any], alpha: float = 0.05, seed: int = 0) -> Search:
    """Search the logs of a scorecard. `measures` are those of its checks."""
    if logs.tables[1].empty:
        raise InputError("There is no reference log to compare the model with.")
    risk = require_probability("alpha", alpha)
    # A count has no column, on one side or on both.
    named = [key for key in measures if None not in (key if isinstance(key, tuple) else [key])]
    return Search(logs.uncut(), named, paired=logs.pairs_rows, alpha=risk, seed=seed)


def findings_for(card: Scorecard) -> tuple[tuple[Lead, ...], str]:
    """Return where a card's logs differ, and a sentence on what that is worth."""
    measures = [check.measure for check in card.checks if check.measure is not None]
    try:
        found = search_in(workings(card).logs, measures).overall()
    except Exception as error:
        return (), f"The data could not be searched for differences. {error}"
    said = (
        "These are leads. They say where the data differ and not why, and they change no outcome."
        if found.findings
        else "A search of the data found no clear difference. That is no pass by itself."
    )
    new = (w for w in found.warnings if not any(w in known for known in card.warnings))
    return found.findings, " ".join([said, *(coded(w, "guessed clock") or w for w in new)])
