"""Describe a network file, and the installed players."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from linkgame.files import ReadOptions, read_network
from linkgame.registry import KINDS, Installed, installed
from linkgame.scenario import parameters

_LABELS_SHOWN = 8


def describe_network(path: Path, reading: dict[str, Any]) -> dict[str, Any]:
    network = read_network(path, ReadOptions(**reading))
    graph, degrees = network.graph, network.graph.degrees
    sizes = np.bincount(graph.components)
    return {
        "file": str(path),
        "format": network.format,
        "encoding": network.encoding,
        "nodes": len(graph),
        "edges": len(graph.edges),
        "isolated_nodes": int((degrees == 0).sum()),
        "components": len(sizes),
        "largest_component": int(sizes.max()),
        "degrees": {
            "min": int(degrees.min()),
            "median": float(np.median(degrees)),
            "mean": round(float(degrees.mean()), 2),
            "max": int(degrees.max()),
        },
        "labels": [graph.labels[i] for i in np.argsort(-degrees, kind="stable")[:_LABELS_SHOWN]],
        "first_edges": list(map(list, network.first_edges)),
        "sides": None if network.sides is None else np.bincount(network.sides, None, 2).tolist(),
        "features": None if graph.features is None else graph.features.shape[1],
        "notices": list(network.notices),
    }


def describe_plugins() -> dict[str, Any]:
    registry = installed()
    return {
        **{f"{kind}s": list(map(_describe_player, registry.of_kind(kind))) for kind in KINDS},
        "broken": list(map(asdict, registry.broken)),
        "blocked": registry.blocked,
    }


def _describe_player(found: Installed) -> dict[str, Any]:
    # A dataclass without a docstring is given its signature as one.
    doc = (found.player.__doc__ or "").strip()
    summary = "" if doc.startswith(f"{found.player.__name__}(") else doc.partition("\n")[0]
    return {
        "name": found.name,
        "summary": summary,
        **({"aims_at": str(found.player.aims_at)} if found.kind == "attacker" else {}),
        "parameters": {
            key: "required" if default is parameters.REQUIRED else parameters.plain(default)
            for key, default in parameters.defaults(found.player).items()
        },
        "package": found.package,
        "version": found.version,
    }
