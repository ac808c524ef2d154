"""What decides a study's results, so that two studies are never mixed."""

import inspect
import json
import platform
from contextlib import suppress
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import scipy

from linkgame.graph import Graph
from linkgame.results.document import NetworkIdentity
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.resolved import Scenario
from linkgame.version import __version__


def versions(scenario: Scenario) -> dict[str, str]:
    plugins = {e.source.package: e.source.version for e in scenario.player_specs if e.source}
    return {
        "linkgame": __version__,
        **{package: number for package, number in plugins.items() if package != "linkgame"},
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "scikit-learn": version("scikit-learn"),
        "python": platform.python_version(),
    }


def network_identity(scenario: Scenario) -> NetworkIdentity:
    network, table = scenario.network, scenario.tables.network
    if not isinstance(network, Graph):
        return NetworkIdentity(name=f"scale-free, gamma {network.gamma:g}", sha256=None)
    digest = sha256(json.dumps(network.labels).encode())
    digest.update(network.edges.astype("<i8").tobytes())
    name = table.builtin or PureWindowsPath(table.file or "").name if table else "network"
    return NetworkIdentity(name=name, sha256=digest.hexdigest())


def fingerprint(scenario: Scenario, network: NetworkIdentity) -> str:
    """Files count by their content, so a study may move to another folder."""
    tables = scenario.to_dict()
    for name in ("network", "queries", "targets"):
        tables[name].pop("file", None)
    software = {**versions(scenario), "python": None}
    digest = sha256(json.dumps([tables, network.sha256, software], sort_keys=True).encode())
    for listed in (*(scenario.targets or ()), scenario.queried):
        if listed is not None:
            digest.update(listed.astype("<f8").tobytes())
    for spec in scenario.player_specs:
        digest.update(_source_code(spec))
    return digest.hexdigest()


def _source_code(spec: PlayerSpec[Any]) -> bytes:
    """A plugin under development changes without a new version number."""
    with suppress(OSError, TypeError):
        if spec.source:
            return Path(inspect.getfile(spec.source.player)).read_bytes()
    return b""
