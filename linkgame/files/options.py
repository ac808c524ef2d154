"""What a user can say about a file when its content does not settle how to read it."""

import json
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linkgame.errors import InputError, suggestion
from linkgame.files.wording import some

FORMATS = (
    "edgelist",
    "matrix",
    "adjlist",
    "sif",
    "edgeindex",
    "xlsx",
    "parquet",
    "graphml",
    "gexf",
    "gml",
    "gdf",
    "pajek",
    "dl",
    "mtx",
    "mat",
    "npz",
    "json",
)
_ALIASES = {"csv": None, "tsv": None, "snap": "edgelist", "konect": "edgelist", "net": "pajek"}


@dataclass(frozen=True)
class ReadOptions:
    """Each option that is left as None is worked out from the file. Positions count from 1."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: tuple[str | int, str | int] | None = None
    weight: str | int | None = None
    sheet: str | int | None = None
    layer: str | int | None = None
    two_mode: bool | None = None
    largest_component: bool | None = None

    @property
    def unweighted(self) -> bool:
        """Whether the user said that nothing in the file is a weight."""
        return isinstance(self.weight, str) and self.weight.casefold() == "none"


def wanted_format(name: str | None) -> str | None:
    """The format that the user named, or None if the content must decide."""
    if name is None:
        return None
    if (key := name.strip().lower()) not in (*FORMATS, *_ALIASES):
        raise InputError(f"there is no format {name!r}.{suggestion(name, FORMATS)}")
    return _ALIASES.get(key, key)


def setting(option: str, value: str | None = None) -> str:
    """An option as a message names it: as a scenario's key, then as a flag.

    >>> setting("header", "false"), setting("format", "dl"), setting("sheet")
    ('header = false (--no-header)', 'format = "dl" (--format dl)', 'sheet (--sheet)')
    """
    if value is None:
        return f"{option} (--{option.replace('_', '-')}{' A B' if option == 'columns' else ''})"
    return spelled({option: {"true": True, "false": False}.get(value, value)})


def spelled(options: Mapping[str, Any]) -> str:
    """Options as a scenario's keys, and then as flags.

    >>> spelled({"columns": (1, "b c"), "two_mode": False})
    'columns = [1, "b c"], two_mode = false (--columns 1 \\'b c\\' --no-two-mode)'
    """
    keys = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in options.items()]
    flags = []
    for key, value in options.items():
        flags.append(f"--{'no-' * (value is False)}{key.replace('_', '-')}")
        if not isinstance(value, bool):
            flags += map(str, value) if isinstance(value, tuple) else [str(value)]
    return f"{', '.join(keys)} ({shlex.join(flags)})"


def position(choice: str | int, names: Sequence[str], kind: str) -> int:
    """Which of `names` the user means, by name or by a position that counts from 1."""
    wanted = str(choice).strip()
    if isinstance(choice, str) and wanted:
        for spelling in (str, str.casefold):
            if spelling(wanted) in (spelled := list(map(spelling, names))):
                return spelled.index(spelling(wanted))
    if wanted in (positions := [str(i + 1) for i in range(len(names))]):
        return positions.index(wanted)
    raise InputError(
        f"there is no {kind} {choice!r}. Give a name, or a position from 1 to {len(names)}."
        + suggestion(wanted, filter(None, names))
    )


def chosen_layers(
    names: Sequence[str], layer: str | int | None, *, can_merge: bool = True
) -> list[int]:
    """The positions of the layers to read. Different kinds of tie are never merged unasked."""
    if layer == "all" and "all" not in names:
        return list(range(len(names)))
    if layer is not None:
        return [position(layer, names, "layer")]
    if len(names) > 1:
        raise InputError(
            f"the file holds {len(names)} layers: {some(names, 10)}. Set {setting('layer')} to a "
            + (
                'name or a position, or to "all" to merge them.'
                if can_merge
                else "name or a position."
            )
        )
    return [0]
