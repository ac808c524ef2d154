"""What a predictor must do, and what it may do besides."""

from abc import ABC, abstractmethod
from dataclasses import replace
from inspect import getattr_static
from typing import ClassVar, cast

import numpy as np

from linkgame.errors import PlayerError
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.capabilities import Capabilities
from linkgame.players.deletions import DeletionModel
from linkgame.players.local_deletions import EndpointModel, NeighborModel


class _ClassName:
    """Lets a predictor in a notebook go without a name. A plugin's must have its own."""

    def __get__(self, instance: object, owner: type) -> str:
        return owner.__name__


def declared_name(player: object) -> str | None:
    """The name that a player or its class was given, if any."""
    name = getattr_static(player, "name", None)
    return name if isinstance(name, str) and name.strip() else None


class Predictor(ABC):
    """Scores pairs of nodes: the higher the score, the likelier a link.

    A subclass sets `name` and writes `score`; every other method has a default.
    If it is a dataclass, its fields are the parameters that a scenario may set.

    `score_rows`, `distance` and `declare_capabilities` describe the `score` that they were
    written for. In a subclass that overrides `score`, the inherited ones are not used.
    """

    name: ClassVar[str] = cast(str, _ClassName())
    keeps_fit: ClassVar[bool] = True
    """Once it is fitted, `fit` returns it unchanged on every graph. A certificate needs this.

    It counts only for the `fit` beside which it is written.
    """

    @abstractmethod
    def score(self, graph: Graph, pairs: Ints) -> Floats:
        """One finite score for each row of `pairs`, an (m, 2) array of node numbers."""

    def validate(self, graph: Graph) -> None:
        """Raise `InputError` if the parameters do not suit this observed graph."""
        return

    def fit(self, graph: Graph, rng: np.random.Generator) -> "Predictor":
        """Return the predictor to use on this graph, and leave `self` as it is.

        The referee fits on the observed graph and hands the result to the attackers. After
        each attack it calls that result's `fit` on the attacked graph, with an equal `rng`.
        Return `self` there to keep what was learned before the attack.
        """
        return self

    def score_rows(self, graph: Graph, rows: Ints) -> Floats | None:
        """A faster route to whole rows: a (len(rows), n) array, or None if there is none.

        The score of a node with itself is ignored.
        """
        return None

    def distance(self, graph: Graph, pairs: Ints) -> Floats | None:
        """If the score is the inverse of a distance, that distance: infinite across a cut."""
        return None

    def declare_capabilities(self) -> Capabilities:
        """The formula of the score, if it has a known form. The families fill this in."""
        return Capabilities()

    def affordable_pairs(self, graph: Graph) -> int:
        """How many pairs one ranking may score. If there are more, a sample is ranked."""
        return 200_000_000 if _offers(self, "score_rows") else 10_000_000

    def exact_ranking_bytes(self, graph: Graph) -> int:
        """The memory that scoring every pair takes, so that too large a job is refused early."""
        return 0


def capabilities(predictor: Predictor) -> Capabilities:
    """What a predictor can do besides `score`. Ask this, and never test a predictor's class.

    >>> from linkgame import CommonNeighborDegree
    >>> class Count(CommonNeighborDegree):
    ...     def weight(self, degree):
    ...         return 1
    >>> class Root(Count):
    ...     def score(self, graph, pairs):
    ...         return super().score(graph, pairs) ** 0.5
    >>> capabilities(Count()).is_local, capabilities(Root()).is_local
    (True, False)
    """
    declared: object = Capabilities()
    if _offers(predictor, "declare_capabilities"):
        declared = predictor.declare_capabilities()
    if not isinstance(declared, Capabilities):
        raise PlayerError(f"declare_capabilities must return Capabilities, not {declared!r}.")
    return replace(
        declared,
        score_rows=predictor.score_rows if _offers(predictor, "score_rows") else None,
        distance=predictor.distance if _offers(predictor, "distance") else None,
    )


def deletion_model(predictor: Predictor, graph: Graph, pairs: Ints, edges: Ints) -> DeletionModel:
    """The fastest model that the predictor's capabilities allow."""
    can = capabilities(predictor)
    if can.deletion_model:
        return can.deletion_model(graph, pairs, edges)
    if can.cnd_weight:
        return NeighborModel(predictor.score, graph, pairs, edges, can.cnd_weight)
    if formula := can.wcn_score or can.degree_score:
        return EndpointModel(predictor.score, graph, pairs, edges, formula, can.is_local)
    return DeletionModel(predictor.score, graph, pairs, edges)


def keeps_its_fit(predictor: Predictor) -> bool:
    """Whether the fitted predictor is known to stay as it is after any attack."""
    return predictor.keeps_fit and describes(predictor, "keeps_fit", "fit")


def describes(predictor: Predictor, claim: str, method: str) -> bool:
    """Whether the attribute `claim` was written for the `method` that the predictor has now."""
    spaces = [getattr(predictor, "__dict__", {}), *map(vars, type(predictor).__mro__)]
    claimed_at = next(place for place, names in enumerate(spaces) if claim in names)
    written_at = [
        place
        for place, names in enumerate(spaces)
        if method in names and not getattr(names[method], "__isabstractmethod__", False)
    ]
    return len(written_at) <= 1 or claimed_at <= written_at[0]


def overrides(predictor: Predictor, base: type, method: str) -> bool:
    """Whether the predictor has replaced the default that `base` gives a method."""
    return getattr_static(predictor, method) is not vars(base)[method]


def _offers(predictor: Predictor, shortcut: str) -> bool:
    return overrides(predictor, Predictor, shortcut) and describes(predictor, shortcut, "score")
