import csv

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from floodshift.tables.frames import per_distinct_row
from floodshift.tables.writing import arrange, write_table


def written(folder, **columns):
    write_table(
        folder / "peaks.csv",
        pd.DataFrame({"site_no": "g", **columns}).rename_axis("water_year").reset_index(),
    )
    with (folder / "peaks.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@given(values=st.lists(st.floats(), min_size=1))
def test_every_number_comes_back_exactly(tmp_path_factory, values):
    cells = [row["value"] for row in written(tmp_path_factory.mktemp("numbers"), value=values)]
    np.testing.assert_array_equal([float(cell) if cell else np.nan for cell in cells], values)
    assert "nan" not in cells


@given(texts=st.lists(st.text("ab é,\"'\n\r\t=+-@"), min_size=1))
def test_text_comes_back_as_it_was_but_never_as_a_formula(tmp_path_factory, texts):
    for text, row in zip(texts, written(tmp_path_factory.mktemp("text"), reason=texts), strict=True):
        is_formula = text.lstrip().startswith(tuple("=+-@")) or text.startswith(("\t", "\r"))
        assert row["reason"] == ("'" + text if is_formula else text)


def test_truth_values_and_missing_ones(tmp_path):
    rows = written(tmp_path, used=[True, None, False], codes=[None, "2,5", np.nan])
    assert [(row["used"], row["codes"]) for row in rows] == [("true", ""), ("", "2,5"), ("false", "")]


@given(rows=st.lists(st.tuples(st.sampled_from(["", "a", "b", None]), st.sampled_from(["a", "é", None]))))
def test_a_function_of_distinct_rows_is_that_of_every_row(rows):
    frame = pd.DataFrame(rows, index=range(len(rows), 0, -1), columns=["first", "second"], dtype="str")
    found = per_distinct_row("{} {}".format, frame["first"], frame["second"])
    assert found.to_dict() == {place: f"{first} {second}" for place, first, second in frame.itertuples()}


def test_rows_are_sorted_whatever_their_index_and_the_frame_is_left_as_it_was():
    frame = pd.DataFrame({"site_no": list("bab"), "water_year": [2, 9, 1], "value": [0.0, 1, 2]}, [7, 7, 0])
    before = frame.copy()
    assert arrange("peaks", frame)["value"].to_dict() == {0: 1.0, 1: 2.0, 2: 0.0}
    pd.testing.assert_frame_equal(frame, before)
