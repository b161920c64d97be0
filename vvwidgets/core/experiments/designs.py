"""Factors, and the settings at which to run a model."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, count, product
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from vvwidgets.core.distributions import as_frozen
from vvwidgets.core.errors import InputError, require_choice, require_number
from vvwidgets.core.observations import tables
from vvwidgets.core.observations.values import Floats

Design: TypeAlias = Literal["auto", "full", "resolution V", "resolution IV"]
Point: TypeAlias = dict[str, Any]

_MOST_FULL = 14
_RESERVED = ("rng", "replication", "finding")


@dataclass(frozen=True)
class Factors:
    """Ranges, distributions and the levels of qualitative factors, each by name."""

    ranges: dict[str, tuple[Any, Any]]
    levels: dict[str, list[Any]]
    distributions: dict[str, Any]

    @property
    def names(self) -> list[str]:
        return [*self.ranges, *self.levels]

    @property
    def scenarios(self) -> list[Point]:
        return [
            dict(zip(self.levels, chosen, strict=True)) for chosen in product(*self.levels.values())
        ]

    def at(self, name: str, share: float) -> Any:
        """Return the value a share of the way along a range, whole if both its ends are."""
        low, high = self.ranges[name]
        value = (1 - share) * low + share * high
        return (
            round(value)
            if isinstance(low, Integral) and isinstance(high, Integral)
            else float(value)
        )

    @property
    def centre(self) -> Point:
        return {name: self.at(name, 0.5) for name in self.ranges}

    @property
    def has_exact_centre(self) -> bool:
        return all(
            np.isclose(2 * self.at(name, 0.5), sum(ends), rtol=1e-12, atol=0)
            for name, ends in self.ranges.items()
        )


def as_factors(given: Any) -> Factors:
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            'factors must be a dict such as {"load": (0.5, 0.9), "rule": ["fifo", "lifo"]}.'
        )
    factors = Factors({}, {}, {})
    for name, spec in given.items():
        if not isinstance(name, str) or name in _RESERVED:
            raise InputError(
                f"A factor's name must be text other than {', '.join(_RESERVED)}, not {name!r}."
            )
        is_listed = isinstance(spec, tuple | list) and len(spec) > 1
        if hasattr(spec := as_frozen(spec), "ppf"):
            factors.distributions[name] = spec
            ends = spec.ppf([0.05, 0.95])
            low, high = map(
                int if hasattr(spec, "pmf") and np.isfinite(ends).all() else float, ends
            )
            factors.ranges[name] = low, high
        elif is_listed and not all(isinstance(v, Real) and not isinstance(v, bool) for v in spec):
            if any(level is None for level in spec):
                raise InputError(f'A level of {name} is None. Give it a name, such as "none".')
            factors.levels[name] = list(spec)
        elif is_listed and len(spec) == 2:
            factors.ranges[name] = tuple(spec)
        else:
            raise InputError(
                f"The factor {name} must be (low, high), a list of named levels, or a distribution."
            )
    for name, (low, high) in factors.ranges.items():
        if require_number(f"The low end of {name}", low) >= require_number(
            f"The high end of {name}", high
        ):
            raise InputError(
                f"The low end of {name} ({low:g}) must be below its high end ({high:g})."
            )
    return factors


def resolve_design(design: Design, k: int) -> Design:
    if require_choice("design", design, get_args(Design)) == "auto":
        return "full" if k <= 4 else "resolution V" if k <= 11 else "resolution IV"
    if design == "full" and k > _MOST_FULL:
        raise InputError(
            f"A full design for {k} factors has {2**k:,} corners. Use a fractional one."
        )
    return design


def two_level(design: Design, k: int) -> Floats:
    """Return the corners as rows of -1 and 1.

    Each column is the product of the base columns that the bits of one number pick out. Effects
    are confounded when their numbers cancel under XOR, so the numbers are chosen not to.
    """
    design = resolve_design(design, k)
    masks: list[int] = []
    taken, few = {0}, {0}
    for mask in count(1):
        if len(masks) == k:
            break
        if design == "full":
            masks.append(1 << len(masks))
        elif (design == "resolution IV" and mask.bit_count() % 2) or (
            design == "resolution V" and mask not in taken
        ):
            taken |= {mask ^ other for other in few}
            few |= {mask, *(mask ^ other for other in masks)}
            masks.append(mask)
    rows = np.arange(1 << max(masks, default=0).bit_length())[:, None] & np.array(masks, dtype=int)
    return np.where(np.bitwise_count(rows) % 2, 1.0, -1.0)


def corner_points(factors: Factors, design: Design, *, centre: bool) -> list[Point]:
    names = list(factors.ranges)
    corners = [
        {name: factors.ranges[name][int(sign > 0)] for name, sign in zip(names, row, strict=True)}
        for row in two_level(design, len(names))
    ]
    points = corners + [factors.centre] * (centre and factors.has_exact_centre)
    return [scenario | point for scenario in factors.scenarios for point in points]


def sweep_points(factors: Factors, factor: str, n: int) -> list[Point]:
    if factor not in factors.ranges:
        raise InputError(
            f"{factor!r} is no factor with a range. {tables.near_matches(factor, factors.ranges)}"
        )
    values = dict.fromkeys(factors.at(factor, share) for share in np.linspace(0, 1, n))
    return [
        scenario | factors.centre | {factor: value}
        for scenario in factors.scenarios
        for value in values
    ]


def hypercube_points(factors: Factors, n: int, seed: int) -> list[Point]:
    from scipy.stats import qmc

    names = factors.names

    def value(name: str, share: float) -> Any:
        if name in factors.distributions:
            drawn = float(factors.distributions[name].ppf(share))
            return int(drawn) if hasattr(factors.distributions[name], "pmf") else drawn
        if name in factors.levels:
            return factors.levels[name][int(share * len(factors.levels[name]))]
        low, high = factors.ranges[name]
        return (
            low + int(share * (high - low + 1))
            if isinstance(factors.at(name, 0), int)
            else factors.at(name, share)
        )

    shares = qmc.LatinHypercube(len(names), seed=seed).random(n)
    return [
        {name: value(name, share) for name, share in zip(names, row, strict=True)} for row in shares
    ]


def terms(coded: Floats, names: list[str], *, interactions: bool) -> dict[str, Floats]:
    columns = dict(zip(names, coded.T, strict=True))
    pairs = combinations(names, 2) if interactions else ()
    return columns | {f"{a} × {b}": columns[a] * columns[b] for a, b in pairs}


def describe_point(point: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name} = {value:.6g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in point.items()
    )
