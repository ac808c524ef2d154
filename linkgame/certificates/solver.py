"""A mixed-integer program, built a block at a time and solved by HiGHS."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from linkgame.graph import Floats, Ints
from linkgame.highs import quiet_solver

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

Limit: TypeAlias = Literal["work limit", "time limit"]

_NODES = 100
_SECONDS = 600.0
"""A last resort. The limit on nodes nearly always stops the solver first."""
_RELATIVE_GAP = 1e-3
_SOLVER_ERROR = 1e-6
"""Added to the bound, to cover the solver's tolerances."""
_TOLERANCE = 1e-7
"""What HiGHS may neglect in the reduced cost of each variable."""
_SCALE = 1e3
"""Keeps the coefficients of the objective well above that tolerance."""
_TINY = 1e-5

_FEW_ENTRIES = 8000
_PLAIN_NODES_RATIO = 5
_PLAIN_BRANCHING = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
"""On a small program, many cheap nodes are usually faster than heuristics and cuts."""


@dataclass(frozen=True, eq=False)
class Solution:
    bound: float
    """No feasible point has a larger objective. It is infinite if nothing was proven."""
    values: Floats
    stopped_by: Limit | None


class MixedIntegerProgram:
    """Maximises a linear objective, in units of AUC, over variables between 0 and 1."""

    def __init__(self) -> None:
        self._gains: list[Floats] = []
        self._integral: list[Ints] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._limits: list[Floats] = []
        self._variables = self._rows = 0

    def add_variables(self, gains: Floats, integral: ArrayLike) -> Ints:
        """Add a variable for each coefficient of the objective, and return their numbers."""
        self._gains.append(gains)
        self._integral.append(np.broadcast_to(integral, gains.shape).astype(int))
        self._variables += len(gains)
        return np.arange(self._variables - len(gains), self._variables)

    def add_rows(self, variables: Ints, coefficients: ArrayLike, limit: float) -> None:
        """For each row of `variables`, require Σ coefficient · variable ≤ limit.

        A variable numbered −1 is left out.
        """
        variables = np.atleast_2d(variables)
        values = np.broadcast_to(np.asarray(coefficients, dtype=float), variables.shape)
        values = np.where(variables >= 0, values, 0)
        # HiGHS drops tiny coefficients. Doing so here first can only loosen the row.
        tiny = np.abs(values) < _TINY
        self._limits.append(limit - (np.minimum(values, 0) * tiny).sum(axis=1))
        self._entries.append((self._rows + np.nonzero(~tiny)[0], variables[~tiny], values[~tiny]))
        self._rows += len(variables)

    @property
    def entries(self) -> int:
        return sum(len(values) for _, _, values in self._entries)

    def solve(self, relaxed: bool) -> Solution:
        """`relaxed` lets every variable take fractions, which is fast and gives a weaker bound."""
        if not relaxed and self.entries <= _FEW_ENTRIES:
            # SciPy passes these options on to HiGHS, but not every version knows them.
            with suppress(AttributeError), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Unrecognized options")
                solution = self._solve(relaxed, _NODES * _PLAIN_NODES_RATIO, _PLAIN_BRANCHING)
                if solution.stopped_by is None:
                    return solution
        return self._solve(relaxed, _NODES, {})

    def _solve(self, relaxed: bool, nodes: int, options: Mapping[str, object]) -> Solution:
        from scipy.optimize import Bounds, LinearConstraint, milp

        gains = np.concatenate(self._gains)
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), (self._rows, self._variables))
        limits = {"node_limit": nodes, "time_limit": _SECONDS, "mip_rel_gap": _RELATIVE_GAP}
        with quiet_solver():
            result = milp(
                -_SCALE * gains,
                integrality=np.concatenate(self._integral) * (not relaxed),
                bounds=Bounds(0, 1),
                constraints=LinearConstraint(matrix, ub=np.concatenate(self._limits)),
                options={**limits, **options},
            )
        stops: dict[int, Limit | None] = {0: "work limit" if relaxed else None, 1: "time limit"}
        bound = (_bound(result, relaxed, nodes) + _TOLERANCE * len(gains)) / _SCALE + _SOLVER_ERROR
        found = np.zeros(len(gains)) if result.x is None else result.x
        return Solution(bound, found, stops.get(result.status, "work limit"))


def _bound(result: "OptimizeResult", relaxed: bool, nodes: int) -> float:
    if relaxed:
        return -float(result.fun) if result.success else np.inf
    # SciPy gives a reached limit on nodes the same status as a failure, which proves nothing.
    failed = result.status > 1 and (result.mip_node_count or 0) < nodes
    if failed or result.x is None or not np.isfinite(result.mip_dual_bound):
        return np.inf
    return -float(min(result.mip_dual_bound, result.fun))
