"""Run checks one after another, and record how each went."""

import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from linkgame.errors import PlayerError
from linkgame.registry import describe_error

Subject = TypeVar("Subject")

INPUTS_LEFT_ALONE = "inputs left alone"
COPY_FIRST = "Copy the graph's arrays, and any other argument, before you change them."


@dataclass(frozen=True)
class Finding:
    """The outcome of one check. `message` says what passed, or else what to change."""

    check: str
    passed: bool
    message: str


@dataclass(frozen=True)
class Check(Generic[Subject]):
    name: str
    run: Callable[[Subject], str | None]
    """Returns what held, or None if there is nothing to check. Raises if the player is at fault."""
    advice: str
    essential: bool = False
    """If it fails, the later checks would only repeat the fault."""


def findings_of(checks: Iterable[Check[Subject]], subject: Subject) -> list[Finding]:
    findings: list[Finding] = []
    for check in checks:
        try:
            if held := check.run(subject):
                findings.append(Finding(check.name, True, held))
        except (Exception, SystemExit) as error:
            # Such a write is stopped wherever it happens first, whichever check is running.
            if "read-only" in str(error):
                others = [found for found in findings if found.check != INPUTS_LEFT_ALONE]
                return [*others, failure(INPUTS_LEFT_ALONE, error, COPY_FIRST)]
            findings.append(failure(check.name, error, check.advice))
            if check.essential:
                break
    return findings


def failure(check: str, error: BaseException, advice: str) -> Finding:
    sentences = [describe_error(error).rstrip(".") + _place(error) + "."]
    return Finding(check, False, " ".join([*sentences, *getattr(error, "__notes__", ()), advice]))


def _place(error: BaseException) -> str:
    """The player's own line from which the error arose."""
    host = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    foreign = [frame for frame in frames if not Path(frame.filename).is_relative_to(host)]
    own = [frame for frame in foreign if frame.name != "__exit__"]
    if isinstance(error, PlayerError) or not own:
        return ""
    last = [frame for frame in own if frame.filename == own[0].filename][-1]
    return f" ({Path(last.filename).name}, line {last.lineno})"
