"""Catch a player's failure, and say which player caused it."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from linkgame.errors import PlayerError
from linkgame.players.predictor import Predictor
from linkgame.registry import describe_error
from linkgame.scenario.player_specs import PlayerSpec

Result = TypeVar("Result")


@dataclass(frozen=True)
class Fault:
    error: str
    traceback: str


def contained(
    spec: PlayerSpec[Any], work: Callable[..., Result], *arguments: Any
) -> Result | Fault:
    try:
        return work(*arguments)
    except (Exception, SystemExit) as error:
        inside = _predictor_at_fault(error) if spec.kind == "attacker" else ""
        text = f"{spec}{inside}: {describe_error(error)}{_advice(error)}"
        return Fault(text, traceback.format_exc())


def is_predictors_fault(error: BaseException) -> bool:
    """Whether a predictor raised this error or gave a bad answer. If not, the bug is ours."""
    return isinstance(error, PlayerError) or bool(_predictor_at_fault(error))


def _predictor_at_fault(error: BaseException) -> str:
    """An attacker calls the predictor, and must not be blamed for the predictor's errors."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if isinstance(owner := frame.f_locals.get("self"), Predictor):
            return f" called predictor {owner.name!r}, which raised"
    return ""


def _advice(error: BaseException) -> str:
    if "read-only" in str(error):
        return ". A player must not write to the graph or to the arrays it is given: copy them."
    return ""
