"""The terminal during a command: output streams, progress, errors and the exit status."""

import json
import logging
import os
import sys
import traceback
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

_LOG_SECONDS = 30


class _Notes(logging.Handler):
    """Shows what linkgame logs about a run, such as its reuse of saved work."""

    def __init__(self, terminal: "Terminal") -> None:
        super().__init__()
        self._terminal = terminal

    def emit(self, record: logging.LogRecord) -> None:
        self._terminal.note(f"Note: {record.getMessage()}")


class Terminal:
    """While it is open, anything that a player prints goes to standard error."""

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
            with suppress(OSError):  # otherwise Python reports the failed write again at exit
                self._results.close()
        expected = LinkgameError | KeyboardInterrupt | MemoryError | OSError
        if isinstance(error, BrokenPipeError) or not isinstance(error, expected):
            return
        if self._debug:
            traceback.print_exception(error)
        if isinstance(error, KeyboardInterrupt):
            self.note("Stopped. If you used --out, run the same command again to resume.")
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
        from linkgame.cli.messages import messages_about

        if as_json:
            self.write(results.to_json() + "\n")
        else:
            view(self.out, results)
        for text, style in messages_about(results, self._debug):
            self.note(text, style=style)
        self.failed = bool(results.failed)
        if folder:
            self.note(f"Saved in {folder}. Open {folder / 'report.html'}")

    @contextmanager
    def progress(self) -> Iterator[Callable[[int, int], None]]:
        """Show a temporary progress bar. If standard error is a file, write a line at intervals."""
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


def _reserve_standard_output() -> TextIO:
    """Return a private copy of standard output, and redirect descriptor 1 to standard error.

    The redirection also covers compiled code, worker processes and anything printed at exit.
    """
    stdout = sys.stdout
    if sys.stdout is not sys.__stdout__:  # a test has replaced it
        return stdout
    stdout.flush()
    own = os.dup(stdout.fileno())
    os.dup2(sys.stderr.fileno(), stdout.fileno())
    return os.fdopen(own, "w", encoding=stdout.encoding, errors="backslashreplace")
