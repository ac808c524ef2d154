"""Prove one predictor's certificates on one board, and check them against the attacks played."""

from collections.abc import Iterator, Sequence
from time import perf_counter
from typing import Any

from linkgame.attack.faults import Fault, is_predictors_fault
from linkgame.attack.plans import Attack
from linkgame.attack.referee import check_move
from linkgame.board.setup import Board
from linkgame.certificates.prover import NoProof, Prover
from linkgame.errors import PlayerError
from linkgame.players.attacker import Move
from linkgame.players.hooks import PROJECT
from linkgame.players.predictor import Predictor
from linkgame.registry import describe_error
from linkgame.results.document import Player
from linkgame.results.rounds import Certificate, Played, RankCeiling, Round, Uncertified
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.resolved import CERTIFICATE

PROGRAM = PlayerSpec[Any]("attacker", CERTIFICATE, CERTIFICATE, {}, (), None, None)
"""Stands for the attacker in the rounds that play the integer program's solution."""
PROGRAM_RECORD = Player(
    label=CERTIFICATE,
    name=CERTIFICATE,
    package=PROJECT,
    baseline=False,
    aims_at_rank=True,
    uses_weights=False,
)

_OUR_FAULT = (
    "This is a fault in linkgame, unless `linkgame check` finds that the predictor breaks its own "
    "declarations. Please report it."
)


class Certification:
    def __init__(self, board: Board, label: str, budgets: Sequence[int]) -> None:
        self._board, self._label, self._budgets = board, label, budgets
        self._certificates: dict[int, Certificate] = {}
        self._reason = self._fault = ""

    def prove(
        self, fitted: Predictor | Fault, retrain: bool | None, exact: bool, threads: int
    ) -> dict[int, Attack | Fault]:
        """Return the program's attack for each budget that has a proof."""
        attacks: dict[int, Attack | Fault] = {}
        if isinstance(fitted, Fault):
            self._reason = "The predictor failed."
            return attacks
        try:
            prover = Prover(self._board, fitted, threads, retrain)
            if not exact:
                raise NoProof('The ranking is sampled, and a proof needs ranking = "exact".')
            # The budgets rise, and what stops a proof at one budget stops it at larger ones too.
            for budget in self._budgets:
                attacks[budget] = self._prove(prover, budget)
        except NoProof as reason:
            self._reason = str(reason)
        except (Exception, SystemExit) as error:
            if is_predictors_fault(error):
                self._reason = f"The predictor failed during the proof: {describe_error(error)}"
            else:
                self._fault = f"The proof failed ({describe_error(error)})."
        return attacks

    def record(self, rounds: Sequence[Round], played: Played) -> None:
        """`rounds` are the predictor's own. If one contradicts a certificate, all are withdrawn."""
        breaches = (
            breach
            for certificate in self._certificates.values()
            for attack in rounds
            for breach in _breaches(certificate, attack)
        )
        kept, reason = self._certificates, self._reason
        if fault := self._fault or next(breaches, ""):
            kept, reason = {}, f"{fault} {_OUR_FAULT}"
        played.certificates.extend(kept.values())
        played.uncertified.extend(
            Uncertified(**self._where(budget), reason=reason, withdrawn=bool(fault))
            for budget in self._budgets
            if budget not in kept
        )

    def _prove(self, prover: Prover, budget: int) -> Attack:
        board, started = self._board, perf_counter()
        proof = prover.prove(budget)
        seconds, labels = perf_counter() - started, board.observed.labels
        ceilings = zip(board.targets.tolist(), proof.rank_ceilings.tolist(), strict=True)
        self._certificates[budget] = Certificate(
            **self._where(budget),
            auc_floor=proof.auc_floor,
            targets=[
                RankCeiling(pair=(labels[u], labels[v]), rank_ceiling=ceiling)
                for (u, v), ceiling in ceilings
            ],
            stopped_by=proof.stopped_by,
            seconds=seconds,
        )
        move = Move(proof.attack, repeatable=proof.stopped_by != "time limit")
        try:
            return Attack(check_move(move, board.observed, board.removable, budget), seconds)
        except PlayerError as error:  # the move is ours, so no player is to blame
            raise RuntimeError(error) from error

    def _where(self, budget: int) -> dict[str, Any]:
        return {"trial": self._board.trial, "predictor": self._label, "budget": budget}


def _breaches(certificate: Certificate, played: Round) -> Iterator[str]:
    """Deleting nothing is a legal attack too, so the figures before the attack are compared."""
    sides = [("With no attack", played.before.auc, [t.rank_before for t in played.targets])]
    if len(played.removed) <= certificate.budget:
        ranks = [target.rank_after for target in played.targets]
        sides.append((f"After the attack of {played.attacker}", played.after.auc, ranks))
    where = f"for budget {certificate.budget} in trial {certificate.trial}"
    for when, auc, ranks in sides:
        if auc is not None and auc < certificate.auc_floor:
            yield f"{when} the AUC is {auc}, below the floor of {certificate.auc_floor} {where}."
        for rank, target in zip(ranks, certificate.targets, strict=True):
            if rank > target.rank_ceiling:
                yield (
                    f"{when} the rank of {'–'.join(target.pair)} is {rank}, past the ceiling of "
                    f"{target.rank_ceiling} {where}."
                )
