"""What figures and pages lead with: each gauge's recommended flood, and its curves from the stored fits."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from floodshift.fitting.batches import Batch, FittedGauges
from floodshift.models.registry import build_model
from floodshift.models.surface import Covariates, Floats
from floodshift.report import wording
from floodshift.report.notes import has_own_caution, joined, with_reason_apart
from floodshift.settings.study import Study

PieceReader = Callable[[str], Iterable[pd.DataFrame]]
"""Gives a table by its name, in pieces that split no gauge."""
TableReader = Callable[[str], pd.DataFrame]
"""Gives a result table in its declared order; with no rows, if the study lacks it."""

PERIODS_THROUGH_TIME = (2, 10, 100)
_USUAL_PERIOD = 100
_PERCENT_TICKS = (99, 90, 50, 20, 10, 4, 1, 0.2, 0.01, 0.0001)
_ANSWER_NUMBERS = [
    *("year", "return_period", "estimate", "lower", "upper", "b17c"),
    *("change_percent", "change_lower", "change_upper"),
]


def headline_period(return_periods: Iterable[float]) -> float:
    """The one nearest to 100 years."""
    return min(return_periods, key=lambda years: abs(np.log(years / _USUAL_PERIOD)))


def normal_deviate(exceedance: ArrayLike) -> Floats:
    """The position on probability paper."""
    return -special.ndtri(np.asarray(exceedance, dtype=float))


def rarest_period(return_periods: Sequence[float]) -> float:
    """Where a frequency curve ends."""
    return max(500, *return_periods)


def curve_deviates(rarest: float, points: int) -> Floats:
    """Even steps along a frequency curve, from a 99% chance to the return period ``rarest``."""
    return np.linspace(float(normal_deviate(0.99)), float(normal_deviate(1 / rarest)), points)


def exceedance_ticks(rarest: float) -> list[float]:
    """Annual exceedance probabilities to label, in percent, down to the return period ``rarest``."""
    return [percent for percent in _PERCENT_TICKS if percent * rarest > 99.9]


def gauge_answers(read: TableReader, return_period: float) -> pd.DataFrame:
    """The table ``screening``, with the recommended flood of one return period.

    ``note`` holds every caution of that flood, and every doubt about the gauge's data.
    ``cautioned`` leaves aside those of the Bulletin's flood beside it.
    """
    floods = read("recommended")
    floods = with_reason_apart(floods[floods["return_period"] == return_period]).set_index("site_no")
    answers = floods[_ANSWER_NUMBERS].astype(float).join(floods[["model", "why", "units"]])
    gauges = read("screening").astype({"longitude": float, "latitude": float}).join(answers, on="site_no")
    return gauges.assign(
        note=joined(gauges["site_no"].map(floods["note"]), gauges["note"]).astype("str"),
        cautioned=lambda table: has_own_caution(table["note"]),
        ratio=gauges["estimate"] / gauges["b17c"].where(gauges["b17c"] > 0),
    )


def answer_sentences(answer: pd.Series, study: Study) -> list[str]:
    """One gauge's recommended flood in words; then that of Bulletin 17C and the change, where there are any."""
    estimate, lower, upper, b17c = (
        wording.amount(answer[column], answer["units"]) for column in ("estimate", "lower", "upper", "b17c")
    )
    subject, units = (
        wording.flood_name(answer["return_period"], answer["units"]),
        wording.unit_label(answer["units"]),
    )
    limits = f" ({wording.level(study.analysis.confidence)} limits {lower} to {upper})"
    sentences = [f"No {subject} can be recommended."]
    if pd.notna(answer["estimate"]):
        bounds = limits if pd.notna(answer["lower"]) else ""
        sentences = [f"The recommended {subject} in {answer['year']:.0f} is {estimate} {units}{bounds}."]
    if pd.notna(answer["b17c"]):
        sentences.append(f"Bulletin 17C gives {b17c} {units}.")
    if pd.notna(change := answer["change_percent"]):
        sentences.append(f"Change since {answer['first_year']:.0f}: {wording.signed_percent(change)}.")
    return sentences


def chosen_quantiles(
    fitted: FittedGauges, batch: Batch, models: Sequence[str], exceedance: Floats, at: Covariates
) -> Floats:
    """Quantiles of shape (gauges, points), each gauge's by its own of ``models``."""
    specs = {**fitted.reference_specs, **fitted.specs}
    quantiles = np.full(np.broadcast_shapes(exceedance.shape, *(each.shape for each in at.values())), np.nan)
    for name in set(models):
        found = build_model(specs[name]).quantile(batch.fits[name], exceedance, at)
        quantiles = np.where((np.array(models) == name)[:, None], found, quantiles)
    return quantiles
