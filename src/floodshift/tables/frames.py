"""Frames by name, as steps gather them, and their repetitive texts."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

Frames = dict[str, pd.DataFrame]


def stack_frames(parts: Iterable[Mapping[str, pd.DataFrame]]) -> Frames:
    """Concatenate the frames that share a name."""
    grouped: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, frame in part.items():
            grouped.setdefault(name, []).append(frame)
    # An empty frame's column types are arbitrary, and would turn whole numbers into floats or objects.
    return {
        name: pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        for name, frames in grouped.items()
    }


def per_distinct_row(function: Callable[..., str], *columns: pd.Series) -> pd.Series:
    """``function`` of each row's texts, worked out once for rows that are alike, which also share its memory."""
    groups = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        groups = pd.factorize(groups * len(distinct) + codes)[0]
    firsts = np.unique(groups, return_index=True)[1]
    rows = zip(*(column.iloc[firsts].tolist() for column in columns), strict=True)
    found = np.array([function(*row) for row in rows], dtype=object)
    return pd.Series(found[groups], columns[0].index, dtype=object)
