"""What the proof knows about one link: how far its score can fall, and what that takes."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from linkgame.certificates.solver import MixedIntegerProgram
from linkgame.graph import Floats, Ints


class Costs(Protocol):
    """Conditions that an attack must meet to take one link's score below some values."""

    @property
    def most_entries(self) -> int:
        """A program of such conditions with more coefficients is solved only as a linear one."""

    @property
    def edges(self) -> Ints:
        """The removable edges that the conditions mention, as rows of the graph's edges."""

    def simplest(self, below: Floats) -> tuple[Floats, Floats]:
        """One condition: an amount for each edge, and for each value the sum that is needed."""

    def without_needless(self, uses: Ints) -> "Costs":
        """Leave out edges that no best attack needs. `uses` counts each edge's links."""

    def tightened(self, attack: Ints) -> "Costs":
        """Add conditions that are exact for this attack, or return `self` if there are none."""

    def constrain(
        self, program: MixedIntegerProgram, below: Floats, steps: Ints, deleted: Ints
    ) -> None:
        """Add all conditions, given the variable of each value and of each edge."""


@dataclass(frozen=True, eq=False)
class Levels:
    """Falling scores of one target, from its score today. No attack takes it below the last.

    After an attack, the target is *at level l* if l is the first level whose score it reaches.
    """

    scores: Floats
    costs: Costs


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps by which a link's loss can grow. Its loss is the non-edges above it.

    A step is taken if the link's score falls below `below`. Earlier steps are then taken too.
    """

    below: Floats
    gains: Floats
    """What each step adds to the loss. It is above 0."""
    levels: Ints
    """The lowest level at which the link can be after no step, after one step, and so on."""
    costs: Costs

    @classmethod
    def of(cls, levels: Levels, losses: Floats, classes: Ints) -> "Steps":
        """Make one step of the levels in each class. It gains as much as the last of them."""
        kept = np.append(0, np.flatnonzero(np.diff(classes[1:], append=-1)) + 1)
        gains = np.diff(losses[kept])
        starts = kept[:-1][gains > 0]
        return cls(
            levels.scores[starts], gains[gains > 0], np.append(starts, kept[-1]), levels.costs
        )


def require(
    program: MixedIntegerProgram,
    steps: Ints,
    needs: Floats,
    variables: Ints,
    amounts: Floats | float,
) -> None:
    """In each row of `needs`, allow a step only if Σ amount · variable reaches its need."""
    increments = np.diff(np.maximum(needs, 0), prepend=0)
    program.add_rows(
        np.hstack([np.broadcast_to(steps, increments.shape), variables]),
        np.hstack([increments, -np.broadcast_to(amounts, variables.shape)]),
        0,
    )
