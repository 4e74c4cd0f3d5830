"""Quantiles of every model in the target year, and through the years."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from floodshift.common.gauges import random_stream
from floodshift.fitting.batches import Batch, FittedGauges
from floodshift.floods.limits import confidence_limits
from floodshift.models.record import Limits
from floodshift.models.registry import MODELS, build_model
from floodshift.models.surface import (
    Bools,
    Covariates,
    Fit,
    Floats,
    IntervalRequest,
    Model,
    ModelSpec,
    Sample,
)
from floodshift.settings.sections.analysis import Analysis

OUTSIDE_RANGE = "the covariate is outside the range observed at this gauge"
NO_COVARIATE = (
    "the covariate has no value in this year: set `analysis.target_year` to a year that it covers, or add "
    "this year to its table"
)


def join_notes(notes: Iterable[Any], separator: str = "; ") -> np.ndarray:
    """Join arrays of notes element by element, skipping the empty ones."""
    parts = [np.asarray(note) for note in notes]
    joined = np.full(np.broadcast_shapes(*(part.shape for part in parts)), "", dtype=object)
    for part in parts:
        if (given := np.broadcast_to(part != "", joined.shape)).any():
            joined[given & (joined != "")] += separator
            joined[given] += np.broadcast_to(part.astype(object), joined.shape)[given]
    return joined


def observed_range(model: Model, sample: Sample) -> dict[str, tuple[Floats, Floats]]:
    """The extremes over the record of each covariate that the model reads, give or take rounding."""
    ranges = {}
    for name in model.covariates:
        observed = sample.covariates[name]
        low, high = (extreme.reduce(observed, axis=1, keepdims=True) for extreme in (np.fmin, np.fmax))
        ranges[name] = (low - 1e-9 * (high - low), high + 1e-9 * (high - low))
    return ranges


def outside_range(ranges: Mapping[str, tuple[Floats, Floats]], at: Covariates) -> Bools:
    """Where any covariate lies beyond its ``observed_range``."""
    outside = np.zeros((1, 1), bool)
    for name, (low, high) in ranges.items():
        outside = outside | (at[name] < low) | (at[name] > high)
    return outside


def explained_quantiles(
    model: Model, fit: Fit, sample: Sample, exceedance: Floats, at: Covariates
) -> dict[str, np.ndarray]:
    """``estimate``, ``extrapolated`` and ``note``, each of shape (gauges, points)."""
    shape = np.broadcast_shapes(exceedance.shape, *(values.shape for values in at.values()))
    estimate = np.broadcast_to(model.quantile(fit, exceedance, at), shape)
    estimate = np.where(np.isfinite(estimate), estimate, np.nan)
    no_covariate = np.zeros(shape, bool)
    for name in model.covariates:
        no_covariate |= np.isnan(at[name])
    why_missing = np.where(no_covariate, NO_COVARIATE, model.undefined_reason)
    extrapolated = outside_range(observed_range(model, sample), at) & ~np.isnan(estimate)
    note = join_notes(
        [
            np.where(np.isnan(estimate) & fit.converged[:, None], why_missing, ""),
            fit.notes[:, None],
            np.where(extrapolated, OUTSIDE_RANGE, ""),
        ]
    )
    return {"estimate": estimate, "extrapolated": extrapolated, "note": note}


def quantiles_in_years(
    fitted: FittedGauges, batch: Batch, spec: ModelSpec, exceedance: Floats, years: Floats
) -> dict[str, np.ndarray]:
    """As ``explained_quantiles``, at the covariates of ``years``, with a note where cover is held."""
    model = build_model(spec)
    columns = explained_quantiles(
        model, batch.fits[spec.name], batch.sample, exceedance, fitted.covariates_at(batch, years)
    )
    held = fitted.covariates.held_notes(model.covariates, batch.sites, years)
    return columns | {
        "note": join_notes([columns["note"], np.where(np.isnan(columns["estimate"]), "", held)])
    }


def long_frame(sites: Sequence[str], columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each gauge and point, from columns that broadcast to (gauges, points)."""
    arrays = {"site_no": np.array(sites, dtype=object)[:, None], **columns}
    shape = np.broadcast_shapes(*(np.shape(values) for values in arrays.values()))
    return pd.DataFrame(
        {
            name: np.broadcast_to(values, shape).ravel() if np.ndim(values) else values
            for name, values in arrays.items()
        }
    )


@dataclass(frozen=True)
class FloodLimits:
    """One model's confidence limits at a batch, of shape (gauges, return periods), with a note a gauge."""

    lower: Floats
    upper: Floats
    notes: np.ndarray
    further: Floats
    """The lower and the upper limits of any further points, of shape (2, gauges, points)."""


