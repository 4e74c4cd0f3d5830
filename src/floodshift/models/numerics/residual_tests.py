"""Tests of normality, independence and a change point, on many padded series at once."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from floodshift.models.surface import Bools, Floats

_MIN_PAIRS = 4


def masked_correlation(first: Floats, second: Floats, mask: Bools) -> Floats:
    """Pearson's r of each row, over the places in ``mask``."""
    with np.errstate(invalid="ignore", divide="ignore"):
        counts = mask.sum(axis=1, keepdims=True)
        first, second = (
            np.where(mask, values - np.where(mask, values, 0).sum(axis=1, keepdims=True) / counts, 0)
            for values in (first, second)
        )
        return (first * second).sum(axis=1) / np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))


def blom_scores(ranks: ArrayLike, counts: ArrayLike) -> Floats:
    """About the expected normal value at each rank, from 1, among ``counts`` values."""
    return special.ndtri(np.subtract(ranks, 0.375) / np.add(counts, 0.25))


def normality_test(residuals: Floats, mask: Bools) -> tuple[Floats, Floats]:
    """The probability plot correlation coefficient on Blom's positions, and its p-value.

    Its square is the Shapiro-Francia statistic, for which Royston (1993) gives the null distribution.
    """
    counts = mask.sum(axis=1)
    ranks = np.arange(1, mask.shape[1] + 1)
    scores = blom_scores(ranks, counts[:, None])
    ppcc = masked_correlation(np.sort(np.where(mask, residuals, np.nan), axis=1), scores, mask)
    with np.errstate(invalid="ignore", divide="ignore"):
        log_n = np.log(np.where(counts >= 5, counts, np.nan))
        mean = -1.2725 + 1.0521 * (np.log(log_n) - log_n)
        sd = 1.0308 - 0.26758 * (np.log(log_n) + 2 / log_n)
        return ppcc, special.ndtr((mean - np.log(np.maximum(1 - ppcc**2, 0))) / sd)


def lag_one_test(residuals: Floats, years: Floats) -> tuple[Floats, Floats]:
    """Correlation of residuals in consecutive years, and its two-sided t test. A gap breaks a pair."""
    pairs = np.diff(years, axis=1) == 1
    freedom = np.where(pairs.sum(axis=1) >= _MIN_PAIRS, pairs.sum(axis=1) - 2, np.nan)
    correlation = masked_correlation(residuals[:, :-1], residuals[:, 1:], pairs)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = np.abs(correlation) * np.sqrt(freedom / np.maximum(1 - correlation**2, 0))
    return np.where(np.isnan(freedom), np.nan, correlation), 2 * special.stdtr(freedom, -ratio)


def change_point_test(values: Floats, years: Floats, min_segment: int) -> tuple[Floats, Floats]:
    """At most one change in the mean and variance of normal values: the first year after it, and a p-value.

    The p-value is the extreme-value limit of the largest likelihood ratio, which is conservative at the
    lengths of flood records. Both are NaN for a record shorter than two segments.
    """
    mask = ~np.isnan(years)
    counts = mask.sum(axis=1, keepdims=True)
    before = np.arange(1, mask.shape[1] + 1)
    after = counts - before
    with np.errstate(invalid="ignore", divide="ignore"):
        centred = np.where(mask, values - np.where(mask, values, 0).sum(axis=1, keepdims=True) / counts, 0)
        sums, squares = centred.cumsum(axis=1), (centred**2).cumsum(axis=1)
        total = squares[:, -1:]

        def deviance(size: np.ndarray, of_values: Floats, of_squares: Floats) -> Floats:
            # The floor keeps a run of tied peaks from giving the logarithm of rounding noise.
            return size * np.log(np.maximum(of_squares / size - (of_values / size) ** 2, 1e-12 * total))

        ratio = counts * np.log(total / counts) - deviance(before, sums, squares)
        ratio -= deviance(after, -sums, total - squares)
        ratio = np.where(
            (before >= min_segment) & (after >= min_segment) & np.isfinite(ratio), ratio, -np.inf
        )
        largest = ratio.max(axis=1)
        log_log_n = np.log(np.log(counts[:, 0]))
        gumbel = np.sqrt(2 * log_log_n * np.maximum(largest, 0)) - 2 * log_log_n - np.log(log_log_n)
        p_value = -np.expm1(-2 * np.exp(-gumbel))
    first_after = years[np.arange(len(years)), np.minimum(ratio.argmax(axis=1) + 1, years.shape[1] - 1)]
    tested = np.isfinite(largest)
    return np.where(tested, first_after, np.nan), np.where(tested, p_value, np.nan)
