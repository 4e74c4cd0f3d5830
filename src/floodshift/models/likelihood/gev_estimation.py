"""From a GEV or point-process likelihood to a ``Fit``: the search, its restarts, and the units.

The search runs on values of spread about 1 and on standardised covariates, so any units behave alike.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from floodshift.models.likelihood.gev_likelihood import Derivatives, Points, log_likelihood, log_shape_prior
from floodshift.models.numerics.newton import Maximum, Objective, maximise
from floodshift.models.numerics.regression import Design, name_coefficients
from floodshift.models.surface import Bools, Fit, Floats

# At a shape of -1 or less the likelihood has no maximum, and as the shape grows it rises again without
# limit. A search that comes this near to either is given up.
LOWEST_SHAPE, HIGHEST_SHAPE = -0.99, 3.0
IRREGULAR_SHAPE = -0.5

ON_LOWER_BOUND = "the shape ran to its bound of -1, as it does when the largest values crowd together"
ON_UPPER_BOUND = "the shape ran to its bound of 3, as it does when the smallest values crowd together"
NO_MAXIMUM = "the search found no maximum of the likelihood"
IRREGULAR = "the shape is below -0.5, where standard errors and likelihood-ratio tests do not hold"
INFINITE_VARIANCE = "the shape is 0.5 or more, a tail so heavy that rare quantiles are very uncertain"
INFINITE_MEAN = "the shape is 1 or more, so the fitted mean is infinite and rare quantiles are not credible"

_RESTART_SHAPES = np.array([-0.6, 0.0, 0.6, 1.3])
# With this few values the likelihood sometimes has a second, higher maximum.
_SPARSE_EVENTS_PER_PARAMETER = 6
_LONGEST_STEP, _LONGEST_SHAPE_STEP = 1.5, 0.25
_COLLAPSED_LOG_SCALE = -25.0
# Blocks of about this many points stay in the processor's cache.
_BLOCK_POINTS = 16_000


@dataclass(frozen=True)
class Standardisation:
    """How the points were made: (value - centre) / spread, on these designs."""

    centre: Floats
    spread: Floats
    location: Design
    scale: Design


def _evaluate(points: Points, rows: NDArray[np.intp], parameters: Floats, free_shape: bool) -> Derivatives:
    height = max(_BLOCK_POINTS // points.values.shape[1], 1)
    blocks = [
        log_likelihood(
            points.take(rows[at : at + height]), parameters[at : at + height], free_shape=free_shape
        )
        for at in range(0, len(rows), height)
    ]
    value, gradient, hessian = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    return value, gradient, hessian


def _inside_support(points: Points, start: Floats) -> Floats:
    """Widen the scale of a start until every point lies well inside the support."""
    z = points.deviations(start) * np.exp(-points.log_scale(start))
    widened = start.copy()
    widened[:, points.scale_index] += np.log(np.maximum((-start[:, -1:] * z).max(axis=1) / 0.9, 1.0))
    return widened


def _on_bound(shape: Floats) -> Bools:
    return (shape <= LOWEST_SHAPE) | (shape >= HIGHEST_SHAPE)


def climb(
    points: Points, start: Floats, *, free_shape: bool, prior: bool = False, penalty: Objective | None = None
) -> Maximum:
    """Maximise the log-likelihood plus any ``penalty``. A fixed shape stays as it is in ``start``, with no variance."""
    size = start.shape[1] - (not free_shape)
    fixed = start[:, size:]

    def objective(rows: NDArray[np.intp], free: Floats) -> Derivatives:
        parameters = np.hstack([free, fixed[rows]])
        value, gradient, hessian = _evaluate(points, rows, parameters, free_shape)
        if prior:
            height, slope, curvature = log_shape_prior(parameters[:, -1])
            value += height
            gradient[:, -1] += slope
            hessian[:, -1, -1] += curvature
        if penalty:
            height, slope, curvature = penalty(rows, parameters)
            value += height
            gradient += slope[:, :size]
            hessian += curvature[:, :size, :size]
        return np.where(parameters[:, -1] > -1, value, np.nan), gradient, hessian

    found = maximise(
        objective,
        start[:, :size],
        np.append(np.full(start.shape[1] - 1, _LONGEST_STEP), _LONGEST_SHAPE_STEP)[:size],
        stop=lambda at: (
            (free_shape & _on_bound(at[:, -1])) | (at[:, points.scale_index] < _COLLAPSED_LOG_SCALE)
        ),
    )
    parameters, padding = np.hstack([found.parameters, fixed]), (0, fixed.shape[1])
    covariance = np.pad(found.covariance, ((0, 0), padding, padding))
    return Maximum(parameters, found.value, covariance, found.converged & ~_on_bound(parameters[:, -1]))


def _restart(points: Points, start: Floats, found: Maximum, rows: NDArray[np.intp], prior: bool) -> None:
    """Search ``rows`` again from the best fits at several fixed shapes, and keep the highest maximum."""
    shapes = _RESTART_SHAPES * (0.3 if prior else 1.0)
    repeated = np.repeat(rows, len(shapes))
    points, starts = points.take(repeated), start[repeated]
    starts[:, -1] = np.tile(shapes, len(rows))
    at_fixed_shapes = climb(points, _inside_support(points, starts), free_shape=False)
    again = climb(points, at_fixed_shapes.parameters, free_shape=True, prior=prior)
    heights = np.where(again.converged, again.value, -np.inf).reshape(len(rows), -1)
    better = heights.max(axis=1) > np.where(found.converged[rows], found.value[rows] + 1e-6, -np.inf)
    source = (np.arange(len(rows)) * len(shapes) + heights.argmax(axis=1))[better]
    target = rows[better]
    found.parameters[target], found.value[target] = again.parameters[source], again.value[source]
    found.covariance[target], found.converged[target] = again.covariance[source], True


def search(points: Points, start: Floats, *, gumbel: bool, prior: bool) -> Maximum:
    """The likeliest parameters. A row whose start is NaN is not searched."""
    if gumbel:
        return climb(points, _inside_support(points, start), free_shape=False)
    found = climb(points, _inside_support(points, start), free_shape=True, prior=prior)
    sparse = points.events.sum(axis=1) <= _SPARSE_EVENTS_PER_PARAMETER * start.shape[1]
    doubtful = (~found.converged | sparse) & np.isfinite(start).all(axis=1)
    if doubtful.any():
        _restart(points, start, found, np.flatnonzero(doubtful), prior)
    return found


def estimate(
    points: Points, start: Floats, units: Standardisation, *, gumbel: bool = False, prior: bool = False
) -> Fit:
    """Maximise the likelihood, and give the result in the units of the data.

    ``state`` holds ``covariance``, of the location's and log scale's coefficients and the shape in that
    order, and ``log_prior``, which the search added to the log-likelihood.
    """
    found = search(points, start, gumbel=gumbel, prior=prior)
    split, size = points.scale_index, start.shape[1]
    transform = np.zeros((len(start), size, size))
    transform[:, :split, :split] = units.location.to_original * units.spread[:, None, None]
    transform[:, split:-1, split:-1] = units.scale.to_original
    transform[:, -1, -1] = 1
    shape, failed = found.parameters[:, -1], ~found.converged
    estimates = np.vecdot(transform, found.parameters[:, None])
    estimates[:, 0] += units.centre
    estimates[:, split] += np.log(units.spread)
    estimates[failed] = np.nan
    covariance = np.where((failed | (shape < IRREGULAR_SHAPE))[:, None, None], np.nan, found.covariance)
    covariance = transform @ covariance @ transform.transpose(0, 2, 1)
    errors = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))

    def named(columns: Floats, constant_scale: Floats) -> dict[str, Floats]:
        of_scale = name_coefficients("log_scale", units.scale.names, columns[:, split:-1])
        return (
            name_coefficients("location", units.location.names, columns[:, :split])
            | (of_scale if units.scale.names else {"scale": constant_scale})
            | ({} if gumbel else {"shape": columns[:, -1]})
        )

    scale = np.exp(estimates[:, split]) if not units.scale.names else np.full(len(start), np.nan)
    log_prior = log_shape_prior(estimates[:, -1])[0] if prior else np.zeros(len(start))
    fit = Fit(
        named(estimates, scale),
        named(errors, scale * errors[:, split]),
        converged=np.ones(len(start), bool),
        notes=np.full(len(start), ""),
        log_likelihood=found.value - log_prior - points.events.sum(axis=1) * np.log(units.spread),
        n_parameters=size - gumbel,
        state={"covariance": covariance, "log_prior": log_prior},
    )
    return (
        fit.failing(shape <= LOWEST_SHAPE, ON_LOWER_BOUND)
        .failing(shape >= HIGHEST_SHAPE, ON_UPPER_BOUND)
        .failing(failed, NO_MAXIMUM)
        .noting(shape < IRREGULAR_SHAPE, IRREGULAR)
        .noting((shape >= 0.5) & (shape < 1), INFINITE_VARIANCE)
        .noting(shape >= 1, INFINITE_MEAN)
    )
