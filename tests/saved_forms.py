"""One invented network, saved in every format and as people, Windows and spreadsheets save it."""

import bz2
import csv
import gzip
import io
import json
import lzma
import tarfile
import unicodedata
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
from scipy import io as scipy_io
from scipy import sparse

# Numbers for names, since Matrix Market and MATLAB files have no others.
NODES = [str(node) for node in range(1, 15)]
_TIES = (
    "1-2 1-3 1-4 2-3 2-4 2-5 3-4 3-6 4-7 5-6 5-8 6-7 6-8 7-8 7-9 8-10 9-10 9-11 9-12 10-11 10-13"
)
EDGES = [tuple(tie.split("-")) for tie in f"{_TIES} 11-12 11-13 12-13 12-14 1-14".split()]
NAMES = [
    "Ana",
    "Bo",
    "Zoë",
    "José",
    "Cy Young",
    "Di",
    "Ed",
    "Flo",
    "Gus",
    "Hal",
    "NA",
    "Jo",
    "Kim#2",
    "Lee, Jr",
]


def saved_forms(folder):
    """The edges as pairs of labels, and files that all read as that network with no options."""
    return _save(folder, NODES, _numbered_forms)


def named_forms(folder):
    """The same for a network whose names have accents, spaces and commas."""
    return _save(folder, NAMES, lambda names, edges: {})


