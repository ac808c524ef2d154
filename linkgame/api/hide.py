"""`linkgame hide`: one attack on a user's own links, judged by a fixed list of predictors."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from linkgame.api.results import Results, open_folder, save
from linkgame.errors import InputError
from linkgame.files import network_files
from linkgame.graph import Graph
from linkgame.registry import installed
from linkgame.results.document import Advice, SmallerBudget
from linkgame.results.rounds import Round
from linkgame.scenario.messages import located
from linkgame.scenario.names import Names
from linkgame.scenario.resolved import Scenario, resolve
from linkgame.study.folder import ATTACKED, StudyFolder
from linkgame.study.study import Progress, Study

_LOCAL = ("cn", "aa", "ra", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn")
_JUDGES = (*_LOCAL, "katz", "act", "pa", "stacked")
"""A fixed list, so that a newly installed predictor cannot slow a command down or refuse it."""
_MOST_SMALLER_BUDGETS = 12
_AS_LOW = 0.99
"""Other deletions move the rivals a little, so ranks within 1% count as equal."""


def hide(
    network: dict[str, Any],
    links: Sequence[Sequence[str]],
    budget: int,
    *,
    predictor: str,
    attacker: str,
    own_edges: bool,
    others: bool,
    seed: int | None,
    out: Path | None,
    force: bool,
    progress: Progress | None = None,
) -> Results:
    """`network` is a scenario's table. The first round is the chosen predictor's."""
    with located("--predictor"):
        installed().find(predictor, "predictor")
    with located("--attacker"):
        installed().find(attacker, "attacker")
    tables = {
        "network": network,
        "targets": {"pairs": links},
        "rules": {"controlled": [end for link in links for end in link]} if own_edges else {},
        "play": {
            "predictors": list(dict.fromkeys([predictor, *_JUDGES * others])),
            "attackers": [{"use": attacker, "assume": predictor}],
            "budgets": [budget],
            "seed": seed or 0,
        },
    }
    scenario = _resolved(tables)
    study = Study(scenario)
    folder = open_folder(out, study.identity, force, more_outputs=ATTACKED) if out else None
    with folder.locked() if folder else nullcontext():
        smaller = _play_smaller(scenario, min(budget, len(study.first_board.removable)), progress)
        document = study.play(progress=progress)

        chosen = next((played for played in document.rounds if played.predictor == predictor), None)
        results = Results(**{**dict(document), "advice": chosen and _advice(chosen, smaller)})
        if folder:
            save(results, folder)
        if folder and chosen:
            results.notices.extend(_publish(study.first_board.observed, chosen, folder))
    return results


def _resolved(tables: dict[str, Any]) -> Scenario:
    """Errors name the flags, since the user has seen no scenario."""
    try:
        return resolve(tables, {})
    except InputError as error:
        message = re.sub(r"^targets\.pairs(, item \d+)?", "--link", str(error))
        raise InputError(message.removeprefix("network.file: ")) from error


def _play_smaller(scenario: Scenario, budget: int, progress: Progress | None) -> list[Round]:
    steps = np.geomspace(1, max(budget - 1, 1), _MOST_SMALLER_BUDGETS - 1).round().astype(int)
    budgets = range(1, budget) if budget <= _MOST_SMALLER_BUDGETS else sorted(set(steps.tolist()))
    tables = scenario.tables.model_copy(deep=True)
    tables.play.budgets = [0, *budgets]
    chosen_only = replace(scenario, tables=tables, predictors=scenario.predictors[:1])
    document = Study(chosen_only).play(progress=progress)
    for skipped in document.skipped:
        raise InputError(
            f"--attacker {skipped.attacker} cannot hide these links from {skipped.predictor}: "
            f"{skipped.reason}"
        )
    return document.rounds


def _advice(chosen: Round, smaller: list[Round]) -> Advice:
    def does_as_well(other: Round) -> bool:
        targets = zip(other.targets, chosen.targets, strict=True)
        return all(its.rank_after >= _AS_LOW * full.rank_after for its, full in targets)

    enough = min([len(chosen.removed), *(other.budget for other in smaller if does_as_well(other))])
    return Advice(
        tried=[
            SmallerBudget(
                budget=other.budget,
                removed=other.removed,
                ranks=[target.rank_after for target in other.targets],
            )
            for other in smaller
        ],
        enough=enough if enough < chosen.budget else None,
    )


def _publish(observed: Graph, chosen: Round, folder: StudyFolder) -> list[str]:
    attacked = observed.without(Names(observed.labels).pairs(chosen.removed))
    files, notices = network_files(attacked, "attacked")
    folder.write(files)
    return [
        *notices,
        f"{' and '.join(files)} hold the network without the links and the "
        "dropped edges. Publish only those: the other files name the links.",
    ]
