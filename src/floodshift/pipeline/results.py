"""Gather the shards into the result tables, with the record of what they were made from."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from floodshift.common.gauge_numbers import match_gauges, normalise_gauge_number
from floodshift.common.remarks import collect_warnings
from floodshift.pipeline.engine.step import EVERYTHING, FILES, History, Made, Result, Step, Tables
from floodshift.settings.study import Study
from floodshift.tables.provenance import Input, Provenance, provenance_record, write_provenance

if TYPE_CHECKING:
    from pandas import DataFrame

    from floodshift.screening.gauges import Screened

_log = logging.getLogger(__name__)

PROVENANCE = Result("provenance.json", "provenance.rst", "Provenance")


@Step(reads=FILES, gives="checksums", when=lambda study: study.has_work, memory_mb=500, minutes=60)
def checksum_inputs(study: Study) -> Made[None]:
    """Of every file that the config names."""
    return Made(None, inputs=[Input.of_file(key, path) for key, path in study.input_files()])


def _warn_of_unused_names(study: Study, screening: DataFrame) -> None:
    """A shard cannot tell a mistyped gauge number from one of another shard."""
    reasons = dict(zip(screening["site_no"], screening["reason"], strict=True))
    numbers = [normalise_gauge_number(number) for number in study.figures.gauges]
    spelling = match_gauges(numbers, list(reasons))
    for number in numbers:
        if number not in spelling:
            _log.warning("`figures.gauges`: %s has no figure, because it is not in the study.", number)
        elif reason := reasons[spelling[number]]:
            _log.warning("`figures.gauges`: %s has no figure, because it was not kept: %s.", number, reason)
    if study.risk.given_floods:
        from floodshift.risk.risk_tables import warn_of_unused_floods

        warn_of_unused_floods(study.risk.given_floods, screening)
    if any(study.b17c.input_files()) or study.b17c.index_gauges:
        from floodshift.peakfq.inputs import warn_of_unused_specifications

        warn_of_unused_specifications(
            study.b17c, study.units, list(reasons), study.analysis.confidence, study.peaks.water_year_start
        )


@Step(reads=EVERYTHING, consults=EVERYTHING, gives="provenance", when=lambda study: study.has_work)
def record_provenance(
    study: Study, history: History, tables: Tables, screened: Sequence[Screened] | None, checksums: None
) -> Made[Provenance]:
    """The settings, versions, inputs and warnings of the whole run."""
    with collect_warnings() as warnings:
        if screened:
            study = study.changed(units=screened[0].units)
            _warn_of_unused_names(study, tables.read("screening"))
    return Made(provenance_record(study, history.inputs, [*history.warnings, *warnings], tables.names))


@Step(
    consults=EVERYTHING,
    results=lambda study, names: [
        *(Result(f"tables/{name}.csv", "tables.rst", "Tables") for name in names),
        PROVENANCE,
    ],
    when=lambda study: study.has_work,
    memory_mb=2000,
)
def write_tables(tables: Tables, provenance: Provenance, out: Path) -> None:
    """One table at a time, and a long one in pieces, so that a national study fits in memory."""
    from floodshift.tables.writing import write_arranged

    for name in tables.names:
        write_arranged(out / "tables" / f"{name}.csv", tables.pieces(name))
    write_provenance(out / PROVENANCE.path, provenance)
