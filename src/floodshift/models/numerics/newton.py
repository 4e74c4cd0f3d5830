"""Newton's method on many small problems at once. Each row keeps its own step and stops on its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from floodshift.models.surface import Bools, Floats, Rows

Objective = Callable[[NDArray[np.intp], Floats], tuple[Floats, Floats, Floats]]
"""Maps row numbers and their parameters to values, gradients and Hessians."""

_MAX_EVALUATIONS = 150
_DECREMENT_TOLERANCE = 1e-10
_SHORTEST_STEP = 1e-7
_SMALLEST_CURVATURE = 1e-4
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Maximum:
    """Where each search ended. Only a ``converged`` row is at a strict local maximum."""

    parameters: Floats
    value: Floats
    covariance: Floats
    """The inverse of the negative Hessian."""
    converged: Bools

    def take(self, rows: Rows) -> "Maximum":
        """The given rows. One may repeat."""
        return Maximum(self.parameters[rows], self.value[rows], self.covariance[rows], self.converged[rows])


def invert_definite(matrices: Floats) -> tuple[Floats, Bools]:
    """Inverses by Gauss-Jordan elimination, whose pivots also tell which matrices are positive definite.

    NumPy's Cholesky factorisation would raise for the whole batch at the first one that is not.
    """
    work = matrices.transpose(1, 2, 0).copy()
    definite = np.ones(len(matrices), bool)
    with np.errstate(all="ignore"):
        for k in range(len(work)):
            definite &= work[k, k] > 0
            inverse_pivot = 1 / work[k, k]
            row, column = work[k] * inverse_pivot, work[:, k].copy()
            work -= column[:, None] * row
            work[k], work[:, k], work[k, k] = row, column * -inverse_pivot, inverse_pivot
    return np.ascontiguousarray(work.transpose(2, 0, 1)), definite


def _ascent_metric(hessian: Floats) -> tuple[Floats, Bools]:
    """The inverse of the negative Hessian, with its eigenvalues made positive where they are not."""
    inverse, definite = invert_definite(-hessian)
    if not definite.all():
        curvatures, axes = np.linalg.eigh(hessian[~definite])
        curvatures = np.maximum(np.abs(curvatures), _SMALLEST_CURVATURE)
        inverse[~definite] = (axes / curvatures[:, None, :]) @ axes.transpose(0, 2, 1)
    return inverse, definite


def maximise(
    objective: Objective, start: Floats, longest_step: Floats, stop: Callable[[Floats], Bools] | None = None
) -> Maximum:
    """Climb from ``start``, shortening any step that does not rise or whose value is not finite.

    ``longest_step`` limits each parameter's change in one step. A row is given up where ``stop`` is true.
    """
    count, size = start.shape
    best, value = start.copy(), np.full(count, -np.inf)
    covariance, converged = np.full((count, size, size), np.nan), np.zeros(count, bool)
    direction, length = np.zeros((count, size)), np.zeros(count)
    active = np.arange(count)
    for _ in range(_MAX_EVALUATIONS):
        if not len(active):
            break
        trial = best[active] + length[active, None] * direction[active]
        height, gradient, hessian = objective(active, trial)
        with np.errstate(all="ignore"):
            rose = np.isfinite(height + hessian.sum(axis=(1, 2)))
            rose &= height >= value[active] - _ROUNDING * np.abs(height)
        length[active[~rose]] *= 0.4

        moved, gradient = active[rose], gradient[rose]
        metric, definite = _ascent_metric(hessian[rose])
        step = (metric * gradient[:, None, :]).sum(axis=2)
        done = definite & ((step * gradient).sum(axis=1) < _DECREMENT_TOLERANCE)
        # The last step is too small to need checking, and doubles the correct digits.
        best[moved] = trial[rose] + step * done[:, None]
        value[moved], covariance[moved], converged[moved] = height[rose], metric, done
        direction[moved] = step / np.maximum((np.abs(step) / longest_step).max(axis=1, keepdims=True), 1)
        length[moved] = ~(done | stop(best[moved])) if stop else ~done
        active = active[length[active] > _SHORTEST_STEP]
    return Maximum(best, value, covariance, converged)
