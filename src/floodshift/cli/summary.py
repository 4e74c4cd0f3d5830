"""The closing summary: what a run found, and where its results are. It needs no pandas, to start quickly."""

import csv
import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from floodshift.cli.answer_text import answer_lines, number, units_hint
from floodshift.cli.terminal import short_path
from floodshift.common.plurals import counted
from floodshift.models.registry import BULLETIN_17C

Rows = list[dict[str, str]]

_MOST_LISTED = 5
_VERBS = {"up": "rises", "down": "falls", "none": "has no significant trend"}


class Summary(NamedTuple):
    """The closing lines, and whether any gauge gave a result."""

    text: str
    has_results: bool


def _tally(rows: Rows) -> str:
    return ", ".join(
        f"{screen} {count:,}" for screen, count in Counter(row["screen"] for row in rows).most_common()
    )


def _screening(gauges: Rows) -> Iterator[str]:
    by_status = {
        status: [row for row in gauges if row["status"] == status]
        for status in ("kept", "excluded", "failed")
    }
    if by_status["kept"]:
        yield f"Kept {len(by_status['kept']):,} of {counted(len(gauges), 'gauge')}."
    else:
        yield f"No gauge was kept, of {len(gauges):,}. Mend the inputs, or relax the settings under `screening`."
    if by_status["excluded"]:
        yield f"  Excluded {len(by_status['excluded']):,}: {_tally(by_status['excluded'])}."
    if by_status["failed"]:
        yield f"  Failed {len(by_status['failed']):,}: {_tally(by_status['failed'])}."
    for row in (by_status["failed"] if by_status["kept"] else gauges)[:_MOST_LISTED]:
        yield f"    {row['site_no']}: {row['reason']}"


def trend_lines(trend: Mapping[Any, Any]) -> Iterator[str]:
    """A gauge's two trend verdicts, from its row of ``trends``."""
    for stage, label, covariate in (("median", "median", "covariate"), ("cv", "Cv", "cv_covariate")):
        if verb := _VERBS.get(trend[f"{stage}_trend"]):
            yield f"The {label} {verb} with {trend[covariate]} (p = {float(trend[f'{stage}_p']):.2g})."


def _one_gauge(trend: dict[str, str]) -> Iterator[str]:
    if trend["note"]:
        yield f"The trend tests are incomplete: {trend['note']}."
    yield from trend_lines(trend)
    if trend["adequate"] != "true" and not trend["note"]:
        yield "The residuals fail a test of normality or independence, so these verdicts are in doubt."


def _recommended(rows: Rows, confidence: float) -> Iterator[str]:
    """One gauge's floods in full; of several, the flood nearest to the 100-year one."""
    if len({row["site_no"] for row in rows}) == 1:
        yield from answer_lines(rows, confidence)
        return
    period = min({row["return_period"] for row in rows}, key=lambda text: abs(float(text) - 100))
    floods = [row for row in rows if row["return_period"] == period and row["estimate"]]
    models = ", ".join(
        f"{model} at {count:,}" for model, count in Counter(row["model"] for row in floods).most_common()
    )
    yield f"The recommended {period}-year flood is in recommended.csv, with its cautions ({models or 'none'})."
    if changes := [float(row["change_percent"]) for row in floods if row["change_percent"]]:
        among = counted(len(changes), "gauge")
        yield f"  It has changed by {median(changes):+.0f}% since the record began (the median of {among})."
    others = [row for row in floods if row["model"] != BULLETIN_17C.name]
    if ratios := [number(row, "estimate") / number(row, "b17c") for row in others if number(row, "b17c") > 0]:
        yield f"  Where it is not Bulletin 17C's, it is typically {100 * (median(ratios) - 1):+.0f}% from that."


def _panel(designs: Rows) -> Iterator[str]:
    """The strictest design with year effects that has limits."""
    if rows := [
        row
        for row in designs
        if row["lower"] and "year" in row["design"] and row["covariate"] == designs[0]["covariate"]
    ]:
        row = max(rows, key=lambda row: len(row["design"]))
        effect, lower, upper = (
            100 * math.expm1(float(row[column])) for column in ("estimate", "lower", "upper")
        )
        yield (
            f"Across gauges, allowing for wet and dry years, a unit of {row['covariate']} changes peaks by "
            f"{effect:+.1f}% ({lower:+.1f} to {upper:+.1f}).{f' Note: {note}.' if (note := row['note']) else ''}"
        )


