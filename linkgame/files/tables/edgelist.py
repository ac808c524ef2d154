"""Edge lists: CSV and its kin, SNAP and KONECT."""

import math
import re
from dataclasses import replace

import numpy as np

from linkgame.errors import InputError
from linkgame.files.labels import as_whole_numbers, unguarded
from linkgame.files.listing import Listing, Source, of_two_columns
from linkgame.files.options import setting, spelled
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import is_number, is_whole, number
from linkgame.files.tables.preamble import check_comments
from linkgame.files.tables.profiles import Overlap
from linkgame.files.tables.readings import DECISIVE, Reading
from linkgame.files.tables.table import Texts
from linkgame.files.wording import counted, on_lines, quoted, some
from linkgame.graph import Bools, Floats

KONECT = re.compile(rb"\s*+% *(sym|asym|bip)\b(.*)(?:\n% *(\d{1,18})\b)?")
_SNAP_COUNT = re.compile(rb"# Nodes: \d+ Edges: (\d{1,18})")
_ROUNDED_ID = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def propose_sides(frame: Frame, pair: Pair, source: Source) -> list[Reading]:
    """Whether the two columns hold one kind of node, or two such as users and films."""
    one = Reading("one kind of node", {"two_mode": False}, is_usual=True).add(3, "that is usual")
    two = Reading(f"two kinds of node in {frame.title(*pair)}", {"two_mode": True})
    if konect := KONECT.match(source.data):
        return [Reading("", {"two_mode": konect[1] == b"bip"}, True).add(DECISIVE, "KONECT")]
    titles, ends = [frame.name(column) for column in pair], frame.ends(pair)
    if headers.endpoint_columns(titles) or any(headers.counterparts(titles)):
        return [one]
    kinds = set(map(headers.node_kind, titles))
    if None not in kinds and len(kinds) == 1:
        return [one]
    overlap = Overlap.of(ends)
    if not overlap.shared:  # The graph is the same either way.
        return [one] if None in kinds else [two.add(6, "the header says so")]
    if not all(map(is_whole, as_whole_numbers(ends.values[:: len(ends.values) // 200 + 1]))):
        return [one]
    two.add(6, "the header says so", None not in kinds)
    two.add(1, "the header names two ids", all(map(headers.is_id, titles)))
    two.add(0.5, "some rows hold one number twice", overlap.has_chance_loops)
    avoids_loops = overlap.loops_by_chance >= max(4, 10 * overlap.loops + 1)
    if 5 * min(overlap.sizes) < 4 * max(overlap.sizes) and (frame.header or overlap.rows > 19):
        is_nested = 10 * overlap.shared >= 8 * min(overlap.sizes)
        numbers = ends.numbers(blank=0) if two.score or is_nested else np.full((1, 2), 2)
        is_dense = (numbers.min(axis=0) <= 1) & (
            9 * numbers.max(axis=0) <= 10 * np.array(overlap.sizes)
        )
        two.add(1, "each column is numbered from the start", two.score and is_dense.all())
        if is_dense.all() and not avoids_loops:
            one.doubt = (
                "Each column is numbered from the start. If they hold two kinds of node, such as "
                f"users and items, set {setting('two_mode', 'true')}."
            )
    return [one.add(4, "hardly a row holds one number twice", avoids_loops), two]


def propose_weights(frame: Frame, pair: Pair, *, by_position: bool) -> list[Reading]:
    """Which column, if any, marks with a 0 the rows that are no edges."""
    every_row = Reading("an edge in every row", {"weight": "none"}, is_usual=True)
    named = headers.weight_column(frame.header, pair)
    label, third = headers.label_column(frame.header, pair), max(pair) + 1
    is_unnamed = (
        by_position and not frame.name(third) and (frame.header or pair == frame.first_pair())
    )
    for column in (named, label, third if is_unnamed and named is None else None):
        if column is None or column >= frame.body.widths.max():
            continue
        texts = frame.sample.get(column) or frame.body.columns(column).values
        numbers = np.array([number(text) if text else 1 for text in texts])
        weighted = _weighted(frame, column, is_label=column == label)
        if column == label:
            if {number(text) for text in frame.body.columns(column).values if text} == {0, 1}:
                is_timed = any(map(headers.is_time, frame.header))
                every_row.add(3, "a label may describe an edge")
                every_row.add(2, "the rows are events in time", is_timed)
                return [weighted.add(3, "it holds both 0 and 1"), every_row]
        elif np.isnan(numbers).mean() < (1 if column == named else 0.5):
            if by_position and (doubt := _other_meaning(frame, pair, column, numbers)):
                return [weighted.add(3, "it may hold weights"), every_row.add(4, doubt)]
            return [replace(weighted, is_usual=True).add(DECISIVE, "it holds weights")]
    # If a table lists every possible pair, another column must say which pairs are edges.
    if (zeros := _columns_with_zeros(frame, pair)) and _lists_every_pair(frame.ends(pair)):
        ties = [_weighted(frame, c).add(4, "the table lists every pair") for c in zeros]
        return [*ties, every_row.add(2, "that is usual")]
    return [every_row.add(DECISIVE, "no column holds weights")]


def _other_meaning(frame: Frame, pair: Pair, column: int, numbers: Floats) -> str:
    """Why a 0 in this column may describe an edge, if there is a reason to think so."""
    title = frame.title(column)
    if name := frame.name(column):
        is_usual = pair in (frame.first_pair(), headers.endpoint_columns(frame.header))
        if is_usual or numbers.all() or headers.is_plain_weight(name):
            return ""
        return "" if _lists_every_pair(frame.ends(pair)) else f"{title} may be an amount"
    if frame.lead == [str(len(frame.body))] and not numbers.all():
        return "the first line counts them all"
    is_clock = numbers[0] == 0 and (np.diff(numbers) >= 0).all() and len({*numbers}) > 2
    is_code = numbers.max() == 0 > numbers.min()
    is_unlike = len(numbers) > 7 and (is_clock or is_code)
    return f"{title} looks like times or types" if is_unlike else ""


def _weighted(frame: Frame, column: int, *, is_label: bool = False) -> Reading:
    name = frame.name(column)
    option = name if is_label and name.isprintable() else frame.option(column)
    return Reading(f"edges only where {frame.title(column)} is not 0", {"weight": option})


def _columns_with_zeros(frame: Frame, pair: Pair) -> list[int]:
    return [
        column
        for column, cells in frame.sample.items()
        if column > max(pair) and not headers.is_time(frame.name(column))
        if 10 * sum(number(cell) == 0 for cell in cells[:500]) > len(cells[:500])
    ]


def _lists_every_pair(ends: Texts) -> bool:
    if (overlap := Overlap.of(ends)).rows < 10 or min(overlap.sizes) < 3:
        return False
    count, codes = len(ends.values), np.sort(ends.codes, axis=1).astype(np.int64)
    possible = count * (count - 1) // 2 if overlap.shared else math.prod(overlap.sizes)
    return len(np.unique(codes @ [count, 1])) >= possible > overlap.rows / 3


def read(frame: Frame, pair: Pair, source: Source) -> Listing:
    options, notices, body = source.options, source.notices, frame.body
    ends, konect = frame.ends(pair), KONECT.match(source.data)
    column = frame.weight_position(options, pair)
    weights = None if column is None else body.columns(column).numbers(blank=1)
    if weights is not None and column is not None:
        if not (weights.all() or headers.is_plain_weight(frame.name(column))):
            notices.append(
                f"Column {column + 1} was taken for the weights, and is 0 on "
                f"{on_lines(body.lines[weights == 0])}. If it is something else, set "
                f"{setting('weight', 'none')}."
            )
        if not frame.header and len(short := body.lines[body.widths <= column]):
            notices.append(
                f"Column {column + 1} was taken for the weights, and is missing on "
                f"{on_lines(short)}. If it holds neighbours, set {setting('format', 'adjlist')}."
            )
    frame.report_ignored([column, *pair], notices)
    listing = of_two_columns(_names(ends.values, notices), ends.codes, weights, source)
    if konect and b"dynamic" in konect[2] and weights is not None:
        is_kept = _remaining(frame, ends, weights, is_ordered=konect[1] != b"sym")
        notices.append(
            "The network is dynamic, and was read in its final state: "
            f"{counted(int((weights < 0).sum()), 'row')} with -1 removed an edge."
        )
        listing.ends, listing.weights = listing.ends[is_kept], None
    if not options.two_mode and (
        (konect and konect[1] == b"asym") or _says_directed(frame, source)
    ):
        listing.kind = "arcs"
    return listing


def _remaining(frame: Frame, ends: Texts, changes: Floats, is_ordered: bool) -> Bools:
    """Which rows are the last event of their pair, and add it. KONECT's fourth column is a time."""
    u, v = (ends.codes if is_ordered else np.sort(ends.codes, axis=1)).T
    latest_first = np.argsort(frame.body.columns(3).numbers(blank=0), kind="stable")[::-1]
    pairs = u.astype(np.int64) * len(ends.values) + v
    is_last = np.zeros(len(u), dtype=bool)
    is_last[latest_first[np.unique(pairs[latest_first], return_index=True)[1]]] = True
    return is_last & (changes > 0)


def _says_directed(frame: Frame, source: Source) -> bool:
    """As SNAP does in a comment, and Gephi in a column."""
    if "Type" in frame.header:
        return "Directed" in frame.body.columns(frame.header.index("Type")).values
    return source.data.startswith(b"# Directed graph")


def drop_other_rows(frame: Frame, pair: Pair, source: Source, *, is_guess: bool) -> None:
    """Drop rows that lack a name, repeats of the header and a last row of totals."""
    body, ends, notices = frame.body, frame.ends(pair), source.notices
    _check_comments(frame, ends, notices)
    konect, snap = KONECT.match(source.data), _SNAP_COUNT.search(source.data, 0, 2000)
    declared = konect[3] if konect else snap and snap[1]
    if declared and len(body) < int(declared) != 2 * len(body):
        notices.append(
            f"The file declares {int(declared):,} edges but lists {len(body):,}. It may be cut off."
        )
    is_other = np.zeros(len(body), dtype=bool)
    if "" in ends.values[:1]:
        is_other |= ends.equal("").any(axis=1)
        lacking = body[is_other]
        is_sure = not is_guess or headers.endpoint_columns(frame.header)
        if is_other.all() or (is_other.mean() > 0.5 and not is_sure):
            raise InputError(
                f"most rows do not hold two names, such as line {lacking.lines[0]} "
                f"({some(lacking.row(0))}). Set {setting('delimiter')} or {setting('columns')}."
            )
        continued = ends.equal("")[:, 0] & ~ends.equal("")[:, 1]
        if is_guess and not continued[0] and continued.sum() > max(len(body) / 4, 3):
            raise InputError(
                f"the first name is missing on {on_lines(body.lines[continued])}. If those rows "
                "continue the row above, fill the names in. To skip them, set "
                f"{spelled({'columns': tuple(map(frame.option, pair))})}."
            )
        notices.append(
            f"Skipped {counted(len(lacking), 'row')} with a name missing, on "
            f"{on_lines(lacking.lines)}."
        )
    names = [frame.name(column) for column in pair]
    if all(name and name in ends.values for name in names):
        first, second = ends.equal(names[0]), ends.equal(names[1])
        is_header = first[:, 0] & second[:, 1]
        if first.sum() == second.sum() == is_header.sum():
            is_other |= is_header
            notices.append(f"Skipped the repeated header on {on_lines(body.lines[is_header])}.")
    if len(kept := np.flatnonzero(~is_other)) > 1:
        # Under names, a total leaves a cell blank and is gone already. Under ids, it does not.
        name = body.row(kept[-1])[0]
        if headers.is_total(name) and all(is_number(n) for n in ends.values if n not in ("", name)):
            is_other[kept[-1]] = True
            notices.append(f"Skipped the row of totals on line {body.lines[kept[-1]]}.")
    if is_other.all():
        raise InputError("the file lists no edges below its header and comments (# or %).")
    if is_other.any():
        frame.keep(~is_other)


def _check_comments(frame: Frame, ends: Texts, notices: list[str]) -> None:
    if not (comments := frame.body.comments):
        return
    # Prose follows its mark with a space; a hashtag or a disabled edge does not.
    starts = comments.columns(0)
    is_word = np.array([bool(re.match(r"[#%][^\s#%]", text)) for text in starts.values])
    is_header = starts.equal("#" + frame.name(0))
    if not (suspects := comments[is_word[starts.codes] & (comments.widths > 1) & ~is_header]):
        return
    check_comments(suspects, set(ends.values).__contains__)
    notices.append(
        f"Skipped {counted(len(suspects), 'comment')} that could be edges, on "
        f"{on_lines(suspects.lines)}. A name that begins with # or % needs quotes."
    )


def _names(written: list[str], notices: list[str]) -> list[str]:
    names, joined = as_whole_numbers(written), "".join(written)
    if "'" in joined:
        names = list(map(unguarded, names))
    if names != written:
        changed = [pair for pair in zip(written, names, strict=True) if pair[0] != pair[1]]
        notices.append(
            f"Read {counted(len(changed), 'name')} without what a program had added, such as "
            f"{quoted(changed[0][0])} as {quoted(changed[0][1])}."
        )
    numbers = sum(map(str.isdigit, names))
    if 0 < 4 * (len(names) - numbers) <= numbers:
        words = [name for name in names if not name.isdigit()]
        notices.append(f"Nodes go by numbers, except for {len(words):,}: {some(words)}.")
    if "E+" in joined and (rounded := list(filter(_ROUNDED_ID.fullmatch, names))):
        notices.append(
            f"A spreadsheet seems to have rounded {counted(len(rounded), 'long id')} "
            f"({some(rounded)}), so different nodes may have become one."
        )
    return names
