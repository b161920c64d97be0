"""`Plan`: checks and the recipe for reading both sides, to be asked again."""

import os
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from vvwidgets.core.errors import InputError
from vvwidgets.core.observations.matrices import as_frame
from vvwidgets.core.observations.tables import did_you_mean
from vvwidgets.core.provenance import Recipe, provenance_of
from vvwidgets.core.results import workings
from vvwidgets.core.scorecard.card import Scorecard
from vvwidgets.core.scorecard.check import Check
from vvwidgets.core.scorecard.setup import SIDES
from vvwidgets.core.seeds import Rng, as_seed
from vvwidgets.data.formats.runs import is_pattern
from vvwidgets.data.moments import model_clock
from vvwidgets.data.options import OPTIONS
from vvwidgets.data.reading import read_table
from vvwidgets.data.saving import write_atomically
from vvwidgets.simulate.replications import is_runnable
from vvwidgets.validation import plan_file
from vvwidgets.validation.plan_file import PlanFile, in_keys, located
from vvwidgets.validation.scorecard import logged_runs, validate


class Plan:
    """A scorecard's checks and how its files are read, to ask again of the next model version.

    It saves as a short TOML file that a person can edit, and that ``vvwidgets validate`` runs.
    Nothing in the file is ever run as code.

    Parameters
    ----------
    scorecard : Scorecard or ScorecardPanel
        Its tables must be as `read_table` gave them. A side that came from no file is saved
        without one.

    Attributes
    ----------
    checks : tuple of Check

    See Also
    --------
    validate : Gives the scorecard.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> files = vv.examples.clinic_files()
    >>> log = vv.read_table(files["log"], derive={"wait": "service_start - arrived in minutes"})
    >>> checks = [vv.Check("Mean wait", "wait", lower=-30, upper=30)]
    >>> model = vv.read_table(files["model_v1"])
    >>> plan = vv.Plan(vv.validate(model, log, checks, run=("replication", "day")))
    >>> print(plan.run(files["model_v2"]).verdict)
    valid
    """

    def __init__(self, scorecard: Any) -> None:
        card = getattr(scorecard, "result", scorecard)
        if not isinstance(card, Scorecard):
            raise InputError(
                "A plan is made from a scorecard, or from a panel that shows one. To open a file, "
                "use vv.Plan.load."
            )
        self._name = "The plan"
        # Going by way of the text makes what runs now the same as what runs once it is saved.
        content = plan_file.written(_plan_for(card), Path.cwd())
        self._workings = plan_file.parse(self._name, content, Path.cwd())

    @property
    def checks(self) -> tuple[Check, ...]:
        """The questions that it asks."""
        return self._workings.setup.checks

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Plan":
        """Read a plan file.

        Parameters
        ----------
        path : str or Path
            The TOML file. The data files that it names are looked for from its own folder.

        Returns
        -------
        Plan
        """
        source, plan = _existing(path), cls.__new__(cls)
        contents = plan_file.parse(source.name, source.read_bytes(), source.parent)
        vars(plan).update(_name=source.name, _workings=contents)
        return plan

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the plan as TOML.

        Parameters
        ----------
        path : str or Path
            The file to write, in a folder that exists.
        overwrite : bool
            Whether to replace a file that says anything else. By default that is an error.
        """
        target = Path(path).expanduser().resolve()
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"{target} must name a file in a folder that exists.")
        content = plan_file.written(self._workings, target.parent)
        if not overwrite and target.exists() and target.read_bytes() != content:
            raise InputError(
                f"{target.name} already exists, and nothing was written. Save under another name, "
                "or pass overwrite=True to replace it."
            )
        write_atomically(target, content)

    def run(
        self,
        model: Any = None,
        *,
        replications: int = 30,
        rng: Rng = None,
        workers: int = 1,
        executor: Executor | None = None,
    ) -> Scorecard:
        """Read both sides, and answer the checks.

        Parameters
        ----------
        model : path, DataFrame or callable, optional
            Takes the place of the plan's model file, and is prepared as that would be: its
            columns are derived, its warm-up is dropped, and so on.
        replications, rng, workers, executor
            How a model function is run, as in `validate`.

        Returns
        -------
        Scorecard
        """
        setup, recipes = self._workings.setup, self._workings.recipes
        with located(f"{self._name}, [reference]"):
            needs_log = recipes[1].file or any(check.reference is None for check in setup.checks)
            reference = read_by(recipes[1], None) if needs_log else None
        if is_runnable(model):
            n = 1 if setup.deterministic else replications
            model, run = logged_runs(model, n, as_seed(rng), workers, executor)
            setup = replace(setup, run=(run, setup.run[1]))
        with located(f"{self._name}, [model]"):
            table = read_by(recipes[0], model)
        with located(self._name):
            card = validate(table, reference, setup.checks, **setup.options)
        rows = workings(card).rows
        rows[:] = [replace(row, obstacle=in_keys(row.obstacle)) for row in rows]
        return card

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self._workings == other._workings

    def __repr__(self) -> str:
        return plan_file.written(self._workings, Path.cwd()).decode()


def _existing(file: str | os.PathLike[str]) -> Path:
    path = Path(file).expanduser().resolve()
    if not (is_pattern(path) or path.is_file()):
        beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file {path}. {did_you_mean(path.name, beside)}".strip())
    return path


def read_by(recipe: Recipe, given: Any) -> pd.DataFrame:
    if given is None and not recipe.file:
        raise InputError('It names no file. Add a line such as file = "log.csv".')
    if given is None or isinstance(given, str | os.PathLike):
        return read_table(_existing(recipe.file if given is None else given), **recipe.options)
    table = as_frame("The model", given)
    steps, done = _preparing(recipe), _preparing(provenance_of(table).recipe or Recipe())
    if steps and steps == done:
        return table
    if steps and done:
        raise InputError("This table was read in another way than the plan's. Give its file.")
    clocks = {
        name: kind
        for name, kind in recipe.options.get("timestamps", {}).items()
        if model_clock(kind) and (name not in table or table[name].dtype.kind != "M")
    }
    if clocks:
        steps |= {"timestamps": clocks, "timezone": recipe.options.get("timezone")}
    nan_policy = recipe.options.get("nan_policy", "raise")
    return read_table(table, nan_policy=nan_policy, **steps) if steps else table


def _preparing(recipe: Recipe) -> dict[str, Any]:
    """The other options are about how a file is written, and mean nothing to a table."""
    return {name: value for name, value in recipe.options.items() if OPTIONS[name].prepares}


def portable(card: Scorecard) -> bytes:
    """Return a plan that looks for its files beside itself, since a download may go anywhere."""
    plan = _plan_for(card)
    model, reference = (replace(one, file=Path(one.file).name) for one in plan.recipes)
    if model.file == reference.file and len({one.file for one in plan.recipes}) > 1:
        raise InputError(f"Both sides' files are named {model.file}. Rename one of them.")
    return plan_file.written(replace(plan, recipes=(model, reference)), Path.cwd())


def _plan_for(card: Scorecard) -> PlanFile:
    logs = workings(card).logs
    recipes = map(_true_recipe, SIDES, logs.tables, logs.used_tables())
    return PlanFile(workings(card).setup, tuple(recipes))


def _true_recipe(name: str, table: pd.DataFrame, used: pd.DataFrame) -> Recipe:
    """A table keeps its recipe when pandas changes it, so see that the recipe still gives it."""
    recipe = provenance_of(table).recipe or Recipe()
    if Path(recipe.file).is_absolute():  # An upload cannot be read again.
        again = read_by(recipe, None)
        if not again.reindex(columns=used.columns).equals(used):
            raise InputError(
                f"The {name} is no longer what {Path(recipe.file).name} gives, so a plan could not "
                "repeat it. Read the file again, and derive or filter as you read it."
            )
    return recipe
