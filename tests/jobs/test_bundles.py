import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from floodshift.common.errors import InputError
from floodshift.fitting.batches import Batch
from floodshift.jobs.bundles import read_item, write_bundle
from floodshift.models.surface import Sample


def test_records_arrays_and_frames_come_back_as_they_were(tmp_path):
    values, frame = (
        np.array([[0.1, np.nan]]),
        pd.DataFrame({"site_no": ["01"], "year": pd.array([None], "Int64")}),
    )
    items = {"value": {1990: [Batch(("01",), Sample(values, values, {"tia": values}))]}, "table a": frame}
    write_bundle(tmp_path / "a.zip", items)
    (batch,) = read_item(tmp_path / "a.zip", "value")[1990]
    assert batch.sites == ("01",)
    np.testing.assert_array_equal(batch.sample.covariates["tia"], values)
    pd.testing.assert_frame_equal(read_item(tmp_path / "a.zip", "table a"), frame)
    assert read_item(tmp_path / "a.zip", "table b") is None


@pytest.mark.parametrize(
    "array", [np.arange(6.0).reshape(2, 3).T, np.array(["", "né"]), np.empty((0, 3), bool), np.array(1.5)]
)
def test_an_array_keeps_its_type_shape_and_layout(tmp_path, array):
    write_bundle(tmp_path / "a.zip", {"value": [np.array([True]), array]})
    _, found = read_item(tmp_path / "a.zip", "value")
    np.testing.assert_array_equal(found, array, strict=True)
    assert (found.flags.fnc, found.flags.writeable, found.flags.aligned) == (array.flags.fnc, True, True)


def test_a_damaged_bundle_or_a_foreign_record_is_refused(tmp_path):
    write_bundle(tmp_path / "a.zip", {})
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("value.json", json.dumps({"record": "pathlib:Path", "fields": {}}))
        archive.writestr("value.bin", b"")
    (tmp_path / "b.zip").write_bytes(b"PK")
    for name in ("a.zip", "b.zip"):
        with pytest.raises(InputError, match="Delete it"):
            read_item(tmp_path / name, "value")
