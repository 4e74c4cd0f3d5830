"""Confidence limits on ln Q for the lognormal models, one unpadded record at a time.

Arrays of the request have shape (1, points). docs/methods/intervals.md gives the formulae.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from floodshift.models.numerics.basis import Basis, product
from floodshift.models.numerics.resampling import batch_sizes, pivot_limits
from floodshift.models.surface import Floats, IntervalRequest


def absolute_normal_moment(power: float) -> float:
    """E|v|^power for standard normal v."""
    return 2 ** (power / 2) * math.gamma((power + 1) / 2) / math.sqrt(math.pi)


@lru_cache(maxsize=2048)
def _noncentral_t_limits(freedom: int, confidence: float, *noncentrality: float) -> Floats:
    """Slow, and the same for stationary records of one length, and for ``hom-ns-ln2`` and ``ns-ln3``."""
    tail = (1 - confidence) / 2
    return special.nctdtrit(freedom, noncentrality, np.array([[tail], [1 - tail]]))


def constant_cv_limits(
    median: Basis, log_mean: Floats, log_sd: Floats, request: IntervalRequest
) -> tuple[Floats, Floats]:
    """Exact: (ln Q - fitted mean) / (s·sqrt(h)) is noncentral t, where h is the target's leverage."""
    count, size = median.years.shape
    root_leverage = np.sqrt((median.points**2).sum(axis=1))
    noncentrality = _normal_quantile(request) / root_leverage
    pivots = _noncentral_t_limits(count - size, request.confidence, *noncentrality.tolist())
    lower, upper = log_mean + pivots * root_leverage * log_sd
    return lower, upper


def two_stage_limits(
    median: Basis, cv: Basis, log_mean: Floats, anscombe_residuals: Floats, request: IntervalRequest
) -> tuple[Floats, Floats]:
    """A studentised bootstrap of both regressions.

    Equation 15 of Hecht and Vogel (2020) is biased under a Cv trend, so resamples and limits use
    σ = (fitted second stage / E|v|^(2/3))^(3/2), which is consistent, and zero where that fit is negative.
    """
    count, size = median.years.shape

    def consistent_sd(anscombe_mean: Floats) -> Floats:
        scaled = np.maximum(anscombe_mean, 0) / absolute_normal_moment(2 / 3)
        return scaled * np.sqrt(scaled * count / (count - size))

    second = anscombe_residuals @ cv.years
    mean_errors, refitted = _refit_two_stages(median, cv, consistent_sd(cv.years @ second), request)

    def fitted_over_refitted(stage: Basis) -> Floats:
        # The second stage at the target itself nears zero under a falling Cv, though its error does not.
        # So errors are scaled by its value in the years that carry the estimate.
        centre = cv.average(np.maximum(stage.influence, 0) ** 2)
        fitted, resampled = product(centre, second[:, None]), product(centre, refitted)
        return np.where((fitted > 0) & (resampled > 0), fitted / resampled, np.nan)

    target = product(cv.points, second[:, None])
    anscombe_means = target + (target - product(cv.points, refitted)) * fitted_over_refitted(cv)
    shifts = product(median.points, mean_errors) * fitted_over_refitted(median) ** 1.5
    low, high = pivot_limits(
        _normal_quantile(request)[:, None] * consistent_sd(anscombe_means) - shifts, request.confidence
    )
    return log_mean + low, log_mean + high


def _refit_two_stages(
    median: Basis, cv: Basis, yearly_sd: Floats, request: IntervalRequest
) -> tuple[Floats, Floats]:
    """Errors of the first stage's coefficients, and the second stage's coefficients, each (p, resamples)."""
    first, second = [], []
    for resamples in batch_sizes(request.resamples, len(yearly_sd)):
        errors = request.streams[0].standard_normal((resamples, len(yearly_sd))) * yearly_sd
        first.append(errors @ median.years)
        errors -= first[-1] @ median.years.T
        second.append(np.cbrt(errors * errors) @ cv.years)
    return np.concatenate(first).T, np.concatenate(second).T


def log_linear_limits(
    median: Basis, cv: Basis, log_mean: Floats, log_sd: Floats, yearly_sd: Floats, request: IntervalRequest
) -> tuple[Floats, Floats]:
    """Draw the errors of the mean and of ln σ from their small-sample distributions, with no refitting."""
    count, cv_size = cv.years.shape
    weighted = median.weighted(yearly_sd)
    draws = request.streams[0].standard_normal((1 + cv_size, request.resamples))
    leverage = weighted.leverage + cv.leverage
    # Two terms of -ln(1 - h), which stay finite where one year alone decides a coefficient.
    leverage += leverage**2 / 2

    shares = weighted.influence**2
    # The factor on the variance allows for weights that are estimated, not known.
    mean_error = np.sqrt(shares.sum(axis=1, keepdims=True) * (1 + 4 * (cv_size - 1) / count))
    shifts = mean_error * draws[0] / _sd_ratios(Basis(cv.years, cv.average(shares)), leverage, draws[1:])
    sds = log_sd[:, None] / _sd_ratios(cv, leverage, draws[1:])
    low, high = pivot_limits(_normal_quantile(request)[:, None] * sds - shifts, request.confidence)
    return log_mean + low, log_mean + high


def _sd_ratios(cv: Basis, leverage: Floats, draws: Floats) -> Floats:
    """Draws of fitted over true σ at each point, for the maximum-likelihood fit.

    With a the years' influence and h their leverage in both stages, the error of ln σ² has about the
    mean -Σa·h, the variance 2Σa²(1 + h) and the third cumulant -4Σa³.
    """

    def total(terms: Floats) -> Floats:
        return terms.sum(axis=1, keepdims=True)

    influence = cv.influence
    covariance = 2 * (cv.years.T * (1 + leverage)) @ cv.years
    loadings = product(cv.points, np.linalg.cholesky(covariance).astype(float))
    spread = np.sqrt(total(loadings**2))
    skew = -4 * total(influence**3) / (2 * total(influence**2)) ** 1.5
    normal = product(loadings / spread, draws)
    cornish_fisher = normal + skew / 6 * (normal**2 - 1)
    return np.exp((spread * cornish_fisher - total(influence * leverage)) / 2)


def _normal_quantile(request: IntervalRequest) -> Floats:
    return -special.ndtri(request.exceedance[0])
