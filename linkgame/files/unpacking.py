"""Read the bytes of a file, and unpack them if it is compressed or an archive."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO

from linkgame.errors import InputError, suggestion
from linkgame.files import limits
from linkgame.files.wording import some

_CHUNK = 1 << 20
_MOST_WRAPPINGS = 3
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSORS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ"}
# What macOS, KONECT and networkrepository put beside a network.
_PACKAGING = re.compile(r"(^|/)(__MACOSX/|\.[^./]|readme|licen[cs]e|meta\.|ent\.)", re.IGNORECASE)


def unpack(path: Path) -> tuple[bytes, str]:
    """The content of a file, and the extension of its innermost name."""
    data, name = _read(path), path.name
    packed = len(data)
    for _ in range(_MOST_WRAPPINGS + 1):
        if not data:
            raise InputError("the file is empty.")
        if (inner := _unwrap(data, name)) is None:
            return data, PurePosixPath(name).suffix.lower()
        data, name = inner
        limits.check_expansion(len(data), packed)
    raise InputError(f"the file is packed more than {_MOST_WRAPPINGS} times, which is the limit.")


class Archive:
    """A zip file whose members are checked against the limits and their declared sizes."""

    def __init__(self, data: bytes) -> None:
        import zipfile

        with damage_reported("zip"):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        self.names = dict.fromkeys(m.filename for m in members if not m.filename.endswith("/"))
        limits.check_expansion(sum(member.file_size for member in members), len(data))
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            # With the other methods, zipfile unpacks without limit.
            raise InputError("this zip uses an unusual compression. Unpack it first.")
        if sum(member.compress_size for member in members) > len(data):
            raise InputError("this zip file is damaged: its members overlap.")

    def read(self, name: str) -> bytes:
        # In chunks, since one call would unpack up to 1 GB before it looks at the declared size.
        with damage_reported("zip"):
            return _drain(self._zip.open(name))

    def without_compression(self) -> bytes:
        """The same zip in a form that is safe to hand to a library."""
        import zipfile

        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as plain:
            for name in self.names:
                plain.writestr(name, self.read(name))
        return content.getvalue()


def zip_format(data: bytes) -> str | None:
    """The format of a zip that is a workbook or a NumPy file. None for an ordinary archive."""
    if not data.startswith(_ZIP):
        return None
    names = Archive(data).names
    if "[Content_Types].xml" in names:
        if "xl/workbook.bin" in names:
            raise InputError("binary workbooks cannot be read. Save the sheet as .xlsx or CSV.")
        return "xlsx"
    if "mimetype" in names:
        raise InputError("OpenDocument files cannot be read. Save the sheet as .xlsx or CSV.")
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries raise errors of every class on a damaged file; make them one message."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = repr(" ".join(str(error).split())[:120])[1:-1] or type(error).__name__
        raise InputError(
            f"this {kind} file is cut off or damaged ({cause}). Save or download it again."
        ) from error


def _read(path: Path) -> bytes:
    if "\0" in str(path):
        raise InputError("a file's name cannot hold a NUL character.")
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            return _drain(file)
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob("*")]
        hint = suggestion(path.name, beside)
        raise InputError(f"there is no such file.{hint if hint.endswith('?') else ''}") from None
    except IsADirectoryError:
        raise InputError("this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.") from None


def _unwrap(data: bytes, name: str) -> tuple[bytes, str] | None:
    packed = io.BytesIO(data)
    for module, magic in _COMPRESSORS.items():
        if re.match(magic, data):
            with damage_reported("xz" if module == "lzma" else module):
                inner = _drain(import_module(module).open(packed), packed)
            return inner, re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
    if data.startswith(_ZIP) and zip_format(data) is None:
        name = _only(list((archive := Archive(data)).names))
        return archive.read(name), name
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        import tarfile

        with damage_reported("tar"), tarfile.open(fileobj=packed, mode="r:") as tar:
            member = tar.getmember(_only([member.name for member in tar if member.isfile()]))
            return data[member.offset_data :][: member.size], member.name
    return None


def _only(names: list[str]) -> str:
    wanted = [name for name in names if not _PACKAGING.search(name)] or names
    if not wanted:
        raise InputError("the archive is empty.")
    if len(wanted) > 1:
        raise InputError(
            f"the archive holds {len(wanted)} files: {some(wanted)}. Unpack it and name one."
        )
    return wanted[0]


def _drain(stream: IO[bytes], packed: IO[bytes] | None = None) -> bytes:
    """Read to the end, and stop as soon as a limit is passed."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        limits.check_expansion(content.tell(), (packed or content).tell())
    return content.getvalue()
