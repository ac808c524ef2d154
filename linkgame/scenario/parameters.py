"""List a player's parameters, and validate the values that a scenario gives them."""

import dataclasses
import json
from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from pathlib import PurePath
from typing import Any, get_type_hints

import numpy as np
from pydantic import PydanticUserError, TypeAdapter, ValidationError

from linkgame.errors import InputError, suggestion
from linkgame.scenario.messages import describe_problem

REQUIRED = dataclasses.MISSING


def defaults(player: type[Any]) -> dict[str, Any]:
    """Map each parameter to its default value, or to `REQUIRED` if it has none."""
    fields = dataclasses.fields(player) if dataclasses.is_dataclass(player) else ()
    return {
        field.name: field.default if field.default_factory is REQUIRED else field.default_factory()
        for field in fields
        if field.init and field.name != "name" and not field.name.startswith("_")
    }


def values_of(player: object) -> dict[str, Any]:
    if dataclasses.is_dataclass(player):
        return {key: getattr(player, key, None) for key in defaults(type(player))}
    state = getattr(player, "__dict__", {})
    return {key: value for key, value in state.items() if key != "name" and key[0] != "_"}


def checked(player: type[Any], given: Mapping[str, Any], other_keys: list[str]) -> dict[str, Any]:
    known = defaults(player)
    for key in given:
        if key not in known:
            hint = suggestion(key, [*known, *other_keys])
            raise InputError(f"{player.name} has no parameter {key!r}.{hint}")
    for key, default in known.items():
        if default is REQUIRED and key not in given:
            raise InputError(f"{player.name} needs the parameter {key!r}.")
    return {key: _typed(player, key, value) for key, value in given.items()}


def plain(value: Any) -> Any:
    """Convert a value for strict JSON. An object that JSON cannot hold becomes its name."""
    match value:
        case np.generic():
            return plain(value.item())
        case None | bool() | int() | str():
            return value
        case float():
            return value if isfinite(value) else str(value)
        case PurePath():
            return str(value)
        case list() | tuple():
            return [plain(item) for item in value]
        case dict():
            return {str(key): plain(item) for key, item in value.items()}
    return f"<{getattr(value, '__qualname__', type(value).__qualname__)}>"


def _typed(player: type[Any], key: str, value: Any) -> Any:
    # Validate as JSON, which accepts a list for a tuple but does not accept "1" for 1.
    # A type that pydantic or JSON does not know is left for the player to check.
    with suppress(NameError, TypeError, PydanticUserError):
        try:
            adapter = TypeAdapter(get_type_hints(player)[key])
            return adapter.validate_json(json.dumps(value), strict=True)
        except ValidationError as error:
            problem = describe_problem(error.errors()[0])
            raise InputError(f"{key} of {player.name}: {problem}") from error
    return value
