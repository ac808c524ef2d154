"""Which predictors `hide` plans against, and which only rank the result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from linkgame.board.setup import Board
from linkgame.errors import InputError
from linkgame.ranking.routes import sample_size
from linkgame.scenario.player_specs import PlayerSpec, parse_players
from linkgame.scenario.resolved import Scenario

# These lists are fixed, so that a newly installed predictor cannot change or refuse a command.
_LOCAL = ("ra", "cn", "aa", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn")
ASSUMED = (*_LOCAL, "katz", "act", "pa")
"""The paper's eleven predictors and `pa`. An attacker that takes only one gets the first."""
RANKING = (*ASSUMED, "stacked")
"""`stacked` is trained again after the deletions, so a plan against it would not hold."""


def choose_players(predictors: Any, attacker: Any, others: bool) -> dict[str, Any]:
    """The keys `predictors` and `attackers` of the scenario. The assumed predictors come first."""
    entry = dict(attacker) if isinstance(attacker, Mapping) else {"use": attacker}
    (spec,) = _parsed("attacker", [entry])
    if entry["use"] == "evade":
        entry.setdefault("goal", "worst-link")
    if predictors is None:
        predictors = ASSUMED if others and getattr(spec.made, "plans_jointly", False) else ["ra"]
    if not isinstance(predictors, Iterable) or not (predictors := list(predictors)):
        raise InputError(f"predictor: give a predictor or a list of them, not {predictors!r}.")
    assumed = [spec.label for spec in _parsed("predictor", predictors)]
    return {
        "predictors": [*predictors, *(name for name in RANKING * others if name not in assumed)],
        "attackers": [{**entry, "assume": assumed}],
    }


def without_the_sampled(scenario: Scenario, board: Board) -> tuple[Scenario, list[str]]:
    """Stop assuming the predictors that rank only a sample here, and name them.

    A sample cannot tell the top ranks apart, and each of their scores is slow to compute.
    """
    (attacker,) = scenario.attackers
    sampled = [
        spec.label
        for spec in scenario.predictors
        if spec.label in attacker.assume
        and sample_size(spec.player, board.observed, board.negatives, "auto", None)
    ]
    attacker = replace(attacker, assume=tuple(p for p in attacker.assume if p not in sampled))
    scenario.tables.play.attackers = [attacker.as_table()]
    return replace(scenario, attackers=(attacker,)), sampled


def _parsed(kind: str, entries: list[Any]) -> tuple[PlayerSpec[Any], ...]:
    try:
        return parse_players(kind, entries)
    except InputError as error:
        raise InputError(f"{kind}: {str(error).partition(': ')[2]}") from error
