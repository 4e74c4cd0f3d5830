"""Every table of floods that follows from the fits and the target year."""

from collections.abc import Iterator, Mapping, Sequence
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
from floodshift.tables.frames import Frames, stack_frames


def _batch_tables(
    fitted: FittedGauges, batch: Batch, limits: Mapping[str, FloodLimits], trends: pd.DataFrame, study: Study
) -> Iterator[Frames]:
    analysis = study.analysis
    floods, cautions = with_cautions(
        fitted, batch, design_floods(fitted, batch, analysis, limits), trends, study
    )
    yield {"design_floods": floods, "cautions": cautions}
    yield {"recommended": recommended_floods(fitted, batch, trends, study)}
    if until := analysis.yearly_floods_until:
        yield {
            "yearly_floods": with_caution_codes(
                yearly_floods(fitted, batch, analysis.return_periods, until), cautions
            )
        }

    # These tables rest on models that the study need not list, and carry their cautions all the same.
    reference = replace(fitted, specs={name: fitted.reference_specs[name] for name in REFERENCE_MODELS})
    at_100 = study.changed(analysis=analysis.changed(return_periods=(RETURN_PERIOD,)))
    changes = design_floods(reference, batch, at_100.analysis, {})
    cautions = with_cautions(reference, batch, changes, trends, at_100)[1]
    of_changes = cautions[cautions["code"] != "trend_ignored"].drop_duplicates(["site_no", "code"])
    yield {"flood_changes": with_caution_codes(flood_changes(changes), of_changes)}
    yield {"of_median_trend": cautions[cautions["model"] == MEDIAN_TREND.name]}


def _prediction(fitted: FittedGauges, batch: Batch, analysis: Analysis) -> pd.DataFrame:
    years, terms = (
        batch.target_years(analysis.target_year),
        fitted.reference_specs[MEDIAN_TREND.name].covariates,
    )
    rows = prediction_intervals(batch, terms, fitted.covariates_at(batch, years), analysis.confidence)
    return rows.assign(year=years[:, 0].astype(int), units=fitted.units)


def flood_tables(
    fitted: FittedGauges,
    batches: Sequence[tuple[Batch, Mapping[str, FloodLimits]]],
    models: pd.DataFrame,
    trends: pd.DataFrame,
    study: Study,
) -> Frames:
    """``batches`` are those of ``fitted``, joined. ``trends`` also has the ``slope_p`` of ``trend_tests``."""
    tables = stack_frames(
        part for batch, own in batches for part in _batch_tables(fitted, batch, own, trends, study)
    )
    # It regresses again, so it takes the batches at the widths of their fits.
    predictions = [_prediction(fitted, batch, study.analysis) for batch in fitted.batches]
    tables["prediction_intervals"] = with_caution_codes(
        pd.concat(predictions, ignore_index=True), tables.pop("of_median_trend")
    )
    tables["comparison"] = with_caution_codes(
        compare_models(models, tables["design_floods"], fitted.specs), tables["cautions"]
    )
    tables["b17c_ratios"] = ratios_to_b17c(tables["design_floods"])
    return tables
