"""Takes SciPy's newer distribution objects, such as `stats.Normal`, where a frozen one is used."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vvwidgets.core.errors import InputError

_SHARES = (0.001, 0.11, 0.37, 0.63, 0.89, 0.999)


@dataclass(frozen=True)
class Composite:
    """A continuous distribution of no frozen family, such as a mixture, under the frozen names."""

    given: Any

    def cdf(self, values: Any) -> Any:
        return self.given.cdf(np.asarray(values, float))

    def ppf(self, shares: Any) -> Any:
        return self.given.icdf(np.asarray(shares, float))

    def mean(self) -> float:
        return float(self.given.mean())

    def std(self) -> float:
        return float(self.given.standard_deviation())


def is_newer_distribution(value: Any) -> bool:
    kind = type(value)  # Not the value, since a table has its columns as attributes.
    return hasattr(kind, "icdf") and hasattr(kind, "standard_deviation")


def as_frozen(value: Any) -> Any:
    """Return the frozen distribution that equals a newer object. Other values pass through."""
    if not is_newer_distribution(value):
        return value
    quantiles = value.icdf(np.array(_SHARES)) if np.ndim(value.support()[0]) == 0 else np.nan
    if np.isnan(quantiles).any():
        raise InputError(f"{value} must have one allowed value for each of its parameters.")
    # The family is found through SciPy's inner workings, so the match is checked.
    frozen = _equivalent(value)
    if frozen is not None and np.allclose(frozen.cdf(quantiles), value.cdf(quantiles), atol=1e-9):
        return frozen
    if any(kind.__name__ == "DiscreteDistribution" for kind in type(value).__mro__):
        raise InputError(f"Give {value} as a frozen distribution, such as stats.poisson(3).")
    return Composite(value)


def _equivalent(value: Any) -> Any:
    from scipy import stats

    inner = getattr(value, "_dist", None)
    match type(value).__name__:
        case "Normal" | "StandardNormal":
            return stats.norm(loc=float(value.mean()), scale=float(value.standard_deviation()))
        case "Uniform":
            return stats.uniform(loc=float(value.a), scale=float(value.b - value.a))
        case "Logistic":
            return stats.logistic()
        case "Binomial":
            return stats.binom(n=int(value.n), p=float(value.p))
        case "CustomDistribution":
            for method in vars(type(value)).values():
                family = getattr(method, "__self__", None)
                if isinstance(family, stats.rv_continuous | stats.rv_discrete):
                    shapes = (family.shapes or "").replace(",", " ").split()
                    return family(**{name: float(getattr(value, name)) for name in shapes})
        case "ShiftedScaledDistribution" if value.scale > 0 and (base := _equivalent(inner)):
            loc = float(value.loc + value.scale * base.kwds.get("loc", 0))
            scale = float(value.scale * base.kwds.get("scale", 1))
            return base.dist(**base.kwds | {"loc": loc, "scale": scale})
        case "TruncatedDistribution" if isinstance(inner, stats.Normal):
            loc, scale = float(inner.mean()), float(inner.standard_deviation())
            a, b = (float(end - loc) / scale for end in value.support())
            return stats.truncnorm(a=a, b=b, loc=loc, scale=scale)
        case "MonotonicTransformedDistribution" if isinstance(inner, stats.Normal):
            median = float(np.exp(inner.mean()))
            return stats.lognorm(s=float(inner.standard_deviation()), scale=median)
    return None
