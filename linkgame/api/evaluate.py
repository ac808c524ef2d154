"""`linkgame.evaluate`: the standard suite and the proven floors, with no scenario to write."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from linkgame.api.play import (
    AnyPath,
    DataKeywords,
    Keys,
    as_list,
    assemble,
    play_study,
    targets_table,
    workers,
)
from linkgame.api.results import Results
from linkgame.errors import InputError
from linkgame.graph import Graph
from linkgame.players.predictor import Predictor, capabilities, keeps_its_fit
from linkgame.registry import installed
from linkgame.scenario.player_specs import parse_players
from linkgame.scenario.resolved import Scenario
from linkgame.scenario.suites import STANDARD, TWO_MODE_PREDICTORS
from linkgame.study.study import Progress, Study

DEFAULT_PREDICTORS = ("cn", "ra", "jaccard")

_MOST_TARGETS = 20
_EDGES_PER_TARGET = 15
_EDGES_PER_BUDGET_STEP = 30
_TRIALS_UP_TO_EDGES = {2_000: 5, 100_000: 3}


def evaluate(
    network: Any,
    predictors: Iterable[str | Predictor | type[Predictor] | Keys] | Predictor | None = None,
    *,
    budgets: Iterable[int] | int | None = None,
    targets: Iterable[Any] | Keys | AnyPath | int | None = None,
    trials: int | None = None,
    seed: int | None = None,
    two_mode: bool | None = None,
    largest_component: bool | None = None,
    features: Any = None,
    unknown: str | None = None,
    negatives: Any = None,
    hits: Iterable[int] | int | None = None,
    retrain: bool | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: AnyPath | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Find the worst case of each predictor: play the standard suite, and prove floors under AUC.

    This is `play` with `suite="standard-1"` and `certify=True`, and the arguments mean the same.
    Only `network` is required. The defaults are:

    - `predictors`: `cn`, `ra` and `jaccard`, or `ra3`, `katz` and `pa` for a two-mode network.
    - `targets`: 20 random edges, or one edge in 15 if that is fewer.
    - `budgets`: k, 2k and 3k, where k is the number of targets, but at most 20 or one edge in 30.
    - `trials`: 5 up to 2,000 edges, 3 up to 100,000 edges, and 1 above that or with fixed targets.
    - `retrain`: each learned predictor's own choice. True retrains all of them, and False none.

    If a predictor has gradients, the installed attackers that use them are added to the suite.

    >>> import networkx as nx
    >>> results = evaluate(nx.karate_club_graph(), ["cn"], budgets=[4], trials=1)
    >>> case = results.verdict.worst_cases[0]
    >>> case.auc_after.mean < case.auc_before.mean
    True
    """
    if network is None:
        raise InputError("network must be a path, a networkx graph or a SciPy matrix, not None.")
    keys = {
        "predictors": DEFAULT_PREDICTORS if predictors is None else as_list(predictors),
        "suite": STANDARD,
        "certify": True,
        "budgets": [0] if budgets is None else as_list(budgets),
        "trials": trials,
        "seed": seed,
        "hits": as_list(hits),
    }
    data = DataKeywords(two_mode, largest_component, features, unknown, negatives)
    tables = {"targets": targets_table(1 if targets is None else targets)}
    try:
        # The defaults depend on the network, so they are filled in after it is read.
        scenario = assemble({}, None, network, tables, keys, data=data)
        if predictors is None and getattr(scenario.network, "sides", None) is not None:
            specs = parse_players("predictor", TWO_MODE_PREDICTORS)
            scenario = replace(scenario, predictors=specs)
            scenario.tables.play.predictors = [spec.as_table() for spec in specs]
        scenario = _with_gradient_attackers(_with_retrain(scenario, retrain))
        edges = _edge_count(scenario)
        if targets is None:
            scenario.tables.targets.random = min(_MOST_TARGETS, max(1, edges // _EDGES_PER_TARGET))
        if budgets is None:
            scenario.tables.play.budgets = _default_budgets(scenario, edges)
        if trials is None and scenario.varies:
            scenario.tables.play.trials = _default_trials(edges)
        study = Study(scenario, workers(jobs), scheduler)
    except InputError as error:
        raise InputError(_without_scenario_keys(str(error))) from error
    return play_study(study, out, force, progress)


def _with_retrain(scenario: Scenario, retrain: bool | None) -> Scenario:
    if retrain is None:
        return scenario
    if not isinstance(retrain, bool):
        raise InputError(f"retrain must be True or False, not {retrain!r}.")
    learned = [
        spec.label
        for spec in scenario.predictors
        if isinstance(spec.made, Predictor) and not keeps_its_fit(spec.made)
    ]
    if not learned:
        raise InputError("None of the predictors learns, so none can be frozen or retrained.")
    specs = [replace(s, retrain=retrain) if s.label in learned else s for s in scenario.predictors]
    scenario.tables.play.predictors = [spec.as_table() for spec in specs]
    return replace(scenario, predictors=tuple(specs))


def _with_gradient_attackers(scenario: Scenario) -> Scenario:
    if not any(_has_gradients(spec.made) for spec in scenario.predictors):
        return scenario
    members = {spec.label for spec in scenario.attackers}
    names = [
        found.name
        for found in installed().of_kind("attacker")
        if found.player.uses_gradients and found.name not in members
    ]
    added = parse_players("attacker", names)
    scenario.tables.play.attackers = [spec.as_table() for spec in added]
    return replace(scenario, attackers=(*scenario.attackers, *added))


def _has_gradients(made: object) -> bool:
    with suppress(Exception):  # A broken declaration fails the predictor's own rounds later.
        return isinstance(made, Predictor) and bool(capabilities(made).edge_gradients)
    return False


def _edge_count(scenario: Scenario) -> int:
    """A generated network has no edges yet, so its number of nodes serves as an estimate."""
    network = scenario.network
    return len(network.edges) if isinstance(network, Graph) else network.nodes


def _default_budgets(scenario: Scenario, edges: int) -> list[int]:
    targets = len(scenario.targets[0]) if scenario.targets else scenario.tables.targets.random
    step = max(1, min(targets or 1, _MOST_TARGETS, edges // _EDGES_PER_BUDGET_STEP))
    return [step, 2 * step, 3 * step]


def _default_trials(edges: int) -> int:
    return next((trials for most, trials in _TRIALS_UP_TO_EDGES.items() if edges <= most), 1)


def _without_scenario_keys(message: str) -> str:
    """The user wrote no scenario, so an error should name the argument and not its table."""
    message = re.sub(r"^(targets|negatives)\.\w+", r"\1", message)
    return re.sub(r"^(play\.predictors, item \d+: |play\.|network\.file: )", "", message)
