"""The matrices that the linear predictors invert."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame.graph import Floats, Graph, Ints


@dataclass(frozen=True, eq=False)
class MMatrix:
    """A symmetric positive definite matrix that is −`links` off its diagonal, with links ≥ 0.

    Its inverse is positive within a component and 0 across components. It is held by its row
    sums, the `excess`, because elimination can update those without cancelling any digits,
    as it would on the diagonal (the idea of Grassmann, Taksar and Heyman).
    """

    links: sparse.csr_array
    excess: Floats

    def __len__(self) -> int:
        return len(self.excess)

    @cached_property
    def diagonal(self) -> Floats:
        diagonal: Floats = self.excess + self.links.sum(axis=1)
        return diagonal

    def assembled(self) -> sparse.csr_array:
        return sparse.diags_array(self.diagonal).tocsr() - self.links


@dataclass(frozen=True, eq=False)
class System(ABC):
    """The M-matrix diag(diagonal) − coupling · A of a graph."""

    graph: Graph
    diagonal: Floats
    coupling: float

    @abstractmethod
    def on_subgraph(self, graph: Graph) -> "System":
        """The system of a graph with fewer edges. It differs only at the nodes that lost one."""

    @property
    def matrix(self) -> MMatrix:
        excess = self.diagonal - self.coupling * self.graph.degrees
        return MMatrix(self.coupling * self.graph.adjacency, excess)


@dataclass(frozen=True, eq=False)
class KernelSystem(System):
    """A system whose diagonal is a function of the degree, such as I − βA or D − αA."""

    diagonal_at: Callable[[Ints], Floats]

    def on_subgraph(self, graph: Graph) -> "KernelSystem":
        return KernelSystem(graph, self.diagonal_at(graph.degrees), self.coupling, self.diagonal_at)


class GroundedLaplacian(System):
    """The Laplacian, plus 1 on the diagonal at one ground node in each component.

    The grounds make it invertible and change no resistance within a component.
    """

    @classmethod
    def of(cls, graph: Graph) -> "GroundedLaplacian":
        return cls._grounded(graph, np.zeros(len(graph)), np.arange(len(graph)))

    def on_subgraph(self, graph: Graph) -> "GroundedLaplacian":
        touched = np.flatnonzero(graph.degrees != self.graph.degrees)
        return self._grounded(graph, self.diagonal - self.graph.degrees, touched)

    @classmethod
    def _grounded(cls, graph: Graph, grounds: Floats, candidates: Ints) -> "GroundedLaplacian":
        """Add a ground, at the candidate of highest degree, to each component that has none."""
        components = graph.components
        bare = candidates[np.bincount(components, grounds)[components[candidates]] == 0]
        bare = bare[np.argsort(-graph.degrees[bare], kind="stable")]
        diagonal = graph.degrees + grounds
        diagonal[bare[np.unique(components[bare], return_index=True)[1]]] += 1
        return cls(graph, diagonal, 1.0)
