"""Tell a file's format from its content."""

import re

from linkgame.errors import InputError
from linkgame.files.unpacking import zip_format

_SAMPLE = 1 << 16
_COMMENTS = rb"(?:\s*+(?:[%#]|/\*)[^\n]*+)*+\s*+"
_XML_PROLOG = rb"(?s)\s*+(?:(?><\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+>)\s*+)*+"
_SIGNATURES = {
    "graphml": _XML_PROLOG + rb"<(\w+:)?graphml\b|\s*+(<\?xml[^>]*+>)?\s*+<!DOCTYPE graphml",
    "gexf": _XML_PROLOG + rb"<(\w+:)?gexf\b",
    "gdf": _COMMENTS + rb"(node|edge)def\s*+>",
    "mtx": rb"\s*+[^\s#%]{0,8}%+ *MatrixMarket",
    "pajek": _COMMENTS + rb"\*(vertices|network)\b",
    "dl": _COMMENTS + rb"dl[\s,:]++(n[rcm]?[\s=,]++\d|format\b|title\b|labels\b|data:)",
    "gml": _COMMENTS + rb'(\w++\s++("[^"]*+"|[\d.]++)\s++)*+graph\s*+\[',
    "json": rb'(\s*+//.*+)*+\s*+(\{\s*+("[^"]*+"\s*+:|\}\s*+\Z|\Z)|\[\s*+[\[{\]])',
}
_OTHER_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as .xlsx or CSV",
    b"%PDF": "a PDF document. Export the network as CSV",
    b"\x89HDF": "an HDF5 file. Export the network as CSV",
    b"ARROW1\0": "an Arrow or Feather file. Export the table as Parquet or CSV",
}
_OTHER_TEXT = {
    rb"\s*+(<!DOCTYPE html|<html)": "a web page, not a network. Download the raw file",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with `git lfs pull`",
    rb"(?s)\s*+<(\?xml|!).*<!ENTITY": "XML with entities, which are refused. Export it again",
    rb"\s*+<(\?xml|!--|!DOCTYPE)": "XML, but cut off or of another kind. Export it as GraphML",
    rb"(\s*+//.*+)*+\s*+(strict +)?(di)?graph\b[^\n{]*+\s*+\{": "Graphviz. Export it as GraphML",
    rb"(c\b.*+\n)*+p (edge|col|sp) +\d+ +\d+": "DIMACS. Export it as GraphML",
    rb"(\d++ [a-z].*+\n)++#\n\d": "Trivial Graph Format. Export it as GraphML",
    rb"\s*+(\*(node|tie) data|\(tlp )": "VNA or Tulip. Export it as GraphML",
}


def binary_format(data: bytes) -> str | None:
    for magic, finding in _OTHER_BINARY.items():
        if data.startswith(magic):
            raise InputError(f"this is {finding}.")
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data[4:5] == b"\x15"):
        return "parquet"
    if data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI"):
        return "mat"
    return "npz" if data.startswith(b"\x93NUMPY") else zip_format(data)


def text_format(data: bytes, suffix: str) -> str | None:
    """The format of a text, or None if it is a table, whose layout is decided later."""
    sample = data[:_SAMPLE]
    if suffix != ".adjlist" and not sample.translate(None, b"0123456789 \t\n,"):
        return None  # the commonest case, which need not wait for the patterns to compile
    for name, signature in _SIGNATURES.items():
        if re.match(signature, sample, re.IGNORECASE):
            return name
    for signature, finding in _OTHER_TEXT.items():
        if re.match(signature, sample, re.IGNORECASE):
            raise InputError(f"this is {finding}.")
    # These two may open with free text.
    if b"*" in sample and re.search(rb"(?im)^ *\*(vertices[ \d]+|(arcs|edges)(list)? *)$", sample):
        return "pajek"
    if b"[" in sample and re.search(rb"(?m)^ *graph\s*+\[", sample):
        return "gml"
    return "adjlist" if suffix == ".adjlist" else None
