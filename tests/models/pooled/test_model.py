from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from floodshift.models.pooled import model as model_module
from floodshift.models.pooled import pool as pool_module
from floodshift.models.pooled.model import (
    BORROWED_SLOPE,
    FALLS_WITH_COVER,
    NOT_POSITIVE,
    UNKNOWN_SLOPE,
    UNUSABLE,
    Pooled,
)
from floodshift.models.pooled.population import Population
from floodshift.models.pooled.summaries import Terms, summarise
from floodshift.models.surface import IntervalRequest, Sample
from tests.models.pooled.regions import COVER, pooled, region

CHANCES = np.array([[0.5, 0.1, 0.01, 0.002]])


def joined(*samples):
    covariates = {name: np.vstack([one.covariates[name] for one in samples]) for name in ("tia", "time")}
    return Sample(np.vstack([one.values for one in samples]), covariates["time"], covariates)


@pytest.fixture(scope="module")
def large():
    made = region(1, gauges=3000)
    return made, *pooled(made.sample)


def test_a_gauges_summary_is_its_least_squares_fit():
    sample = region(2, gauges=1).sample
    rain = np.random.default_rng(0).normal(size=(1, 40))
    sample = replace(sample, covariates=sample.covariates | {"rain": rain})
    own = summarise(sample, Terms(("tia", "rain")))
    frame = pd.DataFrame({"y": np.log(sample.values[0]), "tia": sample.covariates["tia"][0], "rain": rain[0]})
    peer = smf.ols("y ~ tia + rain", frame).fit()
    np.testing.assert_allclose(own.slopes[0], peer.params[1:])
    np.testing.assert_allclose(own.slope_factors[0] * peer.scale, peer.bse[1:] ** 2)
    np.testing.assert_allclose(own.skew, stats.skew(peer.resid, bias=False))
    clustered = peer.get_robustcov_results("cluster", groups=np.arange(40) % 20, use_correction=False)
    np.testing.assert_allclose((own.slope_errors[0] ** 2).sum(axis=1), clustered.bse[1:] ** 2)


def test_the_pool_recovers_the_region(large):
    pool = large[1].pool
    assert pool.slopes["tia"].mean == pytest.approx(0.04, abs=0.0015)
    assert pool.slopes["tia"].spread == pytest.approx(0.02, rel=0.15)
    assert pool.log_variance.mean == pytest.approx(-1.4, abs=0.04)
    assert pool.log_variance.spread == pytest.approx(0.5, rel=0.1)
    assert pool.skew.mean == pytest.approx(-0.1, abs=0.04)


@pytest.mark.parametrize("cover", [15.0, 40.0])
def test_floods_are_passed_as_often_as_they_say_and_limits_hold_the_truth(large, cover):
    made, model, fit = large
    at, truth = {"tia": np.array([[cover]])}, made.truth(cover)
    passed = truth.sf(np.log(model.quantile(fit, CHANCES, at))).mean(axis=0)
    np.testing.assert_allclose(passed[:3], CHANCES[0, :3], rtol=0.15)
    assert passed[3] == pytest.approx(0.002, rel=0.35)
    lower, upper = np.log(model.interval(fit, made.sample, IntervalRequest(CHANCES, at, 0.9, 0, [])))
    for missed in (truth.isf(CHANCES) < lower, truth.isf(CHANCES) > upper):
        np.testing.assert_allclose(missed.mean(axis=0), 0.05, atol=0.025)


@pytest.mark.parametrize("years", [30, 100])
@pytest.mark.parametrize("skew", [-0.6, 0.6])
def test_each_tail_of_the_limits_holds_in_a_skewed_region(skew, years):
    made, at = region(11, 8000, years, skew=skew), {"tia": np.array([[25.0]])}
    (model, fit), chance = pooled(made.sample), np.array([[0.01]])
    lower, upper = np.log(model.interval(fit, made.sample, IntervalRequest(chance, at, 0.9, 0, [])))
    for missed in (made.truth(25.0).isf(chance) < lower, made.truth(25.0).isf(chance) > upper):
        assert 0.03 <= missed.mean() <= 0.075


