"""`linkgame.play`: play a scenario, given as a file or as keywords."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from linkgame.api.results import Results, load, open_folder, save
from linkgame.errors import InputError
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor
from linkgame.scenario.document import find_scenario, parse_scenario
from linkgame.scenario.messages import located
from linkgame.scenario.objects import is_network_table, is_targets_table, with_options
from linkgame.scenario.resolved import Scenario, resolve
from linkgame.scenario.split import Given
from linkgame.study.study import Progress, Study
from linkgame.study.workers import cores

AnyPath: TypeAlias = str | PathLike[str]
Keys: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class DataKeywords:
    """The keywords that adjust the network, the targets and what they are ranked against."""

    two_mode: bool | None = None
    largest_component: bool | None = None
    features: Any = None
    unknown: str | None = None
    negatives: Any = None


def play(
    scenario: AnyPath | Keys | None = None,
    *,
    network: Any = None,
    two_mode: bool | None = None,
    largest_component: bool | None = None,
    features: Any = None,
    targets: Iterable[Any] | Keys | AnyPath | int | None = None,
    unknown: str | None = None,
    negatives: Any = None,
    queries: Keys | None = None,
    rules: Keys | None = None,
    predictors: Iterable[str | Predictor | type[Predictor] | Keys] | None = None,
    attackers: Iterable[str | Attacker | type[Attacker] | Keys] | None = None,
    suite: str | None = None,
    budgets: Iterable[int] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    top: int | None = None,
    hits: Iterable[int] | int | None = None,
    ranking: str | None = None,
    sample: int | None = None,
    certify: bool | None = None,
    title: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: AnyPath | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Play every attacker against every predictor, at every budget, on every trial.

    `scenario` is a file, the name of a bundled one, or a dict of its tables. Each keyword up
    to `title` sets the table or key of that name, and overrides the scenario's.

    `network` is a path or an object: a graph, a matrix, a DataFrame, a list of pairs or a dict of
    neighbours. It is never modified. `{"data": frame, "columns": ("a", "b")}` adds options.
    `targets` are pairs of nodes with an optional weight (a list, a DataFrame or an array), a file
    of them, or a number of random edges. `unknown` is "skip" or "add" if some of their nodes are
    not in the network.
    `features` are a file, a matrix whose row i is the node named i, a DataFrame or a dict.
    `negatives` are what the links are ranked against in place of all non-edges: a file, pairs,
    an array of shape (links, m, 2) in the targets' order, or "endpoints".
    Players are names, objects, or tables such as `{"use": "katz", "beta": 0.01}`.
    `certify=True` also proves a floor under the AUC that no legal attack can break.

    `suite="standard-1"` plays a fixed set of attackers, and `attackers` adds to it. Without the
    keyword `suite`, the keyword `attackers` replaces the scenario's attackers and its suite.

    `jobs` is the number of processes (−1 for all cores), and `scheduler` the address of a Dask
    cluster. With `out`, finished work is saved there, a stopped study continues, and the report
    is written; `force` replaces a different study. `progress(done, total)` reports progress.

    Raises `InputError` before any work starts. A player's failure is listed in `failed`.

    >>> import networkx as nx
    >>> results = play(network=nx.path_graph(4), targets=[(0, 2)], predictors=["cn"],
    ...                attackers=["approx-local"], budgets=[1])
    >>> results.rounds[0].similarity_reduction
    1.0
    """
    lists = {"predictors": predictors, "attackers": attackers, "budgets": budgets, "hits": hits}
    keys = {key: as_list(value) for key, value in lists.items()}
    settings = {"trials": trials, "seed": seed, "top": top, "ranking": ranking, "sample": sample}
    settings |= {"suite": suite, "certify": certify}
    tables = {"title": title, "queries": queries, "rules": rules, "targets": targets_table(targets)}
    data = DataKeywords(two_mode, largest_component, features, unknown, negatives)
    processes = workers(jobs)
    if not isinstance(scenario, str | PathLike | Mapping | None):
        raise InputError(
            f"scenario must be a path, a name or a dict, not a {type(scenario).__name__}. "
            "Give a graph as network=."
        )
    path = None if scenario is None or isinstance(scenario, Mapping) else find_scenario(scenario)
    written, notices = parse_scenario(path) if path else (scenario or {}, ())
    with located(str(path) if path else None):
        resolved = assemble(written, path, network, tables, keys | settings, notices, data)
        study = Study(resolved, processes, scheduler)
    return play_study(study, out, force, progress, path)


