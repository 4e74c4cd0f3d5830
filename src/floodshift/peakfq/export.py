"""The way back: a .psf file and a WATSTORE file with which PeakFQ repeats a study's fits."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count, groupby
from pathlib import Path

from floodshift.common.files import write_text
from floodshift.common.units import conversion_factor, is_discharge
from floodshift.fitting.batches import Samples
from floodshift.peakfq.entries import BELOW_THRESHOLD, Entry
from floodshift.peakfq.gauge import Gauge, build_gauges
from floodshift.peakfq.inputs import Region, read_specifications
from floodshift.settings.study import Study

PSF_FILE, PEAK_FILE = "study.psf", "peaks.txt"

# PeakFQ 8 takes a card with any of the letters H, N, Y and Z for a header.
_WATSTORE_NUMBER = re.compile(r"[0-9][0-9A-GI-MO-X.]{0,14}")
_FIRST_STAND_IN = 99_000_001
_FLOW_COLUMNS = 7
_CARD_CODES = frozenset("1 2 4 5 6 8 9 A B Bd Bm C D E F R".split())  # noqa: SIM905


@lru_cache(maxsize=4096)
def _flow(cfs: float) -> str:
    """As many digits as a card holds. Thresholds get no more, so that one that equals a peak still does."""
    if math.isinf(cfs):
        return "1E+20"
    texts = (f"{cfs:.{digits}f}".rstrip("0").rstrip(".") for digits in range(_FLOW_COLUMNS - 2, 0, -1))
    text = next((text for text in texts if len(text) <= _FLOW_COLUMNS), f"{cfs:.0f}")
    return text if float(text) or not cfs else f"{cfs:.1E}"


def _one_line(text: str) -> str:
    return " ".join(text.encode("ascii", "replace").decode().split())


def _has_card(entry: Entry, factor: float) -> bool:
    is_peak = entry.used and entry.kind != BELOW_THRESHOLD
    return is_peak and entry.water_year >= 1000 and len(_flow(entry.value * factor)) <= _FLOW_COLUMNS


def _cards(gauge: Gauge, number: str, name: str, factor: float) -> Iterator[str]:
    """A date with no month is a water year."""
    yield f"Z{number:<31}USGS"
    yield f"H{number:<15}"
    yield f"N{number:<15}{_one_line(name)[:48]}"
    for entry in gauge.entries:
        if _has_card(entry, factor):
            codes = "".join(sorted(entry.code_set & _CARD_CODES | ({"7"} if entry.historical else set())))
            yield f"3{number:<15}{entry.water_year}    {_flow(entry.value * factor):>7}{codes}"


def _record_lines(entries: Sequence[Entry], factor: float) -> Iterator[str]:
    seen = {
        year: (_flow(entry.perception_lower * factor), _flow(entry.perception_upper * factor))
        for entry in entries
        for year in range(entry.water_year, entry.last_water_year + 1)
    }
    default, missing = (_flow(0.0), _flow(math.inf)), (_flow(math.inf),) * 2
    yield f"PCPT_Thresh {min(seen)} {max(seen)} {' '.join(default)} Default"
    for limits, run in groupby(range(min(seen), max(seen) + 1), lambda year: seen.get(year, missing)):
        if limits != default and (years := list(run)):
            yield f"PCPT_Thresh {years[0]} {years[-1]} {' '.join(limits)}{' Missing' * (limits == missing)}"
    for entry in entries:
        if entry.kind != BELOW_THRESHOLD and (entry.kind != "exact" or not _has_card(entry, factor)):
            yield f"Interval {entry.water_year} {_flow(entry.lower * factor)} {_flow(entry.upper * factor)}"


def _option_lines(gauge: Gauge, used: Sequence[Entry], factor: float) -> Iterator[str]:
    period, high, base = gauge.bulletin_17b
    if gauge.specification.bulletin_17b:
        yield from ("Analyze B17B", f"HistPeriod {period:g}")
        yield from (
            f"{word} {_flow(flow * factor)}"
            for word, flow in (("HiThresh", high), ("GageBase", base))
            if flow
        )
    else:
        yield from _record_lines(used, factor)
    yield f"SkewOpt {gauge.skew_option.capitalize()}"
    if gauge.skew_option != "station":
        yield from (f"GenSkew {gauge.regional_skew:.7g}", f"SkewSE {math.sqrt(gauge.regional_skew_mse):.7g}")
    if gauge.weighting:
        yield f"WeightOpt {gauge.weighting}"
    threshold = gauge.low_outlier_threshold
    if threshold == 0:
        # We censor zeros under any option, which PeakFQ must be told to do.
        flows = [entry.value for entry in used if entry.kind == "exact"]
        threshold = min((flow for flow in flows if flow > 0), default=0.0) if 0 in flows else 0.0
    if threshold > 0:
        yield from ("LOType FIXED", f"LoThresh {_flow(threshold * factor)}")
    else:
        yield f"LOType {'NONE' if threshold == 0 else gauge.low_outliers.upper()}"
    yield "Urb/Reg Yes"


def _block(gauge: Gauge, number: str, used: Sequence[Entry], factor: float) -> Iterator[str]:
    yield f"Station {number}"
    if number != gauge.site_no:
        yield f"     ' This is the gauge {_one_line(gauge.site_no)}"
    for reason, entries in groupby(gauge.entries, lambda entry: entry.reason):
        if reason and (run := list(entries)):
            years = dict.fromkeys(map(str, (run[0].water_year, run[-1].last_water_year)))
            yield f"     ' {' to '.join(years)}{'' if run[0].used else ' left out'}: {reason}"
    yield from (f"     {line}" for line in _option_lines(gauge, used, factor))


def _texts(
    gauges: Sequence[Gauge], names: Mapping[str, str], factor: float, confidence: float, synthetic: bool
) -> dict[str, str]:
    """The text of the two files, by name. ``factor`` turns the flows into ft3/s.

    Only the peaks that were used are written, and every threshold is spelt out, so no default comes into it.
    """
    lines = [f"I ASCI {PEAK_FILE}", "O File study.prt", f"O ConfInterval {confidence:g}", "O EMA YES"]
    lines += ["' SYNTHETIC DATA: these are no real gauges"] * synthetic
    cards: list[str] = []
    taken = {gauge.site_no for gauge in gauges}
    stand_ins = (number for number in map(str, count(_FIRST_STAND_IN)) if number not in taken)
    for gauge in gauges:
        site, used = gauge.site_no, [entry for entry in gauge.entries if entry.used]
        if gauge.fault or not used:
            lines.append(
                f"' Gauge {_one_line(site)} is left out: {_one_line(gauge.fault) or 'no peak is used'}"
            )
            continue
        number = site if _WATSTORE_NUMBER.fullmatch(site) else next(stand_ins)
        lines += _block(gauge, number, used, factor)
        cards += _cards(gauge, number, "SYNTHETIC " * synthetic + (names.get(site) or site), factor)
    return {PSF_FILE: "\n".join(lines) + "\n", PEAK_FILE: "\n".join(cards) + "\n"}


def write_study(folder: Path, shards: Sequence[Samples], study: Study, region: Region | None) -> None:
    """Write both files for the kept gauges. PeakFQ knows only discharge, so other maxima get none."""
    units = shards[0].units
    folder.mkdir(parents=True, exist_ok=True)
    if not is_discharge(units):
        return
    given, gauges = read_specifications(study.b17c, units, study.analysis, region), []
    names: dict[str, str] = {}
    for shard in shards:
        gauges += build_gauges(shard.stations["site_no"].tolist(), shard.peaks, given)
        names |= dict(zip(shard.stations["site_no"], shard.stations["name"], strict=True))
    gauges.sort(key=lambda gauge: gauge.site_no)
    factor = conversion_factor(units, "ft3/s")
    for name, text in _texts(gauges, names, factor, study.analysis.confidence, bool(study.synthetic)).items():
        write_text(folder / name, text)
