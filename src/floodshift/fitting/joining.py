"""Fitted batches joined into fewer, for work whose cost lies in the number of calls and not of peaks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floodshift.fitting.batches import MAX_GAUGES, Batch
from floodshift.models.surface import Fit, Floats, Sample, pad_rows

# As in fitting, the width follows from the gauge alone. Here one step holds any real record of floods.
_WIDTH_STEP = 192


def _width(batch: Batch) -> int:
    return -(-batch.sample.values.shape[1] // _WIDTH_STEP) * _WIDTH_STEP


def runs_to_join(batches: Sequence[Batch]) -> Iterator[slice]:
    """Neighbours that can be one batch."""
    start = 0
    for _, alike in groupby(batches, lambda batch: (_width(batch), bool(batch.unsampled))):
        stop, gauges = start, 0
        for batch in alike:
            if gauges and gauges + len(batch.sites) > MAX_GAUGES:
                yield slice(start, stop)
                start, gauges = stop, 0
            stop, gauges = stop + 1, gauges + len(batch.sites)
        yield slice(start, stop)
        start = stop


def _by_name(parts: Sequence[Mapping[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _join_fits(fits: Sequence[Fit]) -> Fit:
    return replace(
        fits[0],
        parameters=_by_name([fit.parameters for fit in fits]),
        std_errors=_by_name([fit.std_errors for fit in fits]),
        converged=np.concatenate([fit.converged for fit in fits]),
        notes=np.concatenate([fit.notes for fit in fits]),
        log_likelihood=np.concatenate([fit.log_likelihood for fit in fits]),
        state=_by_name([fit.state for fit in fits]),
    )


def join_samples(samples: Sequence[Sample], width: int) -> Sample:
    """Their series in order, padded to ``width``."""

    def stacked(parts: Iterable[Floats]) -> Floats:
        return pad_rows([row for part in parts for row in part], width)

    return Sample(
        stacked(sample.values for sample in samples),
        stacked(sample.years for sample in samples),
        {name: stacked(sample.covariates[name] for sample in samples) for name in samples[0].covariates},
    )


def join_batches(batches: Sequence[Batch]) -> Batch:
    """The gauges of one of ``runs_to_join``, in order."""
    return Batch(
        tuple(site for batch in batches for site in batch.sites),
        join_samples([batch.sample for batch in batches], _width(batches[0])),
        {name: _join_fits([batch.fits[name] for batch in batches]) for name in batches[0].fits},
        tuple(reason for batch in batches for reason in batch.unsampled),
    )
