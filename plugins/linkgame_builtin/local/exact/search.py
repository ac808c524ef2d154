"""Close the gap between the best attack and the floor, with the cheapest methods first."""

from time import monotonic

import numpy as np

from linkgame_builtin.arrays import TIE, Bools
from linkgame_builtin.local.descent import Descent
from linkgame_builtin.local.exact.branching import branch
from linkgame_builtin.local.exact.duals import Duals, Relaxation
from linkgame_builtin.local.exact.program import StateProgram
from linkgame_builtin.local.exact.states import States, reachable_states
from linkgame_builtin.local.terms import Terms

_ROUNDING = 1e-13
# The relaxation has stalled when this many steps cannot close this share of the gap.
_PATIENCE, _PROGRESS = 5, 0.2
_FIRST_STATES, _GROWTH = 500, 4


class ExactSearch:
    """The best attack so far, and a floor under all attacks.

    The clock can end the search but changes no decision, so a finished search is repeatable.
    """

    def __init__(
        self, terms: Terms, descent: Descent, budget: int, monotone: bool, deadline: float
    ) -> None:
        self._descent = descent
        self.terms, self.budget, self.monotone, self.deadline = terms, budget, monotone, deadline
        self.deleted = np.zeros_like(terms.triads.removable)
        self.reached = terms.similarity(self.deleted)
        self.magnitude = terms.magnitude(self.deleted)
        self._floors = [] if budget and terms.triads.removable.any() else [self.reached]

    @property
    def floor(self) -> float:
        """The highest floor. One above a known attack is a solver's error, and proves nothing."""
        ceiling = self.reached + TIE * self.magnitude
        return max((floor for floor in self._floors if floor <= ceiling), default=-np.inf)

    @property
    def bound(self) -> float:
        """The floor, less the rounding that is left where scores of both signs cancel."""
        return min(self.floor, self.reached) - _ROUNDING * (self.magnitude - abs(self.reached))

    @property
    def proven(self) -> bool:
        """Whether the floor ties with the best attack."""
        return self.reached - self.floor <= TIE / 2 * self.magnitude

    @property
    def over(self) -> bool:
        """Whether the optimum is proven or the time is up."""
        return self.proven or monotonic() > self.deadline

    def keep(self, deleted: Bools) -> None:
        """Take a legal attack if it is the best so far."""
        if self.terms.similarity(deleted) < self.reached - _ROUNDING * self.magnitude:
            self.deleted = self._descent.without_needless(deleted)
            self.reached = self.terms.similarity(self.deleted)
            self.magnitude = self.terms.magnitude(self.deleted)

    def raise_floor(self, floor: float) -> None:
        """Take a proven floor."""
        self._floors.append(floor)

    def run(self, most_states: int) -> None:
        """Search until the optimum is proven or the time is up, unless the program is too large."""
        self._improve(self.deleted)
        if self.over:
            return
        states = reachable_states(self.terms, self.budget, self.monotone, most_states)
        if states is None:
            return
        lowest = states.least(states.value)
        self.raise_floor(float(lowest.sum()))
        if self.over:
            return
        room = self.reached - lowest.sum() + TIE * self.magnitude
        states = states[states.value - lowest[states.term] <= room]
        program = StateProgram(self.terms, self.budget, self.monotone)
        if duals := self._relax(Relaxation(program, states, self.deleted)):
            self._branch(program, states, duals)

    def _improve(self, deleted: Bools) -> None:
        self.keep(deleted)
        if not self.over:
            self.keep(self._descent.descend(deleted, self.budget, self.deadline))

    def _relax(self, relaxation: Relaxation) -> Duals | None:
        best, floors = None, []
        while not (self.over or relaxation.settled) and (duals := relaxation.step(self.deadline)):
            best = duals if best is None or duals.floor >= best.floor else best
            self.raise_floor(best.floor)
            if self.terms.similarity(relaxation.rounded) < self.reached:
                self._improve(relaxation.rounded)
            floors.append(best.floor)
            earlier = floors[-_PATIENCE] if len(floors) >= _PATIENCE else -np.inf
            if relaxation.value - earlier < _PROGRESS * (self.reached - earlier):
                break
        self._improve(relaxation.rounded)
        return best

    def _branch(self, program: StateProgram, states: States, duals: Duals) -> None:
        """Raise the reduced-cost threshold, `reach`, in steps: small programs are solved fast."""
        size = len(self.terms) + _FIRST_STATES
        while not self.over:
            before, gap = self.reached, self.reached - duals.floor
            reach = gap
            if 2 * size < np.count_nonzero(duals.excess <= gap):
                reach = float(np.partition(duals.excess, size)[size])
            deleted, floor = branch(program, states, duals, reach, self.deleted, self.deadline)
            self.keep(deleted)
            self.raise_floor(floor)
            self._improve(deleted)
            # After a large gain, the same reach is worth a second solve at the new scale.
            if reach == gap and self.reached == before:
                return
            size = _GROWTH * int(np.count_nonzero(duals.excess <= reach))
