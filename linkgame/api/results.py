"""The `Results` class, and the functions that save and load results."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import ValidationError

from linkgame.errors import InputError
from linkgame.results import table
from linkgame.results.document import FORMAT, Document
from linkgame.study.folder import ATTACKED, RESULTS, StudyFolder
from linkgame.study.identity import Identity, named_files


class Results(Document):
    """The results document. Each of its keys is an attribute: `results.rounds[0].auc_drop`."""

    def to_dict(self) -> dict[str, Any]:
        """The document as plain lists and dicts, equal to what `results.json` holds."""
        return self.model_dump(mode="json")

    def to_json(self) -> str:
        """The document as strict JSON, in ASCII, so that it is safe in any text encoding."""
        return json.dumps(self.to_dict(), allow_nan=False, indent=1)

    def records(self) -> list[dict[str, Any]]:
        """One flat row for each round, for `pandas.DataFrame`."""
        return [table.record(played) for played in self.rounds]

    def save(self, folder: str | PathLike[str], *, force: bool = False) -> None:
        """Write results.json, results.csv, the figures and report.html.

        A folder that holds a different study is refused, unless `force` is set. A file that
        linkgame did not write is never replaced.
        """
        path, tables = Path(folder), self.scenario.values()
        # The scenario's own folder is no longer known, so a file of the same name counts as read.
        named = [table["file"] for table in tables if isinstance(table, dict) and "file" in table]
        inputs = [path / name for file in named if (name := PureWindowsPath(file).name) in ATTACKED]
        with open_folder(path, Identity.of(self), force, inputs).locked() as locked:
            save(self, locked)

    def __repr__(self) -> str:
        return f"<Results of {self.title!r}: {len(self.rounds)} rounds, {len(self.failed)} failed>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from linkgame.report import notebook_table

        return notebook_table(self)


def open_folder(
    path: Path,
    study: Identity,
    force: bool,
    inputs: Sequence[Path] = (),
    scenario_file: Path | None = None,
    more_outputs: Sequence[str] = (),
) -> StudyFolder:
    """Check that a study may be saved there. The files that its scenario names count as inputs."""
    folders = [Path(), *([scenario_file.parent] if scenario_file else [])]
    read = [*inputs, *filter(None, [scenario_file]), *named_files(study.scenario, folders)]
    return StudyFolder(path, study, [*_drawn_names(), *more_outputs], read, force)


def save(results: Results, folder: StudyFolder) -> None:
    # The document goes first, because everything else can be drawn again from it.
    folder.finish(f"{results.to_json()}\n".encode(), complete=not results.failed)
    folder.write(_drawn_files(results))


def redraw(path: Path) -> Path:
    """Write the table, the figures and the report beside saved results. Returns the report."""
    results = load(path)
    file = path / RESULTS if path.is_dir() else path
    folder = StudyFolder(file.parent, Identity.of(results), _drawn_names(), [file], source=results)
    with folder.locked():
        folder.write(_drawn_files(results))
    return file.parent / "report.html"


def _drawn_names() -> list[str]:
    from linkgame.report import report_names

    return ["results.csv", *report_names()]


def _drawn_files(results: Results) -> dict[str, bytes]:
    from linkgame.report import report_files

    # With the byte-order mark, Excel reads names that are not ASCII correctly.
    return {
        "results.csv": table.as_csv(results.rounds).encode("utf-8-sig"),
        **report_files(results),
    }


def load(path: str | PathLike[str]) -> Results:
    """Open saved results: a folder that holds results.json, or that file itself."""
    file = Path(path) / RESULTS if Path(path).is_dir() else Path(path)
    try:
        if file.name == RESULTS and file.exists() and not file.is_file():
            raise OSError(0, "this is not a regular file")
        document = json.loads(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid JSON: {error}.") from error
    found = document.get("format") if isinstance(document, dict) else None
    if not isinstance(found, int):
        raise InputError(f"{file}: these are not linkgame results, which give their format.")
    if found > FORMAT:
        raise InputError(
            f"{file}: its format is {found}, and this version reads up to {FORMAT}. "
            "Upgrade linkgame."
        )
    try:
        return Results.model_validate(document)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"]))
        raise InputError(
            f"{file}: the results are damaged at {place}: {problem['msg']}."
        ) from error
