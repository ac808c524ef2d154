"""The records that `hide` adds to its results."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Self

from pydantic import Field

from linkgame.results.rounds import Pair, Record, Round

_AS_LOW = 0.99
"""Other deletions move the rivals a little, so ranks within 1% count as equal."""


class BestRank(Record):
    """A link's best (smallest) rank under any of some predictors, and the first that gives it."""

    pair: Pair
    rank_before: float
    predictor_before: str
    rank_after: float
    predictor_after: str


def best_ranks(rounds: Sequence[Round]) -> list[BestRank]:
    """For rounds that rank the same deletions with different predictors."""
    links = []
    for place, target in enumerate(rounds[0].targets):
        before = min(
            ((r.targets[place].rank_before, r.predictor) for r in rounds), key=itemgetter(0)
        )
        after = min(((r.targets[place].rank_after, r.predictor) for r in rounds), key=itemgetter(0))
        links.append(
            BestRank(
                pair=target.pair,
                rank_before=before[0],
                predictor_before=before[1],
                rank_after=after[0],
                predictor_after=after[1],
            )
        )
    return links


class SmallerBudget(Record):
    budget: int
    removed: list[Pair]
    ranks: list[float]
    """Each link's best rank under the assumed predictors, in the order of the rounds' targets."""
    predictors: list[str] = Field(default_factory=list)
    """The predictor that gives each of those ranks."""

    @classmethod
    def of(cls, rounds: Sequence[Round]) -> Self:
        links = best_ranks(rounds)
        return cls(
            budget=rounds[0].budget,
            removed=rounds[0].removed,
            ranks=[link.rank_after for link in links],
            predictors=[link.predictor_after for link in links],
        )

    @property
    def best_rank(self) -> float:
        return min(self.ranks)

    def does_as_well_as(self, other: Self) -> bool:
        return all(own >= _AS_LOW * its for own, its in zip(self.ranks, other.ranks, strict=True))


class EndSigns(Record):
    """How far an end of a link stands out. "Before" is the network with the links."""

    node: str
    degree_before: int
    degree_after: int
    others_losing_as_many: int
    """The other nodes that lose at least as many edges."""
    others_with_as_few: int
    """The other nodes that are left with as few edges, or fewer."""
    component_before: int
    """The number of nodes in its connected component."""
    component_after: int


class UntilRank(Record):
    rank: float
    reached: bool
    """Whether every link's best rank is above `rank`."""
    largest_budget_tried: int
    at_least: int | None
    """It is proven that fewer deletions cannot do it. Null if nothing is proven."""
    impossible: bool
    """It is proven that no budget can do it."""


class Advice(Record):
    """The answer of `hide`. Results of version 0.1.0 have only `tried` and `enough`."""

    tried: list[SmallerBudget]
    enough: int | None
    """The smallest budget tried that leaves every link ranked at least as low."""
    assumed: list[str] = Field(default_factory=list)
    """The predictors that the deletions were planned against."""
    left_out: list[str] = Field(default_factory=list)
    """Default predictors that are not among them, because the network is too large."""
    removed: list[Pair] = Field(default_factory=list)
    links: list[BestRank] = Field(default_factory=list)
    """Under the assumed predictors."""
    ends: list[EndSigns] = Field(default_factory=list)
    until: UntilRank | None = None
    warnings: list[str] = Field(default_factory=list)
    """Ways in which the secret may still show. They are among the notices too."""

    @property
    def best_rank(self) -> float:
        """The rank of the link that is found first after the deletions."""
        return min(link.rank_after for link in self.links)
