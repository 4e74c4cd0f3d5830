"""The small surface that every model offers.

Arrays hold one series (a gauge or a resample) per row. A row's result must not depend on the other rows,
to the last bit: reduce along the last axis only, and stop iterating on a row once it has converged.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Rows = NDArray[np.intp] | Sequence[int] | slice
Covariates = Mapping[str, Floats]
"""Covariate values by name, each of shape (series, points)."""


def pad_rows(rows: Sequence[ArrayLike], width: int | None = None) -> Floats:
    """Stack rows of unequal length, with NaN after the end of each."""
    arrays = [np.asarray(row, dtype=float) for row in rows]
    padded = np.full((len(arrays), width or max(map(len, arrays))), np.nan)
    for target, row in zip(padded, arrays, strict=True):
        target[: len(row)] = row
    return padded


@dataclass(frozen=True)
class Sample:
    """Annual maxima of many series, each in time order and padded with NaN at its end."""

    values: Floats
    years: Floats
    covariates: Covariates

    @cached_property
    def mask(self) -> Bools:
        """True at the values, false in the padding."""
        return ~np.isnan(self.values)

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        """The number of values in each series."""
        return self.mask.sum(axis=-1)

    def take(self, rows: Rows, width: int | None = None) -> "Sample":
        """The given rows, cut to ``width`` columns. A row may repeat."""
        covariates = {name: values[rows, :width] for name, values in self.covariates.items()}
        return Sample(self.values[rows, :width], self.years[rows, :width], covariates)


@dataclass(frozen=True)
class Fit:
    """One model's fit to every series of a sample. Each array's first axis is the series.

    Where ``converged`` is false the parameters are NaN and ``notes`` says why.
    """

    parameters: dict[str, Floats]
    """What users see, in the covariates' own units. A slope is named ``<part>:<covariate>``."""
    std_errors: dict[str, Floats]
    """For those parameters that have one."""
    converged: Bools
    notes: NDArray[np.str_]
    log_likelihood: Floats
    """Of the values in their own units, so a model of logarithms includes the Jacobian."""
    n_parameters: int
    state: dict[str, NDArray[Any]] = field(default_factory=dict)
    """Further numeric arrays that the model needs to give quantiles or intervals. No shape may depend on the
    sample's width, since fits to different samples are joined."""

    @property
    def aic(self) -> Floats:
        """Akaike's information criterion."""
        return 2 * self.n_parameters - 2 * self.log_likelihood

    def take(self, rows: Rows) -> Self:
        """The fits of the given series. A row may repeat."""

        def pick(arrays: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
            return {name: array[rows] for name, array in arrays.items()}

        return replace(
            self,
            parameters=pick(self.parameters),
            std_errors=pick(self.std_errors),
            converged=self.converged[rows],
            notes=self.notes[rows],
            log_likelihood=self.log_likelihood[rows],
            state=pick(self.state),
        )

    def noting(self, where: Bools, note: str) -> Self:
        """Add a remark to the converged series ``where`` it applies."""
        if not (applies := where & self.converged).any():
            return self
        joined = np.strings.add(self.notes, np.where(self.notes == "", note, f"; {note}"))
        notes = np.where(applies, joined, self.notes)
        # Every cell takes the room of the longest that could occur, unless it is cut to the longest that does.
        return replace(self, notes=notes.astype(f"U{np.strings.str_len(notes).max()}"))

    def failing(self, failed: Bools, note: str) -> Self:
        """Withdraw the numbers of the ``failed`` series. One that had failed before keeps its first note."""
        if not failed.any():
            return self

        def blank(arrays: dict[str, Floats]) -> dict[str, Floats]:
            return {name: np.where(failed, np.nan, array) for name, array in arrays.items()}

        return replace(
            self,
            parameters=blank(self.parameters),
            std_errors=blank(self.std_errors),
            converged=self.converged & ~failed,
            notes=np.where(failed & self.converged, note, self.notes),
            log_likelihood=np.where(failed, np.nan, self.log_likelihood),
        )


@dataclass(frozen=True)
class ModelSpec:
    """Which model to build, on which covariates. A stationary model ignores the covariates."""

    name: str
    covariates: tuple[str, ...] = ()
    """Those of the median, mean or location."""
    cv_covariates: tuple[str, ...] = ()
    """Those of the second stage of Hecht and Vogel's models."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The model's own settings, from ``model_options.<name>``."""


@dataclass(frozen=True)
class IntervalRequest:
    """The quantiles to bound. Arrays have shape (series, points)."""

    exceedance: Floats
    at: Covariates
    confidence: float
    resamples: int
    streams: Sequence[np.random.Generator]
    """One for each series."""


class Model(ABC):
    """A family of distributions of the annual maximum, conditional on covariates.

    In ``quantile`` and ``exceedance``, arrays broadcast to (series, points). The result is NaN for a series
    that failed, and at covariate values where the model has no meaning. Bad data never raise.
    """

    covariates: tuple[str, ...] = ()
    """Every covariate that the model reads; empty if it is stationary."""
    cv_covariates: tuple[str, ...] = ()
    """Those of a trend in the Cv, which one outlying year can decide."""
    log_scale = False
    """Whether it is the logarithm, not the value, that covariates shift and stretch."""
    plotting_offset = 0.4
    """The a of the plotting position (i - a) / (n + 1 - 2a) that suits the family."""
    undefined_reason = "the model has no meaning at this covariate value"
    """Why a converged fit can give NaN."""
    no_limits_reason = ""
    """Why an estimate can lack limits, if they use no resamples."""
    limits_caution = ""
    """A reason to doubt any limits of this model."""

    @abstractmethod
    def fit(self, sample: Sample) -> Fit:
        """Fit every series. One that cannot be fitted gets a note."""

    @abstractmethod
    def quantile(self, fit: Fit, exceedance: Floats, at: Covariates) -> Floats:
        """The value that is exceeded with the given annual probability."""

    @abstractmethod
    def exceedance(self, fit: Fit, value: Floats, at: Covariates) -> Floats:
        """The annual probability of exceeding ``value``."""

    def draw(self, fit: Fit, record: Sample, stream: np.random.Generator, resamples: int) -> Floats:
        """(resamples, years) of values from the fit to one unpadded record, at that record's covariates."""
        # A quantile is infinite at an exceedance of zero.
        uniform = np.maximum(stream.random((resamples, record.values.size)), 2.0**-54)
        return self.quantile(fit, uniform, record.covariates)

    def refit(self, resamples: Sample) -> Fit:
        """A fit that need serve only ``quantile`` and ``exceedance``, so it may skip errors and checks."""
        return self.fit(resamples)

    def interval(self, fit: Fit, sample: Sample, request: IntervalRequest) -> tuple[Floats, Floats] | None:
        """Lower and upper limits by the model's own method, or None to use ``draw`` and ``refit``."""
        return None
