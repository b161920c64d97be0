"""All that a scorecard asks of two tables."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vvwidgets.core.errors import InputError, require_choice, require_flag, require_probability
from vvwidgets.core.notes import argument
from vvwidgets.core.observations.values import NanPolicy
from vvwidgets.core.scorecard.check import Check

SIDES = ("model", "reference")


def for_each_side(name: str, given: Any) -> tuple[Any, Any]:
    both = tuple(given) if isinstance(given, list | tuple) else (given, given)
    if len(both) != 2:
        raise InputError(f"{name} must be one name, or the model's and the reference's.")
    return both[0], both[1]


class _Pair(tuple[Any, Any]):
    """The model's and the reference's, which remember how the user wrote them."""

    given: Any


@dataclass(frozen=True)
class Setup:
    """`run` and `time` may be given as one name, and are held as (model, reference) pairs."""

    checks: tuple[Check, ...] = ()
    run: Any = None
    time: Any = None
    beta: float = 0.05
    paired: bool = False
    nan_policy: NanPolicy = "raise"
    deterministic: bool = False

    def __post_init__(self) -> None:
        for name in ("run", "time"):
            if not isinstance(given := getattr(self, name), _Pair):
                pair = vars(self)[name] = _Pair(for_each_side(name, given))
                pair.given = given
        vars(self).update(
            checks=_checks(self.checks),
            beta=require_probability("beta", self.beta),
            paired=require_flag("paired", self.paired),
            deterministic=require_flag("deterministic", self.deterministic),
        )
        require_choice("nan_policy", self.nan_policy, ("raise", "omit"))
        if self.beta > 0.5:
            raise InputError(
                argument("beta") + f" ({self.beta:g}) must be at most 0.5, or a model at its limit "
                "would usually pass."
            )

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `validate`, with `run` and `time` as they were given."""
        return {
            "run": self.run.given,
            "time": self.time.given,
            "beta": self.beta,
            "paired": self.paired,
            "nan_policy": self.nan_policy,
        } | ({"deterministic": True} if self.deterministic else {})

    @property
    def layout(self) -> tuple[Any, ...]:
        """What decides how the tables are read. The checks and the risk do not."""
        return tuple(self.run), tuple(self.time), self.paired, self.nan_policy, self.deterministic


def _checks(given: Any) -> tuple[Check, ...]:
    checks = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(check, Check) for check in checks):
        raise InputError("checks must be a list of vv.Check.")
    for name, n in Counter(check.name for check in checks).items():
        if n > 1:
            raise InputError(f"{n} checks are named “{name}”. Give each a name of its own.")
    return checks
