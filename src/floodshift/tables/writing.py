"""Result tables in their declared shape, and as CSV files."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from floodshift.common.files import atomic_path
from floodshift.tables.catalogue import table_catalogue

_FORMULA_START = r"^\s*[=+\-@]|^[\t\r]"
_ROWS_AT_ONCE = 100_000


def arrange(name: str, frame: pd.DataFrame | None) -> pd.DataFrame:
    """Put rows and columns in the declared order. No frame gives a table with no rows."""
    declared = table_catalogue()[name]
    if frame is None or frame.empty:
        return pd.DataFrame(columns=[column for column in declared.columns if "*" not in column])
    columns: list[str] = []
    for pattern in declared.columns:
        family = [found for found in frame if fnmatchcase(found, pattern) and found not in declared.columns]
        columns += family if "*" in pattern else [pattern]
    if undeclared := set(frame.columns) - set(columns):
        raise ValueError(f"table {name} has undeclared columns: {sorted(undeclared)}")
    return frame.reindex(columns=columns).sort_values(list(declared.sort), kind="stable", ignore_index=True)


def _text_cells(text: pa.Array) -> pa.Array:
    distinct = text.dictionary_encode()  # notes are long, and repeat
    # Spreadsheets run a cell that starts like a formula, unless an apostrophe leads it.
    cells = pc.replace_substring_regex(distinct.dictionary, _FORMULA_START, r"'\0", max_replacements=1)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(cells, '[,"\r\n]'), quoted, cells).take(distinct.indices)


def _cells(column: pd.Series) -> pa.Array:
    """Each value as CSV text. A number gets the fewest digits that give it back exactly."""
    values = pa.array(column, from_pandas=True)
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    text = values.cast(pa.string())
    is_text = pa.types.is_string(values.type) or pa.types.is_large_string(values.type)
    return (_text_cells(text) if is_text else text).fill_null("")


def _lines(rows: pd.DataFrame) -> pa.Buffer:
    """As UTF-8, straight from Arrow's memory."""
    *cells, last = (_cells(column) for _, column in rows.items())
    lines = pc.binary_join_element_wise(*cells, pc.binary_join_element_wise(last, "\n", ""), ",")
    return lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()]


def write_arranged(path: Path, pieces: Iterable[pd.DataFrame]) -> None:
    """Write the pieces of a table, as ``arrange`` gave them. Arrow is several times faster at it than pandas."""
    with atomic_path(path) as scratch, scratch.open("wb") as stream:
        for piece in pieces:
            if not stream.tell():
                stream.write((",".join(piece.columns) + "\n").encode())
            for start in range(0, len(piece), _ROWS_AT_ONCE):
                stream.write(_lines(piece.iloc[start : start + _ROWS_AT_ONCE]))


def write_table(path: Path, frame: pd.DataFrame | None) -> None:
    """Write the declared table that the file is named after."""
    write_arranged(path, [arrange(path.stem, frame)])
