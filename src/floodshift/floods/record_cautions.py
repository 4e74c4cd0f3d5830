"""The cautions that come from holding a model's floods against the record that it was fitted to."""

import numpy as np
from scipy import special

from floodshift.floods.limits import MAX_CV_LEVERAGE, cv_leverages
from floodshift.models.surface import Bools, Fit, Floats, Model, Sample

# Where simulated coverage gives way (docs/methods/intervals.md).
_FEWEST_PEAKS = 20
_FEWEST_PEAKS_PER_PARAMETER = 4
# The only two peaks after a step have 1 between them; three have 2/3 for any two.
_MAX_CV_LEVERAGE_OF_TWO = 0.95
# Bulletin 17C passes this multiple at under one real gauge in a hundred.
_MOST_TIMES_LARGEST = 3.0
_SHORTEST_LONG_PERIOD = 25
_FEWEST_PEAKS_ABOVE = 3
_UNLIKELY = 0.05
_TOLERATED_THRESHOLD_EFFECT = 0.1
_TOLERATED_PERIOD_EFFECT = 0.05


def _few_peaks_decide_cv(model: Model, sample: Sample) -> Bools:
    two_largest = np.sort(cv_leverages(model, sample), axis=1)[:, -2:]
    return (two_largest[:, 1] > MAX_CV_LEVERAGE) | (two_largest.sum(axis=1) > _MAX_CV_LEVERAGE_OF_TWO)


def _below_observed_peaks(sample: Sample, periods: Floats, estimate: Floats) -> Bools:
    """Whether more peaks pass the flood than its return period makes believable, by the binomial tail."""
    above = (sample.values[:, None, :] > estimate[:, :, None]).sum(axis=2)
    chance = special.bdtrc(above - 1, sample.counts[:, None], 1 / periods)
    return (periods >= _SHORTEST_LONG_PERIOD) & (above >= _FEWEST_PEAKS_ABOVE) & (chance < _UNLIKELY)


def far_above_record(fit: Fit, sample: Sample, periods: Floats, estimate: Floats) -> Bools:
    """Whether a flood is too many times the largest peak for its return period."""
    # A model that reads another record than the screened sample keeps such facts of its own.
    largest = np.fmax(np.fmax.reduce(np.abs(sample.values), axis=1), fit.state.get("largest_peak", np.nan))
    return estimate > _MOST_TIMES_LARGEST * np.cbrt(np.maximum(periods / 100, 1)) * largest[:, None]


def record_flags(
    model: Model, fit: Fit, sample: Sample, periods: Floats, estimate: Floats
) -> dict[str, Bools]:
    """By code, arrays that broadcast to (gauges, periods)."""
    n_peaks = fit.state.get("n_gauged_peaks", sample.counts)
    short = n_peaks < max(_FEWEST_PEAKS, _FEWEST_PEAKS_PER_PARAMETER * fit.n_parameters)
    of_threshold, of_period = (
        np.abs(fit.state.get(name, np.zeros(len(short))))
        for name in ("assumed_threshold_effect", "outside_period_effect")
    )
    return {
        "short_record": short[:, None],
        "few_peaks_decide_cv": _few_peaks_decide_cv(model, sample)[:, None],
        "far_above_record": far_above_record(fit, sample, periods, estimate),
        "below_observed_peaks": _below_observed_peaks(sample, periods, estimate),
        # NaN where there is no fit at all without those years.
        "assumed_threshold": ~(of_threshold <= _TOLERATED_THRESHOLD_EFFECT)[:, None],
        "outside_period": ~(of_period <= _TOLERATED_PERIOD_EFFECT)[:, None],
    }
