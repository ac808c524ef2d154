"""From a path to a network."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from linkgame.errors import InputError
from linkgame.files.cleaning import Network, to_network
from linkgame.files.components import in_largest_component
from linkgame.files.decoding import decode
from linkgame.files.formats import verbatim
from linkgame.files.formats.parquet import read_parquet
from linkgame.files.listing import Listing, Source, with_checked_sides
from linkgame.files.options import FORMATS, ReadOptions, setting, wanted_format
from linkgame.files.sniffing import binary_format, text_format
from linkgame.files.tables.delimiters import read_table
from linkgame.files.tables.table import Table
from linkgame.files.tables.weighing import LAYOUTS, list_table
from linkgame.files.typed_tables import list_cells
from linkgame.files.unpacking import unpack

_BINARY = ("xlsx", "parquet", "mat", "npz")
_TABLES = (None, *LAYOUTS, "xlsx", "parquet")
_CELLS = ("xlsx", "parquet", "mat", "npz", "array")  # tables that are not text
_USED_BY = {
    "encoding": tuple(form for form in FORMATS if form not in _BINARY),
    "delimiter": LAYOUTS,
    "header": (*LAYOUTS, *_CELLS),
    "columns": ("edgelist", "adjlist", "sif", *_CELLS),
    "weight": ("edgelist", *_CELLS, "graphml", "gexf", "gml", "gdf", "json", "graph"),
    "sheet": ("xlsx",),
    "layer": ("graphml", "pajek", "dl", "mat", "npz"),
}


Result = TypeVar("Result")


def read_network(path: Path | str, options: ReadOptions | None = None) -> Network:
    """Read a network file of any format in `FORMATS`."""
    with faults_of(path):
        return read_content(*unpack(Path(path)), options or ReadOptions())


def read_content(data: bytes, suffix: str, options: ReadOptions) -> Network:
    """Read the unpacked content of a network file."""
    if options == ReadOptions() and (listing := verbatim.read(data)):
        return to_network(listing, [], "edgelist", "utf-8")
    source, form = _identify(Source(data, suffix, options))
    listing, form = _list_edges(source, form)
    listing = with_checked_sides(listing, source)
    return finished(to_network(listing, source.notices, form, source.encoding), options)


def read_text(path: Path | str) -> tuple[str, tuple[str, ...]]:
    """The text of a file however it was saved, with "\\n" for line ends, and any notices."""
    notices: list[str] = []
    with faults_of(path):
        text = decode(unpack(Path(path))[0], None, notices)[0].decode()
    return text, about_file(path, [notice.split(" If that is wrong")[0] for notice in notices])


def open_source(path: Path | str, options: ReadOptions) -> tuple[Source, str | None]:
    """A file's content and its format, which is None for a table in text."""
    return _identify(Source(*unpack(Path(path)), options))


def _identify(source: Source) -> tuple[Source, str | None]:
    options = source.options
    wanted, found = wanted_format(options.format), binary_format(source.data)
    if found and wanted in LAYOUTS:
        return source, found
    if found or wanted in _BINARY:
        if wanted not in (None, found):
            raise InputError(f"the content is not {wanted}. Leave {setting('format')} out.")
        return source, found
    source.data, source.encoding = decode(source.data, options.encoding, source.notices)
    if not source.data or source.data.isspace():
        raise InputError("the file is empty.")
    return source, wanted or text_format(source.data, source.suffix)


def interpret_table(
    source: Source,
    form: str | None,
    interpret: Callable[[Table, Source], Result],
    content: Callable[[Result], object],
) -> Result:
    """What `interpret` makes of a file's table. Results with equal `content` are the same."""
    if form == "xlsx":
        from linkgame.files.formats.xlsx import read_sheet

        return read_sheet(source, interpret, content)
    return interpret(read_parquet(source) if form == "parquet" else read_table(source), source)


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
    """Notices about a file that is not the network."""
    return tuple(f"{Path(path).name}: {notice}" for notice in notices)


def _list_edges(source: Source, form: str | None) -> tuple[Listing, str]:
    if form not in _TABLES:
        module = "node_link" if form == "json" else form
        return import_module(f"linkgame.files.formats.{module}").read(source), str(form)
    if form in LAYOUTS:  # The extension may have named it.
        source.options = replace(source.options, format=form)
    interpret = list_cells if form == "parquet" else list_table
    listing, layout = interpret_table(source, form, interpret, _edges_listed)
    return listing, form or layout


def _edges_listed(result: tuple[Listing, str]) -> object:
    listing = result[0]
    ends = listing.ends if listing.weights is None else listing.ends[listing.weights != 0]
    return listing.names, ends.tolist()


def finished(network: Network, options: ReadOptions) -> Network:
    """Apply `largest_component`, and add a notice for each option that had no effect."""
    if options.largest_component:
        network = in_largest_component(network)
    idle = [
        f"The option {option} has no effect on this {network.format}"
        f"{' file' * (network.format in FORMATS)}."
        for option, formats in _USED_BY.items()
        if network.format not in formats and getattr(options, option) is not None
    ]
    return replace(network, notices=(*network.notices, *idle))
