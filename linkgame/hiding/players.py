"""Which predictors `hide` plans against, and which only rank the result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

from linkgame.attack.faults import Fault, contained
from linkgame.board.setup import Board
from linkgame.errors import InputError
from linkgame.players.predictor import Predictor, keeps_its_fit
from linkgame.ranking.routes import sample_size
from linkgame.ranking.scores import fit
from linkgame.scenario.player_specs import PlayerSpec, parse_players
from linkgame.scenario.resolved import Scenario

# These lists are fixed, so that a newly installed predictor cannot change or refuse a command.
_LOCAL = ("ra", "cn", "aa", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn")
ASSUMED = (*_LOCAL, "katz", "act", "pa")
"""The paper's eleven predictors and `pa`. An attacker that takes only one gets the first."""
RANKING = (*ASSUMED, "stacked")
"""`stacked` is trained again after the deletions, so a plan against it would not hold."""
_TWO_MODE = "linkgame:ra3"
"""It is assumed too in a two-mode network, where the local metrics score every link 0."""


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


def adapted_to_network(scenario: Scenario, board: Board) -> tuple[Scenario, list[str]]:
    """Adapt the default predictors to the network, and name those that it is too large for.

    A predictor that ranks only a sample is not assumed. A sample cannot tell the top ranks apart,
    and each of its scores is slow to compute.
    """
    (attacker,), predictors = scenario.attackers, scenario.predictors
    if board.observed.sides is not None and getattr(attacker.made, "plans_jointly", False):
        place, (extra,) = len(attacker.assume), _parsed("predictor", [_TWO_MODE])
        predictors = (*predictors[:place], extra, *predictors[place:])
        attacker = replace(attacker, assume=(*attacker.assume, extra.label))
    sampled = [
        spec.label
        for spec in predictors
        if spec.label in attacker.assume[1:]
        and sample_size(spec.player, board.observed, board.negatives, "auto", None)
    ]
    attacker = replace(attacker, assume=tuple(p for p in attacker.assume if p not in sampled))
    scenario.tables.play.predictors = [spec.as_table() for spec in predictors]
    scenario.tables.play.attackers = [attacker.as_table()]
    return replace(scenario, predictors=predictors, attackers=(attacker,)), sampled


def fitted_once(scenario: Scenario, board: Board) -> Scenario:
    """Fit the predictors that never change their fit, so that all budgets share their inverses."""

    def fitted(spec: PlayerSpec[Predictor]) -> PlayerSpec[Predictor]:
        if not (isinstance(spec.made, Predictor) and keeps_its_fit(spec.made)):
            return spec
        made = contained(spec, fit, spec.made, board.observed, board.rng(f"fit/{spec.label}"))
        return spec if isinstance(made, Fault) else replace(spec, made=made)  # A round reports it.

    with threadpool_limits(1):  # as in a study, so that the results are the same
        return replace(scenario, predictors=tuple(map(fitted, scenario.predictors)))


def _parsed(kind: str, entries: list[Any]) -> tuple[PlayerSpec[Any], ...]:
    try:
        return parse_players(kind, entries)
    except InputError as error:
        raise InputError(f"{kind}: {str(error).partition(': ')[2]}") from error
