"""Reasons to doubt a design flood, for the table ``cautions`` and the notes of ``design_floods``."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from floodshift.fitting.batches import SUSPECT_DATA, Batch, FittedGauges
from floodshift.floods.design_floods import OUTSIDE_RANGE, join_notes
from floodshift.floods.record_cautions import record_flags
from floodshift.models.record import Trait
from floodshift.models.registry import MEDIAN_TREND, MODELS, STATIONARY, build_model
from floodshift.models.surface import Bools, Covariates, Floats
from floodshift.settings.study import Study
from floodshift.tables.frames import per_distinct_row

TEXTS = {
    "residuals_not_normal": "inadequate residuals: they fail the test of normality",
    "residuals_correlated": "inadequate residuals: they are correlated from year to year",
    "residuals_untested": "the residuals could not be tested",
    "trend_ignored": "this model ignores a significant trend",
    "median_trend_not_significant": "the trend in the median is not significant",
    "cv_trend_not_significant": "the trend in the Cv is not significant",
    "falling_cv_below_stationary": "a falling Cv lowers this flood below the stationary one",
    "falling_cv_below_recent_floods": "with a falling Cv this flood is below one observed in recent years",
    "short_record": "with so few peaks for this model, the estimate is unsure and its limits may be too narrow",
    "few_peaks_decide_cv": "the estimate is unreliable: one or two peaks all but decide the trend in the Cv",
    "far_above_record": "this flood is implausibly far above the largest on record",
    "below_observed_peaks": "too many observed peaks exceed this flood for its return period",
    "assumed_threshold": "the estimate leans on an assumed historical threshold: give a researched one",
    "outside_period": "the estimate leans on years outside the period of the analysis",
    "negative_estimate": "the estimate is negative although no observed value is",
    "negative_lower_limit": "the lower limit is negative although no observed value is",
    "regulated": "most peaks are regulated (code 6), so a change may come from a dam and not from the land",
    "suspect_data": SUSPECT_DATA,
    "cover_held": "is held at its last usable value",
    "extrapolated": OUTSIDE_RANGE,
}
"""The texts of ``suspect_data`` and ``cover_held`` gain each gauge's own particulars."""

_ALREADY_NOTED = ("extrapolated", "cover_held")


def _largest_recent(batch: Batch, target_years: Floats, recent_years: int) -> Floats:
    years = batch.sample.years
    last = np.minimum(target_years, np.nanmax(years, axis=1, keepdims=True))
    recent = (years > last - recent_years) & (years <= last)
    return np.where(recent, batch.sample.values, -np.inf).max(axis=1, keepdims=True)


def _cv_has_fallen(fitted: FittedGauges, batch: Batch, name: str, today: Covariates) -> Bools:
    """Whether the model's spread in the target year is below its mean over the record."""
    model, fit = build_model(fitted.specs[name]), batch.fits[name]

    def spread(at: Covariates) -> Floats:
        upper, lower = (model.quantile(fit, np.full((1, 1), chance), at) for chance in (0.25, 0.75))
        with np.errstate(all="ignore"):
            return np.log(upper / lower)

    # Where equation 15 has no meaning in the record, the spread has shrunk to nothing.
    in_record = np.where(batch.sample.mask, np.nan_to_num(spread(batch.sample.covariates)), 0.0)
    return spread(today) < (in_record.sum(axis=1) / np.maximum(batch.sample.counts, 1))[:, None]


