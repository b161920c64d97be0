"""The one public way to draw a scorecard."""

from typing import Any, Literal

from matplotlib.axes import Axes

from vvwidgets.core.errors import InputError, require_choice, require_result
from vvwidgets.core.observations.tables import near_matches
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import is_split
from vvwidgets.core.scorecard.row import Row
from vvwidgets.plots.scorecard.profile import profile_chart
from vvwidgets.plots.scorecard.rows import scorecard_chart


def _rows_of(card: Scorecard, check: str | None) -> list[Row]:
    names = [one.name for one in card.checks]
    wanted = names[0] if check is None and len(names) == 1 else getattr(check, "name", check)
    if wanted not in names:
        problem = "Name a check" if check is None else f"The card has no check {check!r}"
        raise InputError(f"{problem}. {near_matches(wanted, names)}")
    return [row for row in workings(card).rows if row.check.name == wanted]


def plot_scorecard(
    card: Scorecard,
    *,
    check: str | None = None,
    view: Literal["profile", "distributions", "behavior"] | None = None,
    ax: Axes | None = None,
) -> Any:
    """Plot each row's difference and interval against its acceptable band, or the data behind it.

    Parameters
    ----------
    card : Scorecard
        From `validate`.
    check : str, optional
        The name of one check. It is drawn as a profile if it has conditions, and otherwise as
        its distributions.
    view : {"profile", "distributions", "behavior"}, optional
        A profile has both sides under each condition, the middle 80% of the runs, and the band
        in which the model should lie. "distributions" has a histogram for each condition.
        "behavior" has each measure of the card against each other.
    ax : Axes, optional
        Where to draw the rows or a profile. By default a new figure is made.

    Returns
    -------
    Axes or array of Axes
        The Matplotlib axes that were drawn on: an array for distributions and for behavior.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> model = {"day": [1, 1, 2, 2, 3, 3], "hour": [8, 9] * 3, "wait": [4, 6, 5, 7, 3, 6]}
    >>> real = {"day": [1, 1, 2, 2, 3, 3], "hour": [8, 9] * 3, "wait": [5, 6, 4, 8, 5, 4]}
    >>> checks = [vv.Check("Mean wait", "wait", lower=-2, upper=2, by="hour")]
    >>> card = vv.validate(model, real, checks, run="day")
    >>> vv.plot_scorecard(card, check="Mean wait").get_xlabel()
    'hour'
    """
    require_result(card, Scorecard, "vv.validate")
    require_choice("view", view, (None, "profile", "distributions", "behavior"))
    if view is None and check is None:
        return scorecard_chart(card).plot(card, ax)
    if view == "behavior" and check is not None:
        raise InputError("The behavior view shows all the measures, so it takes no check.")
    rows = [] if view == "behavior" else _rows_of(card, check)
    if view == "profile" or (view is None and is_split(rows[0].check)):
        return profile_chart(rows).plot(rows, ax)
    if ax is not None:
        raise InputError("This view has many panels and makes its own figure, so it takes no ax.")
    from vvwidgets.plots.scorecard import grids  # Late, since seaborn loads pyplot.

    return grids.distributions(rows) if rows else grids.behavior_matrix(card)
