"""One predictor on one board: the attacks that it faces, and the rounds that result."""

from collections.abc import Sequence
from dataclasses import asdict
from time import perf_counter
from typing import Any

from linkgame.attack.faults import Fault, contained, is_predictors_fault
from linkgame.attack.plans import Attack, CannotAim, Plan
from linkgame.board.setup import Board
from linkgame.graph import Ints
from linkgame.players.attacker import Attacker
from linkgame.players.capabilities import ColumnPlan
from linkgame.players.predictor import Predictor
from linkgame.ranking.metrics import Ranking
from linkgame.ranking.rankers import (
    PlainRanker,
    Ranker,
    is_fixed_local,
    local_rankers,
    retraining_noise,
)
from linkgame.ranking.routes import column_plan, sample_size
from linkgame.ranking.scores import score
from linkgame.ranking.training import Training
from linkgame.results.rounds import Defect, Failed, Played, Round, Seconds, Skipped, Unattacked
from linkgame.scenario import parameters
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.tables import PlayTable
from linkgame.study.audit import audit
from linkgame.study.certification import PROGRAM, Certification
from linkgame.study.records import metrics_record, round_record


class Match:
    """Collects all attacks first, so that one pass over the pairs can rank them all."""

    def __init__(
        self, predictor: PlayerSpec[Predictor], board: Board, play: PlayTable, threads: int
    ) -> None:
        self._predictor, self._board, self._threads = predictor, board, threads
        self._plans: list[tuple[PlayerSpec[Attacker], Plan]] = []
        # Attackers often agree, so each different set of deleted edges is ranked once.
        self._numbers: dict[frozenset[tuple[int, ...]], int] = {}
        self._removals: list[Ints] = []
        self._rankings: dict[int, tuple[Ranking, bool] | Fault] = {}
        self._ranker: Ranker | None = None
        self._sample_size: int | None = None
        self._column_plan: ColumnPlan | None = None
        self._defects: list[Defect] = []
        self._noise: float | None = None
        self._certification: Certification | None = None

        started = perf_counter()
        self.training = training = contained(predictor, self._fit, play)
        self.fitted = training if isinstance(training, Fault) else training.fitted
        self._unbilled_seconds = perf_counter() - started

    def enter(self, attacker: PlayerSpec[Attacker], plan: Plan) -> None:
        self._plans.append((attacker, plan))
        for attack in () if isinstance(plan, CannotAim) else plan.values():
            if isinstance(attack, Attack):
                self._number(attack)

    def certify(self, budgets: Sequence[int]) -> None:
        """Prove the floors, and enter the attacks that the proofs find."""
        self._certification = Certification(self._board, self._predictor.label, budgets)
        retrain, exact = self._predictor.retrain, self._sample_size is None
        self.enter(PROGRAM, self._certification.prove(self.fitted, retrain, exact, self._threads))

    @staticmethod
    def share_a_pass(matches: Sequence["Match"], board: Board, threads: int) -> None:
        cases = {
            match: (match.fitted, match._removals)
            for match in matches
            if not isinstance(match.fitted, Fault)
            and is_fixed_local(match.fitted)
            and match._sample_size is None
            and board.ranked_against == "non-edges"
        }
        started = perf_counter()
        try:
            rankers = local_rankers(board, list(cases.values()), threads) if cases else []
        except (Exception, SystemExit) as error:
            if is_predictors_fault(error):
                return  # Each metric is then ranked alone, which shows which one fails.
            raise
        for match, ranker in zip(cases, rankers, strict=True):
            match._ranker = ranker
            match._unbilled_seconds += (perf_counter() - started) / len(cases)

    def record(self, played: Played) -> None:
        started = perf_counter()
        before = (
            self.training
            if isinstance(self.training, Fault)
            else contained(self._predictor, self._rank_before, self.training, played)
        )
        self._unbilled_seconds += perf_counter() - started
        played.defects.extend(self._defects)
        first_round = len(played.rounds)
        for attacker, plan in self._plans:
            names = {"attacker": attacker.label, "predictor": self._predictor.label}
            if isinstance(plan, CannotAim):
                played.skipped.append(
                    Skipped(**names, reason=plan.reason, trials=[self._board.trial])
                )
                continue
            for budget, attack in plan.items():
                where: dict[str, Any] = {**names, "trial": self._board.trial, "budget": budget}
                outcome = self._round(attacker, attack, before, where)
                if isinstance(outcome, Round):
                    played.rounds.append(outcome)
                else:
                    played.failed.append(Failed(**where, **asdict(outcome)))
        if self._certification:
            self._certification.record(played.rounds[first_round:], played)

    def _fit(self, play: PlayTable) -> Training:
        board = self._board
        predictor = self._predictor.player
        predictor.validate(board.observed)
        label, retrain = self._predictor.label, self._predictor.retrain
        training = Training(predictor, board.observed, board.targets, board.rng, label, retrain)
        fitted = training.fitted
        # Score once here, so that no attacker is blamed for a predictor that cannot score.
        scores = score(fitted, board.observed, board.targets)
        self._defects = audit(predictor, fitted, label, board, scores)
        ranked = fitted, board.observed, board.negatives, play.ranking, play.sample
        self._sample_size, self._column_plan = sample_size(*ranked), column_plan(*ranked)
        return training

    def _number(self, attack: Attack) -> int:
        edges = frozenset(map(tuple, attack.move.edges.tolist()))
        if edges not in self._numbers:
            self._numbers[edges] = len(self._removals)
            self._removals.append(attack.move.edges)
        return self._numbers[edges]

    def _rank_before(self, training: Training, played: Played) -> Ranking:
        label, fitted = self._predictor.label, training.fitted
        plain = PlainRanker(
            self._board,
            fitted,
            training.after,
            self._removals,
            self._sample_size,
            self._threads,
            self._column_plan,
        )
        self._ranker = self._ranker or plain
        before = self._ranker.before()
        if training.mode == "retrained":
            noise = contained(self._predictor, retraining_noise, plain, training)
            if isinstance(noise, Fault):
                played.notices.append(f"The retraining noise was not measured: {noise.error}")
            else:
                self._noise = noise
        as_entered = self._predictor.parameters
        as_fitted = {key: getattr(fitted, key, value) for key, value in as_entered.items()}
        if self._predictor.retrain is not None:
            as_fitted["retrain"] = self._predictor.retrain
        played.unattacked.append(
            Unattacked(
                trial=self._board.trial,
                predictor=label,
                parameters=parameters.plain(as_fitted),
                figures=metrics_record(before, before),
                exact=before.exact,
                training=training.mode,
                retraining_noise=self._noise,
                responds=training.responds,
            )
        )
        return before

    def _round(
        self,
        attacker: PlayerSpec[Attacker],
        attack: Attack | Fault,
        before: Ranking | Fault,
        where: dict[str, Any],
    ) -> Round | Fault:
        if isinstance(before, Fault):
            return before
        if isinstance(attack, Fault):
            return attack
        started, number = perf_counter(), self._number(attack)
        if number not in self._rankings:
            assert self._ranker
            self._rankings[number] = contained(self._predictor, self._ranker.after, number)
        if isinstance(ranked := self._rankings[number], Fault):
            return ranked
        after, kept_its_fit = ranked
        assert isinstance(self.training, Training)
        retrained = self.training.mode == "retrained" or not kept_its_fit

        # A bound is about the predictor that the attacker saw, not another or a refitted one.
        label, bound = self._predictor.label, None
        assumed = attacker.assume or (label,)
        if assumed[0] == label and not retrained:
            bound = contained(attacker, attack.move.proven, before.similarity, after.similarity)
        if isinstance(bound, Fault):
            return bound
        ranking = perf_counter() - started + self._unbilled_seconds
        self._unbilled_seconds = 0
        return round_record(
            before,
            after,
            attack.move.edges,
            self._noise,
            **where,
            retrained=retrained,
            planned_against=label if label in assumed else ", ".join(assumed),
            bound=bound,
            repeatable=attack.move.repeatable,
            seconds=Seconds(attack=attack.seconds, ranking=ranking),
        )