def _save(folder, names, further_forms):
    edges = [(names[int(u) - 1], names[int(v) - 1]) for u, v in EDGES]
    forms = {}
    for make in (_edge_lists, _matrices, _workbooks, _declared_forms, _line_forms, further_forms):
        forms |= make(names, edges)
    for name in ("header.csv", "matrix.csv", "pajek.net", "networkx.graphml", "d3.json"):
        forms |= {f"{way}-{name}": data for way, data in _encodings(forms[name]).items()}
    forms |= _packings(forms["header.csv"].encode())
    forms["gzip.gexf.gz"] = gzip.compress(forms["networkx.gexf"].encode())
    forms["pajek-misnamed.csv"] = forms["pajek.net"]
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, content in forms.items():
        (Path(folder) / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return edges, [Path(folder) / name for name in forms]


def _table(rows, delimiter=",", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _bytes(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def _adjacency(names, edges):
    return nx.to_numpy_array(nx.Graph(edges), nodelist=names, dtype=int)


def _edge_lists(names, edges):
    headed = [("Source", "Target"), *edges]
    numbered = [(row, u, v) for row, (u, v) in enumerate(edges, 1)]
    gephi = [(u, v, "Undirected", row, "", 1.5) for row, u, v in numbered]
    return {
        "spaces.txt": _table(edges, " "),
        "tabs.tsv": _table(edges, "\t"),
        "tabs.csv": _table(headed, "\t"),
        "bare.csv": _table(edges),
        "header.csv": _table(headed),
        "pipes.txt": _table([("id_1", "id_2"), *edges], "|"),
        "semicolons.csv": _table([("FROM", "to", "weight"), *((*e, "0,5") for e in edges)], ";"),
        "quoted.csv": _table(headed, quoting=csv.QUOTE_ALL),
        "padded.csv": "".join(f' "{u}" , "{v}" \n' for u, v in headed),
        "reordered.csv": _table([("row", "target", "source"), *numbered]),
        "gephi.csv": _table([("Source", "Target", "Type", "Id", "Label", "Weight"), *gephi]),
        "pandas.csv": _table([("", "source", "target"), *numbered]),
        "pandas-unnamed.csv": _table([("", 0, 1), *numbered]),
        "r.csv": _table([("", "V1", "V2"), *numbered], quoting=csv.QUOTE_ALL),
        "r.txt": _table([("from", "to"), *numbered], " ", csv.QUOTE_ALL),
        "titled.csv": "An invented network,\nExported,today\n,\n" + _table(headed) + ",\n,\n",
        "excel-hint.csv": "sep=;\n" + _table(headed, ";"),
        "final-delimiter.csv": _table((*row, "") for row in headed),
        "empty-rows.csv": _table(headed).replace("\n", "\n\n  \n"),
        "both-ways.txt": _table(edges + [edge[::-1] for edge in edges], " "),
        "counts-first.txt": f"{len(names)} {len(edges)}\n" + _table(edges, "\t"),
        "snap.txt": "# An invented network\n# FromNodeId\tToNodeId\n" + _table(edges, "\t"),
        "out.konect": f"% sym positive\n% {len(edges)}\n" + _table(((*e, 2) for e in edges), " "),
        "cytoscape.sif": _table(((u, "knows", v) for u, v in edges), "\t"),
        "two-rows.csv": _table(zip(*edges, strict=True)),
        "neighbours.adjlist": _table(
            ([name, *(v for u, v in edges if u == name)] for name in names), " "
        ),
    }


def _labelled(names, cells, corner=""):
    return [[corner, *names], *([name, *row] for name, row in zip(names, cells, strict=True))]


def _matrices(names, edges):
    matrix = _adjacency(names, edges)
    lower = [row[: place + 1] for place, row in enumerate(matrix)]
    return {
        "matrix.csv": _table(_labelled(names, matrix)),
        "matrix-corner.tsv": _table(_labelled(names, matrix, "Name"), "\t"),
        "matrix-r.txt": _table([names, *_labelled(names, matrix)[1:]], " "),
        "matrix-blanks.csv": _table(_labelled(names, np.where(matrix, "1", ""))),
        "matrix-commas.csv": _table(_labelled(names, np.where(matrix, "0,5", "0")), ";"),
        "matrix-upper.csv": _table(_labelled(names, np.triu(matrix))),
        "matrix-lower.csv": _table(_labelled(names, lower)),
        "matrix-titled.csv": "An invented network\n\n" + _table(_labelled(names, matrix)),
        "matrix-shuffled.csv": _table(
            [_labelled(names, matrix)[0], *_labelled(names, matrix)[:0:-1]]
        ),
    }


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    return _bytes(book.save)


def _workbooks(names, edges):
    cell = {name: float(name) if name.isdigit() else name for name in names}
    rows = [("Source", "Target"), *((cell[u], cell[v]) for u, v in edges)]
    matrix = _labelled(list(cell.values()), _adjacency(names, edges).tolist(), None)
    return {
        "edges.xlsx": workbook(Sheet1=rows, Sheet2=[]),
        "margins.xlsx": workbook(Sheet1=[["Invented"], [], *((None, *row) for row in rows)]),
        "two-sheets.xlsx": workbook(Nodes=[[name] for name in names], Edges=rows),
        "matrix.xlsx": workbook(Sheet1=matrix),
    }


def _declared_forms(names, edges):
    graph = nx.Graph(edges)
    ids = {name: f"n{place}" for place, name in enumerate(names)}
    igraph = nx.relabel_nodes(graph, ids)
    nx.set_node_attributes(igraph, {node: name for name, node in ids.items()}, "name")
    by_position = [{"source": names.index(u), "target": names.index(v)} for u, v in edges]
    return {
        "networkx.graphml": "\n".join(nx.generate_graphml(graph)),
        "igraph.graphml": _bytes(lambda file: nx.write_graphml(igraph, file)),
        "networkx.gexf": "\n".join(nx.generate_gexf(graph)),
        "networkx.gml": "\n".join(nx.generate_gml(graph)),
        "networkx.json": json.dumps(nx.node_link_data(graph, edges="edges")),
        "adjacency.json": json.dumps(nx.adjacency_data(graph)),
        "cytoscape.json": json.dumps(nx.cytoscape_data(graph)),
        "gephi.gdf": "nodedef>name VARCHAR,label VARCHAR\n"
        + "".join(f"{node},'{name}'\n" for name, node in ids.items())
        + "edgedef>node1 VARCHAR,node2 VARCHAR\n"
        + _table(igraph.edges),
        "pandas.parquet": _bytes(pd.DataFrame(edges, columns=["source", "target"]).to_parquet),
        "d3.json": json.dumps(
            {"nodes": [{"name": name} for name in names], "links": by_position},
            ensure_ascii=False,
            indent=1,
        ),
    }


def _line_forms(names, edges):
    count, matrix = len(names), _adjacency(names, edges)
    vertices = "".join(f'{place} "{name}" 0.1 0.2\n' for place, name in enumerate(names, 1))
    lists = _table(([u, *(b for a, b in EDGES if a == u)] for u in NODES), " ")
    labels = _table([names], quoting=csv.QUOTE_ALL)
    dl = f"DL n={count}\nformat = %s\nlabels:\n{labels}data:\n"
    return {
        "pajek.net": f"*Vertices {count}\n{vertices}*Arcs\n*Edges\n{_table(EDGES, ' ')}",
        "pajek-lists.net": f"*Vertices {count}\n{vertices}*Edgeslist\n{lists}",
        "pajek-matrix.net": f"*Vertices {count}\n{vertices}*Matrix\n{_table(matrix, ' ')}",
        "networkx.net": "\n".join(nx.generate_pajek(nx.Graph(edges))),
        "fullmatrix.dl": dl % "fullmatrix" + _table(matrix.reshape(-1, 7), " "),
        "edgelist.dl": dl % "edgelist1" + _table(EDGES, " "),
        "nodelist.dl": dl % "nodelist1" + lists,
        "embedded.dl": f"dl n={count} format=el1 labels embedded data:\n{_table(edges, ' ')}",
    }


def _numbered_forms(names, edges):
    matrix = _adjacency(names, edges)
    compressed = sparse.csc_array(matrix.astype(float))
    pairs = np.array(edges, dtype=int)
    market = _bytes(lambda file: scipy_io.mmwrite(file, compressed, symmetry="symmetric"))
    return {
        "scipy.mtx": market,
        "single-percent.mtx": market[1:],
        "array.mtx": _bytes(lambda file: scipy_io.mmwrite(file, matrix)),
        "sparse.mat": _bytes(lambda f: scipy_io.savemat(f, {"A": compressed}, do_compression=True)),
        "dense.mat": _bytes(lambda file: scipy_io.savemat(file, {"A": matrix})),
        "pairs.npz": _bytes(lambda file: np.savez(file, edges=pairs)),
        "numpy.txt": _bytes(lambda file: np.savetxt(file, pairs)),
        "floats.csv": _table([("source", "target"), *pairs.astype(float).tolist()]),
        "networkx.edgelist": "\n".join(f"{u} {v} {{'weight': 2, 'a': 1}}" for u, v in edges),
        "pajek-unlabelled.net": f"*Vertices {len(names)}\n*Edges\n{_table(edges, ' ')}",
    }


def _encodings(text):
    windows = text.replace("\n", "\r\n")
    return {
        "bom": windows.encode("utf-8-sig"),
        "utf16": windows.encode("utf-16"),
        "utf16be": text.encode("utf-16-be"),
        "cp1252": windows.encode("cp1252"),
        "cr": text.replace("\n", "\r").encode(),
        "nfd": unicodedata.normalize("NFD", text).encode(),
    }


def _packings(data):
    def zipped(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("net/edges.csv", data)
            archive.writestr("__MACOSX/net/._edges.csv", b"\0\5\26\7")

    def tarred(file):
        with tarfile.open(fileobj=file, mode="w:bz2") as archive:
            for name, content in {"net/README.net": b"Invented.", "net/out.net": data}.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))

    return {
        "packed.csv.gz": gzip.compress(data),
        "packed.csv.bz2": bz2.compress(data),
        "packed.csv.xz": lzma.compress(data),
        "packed.zip": _bytes(zipped),
        "packed.tar.bz2": _bytes(tarred),
    }
