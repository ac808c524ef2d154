"""A command's dealings with the terminal: the two streams, progress, errors and exit status."""

import json
import logging
import os
import shlex
import sys
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self, TextIO

from typer import Exit

from linkgame.cli.page import Page
from linkgame.errors import LinkgameError, PlayerError

if TYPE_CHECKING:
    from linkgame.api.results import Results

_MOST_ERRORS = 5
_LOG_SECONDS = 30


class _Notes(logging.Handler):
    """Shows what linkgame logs about a run, such as its reuse of saved work."""

    def __init__(self, terminal: "Terminal") -> None:
        super().__init__()
        self._terminal = terminal

    def emit(self, record: logging.LogRecord) -> None:
        self._terminal.note(f"Note: {record.getMessage()}")


class Terminal:
    """While it is open, whatever a player prints goes to standard error."""

    def __init__(self, debug: bool) -> None:
        self.failed = False
        self._debug = debug
        self._stdout = sys.stdout
        self._results = _reserve_standard_output()
        self.out, self._err = Page(self._results), Page(sys.stderr)
        self._notes = _Notes(self)

    def __enter__(self) -> Self:
        sys.stdout = sys.stderr
        logging.getLogger("linkgame").addHandler(self._notes)
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        sys.stdout = self._stdout
        logging.getLogger("linkgame").removeHandler(self._notes)
        if error is None:
            self._results.flush()
            raise Exit(1 if self.failed else 0)
        if self._results is not self._stdout:
            with suppress(OSError):  # or Python complains again, at exit, of what it cannot write
                self._results.close()
        expected = LinkgameError | KeyboardInterrupt | MemoryError | OSError
        if isinstance(error, BrokenPipeError) or not isinstance(error, expected):
            return
        if self._debug:
            traceback.print_exception(error)
        if isinstance(error, KeyboardInterrupt):
            self.note("Stopped. If it had --out, the same command goes on from here.")
            raise Exit(130)
        text = "Out of memory." if isinstance(error, MemoryError) else str(error)
        self._err.line(f"Error: {text}", "red", wrap=False)
        raise Exit(1 if isinstance(error, PlayerError) else 2)

    def write(self, text: str) -> None:
        self._results.write(text)
        self._results.flush()

    def note(self, *texts: str, style: str = "") -> None:
        for text in texts:
            self._err.line(text, style, wrap=self._err.console.is_terminal)

    def show(self, facts: Any, as_json: bool, view: Callable[[Page, Any], None]) -> None:
        if as_json:
            self.write(json.dumps(facts, indent=1, allow_nan=False) + "\n")
        else:
            view(self.out, facts)

    def conclude(
        self,
        results: "Results",
        as_json: bool,
        view: Callable[[Page, "Results"], None],
        folder: Path | None,
    ) -> None:
        if as_json:
            self.write(results.to_json() + "\n")
        else:
            view(self.out, results)
        for notice in results.notices:
            if notice not in results.verdict.warnings:
                self.note(f"Note: {notice}", style="dim")
            elif not results.advice:  # they are about judging predictors, which hide does not
                self.note(f"Warning: {notice}", style="yellow")
        self._show_failures(results)
        if folder:
            self.note(f"Saved in {folder}. Open {folder / 'report.html'}")

    def _show_failures(self, results: "Results") -> None:
        self.failed = bool(results.failed)
        errors = Counter(failure.error for failure in results.failed)
        tracebacks = {failure.error: failure.traceback for failure in results.failed}
        for error, count in errors.most_common(None if self._debug else _MOST_ERRORS):
            self.note(f"Failed in {count} round{'s' * (count > 1)}: {error}", style="red")
            if self._debug:
                self.note(*tracebacks[error].splitlines())
        if errors and not self._debug:
            self.note(f"{len(results.failed)} failed in all. --debug shows each traceback.")

    @contextmanager
    def progress(self) -> Iterator[Callable[[int, int], None]]:
        """A bar that vanishes at the end; in a log, a line now and then."""
        from rich.progress import Progress

        console = self._err.console
        bar = Progress(console=console, transient=True, redirect_stdout=False)
        task, shown = bar.add_task("Playing"), monotonic()

        def update(done: int, total: int) -> None:
            nonlocal shown
            bar.update(task, completed=done, total=total)
            if console.is_terminal:
                bar.start()
            elif monotonic() - shown > _LOG_SECONDS:
                self.note(f"Playing: {done / total:.0%}")
                shown = monotonic()

        try:
            yield update
        finally:
            if console.is_terminal:
                bar.stop()


def quoted(path: Path) -> str:
    return shlex.quote(str(path)) if os.name == "posix" else f'"{path}"'


def _reserve_standard_output() -> TextIO:
    """A stream of our own, after which descriptor 1 leads to standard error for good.

    That also catches compiled code, worker processes and whatever prints at exit.
    """
    stdout = sys.stdout
    if sys.stdout is not sys.__stdout__:  # a test has replaced it
        return stdout
    stdout.flush()
    own = os.dup(stdout.fileno())
    os.dup2(sys.stderr.fileno(), stdout.fileno())
    return os.fdopen(own, "w", encoding=stdout.encoding, errors="backslashreplace")
