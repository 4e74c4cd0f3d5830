"""Limits of the true flood under the pooled model: each parameter's own, squared and added (MOVER).

The pool takes every record for a normal sample. In a Pearson III sample of skew g, the variance of ln s² grows by
1 + 3g²/4 and that of the skew by about 1 + 3g²/2, and the errors of the mean, s and the skew are correlated. Each
counts here as far as the gauge's own record made the estimate.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from floodshift.models.numerics.distributions import pearson3_factor
from floodshift.models.surface import Floats

# A shorter record's skew is mostly the pool's, whose bias is that of longer records.
_FEWEST_PEAKS_FOR_SKEW_BIAS = 30
# The correlations hold for mild skews. Past this joint size they could all but cancel the errors.
_MOST_CORRELATION = 0.8


@dataclass(frozen=True)
class Posterior:
    """Of ln Q. Arrays broadcast to (gauges, points)."""

    mean: Floats
    mean_variance: Floats
    level_variance: Floats
    """The part of that which is the error of the record's own mean."""
    sd: Floats
    freedom: Floats
    skew: Floats
    skew_variance: Floats


def log_limits(known: Posterior, exceedance: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The lower and the upper limit of ln Q."""
    sd, tail = known.sd, (1 - confidence) / 2
    z, peaks = -special.ndtri(tail), sd**2 / known.level_variance
    # Sample skews lie too near zero, and so does their mean (Tasker and Stedinger 1986).
    skew = known.skew * (1 + 6 / np.maximum(peaks, _FEWEST_PEAKS_FOR_SKEW_BIAS))
    own_sd, own_skew = np.minimum(peaks / known.freedom, 1), np.minimum(known.skew_variance * peaks / 6, 1)
    log_sd_step = z * np.sqrt((1 + 0.75 * skew**2 * own_sd) / (2 * known.freedom))
    skew_step = z * np.sqrt(known.skew_variance * (1 + 1.5 * skew**2 * own_skew))

    factor = pearson3_factor(exceedance, skew)
    of_mean = -special.stdtrit(known.freedom, tail) * np.sqrt(known.mean_variance)
    of_level = z * np.sqrt(known.level_variance)
    of_sd = [factor * sd * np.expm1(side * log_sd_step) for side in (-1, 1)]
    of_skew = [sd * (pearson3_factor(exceedance, skew + side * skew_step) - factor) for side in (-1, 1)]
    sd_with_level = np.sign(factor) * skew / np.sqrt(2 + 1.5 * skew**2)
    sd_with_skew = sd_with_level * np.sqrt(1.5 * own_sd * own_skew) * np.sign(of_skew[1] - of_skew[0])
    damping = np.maximum(np.hypot(sd_with_level, sd_with_skew) / _MOST_CORRELATION, 1)

    def limit(side: int) -> Floats:
        by_sd, by_skew = (np.maximum(np.maximum(side * a, side * b), 0) for a, b in (of_sd, of_skew))
        together = 2 * by_sd * (sd_with_level * of_level + sd_with_skew * by_skew) / damping
        reach = np.sqrt(of_mean**2 + by_sd**2 + by_skew**2 + together)
        # At the limit the true spread has moved too, and the other errors are in proportion to it.
        share = np.minimum(by_sd / reach, 1)
        growth = np.exp(side * np.sign(factor) * log_sd_step * share * (1 - share**2))
        return known.mean + sd * factor + side * reach * growth

    return limit(-1), limit(1)
