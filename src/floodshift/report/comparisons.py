"""Numbers that set one model against another, each with the cautions of the floods behind it."""

import pandas as pd

from floodshift.report.answers import TableReader
from floodshift.report.notes import joined, of_bulletin, with_worded_cautions

_CHANGE_COLUMNS = [
    *("year", "stationary", "with_median_trend", "with_both_trends", "units"),
    *("median_change_percent", "cv_change_percent", "total_change_percent"),
]


def change_notes(changes: pd.DataFrame) -> list[str]:
    """The cautions of ``flood_changes`` in words. That a trend is not significant shows in a gauge's class."""
    shown_otherwise = ("median_trend_not_significant", "cv_trend_not_significant")
    return with_worded_cautions(changes, shown_otherwise)["note"].tolist()


def gauge_trends(read: TableReader) -> pd.DataFrame:
    """The table ``trends``, with each gauge's place and its ``flood_changes``, whose cautions are ``change_note``."""
    places = read("screening").set_index("site_no")[["name", "longitude", "latitude"]]
    changes = read("flood_changes").set_index("site_no")
    return (
        read("trends")
        .join(places.astype({"longitude": float, "latitude": float}), on="site_no")
        .join(changes[_CHANGE_COLUMNS].assign(change_note=change_notes(changes)), on="site_no")
    )


def model_ratios(ratios: pd.DataFrame) -> pd.DataFrame:
    """The table ``b17c_ratios``, whose ``note`` gains those of both floods."""
    return ratios.assign(note=joined(ratios["note"], ratios["model_note"], of_bulletin(ratios["b17c_note"])))
