"""Get each attacker's move at each budget, with as few runs as its traits allow."""

from dataclasses import dataclass
from time import perf_counter

from linkgame.attack.faults import Fault, contained
from linkgame.attack.randomness import global_state, mentions_a_generator
from linkgame.attack.referee import LegalMove, check_move
from linkgame.board.setup import Board
from linkgame.players.attacker import Attacker, View
from linkgame.players.predictor import Predictor
from linkgame.ranking.rivals import RivalPairs
from linkgame.results.rounds import Defect
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.tables import PlayTable

_LONGEST_REPEATED_SECONDS = 2
_NOT_REPEATABLE = (
    "is not repeatable: with the same seed, it chose other edges the second time. "
    "It should draw at random only from view.rng."
)


@dataclass(frozen=True)
class Attack:
    move: LegalMove
    seconds: float


@dataclass(frozen=True)
class CannotAim:
    reason: str


Plan = dict[int, Attack | Fault] | CannotAim
"""One attacker against one predictor: its attack at each budget."""


class AttackRunner:
    """Runs the attackers on one board."""

    def __init__(self, board: Board, play: PlayTable, threads: int) -> None:
        self._board, self._play, self._budgets, self._threads = board, play, play.budgets, threads
        self._moves: dict[tuple[str, str | None, int], Attack | Fault] = {}
        self._repeated: set[str] = set()
        self.defects: list[Defect] = []

    def plan(self, attacker: PlayerSpec[Attacker], label: str, fitted: Predictor | Fault) -> Plan:
        """`label` names the predictor to plan against, and `fitted` is that predictor."""
        if isinstance(fitted, Fault):
            return dict.fromkeys(self._budgets, fitted)
        reason = contained(
            attacker, lambda: attacker.player.cannot_aim(self._view(attacker, fitted))
        )
        if isinstance(reason, Fault):
            return dict.fromkeys(self._budgets, reason)
        if reason:
            return CannotAim(str(reason))
        return {budget: self._attack(attacker, label, fitted, budget) for budget in self._budgets}

    def _attack(
        self, attacker: PlayerSpec[Attacker], label: str, fitted: Predictor, budget: int
    ) -> Attack | Fault:
        budget, largest = (min(k, len(self._board.removable)) for k in (budget, self._budgets[-1]))
        if attacker.player.nested:
            whole = self._run(attacker, label, fitted, largest)
            # A claim about the whole move does not hold for a prefix, which needs its own run.
            if isinstance(whole, Attack):
                move, bounds = whole.move, whole.move.prefix_bounds
                if budget < len(bounds) or not move.makes_claims:
                    bound = bounds[budget] if bounds else None
                    start = LegalMove(move.edges[:budget], bound, repeatable=move.repeatable)
                    return Attack(start, whole.seconds)
        return self._run(attacker, label, fitted, budget)

    def _run(
        self, attacker: PlayerSpec[Attacker], label: str, fitted: Predictor, budget: int
    ) -> Attack | Fault:
        own, shared = (attacker.label, label, budget), (attacker.label, None, budget)
        if known := self._moves.get(own) or self._moves.get(shared):
            return known
        state = global_state()
        attack = contained(attacker, self._timed, attacker, fitted, budget)
        if isinstance(attack, Attack) and self._is_worth_repeating(attacker, attack, state):
            self._repeat(attacker, fitted, budget, attack)
        for_all = (
            attacker.player.blind and isinstance(attack, Attack) and not attack.move.makes_claims
        )
        self._moves[shared if for_all else own] = attack
        return attack

    def _is_worth_repeating(
        self, attacker: PlayerSpec[Attacker], attack: Attack, state_before: object
    ) -> bool:
        return (
            self._board.trial == 0
            and attacker.label not in self._repeated
            and len(attack.move.edges) > 0
            and attack.move.repeatable
            and attack.seconds < _LONGEST_REPEATED_SECONDS
            and (global_state() != state_before or mentions_a_generator(attacker.player))
        )

    def _repeat(
        self, attacker: PlayerSpec[Attacker], fitted: Predictor, budget: int, first: Attack
    ) -> None:
        self._repeated.add(attacker.label)
        second = contained(attacker, self._timed, attacker, fitted, budget)
        if isinstance(second, Fault) or second.move.edges.tolist() != first.move.edges.tolist():
            self.defects.append(
                Defect(
                    kind="attacker", label=attacker.label, problem=_NOT_REPEATABLE, repeatable=False
                )
            )

    def _timed(self, attacker: PlayerSpec[Attacker], fitted: Predictor, budget: int) -> Attack:
        board, started = self._board, perf_counter()
        answer = attacker.player.attack(self._view(attacker, fitted), budget)
        move = check_move(answer, board.observed, board.removable, budget)
        return Attack(move, perf_counter() - started)

    def _view(self, attacker: PlayerSpec[Attacker], fitted: Predictor) -> View:
        board = self._board
        return View(
            graph=board.observed,
            targets=board.targets,
            weights=board.weights,
            links=board.links,
            removable=board.removable,
            predictor=fitted,
            rng=board.rng(f"attack/{attacker.label}"),
            top=board.top,
            rivals=RivalPairs(
                board.observed,
                board.rivals,
                fitted,
                self._threads,
                self._play.ranking,
                self._play.sample,
            ),
        )
