"""Autocorrelations and spectra of two series (Roungas et al., equations 35 to 38)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft, special

from vvwidgets.core import text
from vvwidgets.core.calls import recorded
from vvwidgets.core.errors import InputError, require_count, require_probability
from vvwidgets.core.observations.correlation import lagged_sums, memory_of
from vvwidgets.core.observations.screening import doubts_about
from vvwidgets.core.observations.values import (
    Floats,
    NanPolicy,
    complete_series,
    in_time_order,
    is_constant,
)
from vvwidgets.core.results import Grade, Result, answer_of_test, grade_of_test, what_was_tested

_SHORTEST = 20
_SEGMENTS = 10
_FEWEST_MEMORIES = 40


def _bartlett(covariances: Floats, lags: int) -> Floats:
    tapered = covariances[..., : lags + 1] * np.linspace(1, 0, lags + 1)
    return np.asarray(fft.dct(tapered, type=1)[..., 1:-1] / np.pi)


def _covariances(series: Floats, lags: int) -> Floats:
    """Return the autocovariances of the whole, and then of each segment, about the whole's mean."""
    centred = series - series.mean()
    parts = [centred, *np.array_split(centred, _SEGMENTS)]
    return np.array([lagged_sums(part, lags) / len(part) for part in parts])


@dataclass(frozen=True, eq=False, repr=False)
class SpectralComparison(Result):
    """Bartlett-window spectra of both series, and a band that holds for all their ratios at once.

    Attributes
    ----------
    lags : int
        How many autocorrelations the spectra are made from.
    alpha : float
        The chance that two equal spectra leave the band at any frequency.
    autocorrelations : array
        A row for the model and one for the reference, from lag 0 to `lags`.
    frequencies : array
        In cycles for each observation, between 0 and a half.
    spectra : array
        A row for the model and one for the reference, at the `frequencies`.
    ratio : array
        The model's spectrum over the reference's.
    band : (array, array)
        The low and high limits for the ratio of two equal spectra.
    statistic, pvalue : float
        The most extreme ratio, and its p-value, which allows for looking at every frequency.
    warnings : tuple of str
        Doubts about the data or the assumptions, in plain words.
    """

    lags: int
    alpha: float
    _covariances: Floats
    _sizes: tuple[int, int]
    _doubts: tuple[str, ...]

    @property
    def autocorrelations(self) -> Floats:
        """A row for the model and one for the reference, from lag 0 to `lags`."""
        whole = self._covariances[:, 0]
        return np.asarray(whole[:, : self.lags + 1] / whole[:, :1])

    @property
    def frequencies(self) -> Floats:
        """In cycles for each observation, between 0 and a half."""
        return np.arange(1, self.lags) / (2 * self.lags)

    @cached_property
    def spectra(self) -> Floats:
        """A row for the model and one for the reference, at the `frequencies`."""
        return _bartlett(self._covariances[:, 0], self.lags)

    @property
    def ratio(self) -> Floats:
        return np.asarray(self.spectra[0] / self.spectra[1])

    @cached_property
    def _df(self) -> tuple[Floats, Floats]:
        """Each side's degrees of freedom at each frequency.

        Theory's 3n / lags holds for normal series with a short memory. Skewed or slow ones, such as
        a queue's, vary far more, which shows in the spread between their segments. A short
        series often misses the rare large values, so each side is given at least the other's
        spread for its length, as it would have if the two were alike.
        """
        segments = _bartlett(self._covariances[:, 1:], self.lags)
        spread = segments.var(axis=1, ddof=1) / _SEGMENTS / segments.mean(axis=1) ** 2
        sizes = np.c_[list(self._sizes)]
        least = max(2 * self.lags / 3, (spread.mean(axis=1, keepdims=True) * sizes).max()) / sizes
        model, reference = 2 / np.maximum(spread, least)
        return model, reference

    @cached_property
    def band(self) -> tuple[Floats, Floats]:
        """The low and high limits, at the `frequencies`, for the ratio of two equal spectra."""
        tail = self.alpha / (2 * (self.lags - 1))
        return special.fdtri(*self._df, tail), special.fdtri(*self._df, 1 - tail)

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

    def _grade(self) -> Grade:
        return grade_of_test(self.pvalue, self.alpha)

    def _sentence(self) -> str:
        low, high = self.band
        outside = int(((self.ratio < low) | (self.ratio > high)).sum())
        return answer_of_test(
            self._grade(),
            f"Of {text.count(self.lags - 1, 'frequency', 'frequencies')}, {outside or 'none'} "
            f"{'show' if outside > 1 else 'shows'} a larger gap than chance would explain.",
        )

    def _details(self) -> list[str]:
        return [what_was_tested("a difference in the spectra", self.pvalue)]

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
            self._series.append(values := in_time_order(name, series).to_numpy())
            memory = memory_of(values)
            if len(values) < _FEWEST_MEMORIES * memory:
                self._notes.append(
                    f"The {name} is correlated over about {memory:,.0f} observations, and "
                    f"{len(values):,} are too few beside that, so the band may be too narrow. "
                    "Use a longer series."
                )
            self._notes += doubts_about(name, series, data)
            self._notes += [f"{part.message} The gaps were closed up." for part in left_out]
        self.most_lags = min(map(len, self._series)) // 4
        self.usual_lags = max(4, min(50, round((4 * self.most_lags) ** 0.5 / 2)))
        self._covariances = np.zeros((2, 0, 0))

    def compared(self, lags: int | None, alpha: float) -> SpectralComparison:
        lags = require_count(
            "lags", self.usual_lags if lags is None else lags, minimum=2, maximum=self.most_lags
        )
        if lags >= self._covariances.shape[2]:
            reach = min(self.most_lags, max(lags, 200))
            self._covariances = np.array([_covariances(x, reach) for x in self._series])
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
        One run of each, in time order and without its warm-up.
    lags : int, optional
        More lags give finer detail and a wider band. By default half the square root of the
        shorter length, from 4 to 50; at most a quarter of that length.
    alpha : float
        The chance that two equal spectra leave the band at any frequency.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out with a warning.

    Returns
    -------
    SpectralComparison
        Both `spectra`, their `ratio` with its `band`, and a `pvalue`. A spectrum tells how much
        of the variation comes from slow swings and how much from quick ones.

    See Also
    --------
    plot_spectra, trace_test, TracePanel

    References
    ----------
    Roungas, Verbraeck and Meijer (2018), A framework for optimizing simulation model validation and
    verification, equations 35 to 38.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> waits = vv.examples.queue(0)["wait"]
    >>> vv.compare_spectra(waits, waits.sample(frac=1, random_state=0)).pvalue < 0.001
    True
    """
    return SeriesPair(model, reference, nan_policy).compared(lags, alpha)
