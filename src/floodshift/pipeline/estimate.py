"""From one shard's stored fits to its limits, design floods and risks."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from floodshift.floods import tables as flood_tables
from floodshift.pipeline.engine.step import Made, Step, Tables
from floodshift.risk import tables as risk_tables
from floodshift.settings.study import Study
from floodshift.tables.declaration import declared_in

if TYPE_CHECKING:
    from floodshift.fitting.batches import FittedGauges
    from floodshift.floods.design_floods import FloodLimits

_FUTURES = ("risk.design_lives", "risk.standard_scenarios", "risk.scenarios", "peaks.water_year_start")


@Step(
    reads=("seed", "analysis", *_FUTURES),
    ignores=("analysis.yearly_floods_until",),
    gives="limits",
    sharded=True,
    minutes=120,
)
def find_limits(study: Study, fitted: FittedGauges) -> Made[list[dict[str, FloodLimits]]]:
    """For each batch, by model. Those behind the risks come from the same resamples, which are the costly part."""
    from floodshift.floods.design_floods import flood_limits
    from floodshift.risk.risk_tables import limit_points
    from floodshift.risk.scenario_tables import read_scenario_tables

    scenarios = read_scenario_tables(study, fitted.covariates.percent)
    return Made(
        [
            flood_limits(
                fitted, batch, study.analysis, study.seed, limit_points(fitted, batch, study, scenarios)
            )
            for batch in fitted.batches
        ]
    )


@Step(
    reads=("seed", "analysis", "risk", "peaks.water_year_start"),
    consults=("models", "trends", "trend_tests"),
    writes=declared_in(flood_tables, risk_tables),
    sharded=True,
    minutes=120,
)
def estimate_floods(
    study: Study, fitted: FittedGauges, limits: list[dict[str, FloodLimits]], tables: Tables
) -> Made[None]:
    """Every table that follows from the fits and the target year."""
    from floodshift.fitting.joining import join_batches, runs_to_join
    from floodshift.floods.design_floods import join_limits
    from floodshift.floods.estimates import flood_tables
    from floodshift.risk.cautions import with_model_cautions
    from floodshift.risk.risk_tables import risk_tables
    from floodshift.risk.scenario_tables import read_scenario_tables
    from floodshift.tables.frames import stack_frames

    scenarios = read_scenario_tables(study, fitted.covariates.percent)
    if not fitted.batches:
        return Made(None)
    trends = tables.read("trends").merge(tables.read("trend_tests")[["site_no", "slope_p"]], on="site_no")
    models, parts = tables.read("models"), []
    for run in runs_to_join(fitted.batches):
        some = replace(fitted, batches=fitted.batches[run])
        batch, own = join_batches(some.batches), join_limits(limits[run])
        floods = flood_tables(some, batch, own, models, trends, study)
        risks = stack_frames(risk_tables(some, batch, study, scenarios, own))
        parts.append(floods | with_model_cautions(risks, floods["cautions"]))
    return Made(None, stack_frames(parts))
