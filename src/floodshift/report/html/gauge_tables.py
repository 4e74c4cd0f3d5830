"""One packet for each gauge, with its rows of the result tables and its curves."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from floodshift.common.terms import TIME
from floodshift.fitting.batches import FittedGauges
from floodshift.report.answers import PieceReader, TableReader, normal_deviate
from floodshift.report.html.curves import CURVE_TABLES, gauge_curves
from floodshift.report.html.packing import NUMBER, Layout, Matrix, Vocabulary, pack
from floodshift.report.notes import with_reason_apart, with_worded_cautions
from floodshift.settings.sections.analysis import Analysis

# The columns that the pages read. The long tables decide the size of the file, so theirs are picked.
_EVERY_COLUMN = None
GAUGE_TABLES: dict[str, str | None] = {
    "screening": "reason",
    "recommended": "year return_period estimate lower upper b17c note",
    "peaks": "water_year date value codes used reason flag",
    "covariates": "year covariate value origin",
    "trends": _EVERY_COLUMN,
    "trend_tests": "mann_kendall_p pettitt_p pettitt_year breusch_pagan_p note",
    "correlogram": "lag pairs correlation limit",
    "parameters": "model parameter estimate std_error",
    "comparison": (
        "model aic likelihood_is_maximum delta_aic preferred ppcc standard_error_of_fit_detrended note"
    ),
    "likelihood_ratio_tests": "model null_model tested deviance p_value note",
    "design_floods": "model year return_period estimate lower upper note",
    "prediction_intervals": "year confidence lower upper note",
    "risk": (
        "model scenario return_period design_life risk risk_lower risk_upper expected_waiting_time "
        "year flood flood_source extrapolated note"
    ),
    "design_life_floods": "model scenario criterion design_life risk expected_waiting_time estimate note",
    "trend_power": "trend change_percent power detectable_change_percent note",
    "trend_stability": "trend percent_agreeing fewest_years_to_change note",
    "trend_windows": "first_year last_year median_trend cv_trend",
    "split_sample": (
        "model forecast last_training_year n_training n_scored crps "
        "return_period exceedances baseline crps_skill note"
    ),
    "regional_trends": "median_trend cv_trend note",
    "b17c_record": (
        "water_year last_water_year kind value historical low_outlier "
        "lower upper plotting_position used reason"
    ),
    "b17c_quantiles": "exceedance_probability k estimate variance_log10 lower upper confidence "
    "expected_probability_estimate",
    "b17c_empirical": "rank water_year value plotting_position kind lower upper historical low_outlier",
    "b17c_weighted": "return_period station_estimate regression_estimate estimate lower upper note",
    "b17c_summary": _EVERY_COLUMN,
    "b17c_ratios": "model return_period ratio versus_b17c_limits note model_note",
    "flow_records": _EVERY_COLUMN,
    "flow_maxima": _EVERY_COLUMN,
    "flow_peaks": _EVERY_COLUMN,
    "flow_thresholds": _EVERY_COLUMN,
    "attribution": _EVERY_COLUMN,
    "attribution_models": _EVERY_COLUMN,
    "attribution_tests": _EVERY_COLUMN,
    "attribution_influence": (
        "season model parameter left_out_year estimate lower upper p_value changes_significance"
    ),
    "attribution_return_levels": _EVERY_COLUMN,
}

_NO_ROWS = np.empty((0, 0), np.float32)


class Packets(NamedTuple):
    """The gauges' tables, packed."""

    texts: list[str]
    """One for each gauge."""
    layout: Layout
    vocabulary: Vocabulary


def _shown_rows(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    if name == "covariates":
        frame = frame[frame["covariate"] != TIME]
    if name in ("risk", "design_life_floods", "prediction_intervals"):
        frame = with_worded_cautions(frame)
    if name == "recommended":
        frame = with_reason_apart(frame)
    if columns := GAUGE_TABLES[name]:
        frame = frame[["site_no", *columns.split()]]
    if name in ("design_floods", "recommended"):
        return frame.assign(deviate=normal_deviate(1 / frame["return_period"].to_numpy(dtype=float)))
    if name == "b17c_record":
        positions = frame["plotting_position"].to_numpy(dtype=float, na_value=np.nan)
        return frame.drop(columns="plotting_position").assign(deviate=normal_deviate(positions))
    return frame


def _by_gauge(frame: pd.DataFrame, matrix: Matrix) -> dict[str, Matrix]:
    """``frame`` is sorted by gauge."""
    codes, sites = pd.factorize(frame["site_no"])
    edges = np.searchsorted(codes, np.arange(len(sites) + 1)).tolist()
    return {
        site: matrix[:, start:stop]
        for site, start, stop in zip(sites.tolist(), edges, edges[1:], strict=False)
    }


def gauge_packets(
    sites: list[str],
    read: TableReader,
    pieces: PieceReader,
    fits: Iterable[FittedGauges],
    analysis: Analysis,
) -> Packets:
    """Tables and fits are read one at a time, and only their packed form is kept."""
    vocabulary = Vocabulary()
    kinds: dict[str, dict[str, str]] = {}
    stored: list[dict[str, Matrix]] = []
    for name in GAUGE_TABLES:
        kinds[name] = {}
        stored.append({})
        for piece in pieces(name):
            frame = _shown_rows(name, piece)
            found, matrix = vocabulary.matrix(frame.drop(columns="site_no"))
            # A column that is blank in one piece passes there for numbers.
            kinds[name] = found | {column: kind for column, kind in kinds[name].items() if kind != NUMBER}
            stored[-1] |= _by_gauge(frame, matrix)
    kinds |= {name: {} for name in CURVE_TABLES}

    def packet(site: str, curves: Iterable[Matrix]) -> str:
        return pack([*(rows.get(site, _NO_ROWS) for rows in stored), *curves])

    packets: dict[str, str] = {}
    recommended = read("recommended").groupby("site_no")["model"].first().to_dict()
    for fitted in fits:
        for columns, curves in gauge_curves(fitted, analysis, recommended):
            kinds |= {name: dict.fromkeys(names, NUMBER) for name, names in columns.items()}
            packets |= {site: packet(site, matrices) for site, matrices in curves.items()}
    texts = [packets.get(site) or packet(site, [_NO_ROWS] * len(CURVE_TABLES)) for site in sites]
    return Packets(texts, [(name, list(columns.items())) for name, columns in kinds.items()], vocabulary)
