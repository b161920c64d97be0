"""A call of a public function, kept as a value so that it can be run, printed or saved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

_Returned = TypeVar("_Returned", covariant=True)


@dataclass(frozen=True, eq=False)
class Call(Generic[_Returned]):
    """`data` are the positional arguments, by name, and `options` are the keyword arguments."""

    function: Callable[..., _Returned]
    data: Mapping[str, Any]
    options: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def run(self) -> _Returned:
        return self.function(*self.data.values(), **self.options)
