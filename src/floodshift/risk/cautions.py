"""The cautions of the risk tables: those of each row's own flood, and those of the models behind it."""

import numpy as np
import pandas as pd

from floodshift.floods.cautions import caution_codes
from floodshift.floods.design_floods import join_notes
from floodshift.floods.record_cautions import far_above_record
from floodshift.models.surface import Floats
from floodshift.risk.outlook import Outlook
from floodshift.tables.frames import Frames, per_distinct_row


def flood_cautions(outlook: Outlook, return_periods: Floats, floods: Floats) -> np.ndarray:
    """Codes for floods that need not be among the design floods, of shape (gauges, points)."""
    sample = outlook.batch.sample
    flags = {
        "far_above_record": far_above_record(outlook.fit, sample, return_periods, floods),
        "negative_estimate": (floods < 0) & ~(sample.values < 0).any(axis=1, keepdims=True),
    }
    return join_notes((np.where(applies, code, "") for code, applies in flags.items()), " ")


def with_model_cautions(tables: Frames, cautions: pd.DataFrame) -> Frames:
    """Put before each row's own codes those that the table ``cautions`` has for its model and its flood's."""
    of_model = caution_codes(cautions, ["site_no", "model"])

    def codes(site: str, own: str, *models: str) -> str:
        found = " ".join([*(of_model(site, model) for model in models), own])
        return " ".join(dict.fromkeys(found.split()))

    def completed(table: pd.DataFrame) -> pd.DataFrame:
        keys = [table[key] for key in ("site_no", "cautions", "model", "flood_source") if key in table]
        return table.assign(cautions=per_distinct_row(codes, *keys).astype("str"))

    return {name: completed(table) for name, table in tables.items()}
