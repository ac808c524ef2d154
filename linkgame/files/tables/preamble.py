"""Find what stands above the rows of data: a title, a header or the counts of nodes and edges."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from linkgame.errors import InputError
from linkgame.files.labels import form
from linkgame.files.listing import numbered
from linkgame.files.options import ReadOptions, setting
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame
from linkgame.files.tables.numbers import MISSING, is_date, is_number, is_whole
from linkgame.files.tables.readings import Reading, UnclearError
from linkgame.files.tables.table import Table
from linkgame.files.wording import counted, on_lines, quoted, some

_FEW_ROWS = 10  # In a shorter list, numbers match its length by chance.
_MANY_ROWS = 50

IsNode = Callable[[str], bool]


def find_frame(table: Table, options: ReadOptions, *, may_hold_counts: bool = True) -> Frame:
    table = table.without_blank_rows()
    top = _below_title(table)
    if options.header is not False:
        for row in table.head:
            if _names_the_ends(table, row, top, options):
                return under_header(table, row, options)
    if options.header:
        return under_header(table, top, options)
    if options.header is None and len(table) > top + 3 and _words_above_numbers(table[top + 1 :]):
        groups, names = table.row(top), table.row(top + 1)
        is_spanning = all(names) and 2 * sum(map(bool, groups)) <= len(names) and "" in groups
        is_better = is_spanning or _known_words(names) > _known_words(groups)
        if is_better and not any(map(is_number, groups + names)):
            return under_header(table, top + 1, options)
    frame = Frame(table[top:], notices=title_notices(table, top), lead=table.head.get(top - 1, []))
    if options.header is None:
        if header := commented_header(table, top):
            frame.header = header
        elif not (may_hold_counts and _skip_counts(frame)) and _starts_with_header(frame):
            return under_header(table, top, options)
    return frame


def under_header(table: Table, row: int, options: ReadOptions) -> Frame:
    header, body = table.head[row], table[row + 1 :]
    frame = Frame(body, header, title_notices(table, row))
    below = body.row(0) if len(body) > 4 and table.has_header is None else []
    if below and not any(map(is_number, below)) and _words_above_numbers(body) > 1:
        # Such a row holds units, or the questions of a survey.
        frame.notices.append(f"Line {body.lines[0]} was taken for a second row of headings.")
        frame.keep(slice(1, None))
        return frame
    if not (options.header or options.columns or headers.endpoint_columns(header, plain_only=True)):
        frame.notices.append(
            f"Line {table.lines[row]} ({some(header)}) was taken for a header. If it is an edge, "
            f"set {setting('header', 'false')}."
        )
    if body and all(len(cells) == len(header) + 1 for cells in body.head.values()):
        # R's write.table begins each row with its number, and gives that column no name.
        names = body.columns(0)
        if len(names.values) == len(body) and all(map(is_whole, names.values)):
            if body.delimiter and (body.initials(body.firsts) == ord('"')).all():
                frame.header = ["", *header]
            elif not options.columns and names.tolist() == numbered(len(body)):
                frame.header = []  # The names may be one column off, so the data must decide.
    return frame


def title_notices(table: Table, top: int) -> list[str]:
    if not (above := [row for row in table.head if row < top]):
        return []
    return [
        f"Skipped {counted(len(above), 'row')} above the table, on "
        f"{on_lines(table.lines[above])}: {quoted(' '.join(table.head[above[0]]).strip())}."
    ]


def comment_above(table: Table, top: int) -> list[str]:
    """The cells of the last comment above a row."""
    above = table.comments and table.comments[table.comments.lines < table.lines[top]]
    return above.row(-1) if above else []


def commented_header(table: Table, top: int) -> list[str]:
    """A header behind a comment mark, as SNAP, BioGRID and NumPy write it."""
    first, *rest = comment_above(table, top) or [""]
    first = first.lstrip("#% ")
    header = [first, *rest] if first or len(rest) < len(table.head[top]) else rest
    is_known = headers.endpoint_columns(header) or sum(map(headers.is_column_word, header)) > 1
    is_known = is_known or (len(header) > 2 and any(headers.counterparts(header)))
    return header if is_known and len(table.head[top]) <= len(header) <= table.widths[top] else []


def check_comments(comments: Table, is_node: IsNode) -> None:
    for line, name in zip(comments.lines, comments.columns(0).tolist(), strict=True):
        if len(name) > 1 and is_node(name):
            raise InputError(
                f"line {line} begins like a comment, but {quoted(name)} is also a node. Put "
                "quotes around names that begin with # or %, or a space after a comment's mark."
            )


def _names_the_ends(table: Table, row: int, top: int, options: ReadOptions) -> bool:
    """Whether this row names the two columns of nodes, in words that we or the options know."""
    header = table.head[row]
    wanted = {str(name).casefold() for name in options.columns or () if not str(name).isdigit()}
    is_wanted = bool(wanted) and wanted <= {name.casefold() for name in header}
    if not (named := headers.endpoint_columns(header)):
        return is_wanted
    is_sure = is_wanted or headers.endpoint_columns(header, plain_only=True)
    if is_sure and not row:
        return True
    nodes = set(table[row + 1 :].columns(*named).values) - {""}
    is_below_pairs = row > top and all(any(table.head[top][c : c + 1]) for c in named)
    if not is_sure and is_below_pairs and not any(map(is_number, table.row(-1))):
        return False
    if not (is_sure or is_header(Frame(table[row:]), nodes.__contains__)):
        return False
    for above in range(row):
        if sum(cell in nodes for cell in table.head[above]) > 1:
            raise InputError(
                f"line {table.lines[row]} looks like a header, but line {table.lines[above]} "
                "above it looks like an edge. Move the header to the top, or set "
                f"{setting('header', 'false')}."
            )
    return True


def _below_title(table: Table) -> int:
    """The first row that is neither a lone cell nor a sentence."""
    widths = Counter(len(cells) for cells in table.head.values())
    usual = max(widths, key=lambda width: (widths[width], -width))
    for row, cells in table.head.items():
        is_lone = sum(map(bool, cells)) < 2 and not _as_counts(cells)
        if len(cells) == usual == 2 and is_lone and headers.is_attribute(cells[1]):
            return row  # pandas saves a Series under a blank corner and its name.
        is_sentence = (
            table.delimiter == " "
            and len(cells) > usual > 1
            and not (is_number(cells[2]) or cells[2].startswith("#"))
            and set(table[row + 1 :].columns(0, 1).values).isdisjoint(cells)
        )
        if not (is_lone or is_sentence):
            return row
    return 0


def is_header(frame: Frame, is_node: IsNode) -> bool:
    """Whether the first row names the columns, on the evidence of its words."""
    first, *rest = frame.body.head.values()
    if named := headers.endpoint_columns(first, plain_only=True):
        return not all(is_node(first[column]) for column in named)
    if len(first) > 2 and not first[0] and all(first[1:]) and rest:
        is_numbered = first[1:3] == ["0", "1"]  # as pandas numbers the columns or the rows
        if all(row[0] and (is_numbered or is_whole(row[0])) for row in rest):
            return True
    pair = headers.endpoint_columns(first) or frame.first_pair
    names = [cell for column in pair for cell in first[column : column + 1]]
    if not rest or any(map(is_node, names)):
        return len(rest) > 4 and _words_above_numbers(frame.body) > 1
    if any(map(headers.is_column_word, names)):
        return True
    if any(map(is_number, names)):
        return len(rest) > 4 and _words_above_numbers(frame.body) > 0
    new = [cell for column, cell in enumerate(first[:200]) if cell not in _below(rest, column)]
    stems = {headers.stem(cell) for row in rest if row != first for cell in row}
    alike = [*headers.counterparts(first), *[pair] * bool(headers.endpoint_columns(first))]
    return bool(
        _words_above_numbers(frame.body)
        or _known_words(new) > 1
        or headers.weight_column(new, ()) is not None
        or any(stems.isdisjoint(headers.stem(first[c]) for c in columns) for columns in alike)
    )


def _starts_with_header(frame: Frame) -> bool:
    """Judge a first row of unknown words. One that shares a name with the rest is an edge."""
    first, *rest = frame.body.head.values()
    if not rest:
        return _known_words(first) > 1
    if all(map(is_number, first)) and first != numbered(len(first), 0):
        return False
    ends = frame.columns(*frame.first_pair)
    names = [ends.values[code] for code in ends.codes[0]]
    recurs = any(code in ends.codes[1:] for code in ends.codes[0])
    if is_header(frame, lambda _: recurs):
        return True
    if recurs or not all(names):
        return False
    if any(map(is_number, names)):  # pandas numbers the columns, even above names
        return first == numbered(len(first), 0) and sum(map(is_number, ends.values)) == 2
    for column, cell in enumerate(first[:200]):  # a new word above ids, or a few repeated words
        counts = Counter(_below(rest, column))
        is_repeated = len(counts) > 1 and min(counts.values()) > 3
        are_ids = len(counts) > 9 and cell.isalpha() and all("9" in form(name) for name in counts)
        if (is_repeated or are_ids) and cell and cell not in counts and not is_number(cell):
            return True
    forms = {form(ends.values[code]) for code in np.unique(ends.codes[1:1000])}
    if len(rest) > 4 and forms.isdisjoint(map(form, names)):
        return True
    # If no other edge of a long or dense list is cut off from the rest, this one is hardly an edge.
    is_lone = (np.bincount(ends.codes.ravel())[ends.codes] == 1).all(axis=1)
    is_telling = len(is_lone) > min(_MANY_ROWS, max(15, 1.3 * len(ends.values)))
    if is_telling and is_lone.sum() == 1 and all(map(str.isalpha, names)):
        raise _unclear_first_row(f"line {frame.body.lines[0]} ({some(names)}) as a header")
    frame.notices.append(
        f"Line {frame.body.lines[0]} was read as an edge, though its names ({some(names)}) occur "
        f"nowhere else. If it is a header, set {setting('header', 'true')}."
    )
    return False


def _unclear_first_row(description: str) -> UnclearError:
    as_edge = Reading("that line as an edge", {"header": False})
    return UnclearError([Reading(description, {"header": True}), as_edge])


def _below(rows: list[list[str]], column: int) -> list[str]:
    return [cell for row in rows for cell in row[column : column + 1] if cell]


def _words_above_numbers(table: Table) -> int:
    """How many cells of the first row are words, while their columns hold numbers or dates."""
    first, *rest = table.head.values()
    return sum(
        bool(cells) and not is_kind(cell) and all(map(is_kind, cells))
        for column, cell in enumerate(first[:200])
        if any(map(str.isalpha, cell)) and cell.casefold() not in MISSING
        for cells in [_below(rest, column)]
        for is_kind in (is_number, is_date)
    )


def _known_words(row: list[str]) -> int:
    tests = (headers.is_column_word, headers.is_attribute, headers.is_nominee)
    return sum(any(test(cell) for test in tests) for cell in row[:200])


def _as_counts(cells: list[str]) -> list[int]:
    words = " ".join(cells).split()
    return list(map(int, words)) if len(words) in (2, 3) and all(map(is_whole, words)) else []


def _skip_counts(frame: Frame) -> bool:
    """Skip a first row of `nodes edges` or `nodes nodes edges`, which looks just like an edge."""
    counts, rows = _as_counts(frame.body.row(0)), len(frame.body) - 1
    if not counts or rows < 2 or counts[0] != counts[-2]:
        return False
    nodes, edges = counts[-2:]
    if edges != rows and (rows < 4 or edges not in (rows / 2, rows * 2)):
        return False
    names = set(frame.columns(*frame.first_pair).select(slice(1, None)).values) - {""}
    ids = map(int, filter(is_whole, names))
    fits_nodes = nodes == len(names) or max(ids, default=0) in (nodes - 1, nodes)
    if nodes < len(names) or not (fits_nodes or edges == rows):
        return False
    line = f"line {frame.body.lines[0]} ({' '.join(map(str, counts))})"
    is_like_an_edge = len(counts) == len(frame.body.row(1)) == 2
    if is_like_an_edge and (str(edges) in names or (rows < _FEW_ROWS and nodes > len(names))):
        if fits_nodes and edges == rows:
            raise _unclear_first_row(f"{line} as the counts of nodes and edges")
        return False
    unnamed = f" Nodes in no edge are left out: {nodes - len(names):,}." * (nodes > len(names))
    frame.notices.append(
        f"Skipped {line}, which gives the counts of nodes and edges.{unnamed} If it is an edge, "
        f"set {setting('header', 'false')}."
    )
    frame.keep(slice(1, None))
    return True
