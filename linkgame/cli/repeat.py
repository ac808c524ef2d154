"""Write the shell command that repeats an evaluation."""

import json
import os
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from rich.cells import cell_len

from linkgame.cli.page import Page, visible

_WORDS_KEPT_TOGETHER = 5


def show_repeat(page: Page, scenario: Mapping[str, Any]) -> None:
    keys = f'suite = "{scenario["play"]["suite"]}" and certify = true'
    if added := [table["use"] for table in scenario["play"]["attackers"]]:
        keys = f"attackers = {json.dumps(added)}, {keys}"
    page.line()
    page.line(f"To repeat this, use {keys}, or run:", "dim")
    for line in _command_lines(scenario, page.console.width):
        page.line(line, wrap=False)


def _command_lines(scenario: Mapping[str, Any], width: int) -> list[str]:
    """Write out the defaults too, since they may change in a later version.

    A long command is continued with backslashes, so that it can still be pasted into a shell.
    """
    parts = ["linkgame evaluate", *_parts(scenario)]
    if os.name != "posix" or cell_len(" ".join(parts)) <= width:
        return [" ".join(parts)]
    lines = parts[:1]
    for part in parts[1:]:
        if cell_len(f"{lines[-1]} {part} \\") > width:
            lines[-1] += " \\"
            lines.append(" ")
        lines[-1] += f" {part}"
    return lines


def quoted(value: object) -> str:
    """Quote a value as one argument for the shell."""
    text = str(value)
    if os.name != "posix":
        return text if shlex.quote(text) == text else f'"{text}"'
    if visible(text) == text:
        return shlex.quote(text)
    # A control character cannot be shown or pasted, so it is written as an escape.
    plain = {byte: chr(byte) for byte in range(32, 127) if chr(byte) not in "\\'"}
    return "$'" + "".join(plain.get(byte, f"\\x{byte:02x}") for byte in os.fsencode(text)) + "'"


def _parts(scenario: Mapping[str, Any]) -> Iterator[str]:
    reading, play, targets = dict(scenario["network"]), scenario["play"], scenario["targets"]
    file = reading.pop("file")
    yield quoted(f"./{file}" if file.startswith("-") else file)
    for flag, values in [
        ("-p", [predictor["use"] for predictor in play["predictors"]]),
        ("-k", play["budgets"]),
    ]:
        words = [flag, *map(quoted, values)]
        for start in range(0, len(words), _WORDS_KEPT_TOGETHER):
            yield " ".join(words[start : start + _WORDS_KEPT_TOGETHER])
    yield f"-n {quoted(targets.get('random') or targets['file'])}"
    if negatives := scenario.get("negatives"):
        yield f"--negatives {quoted(negatives.get('file') or negatives['model'])}"
    if unknown := targets.get("unknown") or (negatives or {}).get("unknown"):
        yield f"--unknown {unknown}"
    if hits := play.get("hits"):
        yield " ".join(["--hits", *map(str, hits)])
    yield f"-t {play['trials']}"
    yield f"--seed {play['seed']}"
    choices = {table["retrain"] for table in play["predictors"] if "retrain" in table}
    if len(choices) == 1:
        yield "--retrain" if choices.pop() else "--frozen"
    for key, value in reading.items():
        flag = key.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{'' if value else 'no-'}{flag}"
        else:
            values = value if isinstance(value, list) else [value]
            yield " ".join([f"--{flag}", *map(quoted, values)])
