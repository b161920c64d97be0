"""A call of a public function, kept as a value so that it can be run, printed or saved."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from vvwidgets.core.notes import Note
from vvwidgets.core.observations.frames import unnamed
from vvwidgets.core.observations.tables import without_records
from vvwidgets.core.observations.values import unwrapped
from vvwidgets.core.seeds import as_seed

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Returned = TypeVar("_Returned", covariant=True)

ON_EXAMPLE = Note("This ran on an example that comes with vvwidgets, not on your model.", "example")


def seed_note(argument: str, seed: object) -> Note:
    return Note(f"{argument} holds recorded runs of the model function (rng={seed}).", "seed")


@dataclass(frozen=True, eq=False)
class Call(Generic[_Returned]):
    """`data` are the positional arguments, by name, and `options` are the keyword arguments."""

    function: Callable[..., _Returned]
    data: Mapping[str, Any]
    options: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def arguments(self) -> dict[str, Any]:
        """The data under the function's own names for them."""
        return dict(inspect.signature(self.function).bind_partial(*self.data.values()).arguments)

    def run(self) -> _Returned:
        return self.function(*self.data.values(), **self.options)


_HOW_IT_RAN = ("workers", "executor", "assertions")


def recorded(
    function: Callable[_Arguments, _Result], *, takes_runs: bool = False
) -> Callable[_Arguments, _Result]:
    """Make a function's result remember its call, with its seed and a copy of its data.

    A study can then save the result, and compute it again.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def recording(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        given: dict[str, Any] = signature.bind(*args, **kwargs).arguments
        if takes_runs:
            given = unnamed(given, _columns_named(given.values()))
        given = copy_data(given)
        if "rng" in signature.parameters:
            given["rng"] = as_seed(given.get("rng", signature.parameters["rng"].default))
        result = function(**given)  # type: ignore[call-arg]
        data = {
            name: given.get(name, parameter.default)
            for name, parameter in signature.parameters.items()
            if parameter.kind is not parameter.KEYWORD_ONLY
        }
        options = {
            name: value for name, value in given.items() if name not in (*data, *_HOW_IT_RAN)
        }
        notes: tuple[str, ...] = ()
        if "run" in data:
            data["run"] = result.runs  # type: ignore[attr-defined]
        if callable(given.get("run")):
            notes = (seed_note("run", given["rng"]),)
        if call_of(result) is None:
            remember(result, Call(recording, data, options, notes))
        return result

    return recording


def recorded_on_runs(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """As `recorded`, for a function that takes each row of a nested list as one run."""
    return recorded(function, takes_runs=True)


def _columns_named(arguments: Iterable[Any]) -> list[Any]:
    """Return the texts among the arguments, and the names in tables, filters and measures."""
    groups = (
        one if isinstance(one, dict | list | tuple | pd.DataFrame) else [one] for one in arguments
    )
    return [name for group in groups for name in group if isinstance(name, str)]


def remember(result: _Result, call: Call[Any]) -> _Result:
    object.__setattr__(result, "_call", call)
    return result


def call_of(result: object) -> Call[Any] | None:
    """Return the call that a result remembers, if any."""
    return vars(result).get("_call")


def copy_data(value: Any) -> Any:
    value = unwrapped(value)
    if isinstance(value, pd.DataFrame):
        return without_records(value).copy()
    if isinstance(value, np.ndarray | pd.Series):
        return value.copy()
    if isinstance(value, dict):
        return {key: copy_data(item) for key, item in value.items()}
    if isinstance(value, list | Iterator | range):
        return [copy_data(item) if isinstance(item, list | np.ndarray) else item for item in value]
    return value
