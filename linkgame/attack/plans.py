"""Get each attacker's move at each budget, with as few runs as its traits allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from time import perf_counter

from linkgame.attack.faults import Fault, contained
from linkgame.attack.min_degree import within_min_degree
from linkgame.attack.randomness import global_state, mentions_a_generator
from linkgame.attack.referee import LegalMove, check_move
from linkgame.board.setup import Board
from linkgame.graph import Ints
from linkgame.players.attacker import Attacker, View
from linkgame.players.predictor import Predictor
from linkgame.ranking.rivals import RivalPairs
from linkgame.ranking.training import Training
from linkgame.results.rounds import Defect
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.tables import Tables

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

Assumed = Mapping[str, Training]
"""The predictors that an attacker plans against, by label."""


class AttackRunner:
    """Runs the attackers on one board."""

    def __init__(self, board: Board, tables: Tables, threads: int) -> None:
        play, self._min_degree = tables.play, tables.rules.min_degree or 0
        self._board, self._play, self._budgets, self._threads = board, play, play.budgets, threads
        self._moves: dict[tuple[str, tuple[str, ...], int], Attack | Fault] = {}
        self._rivals_by_label: dict[str, RivalPairs] = {}
        self._repeated: set[str] = set()
        self.defects: list[Defect] = []

    def plan(self, attacker: PlayerSpec[Attacker], aims: Mapping[str, Training | Fault]) -> Plan:
        """`aims` holds the predictors to plan against, by label."""
        assumed: dict[str, Training] = {}
        for label, training in aims.items():
            if isinstance(training, Fault):
                return dict.fromkeys(self._budgets, training)
            assumed[label] = training
        reason = contained(
            attacker, lambda: attacker.player.cannot_aim(self._view(attacker, assumed))
        )
        if isinstance(reason, Fault):
            return dict.fromkeys(self._budgets, reason)
        if reason:
            return CannotAim(str(reason))
        return {budget: self._attack(attacker, assumed, budget) for budget in self._budgets}

    def _attack(
        self, attacker: PlayerSpec[Attacker], assumed: Assumed, budget: int
    ) -> Attack | Fault:
        budget, largest = (min(k, len(self._board.removable)) for k in (budget, self._budgets[-1]))
        if attacker.player.nested:
            whole = self._run(attacker, assumed, largest)
            # A claim about the whole move does not hold for a prefix, which needs its own run.
            if isinstance(whole, Attack):
                move, bounds = whole.move, whole.move.prefix_bounds
                if budget < len(bounds) or not move.makes_claims:
                    bound = bounds[budget] if bounds else None
                    start = LegalMove(move.edges[:budget], bound, repeatable=move.repeatable)
                    return Attack(start, whole.seconds)
        return self._run(attacker, assumed, budget)

    def _run(self, attacker: PlayerSpec[Attacker], assumed: Assumed, budget: int) -> Attack | Fault:
        own, shared = (attacker.label, tuple(assumed), budget), (attacker.label, (), budget)
        if known := self._moves.get(own) or self._moves.get(shared):
            return known
        state = global_state()
        attack = contained(attacker, self._timed, attacker, assumed, budget)
        if isinstance(attack, Attack) and self._is_worth_repeating(attacker, attack, state):
            self._repeat(attacker, assumed, budget, attack)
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
        self, attacker: PlayerSpec[Attacker], assumed: Assumed, budget: int, first: Attack
    ) -> None:
        self._repeated.add(attacker.label)
        second = contained(attacker, self._timed, attacker, assumed, budget)
        if isinstance(second, Fault) or second.move.edges.tolist() != first.move.edges.tolist():
            self.defects.append(
                Defect(
                    kind="attacker", label=attacker.label, problem=_NOT_REPEATABLE, repeatable=False
                )
            )

    def _timed(self, attacker: PlayerSpec[Attacker], assumed: Assumed, budget: int) -> Attack:
        board, started = self._board, perf_counter()

        def attack(removable: Ints) -> LegalMove:
            view = replace(self._view(attacker, assumed), removable=removable)
            answer = attacker.player.attack(view, min(budget, len(removable)))
            return check_move(answer, board.observed, removable, budget)

        move = within_min_degree(attack, board.observed, board.removable, self._min_degree)
        return Attack(move, perf_counter() - started)

    def _view(self, attacker: PlayerSpec[Attacker], assumed: Assumed) -> View:
        board = self._board
        training = next(iter(assumed.values()))
        first, *others = [
            (each.fitted, self._rivals(label, each.fitted)) for label, each in assumed.items()
        ]
        return View(
            graph=board.observed,
            targets=board.targets,
            weights=board.weights,
            links=board.links,
            removable=board.removable,
            predictor=first[0],
            rng=board.rng(f"attack/{attacker.label}"),
            top=board.top,
            rivals=first[1],
            min_degree=self._min_degree,
            also_assumed=tuple(others),
            retrain=training.after if training.mode == "retrained" else None,
            responds=training.responds,
        )

    def _rivals(self, label: str, fitted: Predictor) -> RivalPairs:
        """The same object in every run, so that an attacker can keep what it has ranked."""
        board, play = self._board, self._play
        if label not in self._rivals_by_label:
            self._rivals_by_label[label] = RivalPairs(
                board.observed, board.rivals, fitted, self._threads, play.ranking, play.sample
            )
        return self._rivals_by_label[label]
