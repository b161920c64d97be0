"""Autocorrelations and spectra of two series (Roungas et al., equations 35 to 38)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft, special

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.correlation import autocorrelation
from vvwidgets.core.errors import InputError, require_count, require_probability
from vvwidgets.core.results import Result, significance
from vvwidgets.core.values import Floats, NanPolicy, complete_series, is_constant

_SHORTEST = 20


@dataclass(frozen=True, eq=False, repr=False)
class SpectralComparison(Result):
    """Bartlett-window spectra of both series, and a band that holds for all their ratios at once.

    Attributes
    ----------
    lags : int
    alpha : float
    """

    lags: int
    alpha: float
    _covariances: Floats
    _sizes: tuple[int, int]
    _notes: tuple[str, ...]

    @property
    def autocorrelations(self) -> Floats:
        """A row for the model and one for the reference, from lag 0 to `lags`."""
        return np.asarray(self._covariances[:, : self.lags + 1] / self._covariances[:, :1])

    @property
    def frequencies(self) -> Floats:
        """In cycles for each observation, between 0 and a half."""
        return np.arange(1, self.lags) / (2 * self.lags)

    @cached_property
    def spectra(self) -> Floats:
        """A row for the model and one for the reference, at the `frequencies`."""
        tapered = self._covariances[:, : self.lags + 1] * np.linspace(1, 0, self.lags + 1)
        return np.asarray(fft.dct(tapered, type=1)[:, 1:-1] / np.pi)

    @property
    def ratio(self) -> Floats:
        return np.asarray(self.spectra[0] / self.spectra[1])

    @property
    def _df(self) -> list[float]:
        return [3 * n / self.lags for n in self._sizes]

    @property
    def band(self) -> tuple[float, float]:
        """The limits that the ratio of equal spectra keeps to, with probability 1 − alpha."""
        tail = self.alpha / (2 * (self.lags - 1))
        return float(special.fdtri(*self._df, tail)), float(special.fdtri(*self._df, 1 - tail))

    @cached_property
    def _tails(self) -> Floats:
        return np.asarray(
            np.minimum(special.fdtr(*self._df, self.ratio), special.fdtrc(*self._df, self.ratio))
        )

    @property
    def statistic(self) -> float:
        """The most extreme ratio."""
        return float(self.ratio[self._tails.argmin()])

    @property
    def pvalue(self) -> float:
        return min(1.0, 2 * (self.lags - 1) * float(self._tails.min()))

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._notes

    def _sentence(self) -> str:
        low, high = self.band
        outside = int(((self.ratio < low) | (self.ratio > high)).sum())
        return (
            f"The ratio of the spectra leaves its band at {outside} of "
            f"{text.count(self.lags - 1, 'frequency', 'frequencies')}. "
            + significance(self.pvalue, self.alpha, "a difference in the spectra")
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"model": self.spectra[0], "reference": self.spectra[1], "ratio": self.ratio}
        return pd.DataFrame(columns, pd.Index(self.frequencies, name="frequency"))


class SeriesPair:
    """Keeps the autocovariances, so that other lags cost nothing."""

    def __init__(self, model: Any, reference: Any, nan_policy: NanPolicy) -> None:
        self._series: list[Floats] = []
        self._notes: list[str] = []
        for name, data in (("model", model), ("reference", reference)):
            series, left_out = complete_series(name, data, nan_policy)
            if len(series) < _SHORTEST or is_constant(series.to_numpy()):
                raise InputError(
                    f"A spectrum needs {_SHORTEST} or more values that vary, and {name} has not."
                )
            self._series.append(series.to_numpy())
            self._notes += [f"{part.message} The gaps were closed up." for part in left_out]
        self.most_lags = min(map(len, self._series)) // 4
        self.usual_lags = max(4, min(50, round((4 * self.most_lags) ** 0.5 / 2)))
        self._covariances = np.zeros((2, 0))

    def compared(self, lags: int | None, alpha: float) -> SpectralComparison:
        lags = require_count(
            "lags", self.usual_lags if lags is None else lags, minimum=2, maximum=self.most_lags
        )
        if lags >= self._covariances.shape[1]:
            reach = min(self.most_lags, max(lags, 200))
            self._covariances = np.array(
                [autocorrelation(x, reach) * x.var() for x in self._series]
            )
        sizes = len(self._series[0]), len(self._series[1])
        return SpectralComparison(
            lags, require_probability("alpha", alpha), self._covariances, sizes, tuple(self._notes)
        )


@recorded
def compare_spectra(
    model: Any,
    reference: Any,
    *,
    lags: int | None = None,
    alpha: float = 0.05,
    nan_policy: NanPolicy = "raise",
) -> SpectralComparison:
    """Compare the autocorrelations and spectra of two stationary series, of any two lengths.

    The band assumes independent series, and is too wide for those that share their inputs.

    Parameters
    ----------
    model, reference : array_like
    lags : int, optional
        More lags give finer detail and a wider band. By default half the square root of the
        shorter length, from 4 to 50; at most a quarter of that length.
    alpha : float
    nan_policy : {"raise", "omit"}

    Examples
    --------
    >>> import vvwidgets as vv
    >>> waits = vv.examples.queue(0)["wait"]
    >>> vv.compare_spectra(waits, waits.sample(frac=1, random_state=0)).pvalue < 0.001
    True
    """
    return SeriesPair(model, reference, nan_policy).compared(lags, alpha)
