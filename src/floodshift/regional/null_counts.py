"""How many gauges have a significant trend in each resample of a region that has none."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from floodshift.common.gauges import random_stream
from floodshift.fitting.batches import Batch
from floodshift.fitting.joining import join_samples
from floodshift.models.surface import Bools, Floats
from floodshift.regional.shuffles import adequate, cv_t, refit, shuffled_residuals, signed_t
from floodshift.regional.year_resampling import NullStage, null_stages, resampled_t, year_signs
from floodshift.settings.study import Study

ALL, ADEQUATE = "all", "adequate"
Subsets = Mapping[str, Mapping[str, Bools]]
"""By trend and name, the gauges that a count is over."""

# Pieces of work stay small enough for the processor's cache, whatever the size of the region.
_GAUGES_AT_ONCE = 64
_RESAMPLES_AT_ONCE = 1000
_SHUFFLES_PER_GROUP = 4096
_FEWEST_SHUFFLES = 100
# Steadies the rate of a few gauges, as if this many more shuffles had been rejected at the nominal rate.
_NOMINAL_SHUFFLES = 20
# Residuals are more nearly normal than errors. By simulation, with log skews of -1.5 to 1, a test's excess over
# its nominal rate is smaller in shuffles by about this times the median's covariates over the peaks.
_SMOOTHING = 4


def _in_gauge_order(batches: Sequence[Batch]) -> Iterator[Batch]:
    """The gauges in groups that do not depend on how shards had split them."""
    for width in sorted({batch.sample.values.shape[1] for batch in batches}):
        alike = [batch for batch in batches if batch.sample.values.shape[1] == width]
        sites = np.array([site for batch in alike for site in batch.sites])
        merged = join_samples([batch.sample for batch in alike], width)
        for rows in np.array_split(np.argsort(sites), -(-len(sites) // _GAUGES_AT_ONCE)):
            yield Batch(tuple(sites[rows].tolist()), merged.take(rows))


@dataclass(frozen=True)
class _Shuffles:
    """The tests of records with no trend. Arrays have shape (gauges, shuffles)."""

    t_ratios: dict[str, Floats]
    signed_t_ratios: dict[str, Floats]
    """Of one resample of each."""
    adequate: Bools

    @property
    def cv_inflation(self) -> float:
        """Under skew, the error of the fitted median adds to the chance trends of the second stage."""
        cv, median = np.abs([self.t_ratios["cv"], self.t_ratios["median"]])
        tested = np.isfinite(cv + median)
        return float(cv[tested].sum() / median[tested].sum()) if median[tested].any() else 1.0


def _shuffles(group: Batch, stages: Mapping[str, NullStage], study: Study) -> _Shuffles:
    count, median = _SHUFFLES_PER_GROUP // len(group.sites), stages["median"]
    streams = [random_stream(study.seed, site, "shuffled residuals") for site in group.sites]
    records, scores = shuffled_residuals(median, count, streams)
    first = refit(median, records)
    signs = np.array(
        [
            year_signs(years, study.regional.block_years, count, stream).T
            for years, stream in zip(np.nan_to_num(group.sample.years), streams, strict=True)
        ]
    )
    # Scores in random order are alike whatever they rank, so the median's serve the Cv too.
    signed = dict.fromkeys(stages, signed_t(median, scores, signs))
    if stages["cv"].design.names != median.design.names:
        signed["cv"] = signed_t(stages["cv"], scores, signs)
    return _Shuffles(
        {"median": first.t_ratio, "cv": cv_t(stages["cv"], first)},
        signed,
        adequate(first, group.sample, study.analysis.significance),
    )


def _calibrated_limit(resampled: Floats, shuffled: Floats, nominal_rate: float, smoothed: float) -> float:
    """The limit that ``resampled`` ratios pass as often as ``shuffled`` ones pass 1.

    Resamples lack the skew of floods. That moves a test's rate by up to a point or two, which over many
    gauges would pass for a trend. ``smoothed`` is the share of that move which shuffles miss.
    """
    if shuffled.size < _FEWEST_SHUFFLES:
        return 1.0
    excess = (np.count_nonzero(shuffled >= 1) - nominal_rate * shuffled.size) / (
        shuffled.size + _NOMINAL_SHUFFLES
    )
    return float(np.nanquantile(resampled, 1 - np.clip(nominal_rate + excess * (1 + smoothed), 0, 1)))


def null_counts(
    batches: Sequence[Batch], sites: pd.Series, subsets: Subsets, study: Study
) -> dict[tuple[str, str, str], np.ndarray]:
    """By trend, subset and direction, a count for each resample. ``subsets`` follow ``sites``."""
    analysis, settings, seed = study.analysis, study.regional, study.seed
    resamples, tail = settings.resamples, analysis.significance / 2
    counts = {
        (trend, subset, direction): np.zeros(resamples, dtype=int)
        for trend in subsets
        for subset in subsets[trend]
        for direction in ("up", "down")
    }
    years = np.unique(np.concatenate([[], *(batch.sample.years[batch.sample.mask] for batch in batches)]))
    signs = year_signs(years, settings.block_years, resamples, random_stream(seed, "", "field test"))
    sign_pieces = np.array_split(signs, -(-resamples // _RESAMPLES_AT_ONCE), axis=1)
    row_of = {site: row for row, site in enumerate(sites)}
    for group in _in_gauge_order(batches):
        rows, year_index = [row_of[site] for site in group.sites], np.searchsorted(years, group.sample.years)
        stages = null_stages(group.sample, analysis)
        shuffles = _shuffles(group, stages, study)
        stages["cv"] = replace(stages["cv"], chance_trend_inflation=shuffles.cv_inflation)
        smoothed = _SMOOTHING * len(analysis.covariate) / group.sample.counts.mean()
        for trend, stage in stages.items():
            resampled = np.hstack([resampled_t(stage, year_index, piece) for piece in sign_pieces])
            upper = special.stdtrit(stage.design.degrees_of_freedom, 1 - tail)[:, None]
            tested = subsets[trend][ALL][rows, None]
            for subset, (direction, critical) in product(subsets[trend], (("up", upper), ("down", -upper))):
                if not (counted := subsets[trend][subset][rows]).any():
                    continue
                # Passing the tests of adequacy is not independent of showing a trend.
                alike = tested & (shuffles.adequate | (subset == ALL))
                # That selects the median's scores, but hardly the Cv's.
                resampled_alike = alike if trend == "median" else np.broadcast_to(tested, alike.shape)
                signed = (shuffles.signed_t_ratios[trend] / critical)[resampled_alike]
                limit = _calibrated_limit(
                    signed, (shuffles.t_ratios[trend] / critical)[alike], tail, smoothed
                )
                counts[trend, subset, direction] += (resampled[counted] / critical[counted] >= limit).sum(
                    axis=0
                )
    return counts
