"""Long tables are written and packed in pieces, which must not show in the results."""

import base64
import zlib

import numpy as np
import pandas as pd
import pytest

from floodshift.pipeline.engine import perform
from floodshift.report.html.gauge_tables import gauge_packets
from floodshift.report.html.packing import TEXT
from floodshift.tables.writing import write_arranged
from tests.models.pooled.regions import region, region_run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    analysis = {"models": ["pooled", "hom-ns-ln2", "b17c"]}
    return region_run(tmp_path_factory.mktemp("pieces"), region(1, 7).sample, shards=3, analysis=analysis)


@pytest.fixture
def _short_pieces(monkeypatch):
    monkeypatch.setattr(perform, "_ROWS_IN_A_PIECE", 10)


def unpacked(packets):
    """Every cell of every gauge, with its texts in words."""
    words = list(packets.vocabulary.numbers)
    for text in packets.texts:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8).reshape(4, -1)
        cells = iter(planes.T.copy().view("<u4").cumsum(dtype=np.uint32).view(np.float32).tolist())
        counts = [int(next(cells)) for _ in packets.layout]
        for (table, columns), count in zip(packets.layout, counts, strict=True):
            for column, kind in columns:
                values = [next(cells) for _ in range(count)]
                yield table, column, kind, [words[int(x)] if kind == TEXT else repr(x) for x in values]


@pytest.mark.usefixtures("_short_pieces")
def test_pieces_give_the_file_of_the_whole_table(run, tmp_path):
    assert len(list(run.tables.pieces("risk"))) == 7
    for name in run.tables.names:
        write_arranged(tmp_path / "pieces.csv", run.tables.pieces(name))
        write_arranged(tmp_path / "whole.csv", [run.tables.read(name)])
        assert (tmp_path / "pieces.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes(), name
    pd.testing.assert_frame_equal(
        pd.concat(run.tables.pieces("risk"), ignore_index=True), run.tables.read("risk")
    )


@pytest.mark.usefixtures("_short_pieces")
def test_pieces_give_the_pages_of_the_whole_tables(run):
    read, sites = run.tables.read, run.tables.read("screening")["site_no"].tolist()
    in_pieces, whole = (
        list(unpacked(gauge_packets(sites, read, pieces, run.value("fit_models"), run.study.analysis)))
        for pieces in (run.tables.pieces, lambda name: [read(name)])
    )
    assert sum(len(values) for table, *_, values in whole if table == "risk") > 100
    assert in_pieces == whole
