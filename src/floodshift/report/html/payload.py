"""All that the report's scripts read: settings, tables, curves, and the plotting library."""

from collections.abc import Iterable, Set
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from floodshift.common.errors import FloodshiftError
from floodshift.common.terms import covariates_in
from floodshift.common.water_years import year_label
from floodshift.fitting.batches import FittedGauges
from floodshift.models.registry import BULLETIN_17C, MODELS, STATIONARY
from floodshift.report import answers, wording
from floodshift.report.comparisons import model_ratios
from floodshift.report.html.gauge_tables import gauge_packets
from floodshift.report.html.packing import deflated, deflated_json, self_contained
from floodshift.report.html.study_tables import WHOLE_TABLES, place_gauges, ratio_columns
from floodshift.report.legend import RATIO_LEGEND, TREND_LEGEND
from floodshift.screening.peaks import GAUGE_NOT_KEPT
from floodshift.settings.study import Study

_GAUGES_A_PART = 200
_RATIO_COLUMNS = ["site_no", "model", "return_period", "ratio", "note"]


class Payload(NamedTuple):
    """Packed texts, by the name that scripts/data.js asks for."""

    summary: dict[str, str]
    """Always in the page."""
    details: dict[str, str]
    """In the page only if they fit."""
    has_map: bool
    has_ratios: bool


def _plotly_source() -> bytes:
    """Found without importing plotly, which is slow."""
    found = find_spec("plotly")
    if found is None or found.origin is None:
        raise FloodshiftError("The report needs the package plotly. Install it with `pip install plotly`.")
    return (Path(found.origin).parent / "package_data" / "plotly.min.js").read_bytes()


def _settings(study: Study, in_percent: Set[str]) -> dict[str, Any]:
    analysis, terms = study.analysis, study.terms
    ticks = answers.exceedance_ticks(answers.rarest_period(analysis.return_periods))
    return {
        "units": wording.unit_label(study.units),
        "area_units": wording.area_units(study.units),
        "noun": wording.noun(study.units),
        "value_label": wording.value_label(study.units),
        "year_label": year_label(study.peaks.water_year_start),
        "digits": wording.digits(study.units),
        "models": analysis.models,
        "records": {name: {"title": each.title, "source": each.source} for name, each in MODELS.items()},
        "roles": {
            "main": wording.main_model(analysis.models),
            "stationary": STATIONARY.name,
            "bulletin": BULLETIN_17C.name,
        },
        "return_periods": sorted(set(analysis.return_periods)),
        "headline_period": answers.headline_period(analysis.return_periods),
        "confidence": analysis.confidence,
        "significance": analysis.significance,
        "target_power": study.checks.target_power,
        "terms": {term: wording.term_label(term, in_percent) for term in [*terms, *covariates_in(terms)]},
        "phrases": {term: wording.term_phrase(term, in_percent) for term in terms},
        "several_terms": {"median": len(analysis.covariate) > 1, "cv": len(analysis.cv_covariate) > 1},
        "periods_through_time": answers.PERIODS_THROUGH_TIME,
        "exceedance_ticks": [(percent, float(answers.normal_deviate(percent / 100))) for percent in ticks],
        "legends": {
            name: [marker._asdict() for marker in legend]
            for name, legend in (("trend", TREND_LEGEND), ("ratio", RATIO_LEGEND))
        },
        "unkept_peak_reason": GAUGE_NOT_KEPT,
        "attribution": {
            "confidence": study.attribution.confidence if study.attribution else None,
            "urban_label": wording.term_label(study.urban_term or "Urban covariate", in_percent),
        },
    }


def build_payload(
    gauges: pd.DataFrame,
    read: answers.TableReader,
    pieces: answers.PieceReader,
    fits: Iterable[FittedGauges],
    study: Study,
    in_percent: Set[str],
) -> Payload:
    """``gauges`` is the ``gauge_index``."""
    sites = sorted({*gauges["site_no"].tolist(), *read("flow_records")["site_no"].tolist()})
    packets = gauge_packets(sites, read, pieces, fits, study.analysis)
    gauges, basemap, map_frame = place_gauges(gauges)
    ratios = pd.concat(model_ratios(piece)[_RATIO_COLUMNS] for piece in pieces("b17c_ratios"))
    compared = set(ratios["model"].unique())
    settings = _settings(study, in_percent) | {
        "map": map_frame,
        "compared_models": [name for name in study.analysis.models if name in compared],
        "sites": sites,
        "gauges_a_part": _GAUGES_A_PART,
    }
    overall = {"gauges": gauges.drop(columns=["reason", "units"]), "basemap": basemap} | {
        name: read(name) for name in WHOLE_TABLES
    }
    summary = {
        "study": deflated_json(settings),
        "overall": self_contained(overall),
        "plotly": deflated(_plotly_source()),
    }
    details = {
        "ratios": self_contained({"ratios": ratio_columns(ratios, gauges["site_no"])}),
        "gauge-key": deflated_json({"layout": packets.layout, "texts": list(packets.vocabulary.numbers)}),
    }
    for part, start in enumerate(range(0, len(sites), _GAUGES_A_PART)):
        details[f"gauges-{part}"] = "\n".join(packets.texts[start : start + _GAUGES_A_PART])
    return Payload(summary, details, map_frame is not None, bool(compared))