def _flags(
    fitted: FittedGauges,
    batch: Batch,
    name: str,
    floods: pd.DataFrame,
    trends: pd.DataFrame,
    held: np.ndarray,
    study: Study,
) -> dict[str, Any]:
    """By code, where it applies among one model's floods, as arrays that broadcast to (gauges, periods)."""
    analysis, spec, sample = study.analysis, fitted.specs[name], batch.sample
    estimate, lower, periods, extrapolated = (
        floods[column].to_numpy().reshape(len(batch.sites), -1)
        for column in ("estimate", "lower", "return_period", "extrapolated")
    )
    normality, lag1, median, cv = (
        trends[[column]].to_numpy(dtype=float)
        for column in ("normality_p", "lag1_p", "median_p", "breusch_pagan_p")
    )
    # A record with no logarithms has only the test of its values' slope.
    any_trend = np.where(np.isnan(median), trends[["slope_p"]].to_numpy(dtype=float), median)
    level, never_negative = analysis.significance, ~(sample.values < 0).any(axis=1, keepdims=True)
    traits = MODELS[name].traits
    flags = {
        "residuals_not_normal": (Trait.NORMAL_RESIDUALS in traits) & (normality <= level),
        "residuals_correlated": lag1 <= level,
        "residuals_untested": (Trait.TESTED_MEDIAN in traits) & np.isnan(normality + lag1),
        "trend_ignored": (not build_model(spec).covariates) & (any_trend <= level),
        "median_trend_not_significant": (Trait.TESTED_MEDIAN in traits and len(spec.covariates) == 1)
        & (median > level),
        "cv_trend_not_significant": (Trait.TESTED_CV in traits) & (cv > level),
    }
    if Trait.TESTED_CV in traits:
        years, recent_years = batch.target_years(analysis.target_year), study.risk.recent_years
        today = fitted.covariates_at(batch, years)
        stationary, constant_cv = (
            build_model(fitted.reference_specs[other]).quantile(batch.fits[other], 1 / periods, today)
            for other in (STATIONARY.name, MEDIAN_TREND.name)
        )
        # The Cv does not move the median, nor lower a flood below it.
        fallen = _cv_has_fallen(fitted, batch, name, today) & (periods > 2)
        flags["falling_cv_below_stationary"] = fallen & (estimate < np.minimum(stationary, constant_cv))
        # A flood that should come once in those years, or about that often, says nothing by being exceeded.
        flags["falling_cv_below_recent_floods"] = (
            fallen & (periods > 2 * recent_years) & (estimate < _largest_recent(batch, years, recent_years))
        )
    flags |= record_flags(build_model(spec), batch.fits[name], sample, periods, estimate)
    flags["negative_estimate"] = never_negative & (estimate < 0)
    flags["negative_lower_limit"] = never_negative & (lower < 0)
    flags["regulated"] = np.isin(batch.sites, list(fitted.regulated))[:, None]
    flags["suspect_data"] = np.array([[site in fitted.doubts] for site in batch.sites])
    flags["cover_held"] = held != ""
    flags["extrapolated"] = extrapolated
    return {code: applies & ~np.isnan(estimate) for code, applies in flags.items()}


def _caution_rows(
    sites: Sequence[str], flags: Mapping[str, Bools], words: Mapping[str, Any], labels: Sequence[str]
) -> pd.DataFrame:
    """A row for each gauge and code that applies, with the ``labels`` of the return periods where it does."""
    applies = np.stack(list(flags.values()), axis=1)
    gauges, codes = np.nonzero(applies.any(axis=2))
    texts = np.hstack([np.full((len(sites), 1), words[code], dtype=object) for code in flags])
    periods = (
        np.where(where, label, "") for where, label in zip(applies[gauges, codes].T, labels, strict=True)
    )
    return pd.DataFrame(
        {
            "site_no": np.array(sites, dtype=object)[gauges],
            "code": np.array(list(flags), dtype=object)[codes],
            "text": texts[gauges, codes],
            "return_periods": join_notes(periods, " "),
        },
        dtype="str",
    )


def with_cautions(
    fitted: FittedGauges, batch: Batch, floods: pd.DataFrame, trends: pd.DataFrame, study: Study
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A batch's design floods with the cautions in their notes, and its rows of ``cautions``.

    ``trends`` is that table with the ``slope_p`` of ``trend_tests``.
    """
    trends = trends.set_index("site_no").loc[list(batch.sites)]
    labels = [f"{period:.15g}" for period in study.analysis.return_periods]
    noted, cautions = [], []
    years = batch.target_years(study.analysis.target_year)
    doubts = np.array([[fitted.doubts.get(site, "")] for site in batch.sites], dtype=object)
    for name, spec in fitted.specs.items():
        rows = floods[floods["model"] == name]
        held = fitted.covariates.held_notes(build_model(spec).covariates, batch.sites, years)
        flags = _flags(fitted, batch, name, rows, trends, held, study)
        words: dict[str, Any] = TEXTS | {"suspect_data": doubts, "cover_held": held}
        texts = (
            np.where(applies, np.asarray(words[code], dtype=object), "").ravel()
            for code, applies in flags.items()
            if code not in _ALREADY_NOTED and applies.any()
        )
        noted.append(rows.assign(note=join_notes([rows["note"].to_numpy(), *texts])))
        cautions.append(_caution_rows(batch.sites, flags, words, labels).assign(model=name))
    return pd.concat(noted, ignore_index=True), pd.concat(cautions, ignore_index=True)


def caution_codes(cautions: pd.DataFrame, keys: Sequence[str]) -> Callable[..., str]:
    """Gives the codes for some values of ``keys``, less ``extrapolated``, which rows mark themselves."""
    codes: dict[tuple[str, ...], list[str]] = {}
    for *key, code in cautions.loc[cautions["code"] != "extrapolated", [*keys, "code"]].to_numpy():
        codes.setdefault(tuple(key), []).append(code)
    return lambda *key: " ".join(codes.get(key, ()))


def with_caution_codes(table: pd.DataFrame, cautions: pd.DataFrame) -> pd.DataFrame:
    """Add the column ``cautions``, by gauge and, if the table has one, model."""
    keys = [key for key in ("site_no", "model") if key in table]
    codes = per_distinct_row(caution_codes(cautions, keys), *(table[key] for key in keys))
    return table.assign(cautions=codes.astype("str"))
