"""Read small files that ask for much time or memory, each in a process that is capped at 4 GB.

Run `python benchmarks/oversized_files.py [WORD]`. It prints each file's size, the CPU seconds and
the peak memory of reading it, and the outcome. WORD keeps the files with that word in their name.
"""

import gzip
import io
import struct
import subprocess
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
from pyarrow import parquet
from scipy.io import savemat
from scipy.sparse import dia_array, save_npz

READER = """
import resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
from linkgame import InputError
from linkgame.files import read_network
start = time.process_time()
try:
    outcome = repr(read_network(sys.argv[1]).graph)
except InputError as error:
    outcome = str(error).partition(": ")[2][:90]
peak = [line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line][0]
print(f"{time.process_time() - start:5.1f} s {int(peak) / 1000:5.0f} MB  {outcome}")
"""
SHEET = "xl/worksheets/sheet1.xml"
LONG = "x" * 200_000


def each(template: str, count: int) -> str:
    return "".join(template.format(i, i + 1) for i in range(count))


def saved(save: Callable[[io.BytesIO], object]) -> bytes:
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def zipped(members: dict[str, Iterable[bytes]], understated: str = "") -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w") as member:
                member.writelines(pieces)
        if understated:
            archive.getinfo(understated).file_size = 1000
    return file.getvalue()


def workbook(
    changes: dict[str, Callable[[bytes], Iterable[bytes]]], understated: str = ""
) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(saved(openpyxl.Workbook().save)))
    parts = {name: archive.read(name) for name in archive.namelist()} | {"xl/s.xml": b""}
    return zipped(
        {n: changes.get(n, lambda p: [p])(part) for n, part in parts.items()}, understated
    )


def sheet(content: str, strings: str = "") -> bytes:
    link = b'<Relationship Id="s" Type="a/sharedStrings" Target="s.xml"/></Rel'
    return workbook(
        {
            SHEET: lambda _: [f"<worksheet>{content}</worksheet>".encode()],
            "xl/s.xml": lambda _: [f"<sst>{strings}</sst>".encode()],
            "xl/_rels/workbook.xml.rels": lambda part: [part.replace(b"</Rel", link)],
        }
    )


def padded(part: bytes) -> list[bytes]:
    return [part, *[b" " * 1_000_000] * 1100]


def arrow(table: pa.Table, **options: object) -> bytes:
    return saved(lambda file: parquet.write_table(table, file, compression="zstd", **options))


def repeated(text: str, count: int) -> pa.Table:
    column = pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text])
    return pa.table({"source": column, "target": column})


def matlab(content: bytes) -> bytes:
    packed = zlib.compress(content)
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed


def npy(kind: str, shape: tuple[int, int]) -> bytes:
    header = {"descr": kind, "fortran_order": False, "shape": shape}
    return saved(lambda file: np.lib.format.write_array_header_1_0(file, header))


NODES, EDGES = each('<node id="{0}"/>', 40_000), each('<edge source="{0}" target="{1}"/>', 40_000)
ROWS = each("<row><c><v>{0}</v></c><c><v>{1}</v></c></row>", 20_000)
SHEETS = each('<sheet name="{0}" r:id="rId1"/>', 2000).encode()

