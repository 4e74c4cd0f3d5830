"""Limits on a GEV or Gumbel quantile from the modified signed root of the profile likelihood.

With r the signed root of the deviance, r* = r + ln(q / r) / r is standard normal to third order. The q is that of
Fraser, Reid and Wu (1999), which needs only the derivatives of the likelihood by the values.
Everything here is in the standardised units of the search.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray
from scipy import special

from floodshift.models.likelihood.gev_estimation import climb
from floodshift.models.likelihood.gev_likelihood import Derivatives, Points, value_slopes
from floodshift.models.numerics.distributions import stretch, unstretch
from floodshift.models.numerics.newton import Maximum
from floodshift.models.numerics.regression import apply, invert
from floodshift.models.numerics.resampling import batch_sizes
from floodshift.models.surface import Floats, Rows

# The penalty's curvature over the profile's: enough to hold a profile that flattens, yet easy to climb.
_STIFFNESS = 3.0
_MAX_ROUNDS = 14
_ROOT_TOLERANCE = 1e-4
_SERIES_BELOW = 1e-2
_POWERS = np.arange(8)
_EXPREL = 1 / special.factorial(_POWERS + 1)


def _stretch_derivatives(reduced: Floats, shape: Floats) -> Derivatives:
    """``stretch`` and its first two derivatives by the shape."""
    x, value = shape * reduced, stretch(reduced, shape)
    near, grown = np.abs(x) < _SERIES_BELOW, reduced * np.exp(x)
    first = np.where(near, reduced**2 * polyval(x, (_EXPREL * _POWERS)[1:]), (grown - value) / shape)
    series = reduced * reduced**2 * polyval(x, (_EXPREL * _POWERS * (_POWERS - 1))[2:])
    return value, first, np.where(near, series, (reduced * grown - 2 * first) / shape)


def _outer(left: Floats, right: Floats) -> Floats:
    return left[:, :, None] * right[:, None, :]


@dataclass(frozen=True)
class Targets:
    """Quantiles: the Gumbel variate of each, and on a last axis the columns of its location and log scale."""

    reduced: Floats
    location: Floats
    scale: Floats

    def take(self, rows: Rows | tuple[NDArray[np.intp], NDArray[np.intp]]) -> "Targets":
        """The given rows, or pairs of a series and a point."""
        return Targets(self.reduced[rows], self.location[rows], self.scale[rows])

    def location_and_scale(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Those of the distribution at each target."""
        split = self.location.shape[1]
        log_scale = (self.scale * parameters[:, split:-1]).sum(axis=1)
        return (self.location * parameters[:, :split]).sum(axis=1), np.exp(log_scale)

    def quantile(self, parameters: Floats) -> Derivatives:
        """With its derivatives by the parameters."""
        location, scale = self.location_and_scale(parameters)
        rise, by_shape, twice = (
            scale[:, None] * part for part in _stretch_derivatives(self.reduced[:, None], parameters[:, -1:])
        )
        gradient = np.hstack([self.location, self.scale * rise, by_shape])
        hessian, split = np.zeros((*gradient.shape, gradient.shape[1])), self.location.shape[1]
        hessian[:, split:-1, split:] = _outer(self.scale, gradient[:, split:])
        hessian[:, -1, split:] = np.hstack([self.scale * by_shape, twice])
        return location + rise[:, 0], gradient, hessian