@pytest.mark.parametrize("years", [10, 30, 100])
@pytest.mark.parametrize("skew", [-2.0, -1.0, 2.0])
def test_limits_exist_and_rise_with_the_return_period_at_any_skew(skew, years):
    sample, chances = region(5, 200, years, skew=skew).sample, 1 / np.array([[1.05, 2, 5, 10, 25, 100, 500]])
    (model, fit), at = pooled(sample), {"tia": np.array([[25.0]])}
    limits = np.array(model.interval(fit, sample, IntervalRequest(chances, at, 0.9, 0, [])))
    assert np.isfinite(limits).all()
    assert (np.diff(limits) >= 0).all()


def test_slopes_are_those_of_a_mixed_model(monkeypatch):
    """With one variance for all gauges and independent years, the two models are the same."""
    for module in (model_module, pool_module):
        monkeypatch.setattr(module, "PERSISTENCE", 1.0)
    sample = region(3, gauges=50, spreads=(0.02, 0, 0), skew=0).sample
    model, fit = pooled(sample)
    cover = sample.covariates["tia"]
    frame = pd.DataFrame(
        {
            "y": np.log(sample.values).ravel(),
            "tens": (cover - cover.mean(axis=1, keepdims=True)).ravel() / 10,
            "gauge": np.repeat(np.arange(50), 40),
        }
    )
    peer = smf.mixedlm("y ~ C(gauge) + tens", frame, groups="gauge", re_formula="0 + tens").fit(reml=True)
    slope = model.pool.slopes["tia"]
    assert slope.mean == pytest.approx(peer.fe_params["tens"] / 10, rel=0.02)
    assert slope.spread == pytest.approx(peer.cov_re.iloc[0, 0] ** 0.5 / 10, rel=0.05)
    assert slope.mean_error == pytest.approx(peer.bse_fe["tens"] / 10, rel=0.15)
    own = [(peer.fe_params["tens"] + effect.iloc[0]) / 10 for effect in peer.random_effects.values()]
    np.testing.assert_allclose(fit.parameters["log_mean:tia"], own, atol=0.002)


def test_shared_storms_widen_the_error_of_the_mean_slope_as_much_as_they_should():
    slopes = [pooled(region(seed, shared=0.5).sample)[0].pool.slopes["tia"] for seed in range(80)]
    errors = np.array([(slope.mean - 0.04) / slope.mean_error for slope in slopes])
    assert 0.8 < np.sqrt((errors**2).mean()) < 1.3


def test_gauges_whose_cover_hardly_changed_take_the_slope_and_do_not_set_it():
    urban, rural = region(4, gauges=20).sample, region(5, gauges=200, growth=(0.05, 1)).sample
    drying = replace(rural, values=rural.values * np.exp(-0.02 * (rural.years - 1970)))
    _, fit = pooled(joined(urban, drying))
    np.testing.assert_allclose(fit.parameters["log_mean:tia"][20:], 0.04, atol=0.01)
    assert set(fit.notes[20:]) == {BORROWED_SLOPE.format("tia")}
    falling = fit.parameters["log_mean:tia"][:20] < 0
    assert (
        falling.any()
        and fit.notes[:20].tolist() == np.where(falling, FALLS_WITH_COVER.format("tia"), "").tolist()
    )
    _, alone = pooled(drying)
    assert not alone.parameters["log_mean:tia"].any() and set(alone.notes) == {UNKNOWN_SLOPE.format("tia")}


def test_the_change_of_cover_is_judged_in_points_whatever_its_transform():
    sample = region(5, gauges=2, growth=(1, 1)).sample
    cover = (sample.covariates["tia"] - 1.99) * [[1], [10]]
    for term, values in {"log(tia)": np.log(cover), "tia^0.5": cover**0.5}.items():
        own = summarise(replace(sample, covariates={term: values}), Terms((term,), (term,)))
        assert (own.scales[:, 0] > 0).tolist() == [False, True]


def test_a_trend_in_time_is_drawn_towards_zero_unless_it_is_plain():
    sample = region(6, gauges=200, growth=(0, 0)).sample
    time = Terms(("time",))
    own, alone = summarise(sample, time).slopes[:, 0], Pooled(time).fit(sample).parameters["log_mean:time"]
    assert (alone * own > 0).all() and np.median(alone / own) < 0.5
    rising = replace(sample, values=sample.values * np.exp(0.05 * (sample.years - 1970)))
    assert 0.045 < np.median(Pooled(time).fit(rising).parameters["log_mean:time"]) < 0.05


