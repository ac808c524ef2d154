"""Find out which files in an output folder linkgame wrote, and which are the user's own."""

import csv
import io
import json
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from linkgame.output import write_files
from linkgame.results.document import Document
from linkgame.results.table import as_csv


class Manifest:
    """The SHA-256 of each file that linkgame wrote. A file that was edited no longer matches."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._digests: dict[str, list[str]] = {}
        with suppress(FileNotFoundError, NotADirectoryError, ValueError, TypeError, AttributeError):
            saved = json.loads(file.read_bytes())
            self._digests = {name: list(digests) for name, digests in saved.items()}

    def __contains__(self, name: str) -> bool:
        return name in self._digests

    def wrote(self, name: str, content: bytes, results: Document | None) -> bool:
        """A file that is not listed must be recognisable as drawn from these `results`."""
        if name in self:
            return sha256(content).hexdigest() in self._digests[name]
        return results is not None and _is_drawn_from(results, name, content)

    def record(self, old: Mapping[str, bytes], new: Mapping[str, bytes]) -> None:
        """Call this before writing. Both versions are listed, since the writing may be stopped."""
        for name in old.keys() | new.keys():
            versions = [files[name] for files in (old, new) if name in files]
            self._digests[name] = [sha256(content).hexdigest() for content in versions]
        text = json.dumps(self._digests, indent=1, sort_keys=True)
        # If a power cut loses the manifest, the files are still recognised by their content.
        write_files({self._file: text.encode()}, durable=False)


def _is_drawn_from(results: Document, name: str, content: bytes) -> bool:
    """For folders without a manifest: those of version 0.1.0, or copies without hidden files."""
    if name == "results.csv":
        found, expected = _rows(content), _rows(as_csv(results.rounds).encode())
        same_rows = len(found) == len(expected) and all(
            row.items() <= full.items() for row, full in zip(found, expected, strict=True)
        )
        return content.startswith("\ufefftrial,attacker,predictor,".encode()) and same_rows
    if name == "report.html":
        return b"linkgame</title>" in content and results.study.encode() in content
    # Matplotlib and drawing programs add a date and other metadata, which our figures lack.
    if name.endswith(".svg"):
        return b'version="1.1">\n <defs>' in content and b'<g id="figure_1">' in content
    if name.endswith(".pdf"):
        return b"(Matplotlib pdf backend" in content and b"/CreationDate" not in content
    if not (results.advice and results.rounds):
        return False
    edges = results.trials[0].observed_edges - len(results.rounds[0].removed)
    if name == "attacked.csv":
        return content.lower().startswith(b"source,target\n") and len(_rows(content)) == edges
    return b'<key id="label" for="node"' in content and content.count(b"    <edge ") == edges


def _rows(content: bytes) -> list[dict[str, str]]:
    text = content.decode("utf-8-sig", errors="replace")
    limit = csv.field_size_limit(len(text) + 1)
    try:
        return list(csv.DictReader(io.StringIO(text, newline=""), restkey="", restval=""))
    except csv.Error:
        return []
    finally:
        csv.field_size_limit(limit)
