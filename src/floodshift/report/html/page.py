"""Put the report together."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import pandas as pd
import yaml

from floodshift.common.plurals import counted
from floodshift.common.terms import covariates_in
from floodshift.common.water_years import year_span
from floodshift.covariates.yearly import DEFAULT_EXTRAPOLATION_YEARS
from floodshift.diagnostics.combinations import trend_combinations
from floodshift.fitting.batches import FittedGauges
from floodshift.floods.recommend import RULE
from floodshift.models.registry import BULLETIN_17C, MODELS
from floodshift.report import wording
from floodshift.report.answers import PieceReader, TableReader
from floodshift.report.html.findings import attribution_findings, peak_findings
from floodshift.report.html.payload import build_payload
from floodshift.report.html.references import references
from floodshift.report.html.study_tables import WHOLE_TABLES, gauge_index
from floodshift.report.html.trend_findings import trend_findings
from floodshift.screening.verdicts import KEPT
from floodshift.settings.study import Study
from floodshift.tables.catalogue import table_catalogue

PAGE, DATA_FOLDER = "index.html", "data"
MAILABLE_BYTES = 10_000_000

_READ_TWICE = {
    *("screening", "recommended", "trends", "flow_records"),
    *WHOLE_TABLES,
}
_FOLDER = Path(__file__).parent
# They share one scope, so a file may use the constants of those before it.
_SCRIPTS = (
    *("dom", "format", "data", "tables", "traces", "charts", "map_layout", "map", "overview", "gauge_list"),
    *("gauge_charts", "gauge_tables", "risk", "checks", "b17c", "answer", "gauge_view"),
    *("attribution_charts", "attribution_tables", "attribution_view", "main"),
)
_STYLES = ("page", "figures", "print")
_MOST_INPUTS_A_SETTING = 25


def _joined(folder: str, names: Iterable[str], suffix: str) -> str:
    return "\n".join((_FOLDER / folder / f"{name}{suffix}").read_text(encoding="utf-8") for name in names)


def _funnel(gauges: pd.DataFrame) -> list[dict[str, Any]]:
    """Each reason for leaving gauges out, the commonest first."""
    counts = (
        gauges[gauges["status"] != KEPT].groupby(["screen", "status"]).size().rename("count").reset_index()
    )
    return counts.sort_values("count", ascending=False, kind="stable").to_dict("records")


def _inputs(inputs: Iterable[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """Each input; but a setting with very many, as downloads have, becomes one row."""
    by_setting: dict[str, list[Mapping[str, Any]]] = {}
    for row in inputs:
        by_setting.setdefault(row["setting"], []).append(row)
    shown: list[Mapping[str, Any]] = []
    for setting, rows in by_setting.items():
        if len(rows) <= _MOST_INPUTS_A_SETTING:
            shown += rows
            continue
        dates = sorted({row["retrieved"][:10] for row in rows if row["retrieved"]})
        summary = {
            "setting": setting,
            "source": f"{len(rows):,} files, listed in provenance.json",
            "sha256": "",
        }
        retrieved = " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))
        shown.append(summary | {"bytes": sum(row["bytes"] for row in rows), "retrieved": retrieved})
    return shown


def _address(view: str, **query: str) -> str:
    return f"#{view}?{urlencode(query)}"


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"counted": counted, "listed": wording.listed, "level": wording.level}
    environment.filters["number"] = lambda value: f"{value:,.10g}"
    environment.globals["address"] = _address
    return environment


def _remembering(read: TableReader) -> TableReader:
    """Keeps the tables that several parts read. The other long ones are dropped once they are packed."""
    kept = cache(read)
    return lambda name: kept(name) if name in _READ_TWICE else read(name)


def _home(gauges: pd.DataFrame, verdicts: pd.DataFrame) -> str:
    """The view that the report opens on: a lone gauge's page, or else the overview."""
    kept = gauges[gauges["status"] == KEPT]
    lone = kept if len(kept) else gauges
    return _address("gauge", id=lone["site_no"].iloc[0]) if len(lone) == 1 and verdicts.empty else "#overview"


