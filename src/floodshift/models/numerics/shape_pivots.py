"""Generalised pivotal limits for a family with a linear location, one scale and one shape.

Each resample is a fixed set of probabilities. One shape, scale and trend turn it into a record with the observed
L-skewness, L-scale and least-squares line, and the limits are percentiles of the quantiles of those
distributions. For a known shape that is exact. Each resample finds its own shape, so the limits allow for an
estimate that came out too bounded, which a bootstrap from the estimate cannot.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from floodshift.models.numerics.basis import Basis, product
from floodshift.models.numerics.resampling import batch_sizes, pivot_limits
from floodshift.models.surface import Floats, IntervalRequest

_HALVINGS = 5
_SHAPES = 2**_HALVINGS - 1
# Probabilities are drawn as normal scores on this grid, so that a quantile is one look-up in a table.
_STEPS_PER_SD, _MIDDLE = 64, 280
_SCORES = np.arange(-_MIDDLE, _MIDDLE + 1) / _STEPS_PER_SD

Places = NDArray[np.intp]


@dataclass(frozen=True)
class ShapeRange:
    """A family's quantile function, and the shapes that its limits consider."""

    quantile: Callable[[Floats, Floats, Floats, Floats], Floats]
    lowest: float
    highest: float


@lru_cache(maxsize=64)
def _quantiles(family: ShapeRange, *exceedance: float) -> Floats:
    """(probabilities, shapes) at location 0 and scale 1."""
    shapes = np.linspace(family.lowest, family.highest, _SHAPES)
    return family.quantile(np.array(exceedance)[:, None], np.zeros(1), np.ones(1), shapes)


@cache
def _score_table(family: ShapeRange) -> NDArray[np.float32]:
    """(shapes, normal scores). Single precision is far finer than the simulation, and sorts faster."""
    return _quantiles(family, *special.ndtr(-_SCORES)).T.astype(np.float32, order="C")


@cache
def _score_places() -> Places:
    """The place on the grid of each 16-bit number's normal score: quicker than a normal sampler."""
    scores = special.ndtri((np.arange(2**16) + 0.5) / 2**16)
    return np.rint(scores * _STEPS_PER_SD).astype(np.intp) + _MIDDLE


def shape_pivot_limits(
    family: ShapeRange, basis: Basis, values: Floats, request: IntervalRequest
) -> tuple[Floats, Floats]:
    """Limits for one unpadded record of ``values``, whose location is linear in ``basis``."""
    observed = _summarise(np.array([values]), basis.years, _l_moment_weights(len(values)), ordered=False)
    l_skew, l_scale, mean = observed[0, 0], observed[1, 0], product(basis.points, observed[2:])[:, 0]
    quantiles, pivots = _quantiles(family, *request.exceedance[0].tolist()), []
    for size in batch_sizes(request.resamples, len(values)):
        numbers = request.streams[0].integers(2**16, size=(size, len(values)), dtype=np.uint16)
        shapes, summaries = _bracket_shapes(family, _score_places().take(numbers), basis, l_skew)
        # On this scale a pivot is nearly linear in the shape, however rare the flood.
        low, high = (
            _quick_arcsinh((quantiles.take(shape, axis=1) - product(basis.points, summary[2:])) / summary[1])
            for shape, summary in zip(shapes, summaries, strict=True)
        )
        below, above = summaries[:, 0]
        share = (l_skew - below) / np.where(above > below, above - below, np.inf)
        pivots.append(low + (high - low) * share)
    lower, upper = pivot_limits(np.concatenate(pivots, axis=1), request.confidence)
    return mean + l_scale * np.sinh(lower), mean + l_scale * np.sinh(upper)


def _quick_arcsinh(values: Floats) -> Floats:
    """To single precision. Few processors have a vectorised ``np.arcsinh``, which is then four times slower."""
    single = values.astype(np.float32)
    return np.copysign(np.log(np.abs(single) + np.sqrt(1 + single * single)), single).astype(float)


@cache
def _l_moment_weights(count: int) -> Floats:
    """(2, count): the unbiased third and second L-moments are these weighted sums of the ordered values."""
    first = np.arange(count) / (count - 1)
    second = first * (np.arange(count) - 1) / (count - 2)
    return np.stack([6 * (second - first) + 1, 2 * first - 1]) / count


def _summarise(records: NDArray[Any], years: NDArray[Any], weights: NDArray[Any], *, ordered: bool) -> Floats:
    """(2 + p, records): the residuals' L-skewness and L-scale, and the line. It overwrites ``records``."""
    summary = np.empty((2 + years.shape[1], len(records)))
    line = records @ years
    if not ordered:
        records -= line @ years.T
        records.sort(axis=1)
    summary[:2], summary[2:] = (records @ weights.T).T, line.T
    summary[0] /= summary[1]
    return summary


def _bracket_shapes(family: ShapeRange, scores: Places, basis: Basis, l_skew: float) -> tuple[Places, Floats]:
    """Bisect for the neighbouring shapes between which each row of ``scores`` reaches ``l_skew``.

    Gives the places of the two in the table, and their summaries. Past an end of the table, both are that end.
    """
    years, weights = basis.years.astype(np.float32), _l_moment_weights(scores.shape[1]).astype(np.float32)
    # With no trend, every shape leaves the values in the same order.
    ordered = years.shape[1] == 1
    if ordered:
        scores.sort(axis=1)
    tried, found = (
        np.empty((_HALVINGS, len(scores)), np.intp),
        np.empty((_HALVINGS, 2 + years.shape[1], len(scores))),
    )
    tried[0] = _SHAPES // 2
    places = scores + tried[0, :, None] * len(_SCORES)
    for trial in range(_HALVINGS):
        if trial:
            step = np.where(found[trial - 1, 0] < l_skew, 1, -1) * 2 ** (_HALVINGS - 1 - trial)
            tried[trial] = tried[trial - 1] + step
            places += step[:, None] * len(_SCORES)
        records = _score_table(family).take(places, mode="wrap")  # the quickest mode; none is out of range
        found[trial] = _summarise(records, years, weights, ordered=ordered)
    short, rows = found[:, 0] < l_skew, np.arange(len(scores))
    # The last trial on each side; or the last of all, where that side has none.
    last = _HALVINGS - 1 - np.stack([short, ~short])[:, ::-1].argmax(axis=1)
    return tried[last, rows], found[last, :, rows].transpose(0, 2, 1)
