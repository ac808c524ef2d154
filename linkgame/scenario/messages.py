"""Error messages for a scenario. Each gives the key, the problem and a valid choice."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

from pydantic import TypeAdapter, ValidationError

from linkgame.errors import InputError, suggestion
from linkgame.scenario.tables import Section, Tables

Model = TypeVar("Model")

_TABLES: dict[str, type[Section]] = {
    name: kind
    for name, field in Tables.model_fields.items()
    for kind in get_args(field.annotation) or [field.annotation]
    if isinstance(kind, type) and issubclass(kind, Section)
}


@contextmanager
def located(*places: str | None) -> Iterator[None]:
    """Put the file or the key in front of the message of any `InputError` in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(": ".join([*filter(None, places), str(error)])) from error


def validated(kind: type[Model], tables: Any) -> Model:
    try:
        return TypeAdapter(kind).validate_python(tables)
    except ValidationError as error:
        raise InputError(explain(error)) from error


def explain(error: ValidationError) -> str:
    # A misspelt key gives two errors, unknown and missing. The unknown key is the cause.
    problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    place = problem["loc"]
    if problem["type"] == "extra_forbidden":
        return f"{_dotted(place)}: unknown key.{_nearest_key(place)}"
    if problem["type"] == "missing":
        is_table = len(place) == 1
        return (
            f"the table [{place[0]}] is missing." if is_table else f"{_dotted(place)} is missing."
        )
    return f"{_dotted(place)}: {describe_problem(problem)}"


def describe_problem(problem: Any) -> str:
    value = problem["input"]
    match problem["type"]:
        case "value_error":
            return str(problem["ctx"]["error"])
        case "literal_error":
            choices = re.findall("'(.*?)'", problem["ctx"]["expected"])
            return f"{value!r} is not a choice.{suggestion(str(value), choices)}"
        case "model_type":
            return f"must be a table of keys, not {value!r}."
        case "list_type":
            return f"must be a list, such as [{value!r}]."
        case "too_short":
            return "must not be empty."
        case "too_long" if problem["ctx"]["field_type"] == "List":
            return f"may have at most {problem['ctx']['max_length']:,} items."
    return f"{problem['msg'].replace('Input should', 'must')}, not {value!r}."


def _dotted(place: tuple[int | str, ...]) -> str:
    key = ".".join(map(str, place[:2]))
    return f"{key}, item {place[2] + 1}" if len(place) > 2 and isinstance(place[2], int) else key


def _nearest_key(place: tuple[int | str, ...]) -> str:
    key = str(place[-1])
    if homes := [f"[{name}]" for name, table in _TABLES.items() if key in table.model_fields]:
        return f" It belongs under {' or '.join(homes)}."
    if key in Tables.model_fields:
        return " It belongs at the top of the file."
    return suggestion(key, (_TABLES[str(place[0])] if len(place) > 1 else Tables).model_fields)
