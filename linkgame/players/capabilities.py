"""What a predictor can do besides `score`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from linkgame.graph import Floats, Graph, Ints
from linkgame.linear.incremental import KatzInverse, LaplacianInverse
from linkgame.players.deletions import DeletionModel
from linkgame.players.monotone import ratio_is_monotone, weight_is_monotone

Backward: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True, kw_only=True)
class ColumnPlan:
    """How to sample a ranking if all scores at one node cost as much as a single pair.

    The predictor must score 0 across components.
    """

    columns: int
    """How many nodes one ranking can afford."""
    importance: Callable[[], Floats]
    """For each node, a guess at how high its pairs score. A poor guess only widens the interval."""
    whole: bool = True
    """If False, only the pairs between the sampled nodes are affordable."""


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """The formula of a predictor's score, and its faster methods. None means that it has none.

    The ranking, the attackers and the proofs all trust these, and `linkgame check` tests them.
    """

    cnd_weight: Callable[[Ints], Floats] | None = None
    """The score is the sum of this function of the degree over the common neighbours.

    It takes an array of any shape, and gives 0 for the degrees 0 and 1.
    """
    wcn_score: Callable[[Ints, Ints, Ints], Floats] | None = None
    """The score is this function of the two degrees and the number c of common neighbours.

    It takes arrays that broadcast, and gives 0 where c is 0.
    """
    monotone: bool = False
    """`wcn_score` is known to be monotone at all degrees, so `is_monotone` need not try it."""
    degree_score: Callable[[Ints, Ints], Floats] | None = None
    """The score is this function of the two degrees alone."""
    katz_inverse: Callable[[Graph], KatzInverse] | None = None
    """The score is an entry of this inverse, (I − βA)⁻¹."""
    commute_inverse: Callable[[Graph], LaplacianInverse] | None = None
    """The score is 1 / the commute time, which follows from this inverse of the Laplacian."""
    deletion_model: Callable[[Graph, Ints, Ints], DeletionModel] | None = None
    """Makes the predictor's own model from a graph, pairs and edges."""
    edge_gradients: Callable[[Graph, Floats, Ints], tuple[Floats, Backward]] | None = None
    """Scores pairs, given a weight for each of `graph.edges`: 1 keeps it, and 0 deletes it.

    It returns the scores and a function for the chain rule. That function is called at most once.
    It takes a loss's derivatives by the scores, and returns its derivatives by the weights.
    """
    column_plan: Callable[[Graph], ColumnPlan | None] | None = None
    """How to sample whole columns of scores on a graph, or None where single pairs are better."""
    score_rows: Callable[[Graph, Ints], Floats | None] | None = None
    """The predictor's method of this name. `linkgame.capabilities` fills it in."""
    distance: Callable[[Graph, Ints], Floats | None] | None = None
    """The predictor's method of this name. `linkgame.capabilities` fills it in."""

    @property
    def is_local(self) -> bool:
        """Whether it is a CND or WCN metric: a pair with no common neighbour scores 0."""
        return bool(self.cnd_weight or self.wcn_score)

    @property
    def has_formula(self) -> bool:
        """Whether the score follows from degrees and common neighbours alone."""
        return self.is_local or bool(self.degree_score)

    def is_monotone(
        self, graph: Graph, pairs: Ints, budget: int, deadline: float = math.inf
    ) -> bool:
        """Whether it is a local metric whose scores never rise with a degree or fall with c.

        The scores must also be finite and not negative. Then only a deletion that breaks a triad
        can lower a score, which every bound relies on. The formula is tried at all arguments that
        `budget` deletions can give these pairs. False also means that there were too many to try.
        """
        if self.monotone or not self.is_local:
            return self.monotone and self.is_local
        common = graph.common_neighbors(pairs)
        with np.errstate(all="ignore"):
            if self.cnd_weight:
                return weight_is_monotone(self.cnd_weight, graph.degrees[common.indices], budget)
            assert self.wcn_score
            starts = np.column_stack([graph.degrees[pairs], np.diff(common.indptr)])
            return ratio_is_monotone(self.wcn_score, starts, budget, deadline)
