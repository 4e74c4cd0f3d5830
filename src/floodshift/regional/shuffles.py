"""Records with no trend, made by shuffling each gauge's residuals. They show how often its tests reject."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from floodshift.models.lognormal.model import anscombe
from floodshift.models.numerics.residual_tests import lag_one_test, normality_test
from floodshift.models.surface import Bools, Floats, Sample
from floodshift.regional.year_resampling import NullStage, normal_scores


@dataclass(frozen=True)
class Refit:
    """One stage, fitted to responses of shape (gauges, records, peaks)."""

    residuals: Floats
    t_ratio: Floats


def refit(stage: NullStage, responses: Floats) -> Refit:
    """With the HC3 t ratio of the first slope, of shape (gauges, records)."""
    coefficients = responses @ stage.influence.transpose(0, 2, 1)
    residuals = responses - coefficients @ stage.design.columns
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt((residuals * residuals) @ stage.hc3_weights[:, :, None])[:, :, 0]
        return Refit(residuals, coefficients[:, :, 1] / error)


def shuffled_residuals(
    median: NullStage, shuffles: int, streams: Sequence[np.random.Generator]
) -> tuple[Floats, Floats]:
    """Each gauge's residuals about its fitted median in random orders, and their normal scores.

    Both have shape (gauges, shuffles, peaks).
    """
    residuals = median.regression.residuals
    places = np.repeat(np.arange(residuals.size).reshape(len(residuals), 1, -1), shuffles, axis=1)
    for orders, count, stream in zip(places, median.design.counts.astype(int), streams, strict=True):
        stream.permuted(orders[:, :count], axis=1, out=orders[:, :count])
    return residuals.take(places), normal_scores(residuals, median.design.columns[:, 0] > 0).take(places)


def cv_t(cv: NullStage, first: Refit) -> Floats:
    """The t ratio of the second stage that follows ``first``."""
    return refit(cv, anscombe(first.residuals)).t_ratio


def signed_t(stage: NullStage, scores: Floats, signs: Floats) -> Floats:
    """The t ratio of one resample of each record, made as the real record's are. ``signs`` has one a peak."""
    t_ratio = refit(stage, stage.centred(scores) * signs).t_ratio
    return stage.standardised(t_ratio, stage.centring_loss @ signs.mT)


def adequate(first: Refit, sample: Sample, significance: float) -> Bools:
    """Which records pass the two tests of the column ``adequate`` of ``trends``."""
    p_values = []
    for residuals, years, count in zip(first.residuals, sample.years[:, None], sample.counts, strict=True):
        own, every = residuals[:, :count], np.ones((1, count), bool)
        p_values.append(np.minimum(normality_test(own, every)[1], lag_one_test(own, years[:, :count])[1]))
    return np.array(p_values) > significance
