"""The sources of the true network: a file, a built-in graph or a generator."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from linkgame.errors import InputError
from linkgame.files import Network, from_object, read_network
from linkgame.files.components import largest_component
from linkgame.graph import Graph
from linkgame.memory import require_memory
from linkgame.scenario.tables import NetworkTable

_BUILTIN = {
    "karate": "karate_club_graph",
    "les-miserables": "les_miserables_graph",
    "florentine": "florentine_families_graph",
    "davis": "davis_southern_women_graph",
}
_BYTES_PER_ITEM = 150


@dataclass(frozen=True)
class ScaleFree:
    """The erased configuration model, with P(degree) ∝ degree^-gamma up to nodes − 1."""

    nodes: int
    gamma: float
    min_degree: int
    largest_component: bool = False

    def __post_init__(self) -> None:
        self._require_memory(self.nodes)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(map(str, range(self.nodes))))

    def draw(self, rng: np.random.Generator) -> Graph:
        possible = np.arange(self.min_degree, self.nodes)
        odds = (possible / self.min_degree) ** -self.gamma
        degrees = rng.choice(possible, self.nodes, p=odds / odds.sum())
        self._require_memory(int(degrees.sum()))
        stubs = rng.permutation(np.repeat(np.arange(self.nodes), degrees))
        pairs = stubs[: len(stubs) // 2 * 2].reshape(-1, 2)
        graph = Graph(pairs[pairs[:, 0] != pairs[:, 1]], self.labels)
        return largest_component(graph) if self.largest_component else graph

    def _require_memory(self, items: int) -> None:
        require_memory(items * _BYTES_PER_ITEM, "This network", "Lower nodes, or raise gamma.")


def open_network(table: NetworkTable, folder: Path) -> Network | ScaleFree:
    """The network as it was read, or its generator."""
    if table.nodes and table.gamma and table.min_degree:
        return ScaleFree(table.nodes, table.gamma, table.min_degree, bool(table.largest_component))
    if table.builtin:
        import networkx as nx

        options = replace(table.read_options(), weight="none")
        return from_object(getattr(nx, _BUILTIN[table.builtin])(), options)
    return read_network(beside(folder, table.file or ""), table.read_options())


def beside(folder: Path, file: str) -> Path:
    """Return the path of a file that a scenario in `folder` names."""
    path = folder / Path(file).expanduser()
    if "\\" in file and not path.exists():
        # A scenario written on Windows should play anywhere.
        portable = folder / file.replace("\\", "/")
        if portable.exists():
            return portable
        raise InputError(
            f"there is no file {file}. If that Windows path is from another machine, give the "
            "path from the scenario's folder, with forward slashes."
        )
    return path
