"""Trend tests on records that are resampled to have no trend.

A resample of the region gives every block of water years one random sign, shared by all gauges, and
multiplies the normal scores of its residuals by it: a wild bootstrap of whole years. Each gauge keeps its own
years, gaps and covariates, and each year keeps its pattern across gauges.

Signs are shared, so whatever makes one pattern of them likelier than another to show a trend does so at every
gauge, and would pass for correlation. Skew and centring both do: hence the scores, and ``NullStage.standardised``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from floodshift.models.lognormal.model import anscombe, log_values
from floodshift.models.numerics.curved_trends import straightened
from floodshift.models.numerics.regression import Design, Regression, build_design, regress
from floodshift.models.numerics.residual_tests import blom_scores
from floodshift.models.surface import Bools, Floats, Sample
from floodshift.settings.sections.analysis import Analysis

# Signs can undo a step covariate exactly, which leaves the slope nothing but rounding.
_LEAST_VARIANCE_SHARE = 1e-9


def normal_scores(values: Floats, mask: Bools) -> Floats:
    """Blom's scores of each row's ranks; zero in the padding."""
    ranks = pd.DataFrame(np.where(mask, values, np.nan)).rank(axis=1).to_numpy()
    return np.nan_to_num(blom_scores(ranks, mask.sum(axis=1, keepdims=True)))


@dataclass(frozen=True)
class NullStage:
    """A regression stage, and the same stage with no effect of the first covariate."""

    regression: Regression
    without_first: Regression
    chance_trend_inflation: float = 1.0
    """The spread of its slope under no trend, over that for independent errors."""

    @property
    def design(self) -> Design:
        """That of the whole stage, first covariate included."""
        return self.regression.design

    @cached_property
    def influence(self) -> Floats:
        """(gauges, coefficients, peaks): maps a response to its coefficients."""
        return self.regression.inverse_gram @ self.design.columns

    @cached_property
    def hc3_weights(self) -> Floats:
        """Maps squared residuals to the HC3 variance of the first slope."""
        leverage = (self.influence * self.design.columns).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return (self.influence[:, 1] / (1 - leverage)) ** 2

    @cached_property
    def _null_basis(self) -> Floats:
        """(gauges, coefficients, peaks): the columns of ``without_first``, made orthonormal."""
        return np.linalg.qr(self.without_first.design.columns.mT)[0].mT

    def centred(self, scores: Floats) -> Floats:
        """(gauges, records, peaks) of scores, less their fit without the first covariate."""
        return scores - scores @ self._null_basis.mT @ self._null_basis

    @cached_property
    def residuals(self) -> Floats:
        """What the signs multiply."""
        trend = self.without_first.residuals - self.regression.residuals
        evened = self.without_first.residuals - trend * (1 - 1 / self.chance_trend_inflation)
        scores = normal_scores(evened, self.design.columns[:, 0] > 0)
        return self.centred(scores[:, None])[:, 0]

    @cached_property
    def centring_loss(self) -> Floats:
        """(gauges, terms, peaks): its squared products with signs add up to the share of the slope's variance lost."""
        weights = self.influence[:, 1:2]
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._null_basis * weights / np.linalg.norm(weights, axis=2, keepdims=True)

    @staticmethod
    def standardised(t_ratio: Floats, losses: Floats) -> Floats:
        """With the same variance under any signs. ``losses`` are those products, with the terms second."""
        return t_ratio / np.sqrt(np.maximum(1 - (losses * losses).sum(axis=1), _LEAST_VARIANCE_SHARE))


def null_stages(sample: Sample, analysis: Analysis) -> dict[str, NullStage]:
    """By trend. The Cv's starts from the residuals about the fitted median, so medians may trend."""

    def stage(names: Sequence[str], response: Floats) -> NullStage:
        tested = straightened(sample, names)
        without_first = regress(build_design(tested, names[1:]), response)
        return NullStage(regress(build_design(tested, names), response), without_first)

    median = stage(analysis.covariate, log_values(sample))
    return {"median": median, "cv": stage(analysis.cv_covariate, anscombe(median.regression.residuals))}


def year_signs(years: Floats, block_years: int, resamples: int, stream: np.random.Generator) -> Floats:
    """Signs of shape (years, resamples), the same within each block of consecutive years."""
    blocks, block_of = np.unique(years // block_years, return_inverse=True)
    return stream.choice([-1.0, 1.0], size=(resamples, len(blocks))).T[block_of]


def resampled_t(null: NullStage, year_index: NDArray[np.intp], signs: Floats) -> Floats:
    """The standardised HC3 t ratio of the first slope, of shape (gauges, resamples).

    ``year_index`` is each peak's row of ``signs``. The coefficients are linear in the signs, whose squares
    are 1, so one matrix product gives every sum that a refit needs.
    """
    columns = null.design.columns
    size = columns.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        weighted = columns * null.hc3_weights[:, None]
        of_residuals = np.concatenate([null.influence, weighted], axis=1) * null.residuals[:, None]
        forms = np.concatenate([of_residuals, null.centring_loss], axis=1)
        by_year = np.zeros((*forms.shape[:2], len(signs)))
        gauge, peak = np.nonzero(columns[:, 0])
        by_year[gauge, :, year_index[gauge, peak]] = forms[gauge, :, peak]
        sums = (by_year.reshape(-1, len(signs)) @ signs).reshape(*forms.shape[:2], -1)

        coefficients, projected, losses = np.split(sums, [size, 2 * size], axis=1)
        squares = (null.hc3_weights * null.residuals**2).sum(axis=1, keepdims=True)
        fitted = weighted @ columns.transpose(0, 2, 1) @ coefficients
        error = np.sqrt(squares + (coefficients * (fitted - 2 * projected)).sum(axis=1))
        return null.standardised(coefficients[:, 1] / error, losses)
