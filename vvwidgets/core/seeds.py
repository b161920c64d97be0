"""One way to turn any `rng=` argument into a seed that can be written down."""

import reprlib
from typing import TypeAlias

import numpy as np

from vvwidgets.core.errors import InputError
from vvwidgets.core.notes import argument

Rng: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def as_seed(rng: Rng) -> int:
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool) and rng >= 0:
        return int(rng)
    if rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence):
        # 53 bits survive a trip through JSON.
        return int(np.random.default_rng(rng).integers(2**53))
    raise InputError(
        argument("rng")
        + f" ({reprlib.repr(rng)}) must be a whole number from 0 up, a NumPy Generator or None."
    )


def stream(seed: int, number: int) -> np.random.Generator:
    """Return one of the seed's independent streams."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))


def as_generator(rng: Rng) -> np.random.Generator:
    return rng if isinstance(rng, np.random.Generator) else np.random.default_rng(as_seed(rng))
