"""Gauges as padded arrays, with the fits made to them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from floodshift.covariates.series import CovariateSeries
from floodshift.fitting.pooling import Pools
from floodshift.models.record import Needs
from floodshift.models.registry import MODELS, build_model
from floodshift.models.surface import Fit, Floats, Model, ModelSpec, Sample, pad_rows
from floodshift.screening.peaks import ZERO_FLOW

# Rounding in a sum depends on the row's width, so the width must follow from the gauge alone.
_WIDTH_STEP = 32
MAX_GAUGES = 512

SUSPECT_DATA = "check the data"
"""How each of ``doubts`` begins."""


@dataclass(frozen=True)
class Batch:
    """Row i of the sample and of each fit belongs to ``sites[i]``."""

    sites: tuple[str, ...]
    sample: Sample
    """Its covariates are keyed by term, such as ``log(tia)``, and are already transformed."""
    fits: dict[str, Fit] = field(default_factory=dict)
    unsampled: tuple[str, ...] = ()
    """In a batch that is kept only for its full records, why each gauge's sample is empty."""

    def take(self, rows: NDArray[np.intp]) -> "Batch":
        """The given gauges, with their fits."""
        fits = {name: fit.take(rows) for name, fit in self.fits.items()}
        return Batch(
            tuple(self.sites[row] for row in rows),
            self.sample.take(rows),
            fits,
            self.unsampled and tuple(self.unsampled[row] for row in rows),
        )

    def target_years(self, target_year: int | None) -> Floats:
        """The year that design floods are for, of shape (gauges, 1): by default each record's last."""
        last = np.nanmax(self.sample.years, axis=1, keepdims=True)
        return last if target_year is None else np.full_like(last, target_year)


@dataclass(frozen=True)
class Samples:
    """The kept gauges of a shard, ready to be fitted. ``batches`` may be empty."""

    batches: list[Batch]
    peaks: pd.DataFrame
    """Every peak of those gauges, used or not."""
    stations: pd.DataFrame
    """Their rows of the screening table, with ``huc02``."""
    covariates: CovariateSeries
    units: str
    doubts: Mapping[str, str]
    """By gauge, what looks wrong in its data."""
    empty_batches: list[Batch] = field(default_factory=list)
    """The gauges that are kept only for their full records. They join the fits, but no pool or regional test."""

    @property
    def with_dry_years(self) -> list[str]:
        """The gauges whose zero peaks are left out of their samples."""
        return self.peaks.loc[self.peaks["reason"] == ZERO_FLOW, "site_no"].unique().tolist()


@dataclass(frozen=True)
class FittedGauges:
    """All that later stages know of the kept gauges of a shard. ``batches`` may be empty."""

    batches: list[Batch]
    specs: Mapping[str, ModelSpec]
    """The models that the study lists."""
    reference_specs: Mapping[str, ModelSpec]
    """Those that are always fitted, because other results are built on them."""
    covariates: CovariateSeries
    units: str
    doubts: Mapping[str, str] = field(default_factory=dict)
    """By gauge, what looks wrong in its data."""
    with_dry_years: Sequence[str] = ()
    """The gauges whose zero peaks are left out of their samples."""
    pools: Pools | None = None
    regulated: Sequence[str] = ()
    """The gauges at which most of the used peaks are marked as regulated."""

    def model_up_to(self, spec: ModelSpec, last_year: float) -> Model:
        """The model to fit to earlier peaks: one that needs a pool gets none that has seen later years."""
        if self.pools and MODELS[spec.name].needs is Needs.POOL:
            return self.pools.model(last_year)
        return build_model(spec)

    def covariates_at(self, batch: Batch, years: Floats) -> dict[str, Floats]:
        """Every term of the study at ``years`` of shape (gauges, points). Cover is held after its end."""
        return self.covariates.terms_at(list(batch.sample.covariates), batch.sites, years, hold=True)


def make_batches(peaks: pd.DataFrame, covariates: CovariateSeries, terms: Sequence[str]) -> Iterator[Batch]:
    """Batch the given peaks (site_no, water_year, value), with no fits yet."""
    peaks = peaks.sort_values(["site_no", "water_year"])
    years, values = peaks["water_year"].to_numpy(dtype=float), peaks["value"].to_numpy(dtype=float)
    rows_of = peaks.groupby("site_no").indices
    by_width: dict[int, list[str]] = {}
    for site, rows in rows_of.items():
        by_width.setdefault(-(-len(rows) // _WIDTH_STEP) * _WIDTH_STEP, []).append(str(site))
    for width, members in sorted(by_width.items()):
        for start in range(0, len(members), MAX_GAUGES):
            sites = tuple(members[start : start + MAX_GAUGES])
            padded_years = pad_rows([years[rows_of[site]] for site in sites], width)
            padded_values = pad_rows([values[rows_of[site]] for site in sites], width)
            yield Batch(
                sites, Sample(padded_values, padded_years, covariates.terms_at(terms, sites, padded_years))
            )


def empty_batch(reasons: Mapping[str, str], last_years: pd.Series, terms: Sequence[str]) -> Batch:
    """Gauges with no usable peak, each with its reason. A last year without a value dates their floods."""
    sites = tuple(sorted(reasons))
    years = pad_rows([[last_years[site]] for site in sites], _WIDTH_STEP)
    nothing = np.full(years.shape, np.nan)
    return Batch(
        sites,
        Sample(nothing, years, dict.fromkeys(terms, nothing)),
        {},
        tuple(map(reasons.__getitem__, sites)),
    )
