"""Each gauge's posterior given the pool, its predictive floods, and their limits."""

import numpy as np
from scipy import special
from typing_extensions import override

from floodshift.models.numerics.distributions import pearson3_exceedance, pearson3_factor
from floodshift.models.numerics.regression import apply, invert, name_coefficients
from floodshift.models.pooled.limits import Posterior, log_limits
from floodshift.models.pooled.pool import PERSISTENCE, Pool, learn_pool
from floodshift.models.pooled.population import Population
from floodshift.models.pooled.summaries import Summaries, Terms, summarise
from floodshift.models.surface import Covariates, Fit, Floats, IntervalRequest, Model, ModelSpec, Sample

NOT_POSITIVE = "a value is zero or negative, so it has no logarithm"
UNUSABLE = "the peaks are too few or have no scatter, or one covariate repeats another"
BORROWED_SLOPE = "{} hardly changed at this gauge, so its effect is that of the pool"
UNKNOWN_SLOPE = "{} hardly changed at any gauge, so its effect is unknown and is taken as none"
FALLS_WITH_COVER = "floods fall as {} grows in this fit, which paving is not known to cause"

# A few peaks with no prior would leave spreads, and so rare floods, that no river has.
_LEAST_FREEDOM = 5.0
_NO_SLOPE = Population(0.0, 0.0, 1e-9, 0.0)


