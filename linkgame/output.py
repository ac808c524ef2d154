"""Write files so that each is whole or absent. Every file that linkgame writes goes through here.

The callers decide whether an existing file may be replaced.
"""

import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

from linkgame.errors import InputError

_PARTIAL = ".linkgame-partial"


@contextmanager
def writing_to(place: Path, advice: str = "") -> Iterator[None]:
    """Turn an error of the file system into an `InputError`."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{place} cannot be written: {cause}. {advice}".strip()) from error


def status(path: Path) -> os.stat_result | None:
    """The status of the regular file at this path, after links, or None if there is no file."""
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(found.st_mode):
        kind = "a folder" if stat.S_ISDIR(found.st_mode) else "a device, a pipe or a socket"
        raise InputError(f"{path} is {kind}, so linkgame cannot write a file there.")
    return found


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Whether it is one of these files, under any name or link."""
    for file in files:
        with suppress(OSError):
            if path.samefile(file):
                return True
    return False


def write_files(
    files: Mapping[Path, bytes],
    *,
    remove: Iterable[Path] = (),
    like: Mapping[Path, os.stat_result] | None = None,
    new_mode: int = 0o666,
    durable: bool = True,
) -> None:
    """Write all files under temporary names, and only then give them their real names.

    So a full disk changes nothing. Links are followed. A replaced file keeps its mode and, where
    that is allowed, its owner. `like` gives these for files that were removed earlier.
    The files in `remove` are deleted just before the renaming.
    """
    staged: dict[Path, Path] = {}
    new_folders: list[Path] = []
    try:
        for path, content in files.items():
            old, real = status(path) or (like or {}).get(path), Path(os.path.realpath(path))
            new_folders += reversed([folder for folder in real.parents if not folder.exists()])
            real.parent.mkdir(parents=True, exist_ok=True)
            staged[real] = real.with_name(f".{token_hex(6)}{_PARTIAL}")
            _write_new(staged[real], content, old, new_mode, durable)
        for path in remove:
            path.resolve().unlink(missing_ok=True)
        for real, partial in staged.items():
            partial.replace(real)
    except BaseException:
        for partial in staged.values():
            with suppress(OSError):
                partial.unlink()
        for folder in reversed(new_folders):
            with suppress(OSError):
                folder.rmdir()
        raise


def remove_partial_files(folder: Path) -> None:
    """Delete what a killed run left half written. The caller must hold the folder's lock."""
    for partial in folder.glob(f".*{_PARTIAL}"):
        partial.unlink()


def _write_new(
    path: Path, content: bytes, old: os.stat_result | None, new_mode: int, durable: bool
) -> None:
    mode = 0o600 if old else new_mode
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)
        file.flush()
        if durable:
            os.fsync(file.fileno())
    if old:
        for owner in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
            with suppress(OSError):
                os.chown(path, *owner)
        if stat.S_IMODE(path.stat().st_mode) != stat.S_IMODE(old.st_mode):
            path.chmod(stat.S_IMODE(old.st_mode))
