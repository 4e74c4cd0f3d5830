"""The cautions of the risk tables: those of each row's own flood, and those of the models behind it."""

import numpy as np
import pandas as pd

from floodshift.floods.cautions import with_caution_codes
from floodshift.floods.design_floods import join_notes
from floodshift.floods.record_cautions import far_above_record
from floodshift.models.surface import Floats
from floodshift.risk.outlook import Outlook
from floodshift.tables.frames import Frames


def flood_cautions(outlook: Outlook, return_periods: Floats, floods: Floats) -> np.ndarray:
    """Codes for floods that need not be among the design floods, of shape (gauges, points)."""
    sample = outlook.batch.sample
    flags = {
        "far_above_record": far_above_record(outlook.fit, sample, return_periods, floods),
        "negative_estimate": (floods < 0) & ~(sample.values < 0).any(axis=1, keepdims=True),
    }
    return join_notes((np.where(applies, code, "") for code, applies in flags.items()), " ")


def _with_model_cautions(table: pd.DataFrame, cautions: pd.DataFrame) -> pd.DataFrame:
    codes = [
        with_caution_codes(table[["site_no"]].assign(model=table[column]), cautions)["cautions"]
        for column in ("model", "flood_source")
        if column in table
    ]
    joined = pd.Series(join_notes([*codes, table["cautions"]], " "), table.index)
    distinct = {text: " ".join(dict.fromkeys(text.split())) for text in joined.unique()}
    return table.assign(cautions=joined.map(distinct))


def with_model_cautions(tables: Frames, cautions: pd.DataFrame) -> Frames:
    """Put before each row's own codes those that the table ``cautions`` has for its model and its flood's."""
    return {name: _with_model_cautions(table, cautions) for name, table in tables.items()}
