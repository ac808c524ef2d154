"""Keep HiGHS off standard output."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Lock

_STDOUT = 1
_lock = Lock()
_diversion = ExitStack()
_solving = 0


@contextmanager
def quiet_solver() -> Iterator[None]:
    """Discard the process's standard output while any thread is inside.

    HiGHS 1.12 prints a debugging line from C when it repairs a solution, whatever its options.
    """
    global _solving
    with _lock:
        if not _solving:
            # A process with no standard output has none to protect.
            with suppress(OSError):
                _diversion.enter_context(_discarded())
        _solving += 1
    try:
        yield
    finally:
        with _lock:
            _solving -= 1
            if not _solving:
                _diversion.close()


@contextmanager
def _discarded() -> Iterator[None]:
    flush = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush
    saved = os.dup(_STDOUT)
    try:
        flush(None)
        sink = os.open(os.devnull, os.O_WRONLY)
        os.dup2(sink, _STDOUT)
        os.close(sink)
        yield
    finally:
        flush(None)
        os.dup2(saved, _STDOUT)
        os.close(saved)