def _trends(trends: Rows) -> Iterator[str]:
    adequate = [row for row in trends if row["adequate"] == "true"]
    yield f"Residuals are adequate at {len(adequate):,} of the {len(trends):,}."
    if not adequate:
        return
    directions = Counter(row["median_trend"] for row in adequate)
    yield (
        f"  Among those, the median rises with {trends[0]['covariate']} at {directions['up']:,}, "
        f"falls at {directions['down']:,}, and shows no trend at {directions['none']:,}."
    )
    if of_cv := Counter(row["cv_trend"] for row in adequate if row["median_trend"] == "up"):
        yield f"  Where it rises, the Cv rises at {of_cv['up']:,} and falls at {of_cv['down']:,}."


def _field_significance(tests: Rows) -> Iterator[str]:
    for row in tests:
        # A note says that the test has too few gauges or resamples to mean much.
        if (row["gauges"], row["trend"], row["direction"]) == ("all", "median", "up") and not row["note"]:
            verdict = "more than" if row["field_significant"] == "true" else "no more than"
            yield (
                f"Over all {int(row['stations']):,}, the {int(row['significant']):,} rising medians are {verdict} "
                f"chance would give (field test, p = {float(row['p_value']):.2g})."
            )


def _missing_floods(floods: Iterator[dict[str, str]]) -> Iterator[str]:
    notes = {(row["site_no"], row["model"]): row["note"] for row in floods if not row["estimate"]}
    if notes:
        gauges = counted(len({site for site, _ in notes}), "gauge")
        commonest = Counter(notes.values()).most_common(1)[0][0]
        yield f"At {gauges} a model gives no design flood. The commonest note in design_floods.csv:"
        yield f"  {commonest}."


def _attribution(verdicts: Rows, records: Rows) -> Iterator[str]:
    for row in verdicts:
        against = f" against {row['control']}" if row["control"] else ""
        yield f"Attribution at {row['case']}{against}, {row['season']}: {row['verdict']}."
    yield from (
        f"Flows of {row['site_no']} not used: {row['reason']}" for row in records if row["status"] != "kept"
    )


def closing_summary(output: Path) -> Summary:
    """From the tables in the output folder."""
    provenance = json.loads((output / "provenance.json").read_text(encoding="utf-8"))

    def stream(table: str) -> Iterator[dict[str, str]]:
        if table in provenance["tables"]:  # any other file of that name is the user's
            with (output / "tables" / f"{table}.csv").open(encoding="utf-8", newline="") as lines:
                yield from csv.DictReader(lines)

    gauges, trends = list(stream("screening")), list(stream("trends"))
    lines = ["SYNTHETIC DATA: these are not real gauges."] if provenance["synthetic"] else []
    if answers := list(stream("recommended")):
        lines += _recommended(answers, provenance["config"]["analysis"]["confidence"])
        lines += units_hint(provenance["config"], [answers[0]["site_no"]], "set `units: ft3/s`")
    if "screening" in provenance["tables"]:
        lines += _screening(gauges)
    if len(trends) == 1:
        lines += _one_gauge(trends[0])
    elif trends:
        lines += _panel(list(stream("panel_effect")))
        lines += _trends(trends)
        lines += _field_significance(list(stream("field_significance")))
    lines += _missing_floods(stream("design_floods"))
    flow_records = list(stream("flow_records"))
    lines += _attribution(list(stream("attribution_verdicts")), flow_records)
    # Those that only repeat the USGS's codes are many, and must not hide a slip.
    warnings = sorted(provenance["warnings"], key=lambda warning: "(code " in warning)
    lines += [f"Warning: {warning}" for warning in warnings[:_MOST_LISTED]]
    if len(warnings) > _MOST_LISTED:
        lines.append(f"The report and provenance.json list {len(warnings) - _MOST_LISTED} more warnings.")
    places = {
        "Report": output / "report" / "index.html",
        "Tables": output / "tables",
        "Figures": output / "figures",
    }
    lines += ["", *(f"{label + ':':<9}{short_path(path)}" for label, path in places.items() if path.exists())]
    return Summary(
        "\n".join(lines), has_results=bool(trends) or any(row["status"] == "kept" for row in flow_records)
    )