def _context(
    gauges: pd.DataFrame, read: TableReader, study: Study, provenance: Mapping[str, Any], in_percent: Set[str]
) -> dict[str, Any]:
    """What the templates read, but for the payload."""
    verdicts, dumper = read("attribution_verdicts"), getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    kept = gauges[gauges["status"] == KEPT]
    return {
        "study": study,
        "provenance": provenance,
        "home": _home(gauges, verdicts),
        "noun": wording.noun(study.units),
        "units": wording.unit_label(study.units),
        "year_span": year_span(study.peaks.water_year_start),
        "area_units": wording.area_units(study.units),
        "models": [MODELS[name] for name in study.analysis.models],
        "recommended_models": [
            (MODELS[str(name)], count) for name, count in kept["model"].value_counts().items()
        ],
        "rule": RULE,
        "bulletin": BULLETIN_17C,
        "references": references(study, kept["model"].dropna()),
        "findings": peak_findings(gauges, read, study, in_percent)
        if study.has_peaks
        else attribution_findings(verdicts),
        "trend_findings": trend_findings(kept, read, study, in_percent) if len(kept) > 1 else None,
        "n_gauges": len(gauges),
        "kept": kept["site_no"].tolist(),
        "n_cautioned": int(kept["cautioned"].sum()),
        "n_adequate": int(gauges["adequate"].sum()),
        "funnel": _funnel(gauges),
        "combinations": trend_combinations(read("trends"))
        .set_index(["median_trend", "cv_trend"])
        .to_dict("index"),
        "verdicts": verdicts.fillna({"control": ""}).to_dict("records"),
        "filled": {name for name in WHOLE_TABLES if len(read(name))},
        "covariates": covariates_in(study.terms),
        "in_percent": in_percent,
        "default_extrapolation_years": DEFAULT_EXTRAPOLATION_YEARS,
        "catalogue": table_catalogue(),
        "inputs": _inputs(provenance["inputs"]),
        "config_text": yaml.dump(
            provenance["config"], Dumper=dumper, allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
        "styles": _joined("styles", _STYLES, ".css"),
        "scripts": _joined("scripts", _SCRIPTS, ".js"),
    }


def report_files(
    read: TableReader,
    fits: Iterable[FittedGauges],
    study: Study,
    provenance: Mapping[str, Any],
    in_percent: Set[str],
    pieces: PieceReader | None = None,
) -> Iterator[tuple[str, str]]:
    """The name and text of each file of the report. ``in_percent`` names the covariates that are shares.

    ``PAGE`` comes last. It holds everything if that fits in a mail; otherwise the gauges' pages come from
    scripts in ``DATA_FOLDER``, which a page on disk may load though it may not fetch. ``pieces``, if given, spares
    the memory of long tables.
    """
    read = _remembering(read)
    gauges = gauge_index(read, study)
    payload = build_payload(gauges, read, pieces or (lambda name: [read(name)]), fits, study, in_percent)
    context = _context(gauges, read, study, provenance, in_percent) | {
        "has_map": payload.has_map,
        "has_ratios": payload.has_ratios,
    }
    template, whole = _environment().get_template("page.html"), payload.summary | payload.details
    if sum(map(len, whole.values())) < MAILABLE_BYTES:
        page = template.render(context, parts=whole, data_stamp="")
        if len(page.encode()) < MAILABLE_BYTES:
            yield PAGE, page
            return
    # The page refuses data of another run, which would put one gauge's floods under another's name.
    digest = hashlib.sha256()
    for text in whole.values():
        digest.update(text.encode())
    stamp = digest.hexdigest()[:16]
    for name, text in payload.details.items():
        yield f"{DATA_FOLDER}/{name}.js", f'floodshiftPart("{name}", "{stamp}", `{text}`);\n'
    yield PAGE, template.render(context, parts=payload.summary, data_stamp=stamp)