@dataclass(frozen=True)
class _Profile:
    """The profile likelihood of one quantile for each row."""

    points: Points
    best: Maximum
    targets: Targets
    free_shape: bool
    prior: bool

    @cached_property
    def _origin(self) -> tuple[Floats, Floats]:
        return self.targets.location_and_scale(self.best.parameters)

    @cached_property
    def _free(self) -> slice:
        return slice(None if self.free_shape else -1)

    def height(self, rows: Rows, parameters: Floats) -> Derivatives:
        """asinh((quantile - fitted location) / fitted scale), in which the profile is nearly a parabola."""
        quantile, gradient, hessian = self.targets.take(rows).quantile(parameters)
        location, scale = (part[rows] for part in self._origin)
        standard = (quantile - location) / scale
        root = np.hypot(1, standard)
        gradient = gradient / (scale * root)[:, None]
        bend = (standard / root)[:, None, None] * _outer(gradient, gradient)
        return np.arcsinh(standard), gradient, hessian / (scale * root)[:, None, None] - bend

    @cached_property
    def _directions(self) -> Floats:
        """(rows, parameters, points): how each value moves with the parameters at a fixed probability."""
        points, parameters = self.points, self.best.parameters
        scale, shape = np.exp(points.log_scale(parameters)), parameters[:, -1:]
        deviations = points.deviations(parameters)
        _, by_shape, _ = _stretch_derivatives(unstretch(deviations / scale, shape), shape)
        parts = [
            points.location_columns,
            points.scale_columns * deviations[:, None],
            (scale * by_shape)[:, None],
        ]
        return np.hstack(parts)[:, self._free]

    def _canonical(self, rows: Rows, parameters: Floats) -> tuple[Floats, Floats]:
        """The parameter of the tangent exponential model, and its Jacobian."""
        slopes, mixed = value_slopes(self.points.take(rows), parameters, free_shape=self.free_shape)
        directions = self._directions[rows]
        return np.vecdot(directions, slopes[:, None]), np.vecdot(directions[:, :, None], mixed[:, None])

    @cached_property
    def _at_best(self) -> tuple[Floats, Floats]:
        canonical, jacobian = self._canonical(slice(None), self.best.parameters)
        volume = np.linalg.det(self.best.covariance[:, self._free, self._free])
        return canonical, np.linalg.det(jacobian) * np.sqrt(volume)

    def modified_root(self, rows: NDArray[np.intp], held: Maximum, deviance: Floats, side: Floats) -> Floats:
        """r* at maxima for a given quantile, which lies on this ``side`` of the estimate.

        ``held.covariance`` includes the penalty's curvature across the constraint, which cancels in q.
        """
        gradient = self.height(rows, held.parameters)[1][:, self._free]
        covariance = held.covariance[:, self._free, self._free]
        canonical, jacobian = self._canonical(rows, held.parameters)
        best_canonical, best_volume = (part[rows] for part in self._at_best)
        distance = (gradient * apply(invert(jacobian), canonical - best_canonical)).sum(axis=1)
        variance = (gradient * apply(covariance, gradient)).sum(axis=1)
        q = distance * np.linalg.det(jacobian) * np.sqrt(np.linalg.det(covariance) / variance) / best_volume
        r = side * np.sqrt(deviance)
        return r + np.log(q / r) / r

    def solve(self, root: Floats) -> Floats:
        """The quantiles at which r* is ``root``; NaN where none is found.

        A maximum of the likelihood less a penalty on the quantile lies on the profile, at whatever quantile it has.
        So secant steps move the penalty's centre, and no parameter is given up to a constraint.
        """
        fitted, gradient, _ = self.height(slice(None), self.best.parameters)
        error = np.sqrt((gradient * apply(self.best.covariance, gradient)).sum(axis=1))
        side, goal, stiffness = np.sign(root), np.abs(root), _STIFFNESS / error**2
        # Centres are in standard errors from the estimate, towards the limit.
        centre, last_centre, last_root = goal * (1 + 1 / _STIFFNESS), np.zeros(len(goal)), np.zeros(len(goal))
        short, long = np.full(len(goal), -np.inf), np.full(len(goal), np.inf)
        start, found = self.best.parameters.copy(), np.full(len(goal), np.nan)
        rows = np.flatnonzero(self.best.converged & np.isfinite(stiffness))
        for _ in range(_MAX_ROUNDS):
            if not len(rows):
                break
            held, height, value = self._pull(
                rows, start[rows], (fitted + side * centre * error)[rows], stiffness[rows]
            )
            deviance = 2 * (self.best.value[rows] - value)
            reached = side[rows] * self.modified_root(rows, held, deviance, np.sign(height - fitted[rows]))
            good = held.converged & np.isfinite(reached)
            done = good & (np.abs(reached - goal[rows]) < _ROOT_TOLERANCE)
            found[rows[done]] = height[done]

            here, inside = centre[rows], good & (reached < goal[rows])
            short[rows[inside]], long[rows[~inside]] = here[inside], here[~inside]
            secant = here + (goal[rows] - reached) * (here - last_centre[rows]) / (reached - last_root[rows])
            low = np.where(np.isinf(short[rows]), np.minimum(here - 1, 0), short[rows])
            high = np.minimum(long[rows], 2 * np.abs(here) + 4)
            centre[rows] = np.where(good & (low < secant) & (secant < high), secant, (low + high) / 2)
            moved = rows[good]
            start[moved], last_centre[moved], last_root[moved] = (
                held.parameters[good],
                here[good],
                reached[good],
            )
            rows = rows[~done]
        location, scale = self._origin
        return location + scale * np.sinh(found)

    def _pull(
        self, rows: NDArray[np.intp], start: Floats, centre: Floats, stiffness: Floats
    ) -> tuple[Maximum, Floats, Floats]:
        """Climb with the height tied to ``centre``. Gives the maximum, its height and its unpenalised value."""

        def penalty(active: NDArray[np.intp], parameters: Floats) -> Derivatives:
            height, gradient, hessian = self.height(rows[active], parameters)
            gap, weight = height - centre[active], -stiffness[active]
            curvature = gap[:, None, None] * hessian + _outer(gradient, gradient)
            return weight * gap**2 / 2, (weight * gap)[:, None] * gradient, weight[:, None, None] * curvature

        held = climb(
            self.points.take(rows), start, free_shape=self.free_shape, prior=self.prior, penalty=penalty
        )
        height = self.height(rows, held.parameters)[0]
        return held, height, held.value + stiffness * (height - centre) ** 2 / 2


def profile_limits(
    points: Points, best: Maximum, targets: Targets, confidence: float, *, gumbel: bool, prior: bool
) -> Floats:
    """(2, series, points) of lower and upper limits on (series, points) of targets; NaN where there is none."""
    roots = special.ndtri((1 + confidence) / 2) * np.array([-1, 1])
    limits = np.empty((2, *targets.reduced.shape))
    ends = np.cumsum(batch_sizes(limits.size, points.values.shape[1]), dtype=int)
    for block in np.split(np.arange(limits.size), ends)[:-1]:
        side, series, point = np.unravel_index(block, limits.shape)
        profile = _Profile(
            points.take(series), best.take(series), targets.take((series, point)), not gumbel, prior
        )
        with np.errstate(all="ignore"):
            limits.flat[block] = profile.solve(roots[side])
    return limits
