"""Find a scenario file and parse it."""

import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from linkgame.errors import InputError, suggestion
from linkgame.files import read_text
from linkgame.scenario.tables import BACKSLASH_ADVICE


def bundled() -> dict[str, Path]:
    """Find the example scenarios. They are inside the package, or next to it in a clone."""
    package = Path(__file__).parents[1]
    folder = (
        package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    )
    return {
        path.relative_to(folder).with_suffix("").as_posix(): path
        for path in sorted(folder.rglob("*.toml"))
    }


def find_scenario(name: str | PathLike[str]) -> Path:
    path = Path(name)
    try:
        if path.exists() and not path.is_dir():
            return path
        nearby = [str(file) for file in path.parent.glob("*.toml")]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    examples = bundled()
    if example := examples.get(path.as_posix()):
        return example
    raise InputError(
        f"{path}: there is no such scenario file.{suggestion(str(path), [*nearby, *examples])}"
    )


def parse_scenario(path: Path) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Return the file's tables, and any notices about its encoding."""
    text, notices = read_text(path)
    try:
        return tomllib.loads(text), notices
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_advice(text, error)}") from error


def _advice(text: str, error: ValueError) -> str:
    if "\\" in text and any(word in str(error) for word in ("escape", "hex value", "Escaped")):
        return f" {BACKSLASH_ADVICE}"
    if any(quote in text for quote in "“”‘’„"):
        return ' It contains curly quotes, but TOML needs straight ones (").'
    if "\N{NO-BREAK SPACE}" in text:
        return " It contains no-break spaces, perhaps from a web page. Use normal spaces."
    if "=" not in text:
        return " If this is a network, `linkgame init` writes a scenario for it."
    return ""
