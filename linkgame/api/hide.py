"""`linkgame.hide`: which edges to drop so that a user's own links are hard to predict."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from math import inf
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from linkgame.api.play import AnyPath, DataKeywords, Keys, as_list, assemble
from linkgame.api.results import Results, open_folder, save
from linkgame.board.setup import set_up
from linkgame.errors import InputError
from linkgame.hiding.answer import advise, published_network
from linkgame.hiding.budgets import BudgetSearch, at_budgets
from linkgame.hiding.players import adapted_to_network, choose_players, fitted_once
from linkgame.hiding.publishing import files_to_publish
from linkgame.hiding.until_rank import until_rank_record
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor
from linkgame.results.neighborhood import neighborhood
from linkgame.scenario.resolved import Scenario
from linkgame.study.folder import ATTACKED
from linkgame.study.preflight import preflight
from linkgame.study.study import Progress, Study

AnyPredictor = str | Predictor | type[Predictor] | Keys


def hide(
    network: Any,
    links: Iterable[Any],
    budget: int | None = None,
    *,
    until_rank: float | None = None,
    predictor: AnyPredictor | Iterable[AnyPredictor] | None = None,
    attacker: str | Attacker | type[Attacker] | Keys = "evade",
    own_edges: bool = False,
    others: bool = True,
    allow_isolated: bool = False,
    two_mode: bool | None = None,
    largest_component: bool | None = None,
    seed: int | None = None,
    out: AnyPath | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Find which edges to drop, so that no predictor ranks any of the `links` highly.

    `network` is a path or an object, as in `play`, and `links` are pairs of nodes. Give either
    `budget`, the most edges to drop, or `until_rank`, to find the fewest edges that put every
    link past that rank. The answer is in the result's `advice`.

    The plan is made against the paper's eleven predictors and `pa`, unless `predictor` gives one
    or a list. With `others=False`, no other predictor ranks the result, and the default is `ra`.
    `own_edges` allows only edges at the links' ends. No node loses its last edge, unless
    `allow_isolated` is set. `out` is a folder for the report and the network to publish.

    >>> import networkx as nx
    >>> advice = hide(nx.karate_club_graph(), [(4, 10)], budget=1, predictor="cn").advice
    >>> len(advice.removed), advice.links[0].rank_after > advice.links[0].rank_before
    (1, True)
    """
    _check_goal(budget, until_rank)
    players = choose_players(as_list(predictor), attacker, others)
    rules = {} if allow_isolated else {"min_degree": 1}
    reading = DataKeywords(two_mode, largest_component)
    scenario = _scenario(network, reading, links, rules, players | {"seed": seed})
    if own_edges:
        scenario = _with_own_edges_only(scenario)
    board, left_out = set_up(scenario, 0), list[str]()
    if predictor is None:
        scenario, left_out = adapted_to_network(scenario, board)
    scenario = fitted_once(scenario, board)

    search, quick = BudgetSearch(scenario, progress), False
    if until_rank is not None:
        budget = search.until(until_rank, board)
        quick = search.is_quick(budget)
    assert budget is not None
    study = Study(at_budgets(scenario, [int(budget)], quick))
    folder = open_folder(Path(out), study.identity, force, more_outputs=ATTACKED) if out else None
    with folder.locked() if folder else nullcontext():
        smaller = search.smaller_than(min(int(budget), len(board.removable)))
        results = Results(**dict(study.play(progress=progress)))
        advice = advise(results, scenario, board, smaller, left_out)
        if advice and until_rank is not None:
            until = until_rank_record(scenario, board, advice, until_rank, search.largest_budget)
            advice = advice.model_copy(update={"until": until})
        if advice:
            near = neighborhood(board.observed, results.rounds[0], whole_up_to=0)
            results = results.model_copy(update={"advice": advice, "neighborhood": near})
            results.notices.extend(advice.warnings)
        if folder:
            save(results, folder)
        if folder and advice:
            files, notices = files_to_publish(board.truth, published_network(board, advice.removed))
            folder.write(files)
            results.notices.extend(notices)
    return results


def _check_goal(budget: Any, until_rank: Any) -> None:
    if (budget is None) == (until_rank is None):
        raise InputError("budget or until_rank: give exactly one of them.")
    if budget is not None and not (_is_number(budget, Integral) and budget >= 0):
        raise InputError(f"budget: must be a whole number, 0 or more, not {budget!r}.")
    if until_rank is not None and not (_is_number(until_rank, Real) and 1 <= until_rank < inf):
        raise InputError(f"until_rank: must be a finite number, 1 or more, not {until_rank!r}.")


def _is_number(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _scenario(
    network: Any, reading: DataKeywords, links: Any, rules: Keys, play: dict[str, Any]
) -> Scenario:
    if network is None:
        raise InputError("network must be a path, a networkx graph or a SciPy matrix, not None.")
    is_one_link = isinstance(links, list | tuple) and all(isinstance(e, str | int) for e in links)
    tables = {"targets": {"pairs": [links] if is_one_link and links else links}, "rules": rules}
    with _naming_arguments():
        scenario = assemble({}, None, network, tables, play | {"budgets": [0]}, data=reading)
        preflight(scenario, jobs=1)
    return scenario


@contextmanager
def _naming_arguments() -> Iterator[None]:
    """The user wrote no scenario, so an error should name the argument and not its table."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"^targets(\.pairs)?(, item \d+)?", "links", str(error))
        message = re.sub(r"^play\.(predictor|attacker)s(, [^:]+)?", r"\1", message)
        raise InputError(re.sub(r"^(network\.file: |play\.)", "", message)) from error


def _with_own_edges_only(scenario: Scenario) -> Scenario:
    assert scenario.targets
    ends = list(dict.fromkeys(scenario.targets[0].ravel().tolist()))
    scenario.tables.rules.controlled = [scenario.network.labels[end] for end in ends]
    return replace(scenario, controlled=np.array(ends))