def join_limits(parts: Sequence[Mapping[str, FloodLimits]]) -> dict[str, FloodLimits]:
    """Those of batches that are joined."""
    return {
        name: FloodLimits(
            np.concatenate([part[name].lower for part in parts]),
            np.concatenate([part[name].upper for part in parts]),
            np.concatenate([part[name].notes for part in parts]),
            np.concatenate([part[name].further for part in parts], axis=1),
        )
        for name in parts[0]
    }


@dataclass(frozen=True)
class Points:
    """Quantiles of a batch. Arrays have shape (gauges, points)."""

    exceedance: Floats
    at: Covariates


def _distinct_points(parts: Sequence[Points], names: Sequence[str]) -> tuple[Points, list[int]]:
    """The points in order, less those that repeat another at every gauge; and each one's place in them."""
    stacked = np.dstack([[part.exceedance, *(part.at[name] for name in names)] for part in parts])
    seen: dict[bytes, int] = {}
    places = [seen.setdefault(point.tobytes(), len(seen)) for point in np.moveaxis(stacked, 2, 0)]
    exceedance, *values = stacked.take(np.unique(places, return_index=True)[1], axis=2)
    return Points(exceedance, dict(zip(names, values, strict=True))), places


def _points(fitted: FittedGauges, batch: Batch, analysis: Analysis) -> tuple[Floats, Covariates]:
    """The exceedance probability and the covariates of each design flood."""
    shape = (len(batch.sites), len(analysis.return_periods))
    at = fitted.covariates_at(batch, batch.target_years(analysis.target_year))
    exceedance = np.broadcast_to(1 / np.array(analysis.return_periods), shape)
    return exceedance, {name: np.broadcast_to(values, shape) for name, values in at.items()}


def flood_limits(
    fitted: FittedGauges,
    batch: Batch,
    analysis: Analysis,
    seed: int,
    further: Mapping[str, Sequence[Points]] | None = None,
) -> dict[str, FloodLimits]:
    """By model, for those that ``analysis.intervals`` gives limits. ``further`` points share the resamples."""
    floods, count = Points(*_points(fitted, batch, analysis)), len(analysis.return_periods)
    limits = {}
    for name, spec in fitted.specs.items():
        if analysis.intervals == "all" or (
            analysis.intervals == "fast" and MODELS[name].limits is Limits.OWN
        ):
            model, fit = build_model(spec), batch.fits[name]
            points, places = _distinct_points([floods, *(further[name] if further else ())], model.covariates)
            streams = [random_stream(seed, site, f"interval {name}") for site in batch.sites]
            request = IntervalRequest(
                points.exceedance, points.at, analysis.confidence, analysis.resamples, streams
            )
            *found, notes = confidence_limits(model, fit, batch.sample, request, max(places[:count]) + 1)
            (lower, upper), rest = np.split(np.take(found, places, axis=2), [count], axis=2)
            limits[name] = FloodLimits(lower, upper, notes, rest)
    return limits


def design_floods(
    fitted: FittedGauges, batch: Batch, analysis: Analysis, limits: Mapping[str, FloodLimits]
) -> pd.DataFrame:
    """A batch's rows of the table, before their cautions."""
    exceedance, _ = _points(fitted, batch, analysis)
    years, periods = batch.target_years(analysis.target_year), np.array([analysis.return_periods])
    frames = []
    for name, spec in fitted.specs.items():
        columns = quantiles_in_years(fitted, batch, spec, exceedance, years)
        lower = upper = np.full(exceedance.shape, np.nan)
        if own := limits.get(name):
            estimated = ~np.isnan(columns["estimate"])
            lower, upper = (np.where(estimated, limit, np.nan) for limit in (own.lower, own.upper))
            columns["note"] = join_notes([columns["note"], np.where(estimated, own.notes[:, None], "")])
        keys = {"model": name, "year": years.astype(int), "return_period": periods, "units": fitted.units}
        frames.append(long_frame(batch.sites, keys | columns | {"lower": lower, "upper": upper}))
    return pd.concat(frames, ignore_index=True)


def yearly_floods(
    fitted: FittedGauges, batch: Batch, return_periods: Sequence[float], until: int
) -> pd.DataFrame:
    """Quantiles in every year from the start of each record to ``until``."""
    starts = np.nanmin(batch.sample.years, axis=1)
    years = np.tile(np.arange(starts.min(), until + 1), (len(starts), 1))
    frames = []
    for name, spec in fitted.specs.items():
        for period in np.array(return_periods):
            columns = quantiles_in_years(fitted, batch, spec, np.full(years.shape, 1 / period), years)
            keys = {"model": name, "year": years.astype(int), "return_period": period, "units": fitted.units}
            frames.append(long_frame(batch.sites, keys | columns)[(years >= starts[:, None]).ravel()])
    return pd.concat(frames, ignore_index=True)
