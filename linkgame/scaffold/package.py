"""Fill in the templates, with names that follow from the folder's."""

import re
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from string import Template
from unicodedata import normalize

from linkgame.errors import InputError
from linkgame.output import write_files, writing_to

# The templates' own ending keeps test runners and linters away from them.
_FILES = {
    "pyproject.toml": "pyproject.toml.template",
    "README.md": "README.md.template",
    "scenario.toml": "scenario.toml.template",
    "src/$module/__init__.py": "hooks.py.template",
    "src/$module/predictor.py": "predictor.py.template",
    "src/$module/attacker.py": "attacker.py.template",
    "tests/test_$module.py": "tests.py.template",
}
_TAKEN = {"", "builtin", "paths"}
"""These would give the package the name of one of ours."""


def write_plugin(folder: Path) -> list[Path]:
    """Write the package into a new or empty folder, and return its files."""
    folder = Path(folder)
    with writing_to(folder, "Name another folder."):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Name a new or empty folder.")
        # A repository that was just made or cloned for the plugin counts as empty.
        if folder.exists() and any(entry.name != ".git" for entry in folder.iterdir()):
            raise InputError(f"{folder} is not empty. Name a new or empty folder.")
        names, written = _names(folder.resolve().name), {}
        for place, template in _FILES.items():
            text = (files(__package__) / "template" / template).read_text(encoding="utf-8")
            path = folder / Template(place).substitute(names)
            written[path] = Template(text).substitute(names).encode()
        write_files(written)
    return list(written)


def _names(folder: str) -> dict[str, str]:
    """The prefix keeps the module from being a keyword or from hiding another, such as `random`.

    >>> _names("My Méthode 2")["module"], _names("linkgame_walks")["predictor"]
    ('linkgame_my_methode_2', 'walks-predictor')
    """
    plain = re.sub("[\u0300-\u036f]", "", normalize("NFKD", folder)).casefold()
    words = re.findall("[a-z0-9]+", plain)
    words = words[1:] if words[:1] == ["linkgame"] else words
    if "-".join(words) in _TAKEN:
        words.append("plugin")
    if not plain.isascii():
        # Names that differ only in letters which a package's name cannot hold must stay apart.
        words.append(sha256(plain.encode(errors="replace")).hexdigest()[:6])
    stem = "-".join(words)
    return {
        "package": f"linkgame-{stem}",
        "module": f"linkgame_{'_'.join(words)}",
        "predictor": f"{stem}-predictor",
        "attacker": f"{stem}-attacker",
    }
