"""From a path to a network."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from linkgame.errors import InputError
from linkgame.files.cleaning import Network, to_network
from linkgame.files.decoding import decode
from linkgame.files.formats import xlsx
from linkgame.files.listing import Listing, Source
from linkgame.files.options import FORMATS, ReadOptions, setting, wanted_format
from linkgame.files.sniffing import binary_format, text_format
from linkgame.files.tables.delimiters import read_table
from linkgame.files.tables.table import Table
from linkgame.files.tables.weighing import list_table
from linkgame.files.unpacking import unpack

_BINARY = ("xlsx", "mat", "npz")
_TABLES = (None, "edgelist", "matrix", "xlsx")
_USED_BY = {
    "encoding": tuple(form for form in FORMATS if form not in _BINARY),
    "delimiter": ("edgelist", "matrix", "adjlist"),
    "header": ("edgelist", "matrix", "adjlist", "xlsx"),
    "columns": ("edgelist", "xlsx"),
    "weight": ("edgelist", "xlsx", "graphml", "gexf", "gml", "json"),
    "two_mode": ("edgelist", "matrix", "adjlist", "xlsx"),
    "sheet": ("xlsx",),
    "layer": ("graphml", "pajek", "dl", "mat", "npz"),
}


def read_network(path: Path | str, options: ReadOptions | None = None) -> Network:
    """Read a network file of any format in `FORMATS`."""
    with faults_of(path):
        source, form = open_source(path, options or ReadOptions())
        listing, form = _list_edges(source, form)
        network = to_network(listing, source.notices, form, source.encoding)
    return replace(network, notices=(*network.notices, *_idle_options(source.options, form)))


def read_text(path: Path | str) -> tuple[str, tuple[str, ...]]:
    """The text of a file however it was saved, with "\\n" for line ends, and any notices."""
    notices: list[str] = []
    with faults_of(path):
        text = decode(unpack(Path(path))[0], None, notices)[0].decode()
    return text, about_file(path, notices)


def open_source(path: Path | str, options: ReadOptions) -> tuple[Source, str | None]:
    """A file's content and its format, which is None for a table in text."""
    wanted = wanted_format(options.format)
    source = Source(*unpack(Path(path)), options)
    found = binary_format(source.data)
    if found == "xlsx" and wanted in _TABLES:
        return source, found
    if found or wanted in _BINARY:
        if wanted not in (None, found):
            raise InputError(f"the content is not {wanted}. Leave {setting('format')} out.")
        return source, found
    source.data, source.encoding = decode(source.data, options.encoding, source.notices)
    if not source.data or source.data.isspace():
        raise InputError("the file is empty.")
    return source, wanted or text_format(source.data, source.suffix)


def table_of(source: Source, form: str | None) -> Table:
    return xlsx.read_sheet(source) if form == "xlsx" else read_table(source)


@contextmanager
def faults_of(path: Path | str) -> Iterator[None]:
    """Put the file's name before whatever is wrong with it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__
    except MemoryError:
        raise InputError(f"{path}: there is not enough free memory to read the file.") from None


def about_file(path: Path | str, notices: list[str]) -> tuple[str, ...]:
    """Notices about a file that is not the network, and that takes no options."""
    return tuple(f"{Path(path).name}: {notice.split(' If that is wrong')[0]}" for notice in notices)


def _list_edges(source: Source, form: str | None) -> tuple[Listing, str]:
    if form not in _TABLES:
        module = "node_link" if form == "json" else form
        return import_module(f"linkgame.files.formats.{module}").read(source), str(form)
    listing, layout = list_table(table_of(source, form), source)
    return listing, form or layout


def _idle_options(options: ReadOptions, form: str) -> list[str]:
    return [
        f"The option {option} has no effect on this {form} file."
        for option, formats in _USED_BY.items()
        if form not in formats and getattr(options, option) is not None
    ]