def play_study(
    study: Study,
    out: AnyPath | None,
    force: bool,
    progress: Progress | None,
    path: Path | None = None,
) -> Results:
    """Play the study. With `out`, resume and save it there. `path` is its scenario file."""
    if out is None:
        return Results(**dict(study.play(progress=progress)))

    with open_folder(Path(out), study.identity, force, scenario_file=path).locked() as folder:
        results = load(out) if folder.finished() and study.can_resume and not force else None
        if results is None or results.failed:
            results = Results(**dict(study.play(folder, progress)))
        else:
            logging.getLogger("linkgame").warning(
                "Reusing the finished study in %s: nothing was played again. "
                "To play it again, add --force.",
                out,
            )
        save(results, folder)
    return results


def assemble(
    written: Any,
    path: Path | None,
    network: Any,
    tables: dict[str, Any],
    play_keys: dict[str, Any],
    notices: tuple[str, ...] = (),
    data: DataKeywords | None = None,
) -> Scenario:
    """Resolve the written scenario, after the other arguments have overridden its keys."""
    data = data or DataKeywords()
    negatives_table, negatives = _negatives(data.negatives)
    if isinstance(network, str | PathLike):
        network = {"file": network}
    is_table = is_network_table(network)
    if is_table and not network.keys() & {"file", "generator", "builtin"}:
        # These keys name no network, so they are options for the scenario's network.
        written, network, is_table = _with_keys(written, "network", network), None, False
    given = _given(
        {**tables, "network": network if is_table else None, "negatives": negatives_table}
    )
    play_keys = _given(play_keys)
    if "attackers" in play_keys:  # the caller chooses the attacks, so the scenario adds none
        play_keys = {"suite": None, "certify": False} | play_keys
    raw = _with_keys({**written, **given}, "play", play_keys)
    # Drawn targets have no unknown nodes, so the keyword is then meant for the negatives.
    is_drawn = isinstance(raw.get("targets"), Mapping) and "random" in raw["targets"]
    table = "negatives" if is_drawn and "negatives" in raw else "targets"
    raw = _with_keys(raw, table, _given({"unknown": data.unknown}))
    reading = _given({"two_mode": data.two_mode, "largest_component": data.largest_component})
    if network is None or is_table:
        raw, network = _with_keys(raw, "network", reading), None
    else:
        raw.pop("network", None)
        network = with_options(network, reading) if reading else network
    folders = dict.fromkeys(written.keys() - given.keys(), path.parent) if path else {}
    return resolve(raw, folders, Given(network, data.features, negatives, data.two_mode), notices)


def _negatives(negatives: Any) -> tuple[Keys | None, Any]:
    """The [negatives] table for the keyword, and the pairs if they are a Python object."""
    if isinstance(negatives, str | PathLike):
        return {"model" if negatives == "endpoints" else "file": negatives}, None
    if isinstance(negatives, dict) and all(isinstance(key, str) for key in negatives):
        return {k: v for k, v in negatives.items() if k != "data"}, negatives.get("data")
    return None if negatives is None else {}, negatives


def _with_keys(tables: Keys, name: str, keys: Keys) -> dict[str, Any]:
    table = tables.get(name, {})
    return (
        {**tables, name: {**table, **keys}} if keys and isinstance(table, Mapping) else {**tables}
    )


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def as_list(value: object) -> object:
    """Accept one player or one budget where a list is expected."""
    is_one = isinstance(value, str | Mapping | Integral | Predictor | Attacker | type)
    return [value] if is_one else value


def targets_table(targets: object) -> object:
    if targets is None or is_targets_table(targets):
        return targets
    if isinstance(targets, str | PathLike):
        return {"file": targets}
    return {"random" if isinstance(targets, Integral) else "pairs": targets}


def workers(jobs: int) -> int:
    if not isinstance(jobs, Integral) or (jobs < 1 and jobs != -1):
        raise InputError(f"jobs must be 1 or more, or -1 for all cores, not {jobs!r}.")
    return cores() if jobs == -1 else int(jobs)
