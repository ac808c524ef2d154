"""Write a first scenario for a user's network."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from linkgame.errors import InputError
from linkgame.files import ReadOptions, read_network
from linkgame.graph import Graph
from linkgame.output import is_among, status, write_files, writing_to
from linkgame.scenario.suites import TWO_MODE_PREDICTORS

_QUICK_NODES = 2000
_FIRST_WORDS = b"# Play it with `linkgame play`"
"""By these words, a scenario is known to come from the template below."""

_TEMPLATE = """\
# Play it with `linkgame play` and this file's name. Add `--out DIR` for a report.
title = {title}

[network]  # {nodes:,} nodes and {edges:,} edges
file = {file}  # from this file's folder
{reading}
[targets]  # the links to hide: keep one of these keys
random = {targets}  # true edges, drawn anew each trial
# pairs = [{pair}]
# group = {pair}  # every pair among them
# file = "secrets.csv"

[queries]  # what the analyst knows
model = "edges"
fraction = 1.0  # of the other edges; 0.9 is the usual hold-out protocol

# [rules]  # by default any observed edge may go
# controlled = {pair}  # only edges that touch these nodes may go
# protected = [{pair}]  # these may not

[play]  # `linkgame plugins` lists the players
predictors = {predictors}
attackers = ["evade", "approx-local", "greedy-base", "random-del"]
budgets = {budgets}  # the most edges that an attack may delete
trials = {trials}  # more give narrower intervals
seed = 0
"""


def write_starter(
    network: Path, reading: dict[str, Any], out: Path | None, force: bool
) -> tuple[Path, str, tuple[str, ...]]:
    """Returns the scenario's path and text, and the notices from reading the network."""
    read = read_network(network, ReadOptions(**reading))
    if not len(read.graph.edges):
        raise InputError(f"{network}: the network has no edge to hide.")
    path = out or Path(f"{network.name.lstrip('.').partition('.')[0]}.toml")
    text = _scenario(read.graph, network, path.parent, reading)
    with writing_to(path):
        if (found := status(path)) and found.st_size:
            _check_replaceable(path, network, force)
        write_files({path: text.encode()})
    return path, text, read.notices


def _check_replaceable(path: Path, network: Path, force: bool) -> None:
    if is_among(path, [network]):
        raise InputError(f"{path} is the network itself. Name a new file with --out.")
    with path.open("rb") as file:
        is_ours = file.read(len(_FIRST_WORDS)) == _FIRST_WORDS
    if not is_ours:
        raise InputError(
            f"{path} exists, and `linkgame init` did not write it, so even --force keeps it. "
            "Name another file with --out."
        )
    if not force:
        raise InputError(f"{path} exists. Name another file with --out, or add --force.")


def _scenario(graph: Graph, network: Path, folder: Path, reading: dict[str, Any]) -> str:
    targets = min(20, max(1, len(graph.edges) // 15))
    small = len(graph) <= _QUICK_NODES
    busiest = graph.edges[np.argmax(graph.degrees[graph.edges].min(axis=1))]
    predictors = ("cn", "ra", "jaccard", "katz") if graph.sides is None else TWO_MODE_PREDICTORS
    values = {
        "title": f"Hiding links in {network.name}",
        "file": _from_folder(network, folder),
        "targets": targets,
        "pair": [graph.labels[node] for node in busiest],
        "predictors": [name for name in predictors if small or name != "katz"],
        "budgets": [targets, 2 * targets, 3 * targets],
        "trials": 3 if small else 1,
    }
    return _TEMPLATE.format(
        **{key: _toml(value) for key, value in values.items()},
        nodes=len(graph),
        edges=len(graph.edges),
        reading="".join(f"{key} = {_toml(value)}\n" for key, value in reading.items()),
    )


def _from_folder(file: Path, folder: Path) -> str:
    if file.is_absolute() and not file.is_relative_to(folder.resolve()):
        return file.as_posix()
    return Path(os.path.relpath(file.parent.resolve() / file.name, folder.resolve())).as_posix()


def _toml(value: object) -> str:
    """JSON's strings, numbers and lists are TOML's too, but for what does not print."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
