from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from floodshift.fitting.batches import Batch
from floodshift.models.surface import Sample
from floodshift.regional.false_discovery import q_values
from floodshift.regional.null_counts import null_counts
from floodshift.regional.region import controlled_trends
from floodshift.regional.shuffles import adequate, cv_t, refit, shuffled_residuals, signed_t
from floodshift.regional.year_resampling import normal_scores, null_stages, resampled_t, year_signs
from tests.regional.regions import YEARS, field_test, part, region, settings, trends_of

pytestmark = pytest.mark.filterwarnings("error")


def hc3_fit(response, covariates):
    return sm.OLS(response, np.column_stack([np.ones(len(response)), *covariates])).fit(cov_type="HC3")


def blom_scores(values):
    return stats.norm.ppf((stats.rankdata(values) - 0.375) / (len(values) + 0.25))


def standardised_t(response, covariates, signs):
    """With explicit matrices: the slope is ``weights @ (signs * centring @ scores)``."""
    design = np.column_stack([np.ones(len(response)), *covariates])
    without_first, weights = np.delete(design, 1, axis=1), np.linalg.pinv(design)[1]
    centring = np.eye(len(response)) - without_first @ np.linalg.pinv(without_first)
    scores = centring @ blom_scores((centring @ response).round(12))
    share = np.linalg.norm((weights * signs) @ centring) / np.linalg.norm(weights)
    return hc3_fit(signs * scores, covariates).tvalues[1] / share


@pytest.mark.parametrize("names", [("tia",), ("tia", "time")])
def test_resamples_match_refits_by_statsmodels(names):
    sample = region(1, 3, median_rise=0.5).sample
    sample = replace(sample, values=sample.values.round())  # so that some tie
    stages = null_stages(sample, settings(names).analysis)
    signs = year_signs(YEARS, 1, 4, np.random.default_rng(1))
    year_index = np.searchsorted(YEARS, sample.years)
    ratios = {trend: resampled_t(stage, year_index, signs) for trend, stage in stages.items()}
    records, scores = shuffled_residuals(stages["median"], 2, np.random.default_rng(2).spawn(3))
    shuffled = cv_t(stages["cv"], refit(stages["median"], records))
    for row, used in enumerate(sample.mask):
        covariates, logs = (
            [sample.covariates[name][row, used] for name in names],
            np.log(sample.values[row, used]),
        )
        residuals = hc3_fit(logs, covariates).resid
        for trend, response in (("median", logs), ("cv", np.abs(residuals) ** (2 / 3))):
            expected = [standardised_t(response, covariates, sign) for sign in signs[year_index[row, used]].T]
            assert ratios[trend][row] == pytest.approx(expected)
        assert scores[row, 0, used] == pytest.approx(blom_scores(records[row, 0, used]))
        for record, ratio in zip(records[row][:, used], shuffled[row], strict=True):
            assert np.sort(record) == pytest.approx(np.sort(residuals))
            assert ratio == pytest.approx(
                hc3_fit(np.abs(hc3_fit(record, covariates).resid) ** (2 / 3), covariates).tvalues[1]
            )


@pytest.mark.parametrize("names", [("tia",), ("tia", "time")])
def test_a_shuffled_record_is_resampled_and_screened_as_a_real_one(names):
    batch, study = region(1, 40, skew=-0.8, persistence=0.2), settings(names)
    sample, median = batch.sample, null_stages(batch.sample, study.analysis)["median"]
    signs, year_index = (
        year_signs(YEARS, 5, 1, np.random.default_rng(1)),
        np.searchsorted(YEARS, sample.years),
    )
    first = refit(median, np.nan_to_num(np.log(sample.values))[:, None])
    by_peak = signs.take(year_index, mode="clip")[:, None]
    scores = normal_scores(median.without_first.residuals, sample.mask)[:, None]
    np.testing.assert_allclose(signed_t(median, scores, by_peak), resampled_t(median, year_index, signs))
    expected = trends_of(batch, study).adequate
    assert 5 < expected.sum() < 35
    assert adequate(first, sample, 0.05)[:, 0].tolist() == expected.tolist()


def test_a_block_of_years_shares_one_sign():
    signs = year_signs(YEARS, 5, 200, np.random.default_rng(1)).reshape(16, 5, 200)
    assert (signs == signs[:, :1]).all()
    assert np.mean(signs[1:, 0] == signs[:-1, 0]) == pytest.approx(0.5, abs=0.04)


def test_the_level_holds_on_correlated_gauges_where_the_binomial_test_fails():
    tables = pd.concat(
        field_test(region(seed, 40, correlation=0.8), settings(seed=seed, regional={"resamples": 99}))
        for seed in range(150)
    )
    rates = (tables[["p_value", "binomial_p"]] <= 0.05).groupby(level=[0, 1, 2]).mean().loc["all"]
    assert rates.p_value.max() <= stats.binom.isf(0.005, 150, 0.05) / 150
    assert rates.p_value.mean() > 0.02
    assert rates.binomial_p.mean() > 1.5 * rates.p_value.mean()


