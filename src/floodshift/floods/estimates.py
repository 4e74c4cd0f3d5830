"""Every table of floods that follows from the fits and the target year."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from floodshift.fitting.batches import Batch, FittedGauges
from floodshift.floods.baseline_ratios import ratios_to_b17c
from floodshift.floods.cautions import with_caution_codes, with_cautions
from floodshift.floods.comparison import compare_models
from floodshift.floods.design_floods import FloodLimits, design_floods, yearly_floods
from floodshift.floods.flood_changes import RETURN_PERIOD, flood_changes
from floodshift.floods.prediction import prediction_intervals
from floodshift.floods.recommended_table import recommended_floods
from floodshift.models.registry import MEDIAN_TREND, REFERENCE_MODELS
from floodshift.settings.sections.analysis import Analysis
from floodshift.settings.study import Study
from floodshift.tables.frames import Frames


def _prediction(fitted: FittedGauges, batch: Batch, analysis: Analysis) -> pd.DataFrame:
    years, terms = (
        batch.target_years(analysis.target_year),
        fitted.reference_specs[MEDIAN_TREND.name].covariates,
    )
    rows = prediction_intervals(batch, terms, fitted.covariates_at(batch, years), analysis.confidence)
    return rows.assign(year=years[:, 0].astype(int), units=fitted.units)


def _reference_tables(fitted: FittedGauges, batch: Batch, trends: pd.DataFrame, study: Study) -> Frames:
    """These rest on models that the study need not list, and carry their cautions all the same."""
    reference = replace(fitted, specs={name: fitted.reference_specs[name] for name in REFERENCE_MODELS})
    at_100 = study.changed(analysis=study.analysis.changed(return_periods=(RETURN_PERIOD,)))
    changes = design_floods(reference, batch, at_100.analysis, {})
    cautions = with_cautions(reference, batch, changes, trends, at_100)[1]
    of_changes = cautions[cautions["code"] != "trend_ignored"].drop_duplicates(["site_no", "code"])
    # These regress again, so they take the gauges at the widths of their fits.
    predictions = pd.concat(
        [_prediction(fitted, part, study.analysis) for part in fitted.batches], ignore_index=True
    )
    return {
        "flood_changes": with_caution_codes(flood_changes(changes), of_changes),
        "prediction_intervals": with_caution_codes(
            predictions, cautions[cautions["model"] == MEDIAN_TREND.name]
        ),
    }


def flood_tables(
    fitted: FittedGauges,
    batch: Batch,
    limits: Mapping[str, FloodLimits],
    models: pd.DataFrame,
    trends: pd.DataFrame,
    study: Study,
) -> Frames:
    """``batch`` is all those of ``fitted``, joined. ``trends`` also has the ``slope_p`` of ``trend_tests``."""
    analysis = study.analysis
    floods, cautions = with_cautions(
        fitted, batch, design_floods(fitted, batch, analysis, limits), trends, study
    )
    comparison = compare_models(models[models["site_no"].isin(batch.sites)], floods, fitted.specs)
    tables = {
        "design_floods": floods,
        "cautions": cautions,
        "recommended": recommended_floods(fitted, batch, trends, study),
        "comparison": with_caution_codes(comparison, cautions),
        "b17c_ratios": ratios_to_b17c(floods),
    }
    if until := analysis.yearly_floods_until:
        yearly = yearly_floods(fitted, batch, analysis.return_periods, until)
        tables["yearly_floods"] = with_caution_codes(yearly, cautions)
    return tables | _reference_tables(fitted, batch, trends, study)
