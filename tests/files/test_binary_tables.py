"""Edge lists in Parquet, NumPy and MATLAB files."""

import io
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy.io import savemat

PAIRS = np.array([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
EDGES = "0-1 0-2 1-2 2-3 3-4 3-5 4-5"
FRAME = pd.DataFrame(PAIRS, columns=["source", "target"])
MATRIX = pd.crosstab(*PAIRS.T).reindex(index=range(6), columns=range(6), fill_value=0)


def dumped(save, *arguments, **keys):
    file = io.BytesIO()
    save(file, *arguments, **keys)
    return file.getvalue()


def arrow(table, **keys):
    return dumped(lambda file: parquet.write_table(table, file, **keys))


FILES = {
    "parquet": lambda: FRAME.to_parquet(),
    "parquet, shuffled index": lambda: FRAME.sample(frac=1, random_state=0).to_parquet(),
    "parquet, source as index": lambda: FRAME.set_index("source").to_parquet(),
    "parquet, categories": lambda: FRAME.astype(str).astype("category").to_parquet(),
    "parquet, missing values": lambda: FRAME.reindex(range(9)).to_parquet(),
    "parquet, bytes": lambda: FRAME.map(lambda node: b"%d" % node).to_parquet(),
    "parquet, other columns": lambda: FRAME.assign(
        vector=[[0.5]] * 7, day=pd.Timestamp("2020-01-01", tz="UTC"), note=None
    ).to_parquet(),
    "parquet, matrix": lambda: MATRIX.rename(columns=str).rename_axis(index=None).to_parquet(),
    "parquet, row groups": lambda: arrow(
        pa.table(FRAME), row_group_size=2, compression="zstd", data_page_version="2.0"
    ),
    "npy, weights": lambda: dumped(np.save, np.column_stack([PAIRS, np.linspace(0.1, 0.9, 7)])),
    "npy, edge index": lambda: dumped(np.save, PAIRS.T),
    "npy, text": lambda: dumped(np.save, PAIRS.astype(str)),
    "npz, features and masks": lambda: dumped(
        np.savez, edges=PAIRS, node_features=np.ones((6, 6)), masks=np.ones((3, 6), bool)
    ),
    "npz, beside a pickle": lambda: dumped(np.savez, edge_index=PAIRS.T, names=np.array({})),
    "mat, weights": lambda: dumped(savemat, {"E": np.column_stack([PAIRS, np.arange(7) + 0.5])}),
}


@pytest.mark.parametrize("case", FILES)
def test_each_is_the_same_network(read, case):
    network = read(FILES[case]())
    assert (network.edges, len(network.labels)) == (EDGES, 6)


def test_options_apply_to_parquet_and_arrays(read):
    content = FRAME.assign(boss=9).to_parquet()
    assert read(content, columns=("source", "boss")).edges == "0-9 1-9 2-9 3-9 4-9"
    assert len(read(dumped(np.save, PAIRS), format="matrix").labels) == 7 + 2


def test_features_show_the_nodes_that_have_no_edges(read):
    assert len(read(dumped(np.savez, edge_index=PAIRS.T, x=np.ones((8, 3)))).labels) == 8


def test_all_is_offered_only_where_it_works(read, refusal):
    splits = dumped(np.savez, train=PAIRS[:4], test=PAIRS[4:].T)
    assert '"all"' in refusal(splits)
    assert read(splits, layer="all").edges == EDGES
    unequal = dumped(np.savez, a=np.eye(3), b=np.eye(4))
    assert '"all"' not in refusal(unequal)
    assert "one shape" in refusal(unequal, layer="all")


def test_parquet_without_pyarrow_names_the_extra(refusal, monkeypatch):
    content = FRAME.to_parquet()
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "linkgame[parquet]" in refusal(content)
