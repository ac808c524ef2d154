"""The scenario file and the command that repeat a study."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from linkgame.report.text import UNSHOWABLE
from linkgame.results.document import Document

_WIDTH = 90


def command(document: Document) -> str:
    network = "" if _has_source(document) else " --network FILE"
    return f"linkgame play scenario.toml{network} --out again"


def prerequisites(document: Document) -> Iterator[str]:
    """Describe the files and objects that the reader needs in order to repeat the study."""
    names = ("network", "queries", "targets", "negatives")
    tables = [document.scenario.get(name, {}) for name in names]
    if files := [table[key] for table in tables for key in ("file", "features") if key in table]:
        yield f"It reads {', '.join(files)}. Paths are relative to the scenario's folder."
    if tables[-1].get("model") == "list" and "file" not in tables[-1]:
        yield "The negatives were a Python object: pass them to linkgame.play again."
    if document.trials and document.trials[0].features and "features" not in tables[0]:
        yield "The nodes had features. If the network does not hold them, pass them again."
    if not _has_source(document):
        yield "The network was a Python object: save it as FILE, or pass it to linkgame.play."
    players = [*document.predictors, *document.attackers]
    if objects := [player.label for player in players if player.package is None]:
        yield (
            "These players were Python objects, so they must be passed to "
            f"linkgame.play again: {', '.join(objects)}."
        )


def _has_source(document: Document) -> bool:
    return bool(document.scenario.get("network", {}).keys() - {"features"})


def scenario_lines(scenario: Mapping[str, Any]) -> list[str]:
    """Write the scenario as TOML. TOML has no null, so a key with that value is left out.

    >>> scenario_lines({"title": "T", "play": {"budgets": [1, 2], "top": None}})
    ['title = "T"', '', '[play]', 'budgets = [1, 2]']
    """
    tables = {name: table for name, table in scenario.items() if isinstance(table, Mapping)}
    lines = list(_lines({key: value for key, value in scenario.items() if key not in tables}))
    for name, table in tables.items():
        if table:
            lines += ["", f"[{_key(name)}]", *_lines(table)]
    return lines


def _lines(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if value is None:
            continue
        line = f"{_key(key)} = {_value(value)}"
        if isinstance(value, list) and len(line) > _WIDTH:
            yield from [f"{_key(key)} = [", *(f"    {_value(item)}," for item in value), "]"]
        else:
            yield line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        keys = sorted((k for k in value if value[k] is not None), key=lambda k: k != "use")
        return "{ " + ", ".join(f"{_key(key)} = {_value(value[key])}" for key in keys) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    return UNSHOWABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
