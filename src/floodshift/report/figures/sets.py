"""Which figures a study gets, from which tables, and under which names."""

from collections.abc import Collection, Iterable
from pathlib import Path

import pandas as pd

from floodshift.common.files import safe_name
from floodshift.fitting.batches import FittedGauges
from floodshift.models.b17c.model import FULL_RECORD
from floodshift.models.record import Trait
from floodshift.models.registry import BULLETIN_17C, with_trait
from floodshift.report.answers import TableReader, gauge_answers, headline_period
from floodshift.report.comparisons import change_notes, gauge_trends, model_ratios
from floodshift.report.figures.answer import answer_figure
from floodshift.report.figures.frequency import draw_frequency_plot
from floodshift.report.figures.gauge import draw_diagnostics, draw_three_panels, find_gauges
from floodshift.report.figures.points import write_points
from floodshift.report.figures.ratio_map import draw_ratio_map, draw_recommended_map
from floodshift.report.figures.region import draw_flood_changes, draw_trend_map
from floodshift.report.figures.style import MODEL_STYLES, save_figure
from floodshift.report.notes import caution_lines, clauses
from floodshift.report.wording import sentence
from floodshift.screening.verdicts import KEPT
from floodshift.settings.study import Study


def _rows(read: TableReader, name: str, site: str) -> pd.DataFrame:
    table = read(name)
    return table[table["site_no"] == site]


def _cautions(read: TableReader, site: str, models: Collection[str], *notes: str) -> list[str]:
    """Those of the models that a figure shows, and of the gauge's data."""
    floods = _rows(read, "design_floods", site)
    general = clauses(*_rows(read, "screening", site)["note"], *notes)
    lines = caution_lines(floods[floods["model"].isin(models)])
    lines += [text for text in general if not any(text in line for line in lines)]
    return [f"Caution. {sentence(text)}" for text in lines if not text.endswith(FULL_RECORD)]


def draw_study(folder: Path, read: TableReader, fits: Iterable[FittedGauges], study: Study) -> None:
    """``recommended`` is a pair of maps; or, if one gauge alone was kept, that gauge's answer."""
    period = headline_period(study.analysis.return_periods)
    answers, trends = gauge_answers(read, period), gauge_trends(read)
    kept = answers[answers["status"] == KEPT]
    if len(kept) == 1:
        save_figure(answer_figure(kept["site_no"].iloc[0], read, fits, study), folder / "recommended")
    else:
        draw_recommended_map(folder / "recommended", kept, period, synthetic=study.synthetic)
    draw_trend_map(folder / "trend_map", trends, synthetic=study.synthetic)
    draw_flood_changes(folder / "flood_changes", trends, synthetic=study.synthetic)
    write_points(folder / "trend_map.gpkg", trends, kept, synthetic=study.synthetic)


def draw_each_gauge(folder: Path, read: TableReader, fits: Iterable[FittedGauges], study: Study) -> None:
    """Four figures for each kept gauge that ``read`` gives; the answer alone, if it has no screened sample."""
    from floodshift.report.figures.risk import draw_risk

    for gauge in find_gauges(fits, read("screening")):
        site, stem = gauge.site, folder / safe_name(gauge.site)
        save_figure(answer_figure(site, read, [gauge.fitted], study), Path(f"{stem}.answer"))
        if gauge.batch.unsampled:
            continue
        lognormal = _cautions(read, site, MODEL_STYLES, *change_notes(_rows(read, "flood_changes", site)))
        draw_three_panels(stem, gauge, _rows(read, "design_floods", site), lognormal, study)
        listed = _cautions(
            read, site, with_trait(study.analysis.models, Trait.TREND) or study.analysis.models
        )
        draw_risk(Path(f"{stem}.risk"), gauge.fitted, gauge.batch, 0, study, listed)
        correlogram = _rows(read, "correlogram", site)
        draw_diagnostics(Path(f"{stem}.diagnostics"), gauge, correlogram, synthetic=study.synthetic)


def draw_bulletin(
    folder: Path, read: TableReader, fits: Iterable[FittedGauges], study: Study, sites: Collection[str]
) -> None:
    """The map of ratios, and a frequency plot for each of ``sites`` that was kept."""
    screening = read("screening")
    if len(ratios := model_ratios(read("b17c_ratios"))):
        places = screening.set_index("site_no")[["longitude", "latitude"]].astype(float)
        draw_ratio_map(folder / "ratio_map", ratios.join(places, on="site_no"), synthetic=study.synthetic)
    for gauge in find_gauges(fits, screening[screening["site_no"].isin(sites)]):
        summary, record, own = (
            _rows(read, f"b17c_{name}", gauge.site) for name in ("summary", "record", "ratios")
        )
        draw_frequency_plot(
            folder / f"frequency_{safe_name(gauge.site)}",
            gauge.batch.fits[BULLETIN_17C.name],
            summary.iloc[0],
            record,
            own,
            title=gauge.title,
            confidence=study.analysis.confidence,
            cautions=_cautions(read, gauge.site, gauge.fitted.specs),
            synthetic=study.synthetic,
        )