class Pooled(Model):
    """ln Q is Pearson III about a line in the covariates. Quantiles and exceedances are predictive.

    Without a pool, ``fit`` takes each series as a study of its own that has no prior.
    """

    log_scale = True

    def __init__(self, terms: Terms, pool: Pool | None = None) -> None:
        self.terms, self.pool, self.covariates = terms, pool, terms.names

    @override
    def fit(self, sample: Sample) -> Fit:
        own = summarise(sample, self.terms)
        rows = range(len(own.counts))
        pools = [self.pool] if self.pool else [learn_pool(own.take([row]), self.terms) for row in rows]
        with np.errstate(all="ignore"):
            parts = [
                self._posterior(own if self.pool else own.take([row]), pool) for row, pool in enumerate(pools)
            ]
        state = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        fit = self._described(state)
        fit = fit.failing((sample.values <= 0).sum(axis=1) > 0, NOT_POSITIVE)
        fit = fit.failing(np.isnan(own.log_variance), UNUSABLE)
        for index, name in enumerate(self.covariates):
            constant, known = own.scales[:, index] == 0, state["slope_known"][:, index]
            fit = fit.noting(constant & known, BORROWED_SLOPE.format(name))
            fit = fit.noting(constant & ~known, UNKNOWN_SLOPE.format(name))
            if self.terms.is_plain_cover(name):
                fit = fit.noting(state["slopes"][:, index] < 0, FALLS_WITH_COVER.format(name))
        return fit

    def _posterior(self, own: Summaries, pool: Pool) -> dict[str, np.ndarray]:
        log_variance, log_variance_error = pool.log_variance.shrink(
            own.log_variance, own.log_variance_error, own.joins
        )
        skew, skew_error = pool.skew.shrink(own.skew, own.skew_error, own.joins)
        variance = np.exp(log_variance)[:, None]
        populations = [pool.slopes.get(name, _NO_SLOPE) for name in self.covariates]
        means = np.array([population.mean for population in populations])
        spreads, mean_errors = np.empty_like(own.slopes), np.empty_like(own.slopes)
        for index, population in enumerate(populations):
            sampling = PERSISTENCE * variance[:, 0] * own.slope_factors[:, index]
            about_mean, mean_errors[:, index] = population.gauge_priors(
                own.slopes[:, index], sampling, own.joins
            )
            spreads[:, index] = np.sqrt(about_mean)

        # In units of the prior's spread, the prior's precision is the identity.
        weights = own.scales * spreads * np.sqrt(own.counts[:, None] / (PERSISTENCE * variance))
        pull = invert(own.correlations * _outer(weights) + np.eye(len(means)))
        from_mean = pull * (mean_errors / spreads)[:, None]
        return {
            "level": own.level,
            "level_variance": variance[:, 0] / own.counts,
            "centres": own.centres,
            "slopes": own.slopes + spreads * apply(pull, (means - own.slopes) / spreads),
            "slope_covariance": (pull + from_mean @ from_mean.transpose(0, 2, 1)) * _outer(spreads),
            # A mean of exactly zero is the vague prior's, which no gauge has updated.
            "slope_known": np.broadcast_to(means != 0, spreads.shape),
            "sd": np.sqrt(variance[:, 0]),
            "freedom": np.maximum(2 / log_variance_error, _LEAST_FREEDOM),
            "skew": skew,
            "skew_variance": skew_error,
        }

    def _described(self, state: dict[str, np.ndarray]) -> Fit:
        centres, slopes, covariance = state["centres"], state["slopes"], state["slope_covariance"]
        intercept = state["level"] - (slopes * centres).sum(axis=1)
        variances = np.column_stack(
            [
                state["level_variance"] + (apply(covariance, centres) * centres).sum(axis=1),
                np.diagonal(covariance, axis1=1, axis2=2),
            ]
        )
        return Fit(
            name_coefficients("log_mean", self.covariates, np.column_stack([intercept, slopes]))
            | {"log_sd": state["sd"], "log_skew": state["skew"]},
            name_coefficients("log_mean", self.covariates, np.sqrt(variances))
            | {
                "log_sd": state["sd"] / np.sqrt(2 * state["freedom"]),
                "log_skew": np.sqrt(state["skew_variance"]),
            },
            converged=np.ones(len(intercept), bool),
            notes=np.full(len(intercept), ""),
            # The other gauges shaped it, so its AIC could not be ranked with those of one gauge's fits.
            log_likelihood=np.full(len(intercept), np.nan),
            n_parameters=3 + len(self.covariates),
            state=state,
        )

    def shift(self, fit: Fit, changes: Covariates) -> tuple[Floats, Floats]:
        """How far changes of the covariates move ln Q, and the variance of that."""
        slopes, covariance = fit.state["slopes"], fit.state["slope_covariance"]
        mean = variance = np.where(fit.converged, 0.0, np.nan)[:, None]
        for row, name in enumerate(self.covariates):
            mean = mean + slopes[:, row, None] * changes[name]
            for column, other in enumerate(self.covariates):
                variance = variance + covariance[:, row, column, None] * changes[name] * changes[other]
        return mean, variance

    def _mean(self, fit: Fit, at: Covariates) -> tuple[Floats, Floats]:
        """The mean of ln Q, and its variance."""
        centres = fit.state["centres"]
        changes = {name: at[name] - centres[:, index, None] for index, name in enumerate(self.covariates)}
        shift, variance = self.shift(fit, changes)
        return fit.state["level"][:, None] + shift, fit.state["level_variance"][:, None] + variance

    @override
    @np.errstate(all="ignore")
    def quantile(self, fit: Fit, exceedance: Floats, at: Covariates) -> Floats:
        (mean, variance), (sd, freedom, skew) = self._mean(fit, at), _shape(fit)
        # Student's t takes the normal's place before the skew is applied.
        rarer = special.ndtr(special.stdtrit(freedom, exceedance))
        return np.exp(mean + np.sqrt(sd**2 + variance) * pearson3_factor(rarer, skew))

    @override
    @np.errstate(all="ignore")
    def exceedance(self, fit: Fit, value: Floats, at: Covariates) -> Floats:
        (mean, variance), (sd, freedom, skew) = self._mean(fit, at), _shape(fit)
        rarer = pearson3_exceedance(np.log(np.maximum(value, 0.0)), mean, np.sqrt(sd**2 + variance), skew)
        return special.stdtr(freedom, special.ndtri(rarer))

    @override
    @np.errstate(all="ignore")
    def interval(self, fit: Fit, sample: Sample, request: IntervalRequest) -> tuple[Floats, Floats]:
        """Limits of the true flood, widened to hold the estimate."""
        level_variance, skew_variance = (
            fit.state[name][:, None] for name in ("level_variance", "skew_variance")
        )
        known = Posterior(*self._mean(fit, request.at), level_variance, *_shape(fit), skew_variance)
        lower, upper = np.exp(log_limits(known, request.exceedance, request.confidence))
        estimate = self.quantile(fit, request.exceedance, request.at)
        return np.minimum(lower, estimate), np.maximum(upper, estimate)


def _outer(values: Floats) -> Floats:
    return values[:, :, None] * values[:, None, :]


def _shape(fit: Fit) -> tuple[Floats, Floats, Floats]:
    return fit.state["sd"][:, None], fit.state["freedom"][:, None], fit.state["skew"][:, None]


def build(spec: ModelSpec) -> Pooled:
    """The model with no pool, which is all that a stored fit needs."""
    return Pooled(Terms(spec.covariates))
