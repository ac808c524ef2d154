"""The output folder of a study: its lock, its finished tasks, and which files may be replaced."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from linkgame.errors import InputError
from linkgame.output import is_among, remove_partial_files, status, write_files, writing_to
from linkgame.results.document import Document
from linkgame.results.rounds import Played
from linkgame.study.identity import Identity
from linkgame.study.ownership import Manifest
from linkgame.study.tasks import Task

RESULTS = "results.json"
ATTACKED = ("attacked.csv", "attacked.graphml")
_PRIVATE = ".linkgame"
_TASKS = "unfinished-study"
_TASK_FILES = "trial-*-part-*.json"
_DIFFERENT = "a different study (another scenario, network, version or source code)"
_OLDER_TASKS = (
    "%s holds unfinished work of an older linkgame. It is not reused, because that version did "
    "not record all the code that it played with."
)

_log = logging.getLogger("linkgame")


class StudyFolder:
    """The constructor only checks the folder. Use `locked()` to write to it.

    `outputs` are the files that the run will write beside results.json, and `inputs` the files
    that it reads. `force` allows replacing another study, but never an input or a user's file.
    `source` is given if the run only draws these results again.
    """

    def __init__(
        self,
        path: Path,
        study: Identity,
        outputs: Sequence[str],
        inputs: Sequence[Path],
        force: bool = False,
        source: Document | None = None,
    ) -> None:
        self.path, self._study, self._force, self._source = path, study, force, source
        self._outputs, self._inputs = outputs, inputs
        self._tasks = path / _TASKS / f"study-{study.digest}"
        self._removed: dict[Path, os.stat_result] = {}
        with self._writing():
            if path.exists() and not path.is_dir():
                raise InputError(f"{path} is a file, but --out needs a folder.")
            # Another run may be halfway through writing, so then check under the lock.
            if not (path / _PRIVATE).exists():
                self._check()

    @contextmanager
    def locked(self) -> Iterator["StudyFolder"]:
        """The operating system frees the lock when its process ends, however it ends."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.path / _PRIVATE / "lock")
        with self._writing():
            (self.path / _PRIVATE).mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except Timeout:
                raise InputError(
                    f"{self.path} is in use by another run of linkgame. "
                    "Wait until it ends, or choose another folder."
                ) from None
            except NotImplementedError:
                _log.warning("%s cannot be locked. Start no other run on it.", self.path)
        try:
            with self._writing():
                self._check()
                if any(self.path.glob(f"{_TASKS}/[!s]*/{_TASK_FILES}")) and not self._source:
                    _log.warning(_OLDER_TASKS, self.path / _TASKS)
                parents = {(self.path / name).parent for name in self._outputs}
                for folder in {*parents, self._tasks, self.path / _PRIVATE}:
                    remove_partial_files(folder)
            yield self
        finally:
            lock.release()

    def finished(self) -> bool:
        return self._results is not None and self._results.study == self._study.digest

    def saved(self, task: Task) -> Played | None:
        """None if the task was not saved or its file is damaged, so that it is played again."""
        with suppress(OSError, ValueError):
            return Played.model_validate_json(self._file(task).read_bytes())
        return None

    def save(self, task: Task, played: Played) -> None:
        # The machine may have caused a failure, so a failed task is not saved.
        if not played.failed:
            content = played.model_dump_json().encode()
            with self._writing():
                write_files({self._file(task): content}, new_mode=self._new_mode())

    def finish(self, results: bytes, complete: bool) -> None:
        """Write results.json, and remove our files that describe other results.

        The tasks are kept unless the study is `complete`.
        """
        with self._writing():
            files, old = {RESULTS: results}, self._replaceable([RESULTS])
            names = [*self._outputs, *([] if self.finished() else ATTACKED)]
            outdated = {} if old.get(RESULTS) == results else self._ours(names)
            if self._is_from_an_older_version() and self._results and not self._force:
                kept = f"results-{self._results.study[:8]}.json"
                if not status(self.path / kept):
                    files = {kept: old[RESULTS], **files}
                _log.warning("The results of an older linkgame are kept as %s.", self.path / kept)
            self._removed = {self.path / name: (self.path / name).stat() for name in outdated}
            self._manifest.record(old | outdated, files)
            write_files(self._paths(files), remove=self._removed, new_mode=self._new_mode())
            self._remove_tasks(keep_own=not complete)

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write files that are drawn from the results: all of them, or none."""
        with self._writing():
            self._manifest.record(self._replaceable(list(files)), files)
            write_files(self._paths(files), like=self._removed, new_mode=self._new_mode())

    def _check(self) -> None:
        self._manifest = Manifest(self.path / _PRIVATE / "manifest.json")
        self._results = _parse(self.path / RESULTS)
        if self._source and self._results and not self.finished():
            raise InputError(
                f"{self.path} holds the results of {_DIFFERENT}, whose report would be replaced. "
                "Move the file to a folder of its own."
            )
        self._replaceable([*([] if self._source else [RESULTS]), *self._outputs])
        if not (self._force or self._source) and (other := self._other_study()):
            raise InputError(
                f"{self.path} holds {other}. Choose another folder, or replace it with --force."
            )

    def _other_study(self) -> str | None:
        saved_tasks = self.path.glob(f"{_TASKS}/study-*/{_TASK_FILES}")
        if any(file.parent != self._tasks for file in saved_tasks):
            return f"the unfinished work of {_DIFFERENT}"
        if self._results and not (self.finished() or self._is_from_an_older_version()):
            return f"the results of {_DIFFERENT}"
        return None

    def _is_from_an_older_version(self) -> bool:
        """Whether the folder holds this scenario, as played by a version that kept no manifest."""
        if not self._results or self.finished() or RESULTS in self._manifest:
            return False
        return self._study.has_the_scenario_of(self._results)

    def _replaceable(self, names: Sequence[str]) -> dict[str, bytes]:
        """The present content of these files. Raises if one of them must not be replaced."""
        ours = self._ours(names)
        for name in names:
            if name not in ours and status(path := self.path / name):
                reason = (
                    "This run reads that file"
                    if is_among(path, self._inputs)
                    else "linkgame did not write that file, or it was changed later"
                )
                raise InputError(
                    f"{path} would be replaced. {reason}, so even --force keeps it. "
                    "Move it, or choose another folder."
                )
        return ours

    def _ours(self, names: Sequence[str]) -> dict[str, bytes]:
        """The content of those files that linkgame wrote and this run does not read."""
        ours, results = {}, self._results or self._source
        for name in names:
            if (path := self.path / name).is_file() and not is_among(path, self._inputs):
                content = path.read_bytes()
                is_results = name == RESULTS and self._results is not None
                if not content or is_results or self._manifest.wrote(name, content, results):
                    ours[name] = content
        return ours

    def _remove_tasks(self, keep_own: bool) -> None:
        # Version 0.1.0 named these folders without the prefix. Its tasks are never used.
        for folder in list(self.path.glob(f"{_TASKS}/{'*' if self._force else 'study-*'}/")):
            if not (keep_own and folder == self._tasks):
                for file in list(folder.glob(_TASK_FILES)):
                    file.unlink()
                with suppress(OSError):
                    folder.rmdir()
        with suppress(OSError):
            self._tasks.parent.rmdir()

    def _new_mode(self) -> int:
        """A new file names the same links as results.json, so it must be just as private."""
        found = (self.path / RESULTS).is_file() and (self.path / RESULTS).stat()
        return found.st_mode & 0o066 | 0o600 if found else 0o666

    def _paths(self, files: Mapping[str, bytes]) -> dict[Path, bytes]:
        return {self.path / name: content for name, content in files.items()}

    def _file(self, task: Task) -> Path:
        return self._tasks / f"trial-{task.trial}-part-{task.part}.json"

    def _writing(self) -> AbstractContextManager[None]:
        return writing_to(self.path, "Saved work is kept. Fix this, and run the command again.")


def _parse(file: Path) -> Document | None:
    with suppress(ValueError):
        return Document.model_validate_json(file.read_bytes()) if status(file) else None
    return None
