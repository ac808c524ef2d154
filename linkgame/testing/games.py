"""Let an attacker play on the small boards, against each predictor that it can aim at."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from linkgame.attack.referee import LegalMove, check_move
from linkgame.graph import Floats, Graph, Ints, as_pairs
from linkgame.players.attacker import Attacker, View
from linkgame.players.hooks import PROJECT
from linkgame.players.local import CommonNeighborDegree, WeightedCommonNeighbor
from linkgame.players.predictor import Predictor, capabilities, keeps_its_fit
from linkgame.ranking.rivals import RivalPairs
from linkgame.registry import installed
from linkgame.testing.boards import SmallBoard, small_boards
from linkgame.testing.scoring import all_scores, fitted

BRUTE_FORCE_BUDGET = 3
"""Every attack of up to this many edges is tried."""
LARGE_BUDGET = 50
"""A budget above the number of edges."""


class _RisingWeight(CommonNeighborDegree):
    """Breaks the usual premise of a proof, that a hub is the weaker evidence."""

    name = "a CND metric whose weight rises with degree"

    def weight(self, degree: Floats) -> Floats:
        return degree**3


class _FallingDenominator(WeightedCommonNeighbor):
    name = "a WCN metric whose denominator falls with degree"

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return common / (degree_u * degree_v) ** 2


@dataclass(frozen=True, eq=False)
class Game:
    board: SmallBoard
    predictor: Predictor
    _least: dict[int, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.board.title}, against {getattr(self.predictor, 'name', self.predictor)}"

    def view(self) -> View:
        board = self.board
        links = board.targets[board.links]
        return View(
            graph=board.graph,
            targets=board.targets,
            weights=board.weights,
            links=board.links,
            removable=board.removable,
            predictor=self.predictor,
            rng=np.random.default_rng(0),
            top=len(links),
            retrain=None if keeps_its_fit(self.predictor) else self._retrained,
            rivals=RivalPairs.unqueried(board.graph, links, self.predictor),
        )

    def least_similarity(self, budget: int) -> float:
        """The least similarity after any attack within the budget and `BRUTE_FORCE_BUDGET`."""
        sizes = range(min(budget, BRUTE_FORCE_BUDGET, len(self.board.removable)) + 1)
        for size in sizes:
            if size not in self._least:
                self._least[size] = float(self._similarities(size).min())
        return min(self._least[size] for size in sizes)

    def _retrained(self, removed: Ints) -> Predictor:
        return fitted(self.predictor, self.board.graph.without(removed))

    def _similarities(self, size: int) -> Floats:
        board = self.board
        attacks = list(combinations(board.removable.tolist(), size))
        if not capabilities(self.predictor).has_formula:
            return np.array(list(map(self.view().similarity, attacks)))
        # A formula sees only a pair's surroundings, so all the attacked graphs can lie in one.
        nodes = len(board.graph) * len(attacks)
        shifts = np.arange(0, nodes, len(board.graph))[:, None, None]
        removed = np.array(attacks, dtype=np.int64).reshape(len(attacks), size, 2)
        copies = Graph(board.graph.edges + shifts, nodes).without(removed + shifts)
        scores = self.predictor.score(copies, as_pairs(board.targets + shifts))
        return scores.reshape(len(attacks), -1) @ board.weights


class AttackerTest:
    """An attacker, its games, and its moves in them, which are played once for all checks."""

    def __init__(self, attacker: Attacker, opponents: Sequence[Predictor]) -> None:
        self.attacker, self._opponents = attacker, opponents
        self.boards = small_boards()
        self.refusals: list[str] = []
        self.moves: dict[tuple[Game, int], LegalMove] = {}

    @cached_property
    def games(self) -> list[Game]:
        games = []
        for predictor in [*self._opponents, *_usual_opponents(self.attacker)]:
            for game in _games_against(predictor, self.boards):
                with playing(game):
                    reason = self.attacker.cannot_aim(game.view())
                if reason:
                    self.refusals.append(str(reason))
                else:
                    games.append(game)
        return games

    def play(self, game: Game, budget: int) -> LegalMove:
        board = game.board
        # As in a real game, the attacker is offered no more than there is to delete.
        budget = min(budget, len(board.removable))
        with playing(game, budget):
            answer = self.attacker.attack(game.view(), budget)
            return check_move(answer, board.graph, board.removable, budget)

    def move(self, game: Game, budget: int) -> LegalMove:
        key = game, min(budget, len(game.board.removable))
        if key not in self.moves:
            self.moves[key] = self.play(*key)
        return self.moves[key]


@contextmanager
def playing(game: Game, budget: int | None = None) -> Iterator[None]:
    """Add to any error the game in which it arose."""
    try:
        yield
    except (Exception, SystemExit) as error:
        error.add_note(f"The game: {game}{'' if budget is None else f', budget {budget}'}.")
        raise


def _usual_opponents(attacker: Attacker) -> list[Predictor]:
    registry = installed()
    own = [each.package for each in registry.players.values() if each.player is type(attacker)]
    opponents = []
    for each in registry.of_kind("predictor"):
        if each.package in (PROJECT, *own):
            with suppress(Exception, SystemExit):
                opponents.append(each.player())
    return [*opponents, _RisingWeight(), _FallingDenominator()]


def _games_against(predictor: Predictor, boards: list[SmallBoard]) -> list[Game]:
    games = []
    for board in boards:
        # A predictor that cannot score here is not the attacker's fault.
        with suppress(Exception, SystemExit):
            predictor.validate(board.graph)
            all_scores(model := fitted(predictor, board.graph), board.graph)
            games.append(Game(board, model))
    return games
