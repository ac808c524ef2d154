"""Marks beside a predictor's worst case, for what a reader must know to use its numbers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from linkgame.results.document import Document, WorstCase
from linkgame.results.learned import could_be_noise, pooled_noise
from linkgame.results.statistics import noise_limit
from linkgame.results.worst_cases import worst_cases

NOISE_MARK = "~"


class Caveat(NamedTuple):
    mark: str
    footnote: str
    applies: Callable[[WorstCase], bool]


def caveats(document: Document) -> list[Caveat]:
    """List every caveat. The terminal and the report show those that apply to a row."""
    sampled = {row.predictor for row in document.unattacked if not row.exact}
    aimed_at = {r.predictor for r in document.rounds if r.planned_against == r.predictor}
    failed = {failure.predictor for failure in document.failed}
    return [
        Caveat(
            "!",
            "Some rounds failed, so the true worst case may be much lower.",
            lambda case: case.predictor in failed,
        ),
        Caveat(
            "*",
            "The AUC is estimated from a sample of the non-edges.",
            lambda case: case.predictor in sampled,
        ),
        Caveat(
            "†",
            "Every attack was planned against another predictor.",
            lambda case: case.predictor not in aimed_at,
        ),
        Caveat(
            "?",
            "No deletion changes this predictor's scores, so it was not tested.",
            lambda case: not case.tested,
        ),
        Caveat(
            NOISE_MARK,
            noise_footnote(document),
            lambda case: could_be_noise(document, case.predictor, case.auc_drop),
        ),
        *attack_access(document),
    ]


def noise_footnote(document: Document) -> str:
    limits = ", ".join(
        f"{noise_limit(noise):.3f} for {player.label}"
        for player in document.predictors
        if (noise := pooled_noise(document, player.label)) is not None
    )
    return f"Within the retraining noise of AUC: up to {limits}."


def attack_access(document: Document) -> Iterator[Caveat]:
    """Say whether each learned predictor was attacked with gradients, or as a black box."""
    gradient_attackers = {player.label for player in document.attackers if player.uses_gradients}
    beyond = [r for r in document.rounds if r.attacker in gradient_attackers]
    opened = {r.predictor for r in beyond if r.planned_against == r.predictor}
    learned = {row.predictor for row in document.unattacked if row.training}
    yield Caveat("‡", "Attacked as a black box.", lambda case: case.predictor in learned - opened)
    if not opened:
        return
    text = f"Attacked with gradients by {', '.join(dict.fromkeys(r.attacker for r in beyond))}"
    if suite := document.scenario["play"].get("suite"):
        added = {table["label"] for table in document.scenario["play"]["attackers"]}
        own = [r for r in document.rounds if r.predictor in opened and r.attacker not in added]
        largest = document.budgets[-1]
        left = ", ".join(
            f"{case.predictor} at {case.auc_after.mean:.3f}"
            for case in worst_cases(own, [])
            if case.budget == largest
        )
        text += f", apart from {suite}" + f". At k={largest}, {suite} alone leaves {left}" * bool(
            left
        )
    yield Caveat("+", f"{text}.", lambda case: case.predictor in opened)


def marks(known: Sequence[Caveat], case: WorstCase) -> str:
    return "".join(caveat.mark for caveat in known if caveat.applies(case))


def footnotes(known: Iterable[Caveat], cases: Sequence[WorstCase]) -> list[str]:
    return [f"{c.mark} {c.footnote}" for c in known if any(map(c.applies, cases))]