FILES: dict[str, Callable[[], str | bytes]] = {
    "graphml, long default in the DTD": lambda: (
        f'<!DOCTYPE graphml [<!ATTLIST node a CDATA "{LONG}">]><graphml>{NODES}</graphml>'
    ),
    "graphml, many keys with defaults": lambda: (
        "<graphml>"
        + each('<key id="k{0}"><default>1</default></key>', 20_000)
        + f"<graph>{EDGES}</graph></graphml>"
    ),
    "graphml, long defaults": lambda: (
        f'<graphml><key id="label"><default>é{LONG}</default></key>'
        f'<key id="weight"><default>{LONG}</default></key><graph>{NODES}{EDGES}</graph></graphml>'
    ),
    "graphml, long key name": lambda: (
        f'<graphml><key id="k" attr.name="{LONG.upper() * 5}"/><graph>'
        + each('<node id="{0}"><data key="k"/></node>', 40_000)
        + "</graph></graphml>"
    ),
    "graphml, long comment": lambda: f"<graphml><!--{LONG * 500}--></graphml>",
    "graphml, packed empty tags": lambda: gzip.compress(
        b"<graphml>" + b"<a/>" * 7_000_000 + b"</graphml>"
    ),
    "gexf, many attributes with defaults": lambda: (
        '<gexf><attributes class="edge">'
        + each('<attribute id="{0}" title="t{0}"><default>1</default></attribute>', 20_000)
        + f"</attributes>{EDGES}</gexf>"
    ),
    "gexf, long title": lambda: (
        f'<gexf><attributes><attribute id="k" title="{LONG.upper() * 5}"/>'
        + "</attributes>"
        + each('<node id="{0}"><attvalue for="k"/></node>', 40_000)
        + "</gexf>"
    ),
    "gdf, many columns with defaults": lambda: (
        "edgedef>node1,node2" + each(",c{0} INT default 1", 20_000) + each("\n{0},{1}", 40_000)
    ),
    "gdf, long column name": lambda: (
        f"edgedef>node1,node2,{LONG.upper() * 5}" + each("\n{0},{1},1", 40_000)
    ),
    "gdf, unclosed quotes": lambda: "edgedef>" + "(" * 200_000 + "\n'" + "' '" * 200_000 + "x",
    "gml, backslashes": lambda: "graph [ " + 'a "\\" ' * 200_000,
    "json, one long name at many positions": lambda: (
        f'{{"nodes": [{{"id": "é{LONG}"}}, {{"id": "b"}}],'
        + '"links": ['
        + "[0, 1]," * 40_000
        + "[0, 1]]}"
    ),
    "json, adjacency of a long name": lambda: (
        f'{{"nodes": [{{"id": "é{LONG}"}}], "adjacency": [[' + each("{0},", 40_000) + "0]]}"
    ),
    "pajek, many sections": lambda: "*Vertices 1000000\n" + "*Edges\n1 2\n" * 990,
    "pajek, many relations": lambda: "*Vertices 2\n" + ("*Arcs\n" + each("{0}: 1 2\n", 900)) * 900,
    "pajek, a long label": lambda: f'*Vertices 2\n1 "é{LONG}"\n*Edges\n' + "1 2\n" * 50_000,
    "dl, many layers": lambda: "dl n=1000000 nm=1000 format=el1 data:\n" + "1 2\n!\n" * 999,
    "xlsx, understated styles": lambda: workbook({"xl/styles.xml": padded}, "xl/styles.xml"),
    "xlsx, deep sheet": lambda: sheet("<a>" * 4_000_000 + "</a>" * 4_000_000),
    "xlsx, sheets that share a part": lambda: workbook(
        {"xl/workbook.xml": lambda part: [part.replace(b"<sheets>", b"<sheets>" + SHEETS)]}
    ),
    "xlsx, one long shared string": lambda: sheet(
        '<row><c t="s"><v>0</v></c></row>' * 40_000, f"<si><t>{LONG}</t></si>"
    ),
    "xlsx, huge merged range": lambda: sheet(ROWS + '<mergeCell ref="A1:XFD1048576"/>'),
    "xlsx, many merged ranges": lambda: sheet(ROWS + '<mergeCell ref="A1:A20000"/>' * 20_000),
    "xlsx, long row number": lambda: sheet(f'<row r="{"0" * 999_999}1">{"<c/>" * 18_000}</row>'),
    "npz, understated": lambda: zipped({"a.npy": padded(npy("<f8", (11_000, 11_000)))}, "a.npy"),
    "npy, huge shape": lambda: npy("<f8", (10**6, 10**6)),
    "npy, values of no length": lambda: npy("<U0", (10**9, 2)),
    "npz, constant pairs": lambda: saved(
        lambda file: np.savez_compressed(file, a=np.full((15_000_000, 2), 2, np.int8))
    ),
    "npz, all ones": lambda: saved(
        lambda file: np.savez_compressed(file, a=np.ones((5600, 5600), bool))
    ),
    "npz, many diagonals": lambda: saved(
        lambda file: save_npz(file, dia_array((np.ones((20_000, 1)), range(20_000)), (10**6,) * 2))
    ),
    "mat, packed zeros": lambda: matlab(bytes(200_000_000)),
    "mat, many variables": lambda: saved(
        lambda file: savemat(file, {f"v{i}": np.eye(2) for i in range(20_000)})
    ),
    "parquet, many equal rows": lambda: arrow(repeated("a", 30_000_000)),
    "parquet, one long value in many rows": lambda: arrow(repeated(LONG * 5, 1_000_000)),
    "parquet, the same without a schema": lambda: arrow(
        repeated(LONG * 2, 1_000_000), store_schema=False
    ),
    "parquet, a huge page": lambda: arrow(pa.table({"a": [LONG * 1500], "b": ["b"]})),
    "parquet, many columns": lambda: arrow(pa.table({f"c{i}": [0, 1, 0] for i in range(5000)})),
    "zip, understated": lambda: zipped({"a.txt": padded(b"a b\n")}, "a.txt"),
    "zip, many members": lambda: zipped({f"{i}.npy": [] for i in range(100_000)}),
    "tar, many members": lambda: gzip.compress(tarfile.TarInfo("a").tobuf() * 60_000),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network"
        for name, make in FILES.items():
            if "".join(sys.argv[1:]) in name:
                content = make()
                size = path.write_bytes(content.encode() if isinstance(content, str) else content)
                run = subprocess.run([sys.executable, "-c", READER, path], capture_output=True)
                outcome = run.stdout.decode().strip() or f"FAILED {run.stderr.decode()[-200:]}"
                print(f"{name:38} {size / 1000:8,.0f} kB {outcome}", flush=True)
