"""The folder in which a study saves its work, and from which it goes on after a stop."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from linkgame.errors import InputError
from linkgame.results.rounds import Played
from linkgame.study.tasks import Task

RESULTS = "results.json"
_TASKS = "unfinished-study"
_DERIVED = ["results.csv", "report.html", "attacked.csv", "attacked.graphml"]


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. What was saved is kept: "
            "mend that, and the same command goes on from there."
        ) from error


def write_atomically(path: Path, content: bytes) -> None:
    """A reader finds the old file or the whole new one, whenever the writer is stopped."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


class StudyFolder:
    def __init__(self, path: Path, study: str, force: bool) -> None:
        """Claim the folder. With `force`, another study's files give way when this one ends."""
        self.path, self._study = path, study
        # Named after the study, so that tasks of two studies cannot meet.
        self._tasks = path / _TASKS / study
        with writing_to(path):
            if path.exists() and not path.is_dir():
                raise InputError(f"{path} is a file, but --out needs a folder.")
            if not force and (other := self._other_study()):
                raise InputError(
                    f"{path} holds {other}. Choose another folder, or replace it with --force."
                )
            self._tasks.mkdir(parents=True, exist_ok=True)

    def finished(self) -> bool:
        return self._saved_study() == self._study

    def saved(self, task: Task) -> Played | None:
        with suppress(OSError, ValueError):
            return Played.model_validate_json(self._file(task).read_bytes())
        return None

    def save(self, task: Task, played: Played) -> None:
        # A failure may have been the machine's, so such a task is played again.
        if not played.failed:
            with writing_to(self.path):
                write_atomically(self._file(task), played.model_dump_json().encode())

    def finish(self, files: dict[str, bytes], complete: bool) -> None:
        """Write the final files. The tasks are kept if some round must be played again."""
        with writing_to(self.path):
            if not self.finished():
                for name in _DERIVED:
                    (self.path / name).unlink(missing_ok=True)
            for name, content in files.items():
                write_atomically(self.path / name, content)
            for tasks in list(self._tasks.parent.iterdir()):
                if complete or tasks != self._tasks:
                    shutil.rmtree(tasks, ignore_errors=True)
            with suppress(OSError):
                self._tasks.parent.rmdir()

    def _file(self, task: Task) -> Path:
        return self._tasks / f"trial-{task.trial}-part-{task.part}.json"

    def _saved_study(self) -> object:
        with suppress(OSError, ValueError, AttributeError, RecursionError):
            return json.loads((self.path / RESULTS).read_bytes()).get("study")
        return None

    def _other_study(self) -> str | None:
        different = "a different study (another scenario, network, plugin or version)"
        if any(tasks != self._tasks for tasks in self.path.glob(f"{_TASKS}/*/")):
            return f"the unfinished work of {different}"
        if self.finished():
            return None
        if self._saved_study():
            return f"the results of {different}"
        taken = [name for name in [RESULTS, *_DERIVED, "figures"] if (self.path / name).exists()]
        return f"a {taken[0]} that is not this study's" if taken else None
