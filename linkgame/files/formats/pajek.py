"""Pajek networks and projects: sections that each begin with a starred keyword."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.listing import Listing, Source, numbered
from linkgame.files.node_index import known_names
from linkgame.files.options import chosen_layers
from linkgame.files.tables.indices import check_length, matrix_ties, node_positions
from linkgame.files.tables.numbers import declared_count, is_whole
from linkgame.files.tables.preamble import title_notices
from linkgame.files.tables.splitting import split
from linkgame.files.tables.table import Table, Texts
from linkgame.files.wording import quoted
from linkgame.graph import Floats, Ints

_TIES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    keyword: str
    words: list[str]
    line: int
    rows: Table


@dataclass
class _Layer:
    """One relation of one network."""

    name: str
    vertices: _Section
    sections: list[_Section] = field(default_factory=list)


@dataclass
class _Vertices:
    names: list[str]
    first_id: int
    first_mode: int

    @cached_property
    def by_name(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    def positions(self, texts: Texts, lines: Ints) -> Ints:
        return node_positions(
            texts, lines, len(self.names), first=self.first_id, names=self.by_name
        )


def read(source: Source) -> Listing:
    layers = _layers(_sections(source))
    chosen = [
        layers[i] for i in chosen_layers([each.name for each in layers], source.options.layer)
    ]
    if len({layer.vertices.line for layer in chosen}) > 1:
        raise InputError("the layers have different vertices, and cannot be merged. Choose one.")
    vertices = _vertices(chosen[0].vertices, source)
    sections = [section for layer in chosen for section in layer.sections]
    parts = [_ties(section, vertices, source.notices) for section in sections]
    ends = np.concatenate([np.empty((0, 2), np.int64), *(part[0] for part in parts)])
    listing = Listing(vertices.names, ends, np.concatenate([[], *(part[1] for part in parts)]))
    keywords = [section.keyword for section in sections]
    if vertices.first_mode:
        listing.kind = "two-mode"
        listing.sides = np.arange(len(vertices.names)) >= vertices.first_mode
    elif keywords == ["matrix"]:
        listing.kind = "matrix"
    elif not all(keyword.startswith("edges") for keyword in keywords):
        listing.kind = "arcs"
    return listing


def _sections(source: Source) -> list[_Section]:
    data = (
        re.sub(rb"(?m)^[ \t]*+/\*.*\*/", b"", source.data) if b"/*" in source.data else source.data
    )
    table = split(data)
    starts = np.flatnonzero(table.initials(table.firsts) == ord("*")).tolist()
    if not starts:
        raise InputError("a Pajek file needs a line `*Vertices n`, and this has none.")
    limits.check_count(len(starts), limits.MOST_LAYERS, "sections")
    source.notices += title_notices(table, starts[0])
    sections = []
    for start, end in zip(starts, [*starts[1:], len(table)], strict=True):
        keyword, *words = table.row(start)
        sections.append(
            _Section(keyword[1:].lower(), words, table.lines[start], table[start + 1 : end])
        )
    return sections


def _layers(sections: list[_Section]) -> list[_Layer]:
    layers: dict[tuple[int, str], _Layer] = {}
    title, vertices, is_network, parts = "", None, True, 0
    for section in sections:
        if section.keyword == "network" or section.keyword in _OTHER_OBJECTS:
            title, is_network = " ".join(section.words), section.keyword == "network"
        elif section.keyword == "vertices":
            vertices = section if is_network else vertices
        elif section.keyword not in _TIES:
            raise InputError(
                f"line {section.line} begins an unknown section, {quoted('*' + section.keyword)}."
            )
        elif vertices is None:
            raise InputError(f"line {section.line} begins edges before any `*Vertices n`.")
        else:
            for relation, name, part in _relations(section):
                layer = _Layer(name or relation or title or str(len(layers) + 1), vertices)
                layers.setdefault((vertices.line, relation), layer).sections.append(part)
                limits.check_count(parts := parts + 1, limits.MOST_LAYERS, "sections")
    if layers:
        return list(layers.values())
    if vertices is None:
        raise InputError("a Pajek network needs a line `*Vertices n`, and this has none.")
    return [_Layer(title, vertices)]


def _relations(section: _Section) -> list[tuple[str, str, _Section]]:
    """A relation's number follows the keyword, as `*Arcs :2 "likes"`, or leads a row, as `2:`."""
    rows = section.rows
    marked = re.fullmatch(r": ?(\d+) ?(.*)", " ".join(section.words))
    relation, name = marked.groups() if marked else ("", "")
    has_prefix = np.frombuffer(rows.data, np.uint8)[rows.ends[rows.firsts] - 1] == ord(":")
    parts = [(relation, name, section._replace(rows=rows[~has_prefix]))]
    if has_prefix.any():
        prefixes, rows = rows[has_prefix].columns(0), rows[has_prefix]
        limits.check_count(len(prefixes.values), limits.MOST_LAYERS, "layers")
        rows = replace(rows, firsts=rows.firsts + 1, widths=rows.widths - 1)
        for prefix in prefixes.values:
            parts.append((prefix[:-1], "", section._replace(rows=rows[prefixes.equal(prefix)])))
    return [part for part in parts if part[0] or part[2].rows]


def _vertices(section: _Section, source: Source) -> _Vertices:
    what = f"the count of vertices on line {section.line}"
    count, first_mode = (declared_count(word, what) for word in [*(section.words or [""]), "0"][:2])
    limits.check_declared_nodes(count, len(source.data))
    if first_mode > count:
        raise InputError(f"line {section.line} puts more vertices in the first mode than in all.")
    rows = section.rows
    ids = rows.columns(0)
    first_id = 0 if "0" in ids.values else 1  # Scripts often count from 0.
    places = node_positions(ids, rows.lines, count, first=first_id).tolist()
    labels = [""] * count
    for place, label, line in zip(places, rows.columns(1).tolist(), rows.lines, strict=True):
        if labels[place] not in ("", label):
            raise InputError(f"line {line} gives vertex {place + first_id} a second label.")
        labels[place] = label
    names = known_names(numbered(count, first_id), [labels], source.notices)
    return _Vertices(names, first_id, first_mode if first_mode < count else 0)


def _ties(section: _Section, vertices: _Vertices, notices: list[str]) -> tuple[Ints, Floats]:
    rows = section.rows
    if section.keyword == "matrix":
        offset, count = vertices.first_mode, len(vertices.names)
        height, width = offset or count, count - offset
        owners, cells = rows.cells()
        check_length(len(cells), height * width)
        found, weights = matrix_ties(rows, owners, cells, notices)
        return np.column_stack([found // width, found % width + offset]), weights
    if section.keyword.endswith("list"):
        owners, cells = rows.cells(1)
        first = vertices.positions(rows.columns(0), rows.lines)[owners]
        # In a list, a minus before a vertex number gives the edge the weight -1.
        texts = rows.texts(cells)
        plain = [t[1:] if t[:1] == "-" and is_whole(t[1:]) else t for t in texts.values]
        signs = np.array(
            [1.0 if a == b else -1.0 for a, b in zip(plain, texts.values, strict=True)]
        )
        second = vertices.positions(Texts(plain, texts.codes), rows.lines[owners])
        return np.column_stack([first, second]), signs[texts.codes]
    # What follows the two ends may be a drawing instruction, such as `c Blue`, and no weight.
    weights = np.nan_to_num(rows.columns(2).numbers(blank=1), nan=1)
    return vertices.positions(rows.columns(0, 1), rows.lines), weights
