"""Write the interactive report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from floodshift.common.files import write_text
from floodshift.pipeline.engine.step import EVERYTHING, Result, Step, Tables
from floodshift.settings.study import Study
from floodshift.tables.provenance import Provenance

if TYPE_CHECKING:
    from floodshift.covariates.yearly import Observations
    from floodshift.fitting.batches import FittedGauges

_PAGE = Result("report/index.html", "report.rst", "Report")
_DATA = Result("report/data", holds=lambda study: ["gauges-*.js", "gauge-key.js", "ratios.js"])


@Step(
    reads=EVERYTHING,
    consults=EVERYTHING,
    results=(_PAGE, _DATA),
    when=lambda study: study.has_work,
    memory_mb=2000,
)
def build_report(
    study: Study,
    provenance: Provenance,
    tables: Tables,
    fitted: Sequence[FittedGauges] | None,
    observations: Mapping[str, Observations],
    out: Path,
) -> None:
    """The page, with the units that the run settled on."""
    from floodshift.report.html.page import report_files

    in_percent = {name for name, observed in observations.items() if observed.is_percent}
    in_percent |= {name for name, covariate in study.covariates.items() if covariate.from_rasters}
    study = study.changed(units=provenance["config"]["units"])
    for name, text in report_files(tables.read, fitted or (), study, provenance, in_percent, tables.pieces):
        write_text((out / _PAGE.path).parent / name, text)