def test_copies_of_one_gauge_count_as_one():
    one = part(region(2, 1, median_rise=2.0), [0])
    copies = Batch(tuple(map(str, range(30))), one.sample.take([0] * 30))
    # With single years, one gauge's resamples reject at the nominal rate even though it has a trend.
    study = settings(regional={"block_years": 1})
    row = field_test(copies, study).loc["all", "median", "up"]
    assert row.significant == 30
    # In every resample they pass together or not at all. Their limit rests on other shuffles than the one's.
    assert row.expected == pytest.approx(30 * 2 * (1000 * row.p_value - 1) / 999)
    assert row.p_value == pytest.approx(field_test(one, study).loc["all", "median", "up"].p_value, abs=0.005)
    assert row.p_value == pytest.approx(0.025 / 2, abs=0.0075)  # every such resample ties
    assert row.binomial_p == pytest.approx(0.025**30)


@pytest.mark.parametrize(("trend", "rise"), [("median", "median_rise"), ("cv", "sd_rise")])
def test_a_regional_trend_is_found_in_its_own_direction(trend, rise):
    table = field_test(region(3, 60, correlation=0.2, **{rise: 1.0}), settings())
    assert table.loc["all", trend, "up"].p_value <= 0.002
    assert not table.loc["all", trend, "down"].field_significant
    assert (table.field_significant == (table.significant > table.critical)).all()


def test_median_trends_leave_the_cv_test_as_it_was():
    flat, rising = (field_test(region(4, 60, median_rise=rise), settings()) for rise in (0.0, 3.0))
    assert rising.loc["all", "median", "up"].significant > 50
    pd.testing.assert_frame_equal(flat.xs("cv", level="trend"), rising.xs("cv", level="trend"))


def test_the_null_counts_allow_for_skewed_floods_and_for_blocks():
    table = field_test(region(5, 6000, correlation=0, skew=-1.0), settings(regional={"resamples": 99}))
    assert table.binomial_p["all", "cv", "either"] < 1e-6
    assert ((table.significant - table.expected).abs() < 3 * np.sqrt(table.expected)).all()
    # The test of the median rejects at about its nominal rate.
    assert table.expected["all", "median", "either"] / 6000 == pytest.approx(0.05, abs=0.004)


def test_null_counts_of_independent_gauges_vary_as_binomial_ones():
    batch = region(6, 2000, correlation=0, skew=1.0)
    subsets = {trend: {"all": np.ones(2000, bool)} for trend in ("median", "cv")}
    for counts in null_counts([batch], pd.Series(batch.sites), subsets, settings()).values():
        assert counts.var() == pytest.approx(counts.mean() * (1 - counts.mean() / 2000), rel=0.25)


def test_signs_that_undo_a_step_show_no_trend():
    sample = region(1, 1).sample
    years = np.arange(1960.0, 2000)[None]
    stepped = Sample(sample.values[:, :40], years, {"tia": (years >= 1980) * 1.0})
    stage = null_stages(stepped, settings().analysis)["median"]
    undoing = np.where(years >= 1980, 1.0, -1.0).T
    assert resampled_t(stage, np.arange(40)[None], undoing)[0, 0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "in_scipy"), [("benjamini-hochberg", "bh"), ("benjamini-yekutieli", "by")]
)
def test_q_values_match_scipy_and_skip_untested_gauges(method, in_scipy):
    p_values = np.random.default_rng(1).random(200).round(2) ** 3
    p_values[::7] = np.nan
    tested, adjusted = ~np.isnan(p_values), q_values(p_values, method)
    np.testing.assert_allclose(
        adjusted[tested], stats.false_discovery_control(p_values[tested], method=in_scipy)
    )
    assert np.isnan(adjusted[~tested]).all()


def test_verdicts_follow_the_false_discovery_rate():
    p_values = [0.001, 0.02, 0.045, 0.9, np.nan]
    trends = pd.DataFrame(
        {
            "site_no": list("abcde"),
            "median_slope": [1, -1, 1, 1, 1],
            "median_p": p_values,
            "cv_slope": 1,
            "cv_p": 0.5,
        }
    )
    table = controlled_trends(trends, settings().regional)
    assert table.median_trend.tolist() == ["up", "down", "none", "none", ""]
    assert set(table.cv_trend) == {"none"}


def test_under_a_curve_the_resampled_statistic_is_that_of_the_overall_trend():
    sample = region(1, 1, median_rise=0.5).sample
    time, used = sample.covariates["time"], sample.mask[0]
    curved = Sample(sample.values, sample.years, {"time": time, "time^2": time**2})
    stage = null_stages(curved, settings(("time", "time^2"), analysis={"cv_covariate": ["time"]}).analysis)[
        "median"
    ]
    unchanged = resampled_t(stage, np.searchsorted(YEARS, sample.years), np.ones((len(YEARS), 1)))
    bend = hc3_fit(time[0, used] ** 2, [time[0, used]]).resid
    expected = standardised_t(np.log(sample.values[0, used]), [time[0, used], bend], 1.0)
    assert unchanged[0, 0] == pytest.approx(expected)