def test_a_step_that_the_user_names_keeps_most_of_its_effect_at_a_lone_gauge():
    sample = region(9, gauges=200, growth=(0, 0)).sample
    step = (sample.years >= 1995).astype(float)
    doubled = Sample(sample.values * 2**step, sample.years, {"built": step})
    effects = Pooled(Terms(("built",))).fit(doubled).parameters["log_mean:built"]
    assert 0.9 * np.log(2) < np.median(effects) < np.log(2)


@pytest.mark.parametrize("years", [5, 9, 10])
def test_a_lone_short_record_gets_a_flood_that_is_passed_about_as_often_as_it_says(years):
    made = region(10, gauges=300, years=years, growth=(0, 0))
    model = Pooled(Terms(("time",)))
    floods = model.quantile(model.fit(made.sample), CHANCES[:, 1:3], {"time": made.sample.years[:, -1:]})
    passed = made.truth(2.0).sf(np.log(floods)).mean(axis=0)
    assert 0.06 < passed[0] < 0.14 and 0.004 < passed[1] < 0.025


def test_a_gauge_unlike_the_rest_keeps_its_own_spread():
    sample = region(7, spreads=(0.01, 0.02, 0.1)).sample
    sample.values[0] **= 4
    own = np.exp(summarise(sample, COVER).log_variance[0] / 2)
    assert own > 1.5 and 0.88 * own < pooled(sample)[1].parameters["log_sd"][0] < own


def test_a_prior_from_thousands_of_gauges_yields_to_a_region_that_differs():
    prior = Population(0.0, 1e-4, 0.02, 1e-3).as_prior()
    assert prior.updated(np.full(100, 0.05), np.full(100, 1e-4)).mean > 0.04


@given(st.integers(0, 99), st.floats(1e-3, 1e3), st.floats(1e-3, 1e3))
def test_floods_follow_the_units_and_exceedance_inverts_them(seed, flow_units, time_units):
    sample, terms = region(seed, gauges=4).sample, Terms(("time",))
    model, fit = pooled(sample, terms)
    floods = model.quantile(fit, CHANCES, at := {"time": np.array([[2020.0]])})
    assert (np.diff(floods) > 0).all()
    np.testing.assert_allclose(model.exceedance(fit, floods, at), np.tile(CHANCES, (4, 1)), rtol=1e-6)
    other, refit = pooled(
        Sample(sample.values * flow_units, sample.years, {"time": sample.years * time_units}), terms
    )
    np.testing.assert_allclose(
        other.quantile(refit, CHANCES, {"time": at["time"] * time_units}), floods * flow_units, rtol=1e-7
    )


@pytest.mark.filterwarnings("error")
def test_a_record_that_cannot_be_fitted_has_a_reason_and_stays_out_of_the_pool():
    sample = region(8, gauges=10).sample
    sample.values[0, 3], sample.values[1], sample.values[2, 4:], sample.values[3] = 0.0, 7.0, np.nan, np.nan
    model, fit = pooled(sample)
    assert fit.notes[:5].tolist() == [NOT_POSITIVE, UNUSABLE, UNUSABLE, UNUSABLE, ""]
    assert np.isnan(model.quantile(fit, CHANCES, {"tia": np.array([[9.0]])})[:4]).all()
    assert astuple(model.pool) == astuple(pooled(sample.take(slice(4, None)), COVER)[0].pool)


def test_posterior_draws_agree_with_the_limits(large):
    made, model, fit = large
    one, at = fit.take([0]), {"tia": np.array([[30.0]])}
    state = {name: values.item() for name, values in one.state.items()}
    level, sd, skew, slope = np.random.default_rng(0).standard_normal((4, 4000, 1))
    together = state["skew"] / np.sqrt(
        2 + 1.5 * state["skew"] ** 2
    )  # of a Pearson III sample's mean and spread
    sd = state["sd"] * np.exp(
        (together * level + np.sqrt(1 - together**2) * sd) / np.sqrt(2 * state["freedom"])
    )
    slope = state["slopes"] + slope * np.sqrt(state["slope_covariance"])
    mean = state["level"] + level * np.sqrt(state["level_variance"]) + slope * (30 - state["centres"])
    draws = np.exp(
        stats.pearson3.isf(CHANCES, state["skew"] + skew * np.sqrt(state["skew_variance"]), mean, sd)
    )
    limits = model.interval(one, made.sample.take([0]), IntervalRequest(CHANCES, at, 0.9, 0, []))
    np.testing.assert_allclose(np.quantile(draws, [0.05, 0.95], axis=0), np.vstack(limits), rtol=0.06)
