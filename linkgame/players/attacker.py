"""What an attacker may know, what it must do, and what it may claim."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from linkgame.graph import Bools, Floats, Graph, Ints, as_pairs
from linkgame.players.capabilities import Capabilities
from linkgame.players.deletions import DeletionModel
from linkgame.players.predictor import Predictor, capabilities, deletion_model


class Rivals(Protocol):
    """The pairs that the target links are ranked against, as far as an attacker may know them.

    By default these are the unqueried pairs other than the target links, whether or not they are
    true edges. Listed negatives are known exactly. If each link has its own rivals, `link_ranks`
    gives the ranks that are judged, and `len`, `sample` and `ranks` pool those of all links.
    """

    def __len__(self) -> int: ...

    @property
    def sizes(self) -> Ints | None:
        """For each target link, the number of its own rivals. None if all links share them."""

    @property
    def sample_size(self) -> int | None:
        """How many rivals one ranking scores, in pairs or whole columns, or None if all of them."""

    def all_pairs(self) -> Ints:
        """All rivals as an (m, 2) array, link after link if each has its own.

        There may be n² / 2 of them, so look at `len` first.
        """

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        """Rivals drawn uniformly and with replacement, as a (size, 2) array."""

    def ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        """The rank that each score would take among the rivals' scores on `graph`.

        A rank is 1 + the rivals above + half of those tied. `graph` is the observed one by
        default. A call costs one ranking, however many scores it is given, and is an estimate
        if `sample_size` is set.
        """

    def link_ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        """Like `ranks`, for scores whose last axis runs over the target links.

        Each link is ranked against its own rivals, if it has them.
        """

    def of_links(self, links: Ints) -> "Rivals":
        """The rivals of the target links at these positions."""

    def under(self, predictor: Predictor) -> "Rivals":
        """The same pairs, scored by another fitted predictor."""


@dataclass(frozen=True, eq=False)
class View:
    """All that an attacker may know. Its arrays are read-only."""

    graph: Graph
    """The observed graph."""
    targets: Ints
    """The target pairs, (t, 2), smaller node first. None of them is an observed edge."""
    weights: Floats
    """Each target's weight, above 0."""
    links: Bools
    """Which targets are true links. Only a group has others."""
    removable: Ints
    """The edges that may be deleted, (r, 2), in the order of `graph.edges`."""
    predictor: Predictor
    """The predictor to plan against, fitted on `graph`."""
    rng: np.random.Generator
    """Draw all random numbers from this generator, so that the game is repeatable."""
    top: int
    """The L of precision."""
    rivals: Rivals
    """The pairs that the target links are ranked against."""
    min_degree: int = 0
    """No deletion may leave a node with fewer edges than this.

    An attacker may ignore it. If its move breaks the rule, the referee takes the edges at fault
    out of `removable` and asks again.
    """
    also_assumed: Sequence[tuple[Predictor, Rivals]] = ()
    """If `assume` is a list, the predictors after the first, each with its own rivals."""
    retrain: Callable[[Ints], Predictor] | None = None
    """Gives the model that is judged once these edges are deleted. None if that is `predictor`.

    Each new set of edges costs one training, so try only a few.
    """
    responds: bool = True
    """False if `predictor` only looks up what it learned, so that no deletion changes a score."""

    def per_predictor(self) -> list["View"]:
        """One view for each predictor to plan against. There are several if `assume` is a list."""
        others = (self._against(predictor, rivals) for predictor, rivals in self.also_assumed)
        return [replace(self, also_assumed=()), *others]

    def against(self, predictor: Predictor) -> "View":
        """The same game against another fitted predictor, which is not retrained."""
        return self._against(predictor, self.rivals.under(predictor))

    def only_links(self) -> "View":
        """The view without a group's other pairs, which are rivals like any non-edge."""
        kept = self.links
        return replace(
            self, targets=self.targets[kept], weights=self.weights[kept], links=self.links[kept]
        )

    @cached_property
    def capabilities(self) -> Capabilities:
        """What the predictor can do besides `score`."""
        return capabilities(self.predictor)

    def deletion_model(self, edges: ArrayLike, pairs: ArrayLike | None = None) -> DeletionModel:
        """How the scores of `pairs`, the targets by default, respond to deleting these edges."""
        pairs = self.targets if pairs is None else as_pairs(pairs)
        return deletion_model(self.predictor, self.graph, pairs, as_pairs(edges))

    def similarity(self, removed: ArrayLike = ()) -> float:
        """The weighted sum of the targets' scores once these edges are deleted."""
        return float(self.weights @ self.predictor.score(self.graph.without(removed), self.targets))

    def ranks_after(self, removed: ArrayLike = ()) -> Floats:
        """The target links' ranks once these edges are deleted, after any retraining.

        A call costs one ranking, and may cost one training.
        """
        edges = as_pairs(removed)
        judged = self.against(self.retrain(edges)) if self.retrain else self
        graph = self.graph.without(edges)
        return judged.rivals.link_ranks(
            judged.predictor.score(graph, self.targets[self.links]), graph
        )

    def _against(self, predictor: Predictor, rivals: Rivals) -> "View":
        return replace(
            self, predictor=predictor, rivals=rivals, also_assumed=(), retrain=None, responds=True
        )


@dataclass(frozen=True, eq=False)
class Move:
    """Edges to delete, with claims about them. An attacker with no claim returns bare edges."""

    edges: ArrayLike
    """Pairs of node numbers, in the order of deletion."""
    bound: float | None = None
    """A proven floor under the similarity that any legal attack of this budget can reach."""
    optimal: bool = False
    """No legal attack of this budget reaches a lower similarity."""
    repeatable: bool = True
    """False if a time limit cut the search short, so that another run may differ."""
    prefix_bounds: Sequence[float] = ()
    """From a `nested` attacker: item k is the bound for budget k."""


class Attacker(ABC):
    """Chooses edges to delete.

    A subclass sets `name` and writes `attack`; all else has a default.
    If it is a dataclass, its fields are the parameters that a scenario may set.
    """

    name: ClassVar[str]

    aims_at: ClassVar[str] = "any predictor"
    """In a few words, for `linkgame plugins`. `cannot_aim` decides."""
    nested: ClassVar[bool] = False
    """Its move for a budget is a prefix of its move for a larger one. It is run only once."""
    blind: ClassVar[bool] = False
    """It never looks at the predictor, so one run serves all predictors."""
    baseline: ClassVar[bool] = False
    """It is a baseline to compare other attackers with, and no serious test of a predictor."""
    aims_at_rank: ClassVar[bool] = False
    """It tries to push the target links down the ranking, and not only to lower their scores."""
    uses_weights: ClassVar[bool] = True
    """Its objective counts each target by its weight."""
    uses_gradients: ClassVar[bool] = False
    """It needs the capability `edge_gradients`. `evaluate` adds it if a predictor has that."""
    plans_jointly: ClassVar[bool] = False
    """It plans against all of `view.per_predictor()` at once, so `assume` may be a list."""

    @abstractmethod
    def attack(self, view: View, budget: int) -> ArrayLike | Move:
        """At most `budget` different rows of `view.removable`."""

    def cannot_aim(self, view: View) -> str | None:
        """The reason why it cannot attack this predictor or these targets, or None if it can."""
        return None
