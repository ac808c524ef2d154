"""Small files that ask for much time or memory. benchmarks/oversized_files.py measures more."""

import io
import json
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from scipy import sparse

from files.test_binary_tables import arrow, dumped
from files.test_workbooks import EXCEL, excel
from linkgame.files import limits

LONG = "x" * 200_000


def each(template, count):
    return "".join(template.format(i, i + 1) for i in range(count))


def with_part(name, change, declared_size=None):
    original, file = zipfile.ZipFile(io.BytesIO(EXCEL)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for part in original.namelist():
            archive.writestr(part, (change if part == name else bytes)(original.read(part)))
        if declared_size:
            archive.getinfo(name).file_size = declared_size
    return file.getvalue()


def sheets(count):
    more = each('<sheet name="{0}" r:id="r1"/>', count).encode()
    return with_part("xl/book.xml", lambda part: part.replace(b"<sheets>", b"<sheets>" + more))


def repeated(text, count):
    column = pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text])
    return arrow(pa.table({"source": column, "target": column}), compression="zstd")


REFUSED = {
    "a default in the DTD": (
        lambda: f'<!DOCTYPE graphml [<!ATTLIST node a CDATA "{LONG}">]><graphml/>',
        "DTD attributes",
    ),
    "a part that understates its size": (
        lambda: with_part("xl/strings.xml", lambda part: part + b" " * 2_000_000, 100),
        "damaged",
    ),
    "a deep sheet": (lambda: excel("<a>" * 1000 + "</a>" * 1000), "100 levels"),
    "sheets that share a part": (lambda: sheets(2), "share one part"),
    "many sheets": (lambda: sheets(2000), "limit of 1,000"),
    "a huge merged range": (
        lambda: excel(
            "<row><c><v>1</v></c><c><v>2</v></c></row>" * 99, '<mergeCell ref="A1:XFD99"/>'
        ),
        "200 times",
    ),
    "many equal rows": (lambda: repeated("a", 500_000), "200 times"),
    "one long value in many rows": (lambda: repeated(LONG, 100), "200 times"),
    "a huge page": (
        lambda: arrow(pa.table({"a": [LONG * 10], "b": ["b"]}), compression="zstd"),
        "200 times",
    ),
    "many long diagonals": (
        lambda: dumped(
            sparse.save_npz, sparse.dia_array((np.ones((99, 1)), range(99)), (9999,) * 2)
        ),
        "200 times",
    ),
    "quotes that are never closed": (lambda: "edgedef>a,b\n'" + "' '" * 999 + "x", "never closed"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_past_a_limit_is_refused(refusal, monkeypatch, case):
    monkeypatch.setattr(limits, "FREELY_UNPACKED_BYTES", 1_000_000)
    make, clue = REFUSED[case]
    assert clue in refusal(make())


EDGES = each('<edge source="{0}" target="{1}"><data key="k"/></edge>', 5000)
READ = {
    "many keys with defaults": lambda: (
        "<graphml>"
        + each('<key id="k{0}"><default>1</default></key>', 5000)
        + f"<graph>{EDGES}</graph></graphml>"
    ),
    "a long key": lambda: (
        f'<graphml><key id="k" attr.name="{LONG.upper()}"/><graph>{EDGES}</graph></graphml>'
    ),
    "many columns with defaults": lambda: (
        "edgedef>node1,node2" + each(",c{0} INT default 1", 5000) + each("\n{0},{1}", 5000)
    ),
    "a long id": lambda: json.dumps(
        {"nodes": [{"id": "é" + LONG}], "adjacency": [list(range(5000))]}
    ),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_declared_once_may_apply_to_every_edge(read, case):
    network = read(READ[case]())
    assert (len(network.labels), len(network.pairs)) == (5001, 5000)


def test_the_entries_of_an_array_count_as_cells(refusal, monkeypatch):
    monkeypatch.setattr(limits, "FREELY_UNPACKED_BYTES", 1_000_000)
    assert "200 times" in refusal(dumped(np.savez_compressed, a=np.ones((900, 900), bool)))
