"""Edge lists: CSV and its kin, SNAP and KONECT."""

import math
import re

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
    titles = [name * (not headers.is_placeholder(name)) for name in map(frame.name, pair)]
    kinds = set(map(headers.node_kind, titles))
    is_one_kind = len(kinds) == 1 and None not in kinds
    if is_one_kind or headers.endpoint_columns(titles) or any(headers.counterparts(titles)):
        return [one]
    overlap = Overlap(ends := frame.columns(*pair))
    two.add(6, "the header says so", None not in kinds)
    if not overlap.shared:  # The graph is the same either way.
        return [two] if two.score else [one]
    if not all(map(is_whole, as_whole_numbers(ends.values[:: len(ends.values) // 200 + 1]))):
        return [one]
    if overlap.loops_by_chance >= max(4, 10 * overlap.loops + 1):
        return [one.add(4, "hardly a row holds one number twice"), two]
    two.add(1, "the header names two ids", all(map(headers.is_id, titles)))
    is_chance = overlap.has_chance_loops and overlap.loops < 3 * overlap.loops_by_chance + 3
    two.add(0.5, "some rows hold one number twice", is_chance)
    if 5 * min(overlap.sizes) < 4 * max(overlap.sizes) and (any(titles) or overlap.rows > 19):
        numbers = ends.numbers(blank=0)
        lowest, highest = numbers.min(axis=0), numbers.max(axis=0)
        is_dense = (lowest <= 1 + highest / 20) & (highest / overlap.sizes <= 1.6)
        left, right = numbers.T
        is_ordered = (left <= right).all() or (left >= right).all()
        if is_dense.all() and not is_ordered and 5 * highest.min() < 4 * highest.max():
            two.add(1, "each column is numbered from the start", is_chance)
            one.doubt = (
                "Each column is numbered from the start. If they hold two kinds of node, such as "
                f"users and items, set {setting('two_mode', 'true')}."
            )
    return [one, two]


def propose_weights(frame: Frame, pair: Pair, *, by_position: bool) -> list[Reading]:
    """Which column, if any, marks with a 0 the rows that are no edges."""
    every_row = Reading("an edge in every row", {"weight": "none"})
    named = headers.weight_column(frame.header, pair)
    label, third = headers.label_column(frame.header, pair), max(pair) + 1
    is_unnamed = not frame.name(third) and (frame.header or pair == frame.first_pair)
    for column in (named, label, third if by_position and is_unnamed and named is None else None):
        if column is None or column >= frame.body.widths.max():
            continue
        texts = frame.columns(column)
        weighted = _weighted(frame, column, is_label=column == label)
        if column == label:
            if {number(text) for text in texts.values if text} == {0, 1}:
                is_complete = _lists_every_pair(frame.columns(*pair))
                is_timed = any(map(headers.is_time, frame.header)) and not is_complete
                weighted.add(3, "it holds both 0 and 1").add(2, "every pair is listed", is_complete)
                every_row.add(3, "a label may describe an edge")
                return [weighted, every_row.add(2, "the rows are events in time", is_timed)]
        elif np.isnan(texts.numbers(blank=1)).mean() < (1 if column == named else 0.5):
            if by_position:
                _add_other_meanings(every_row, frame, pair, column)
            weighted.add(3, "it may hold weights").is_usual = True
            return [weighted, every_row] if every_row.score else [weighted]
    # If a table lists every possible pair, another column must say which pairs are edges.
    if (zeros := _columns_with_zeros(frame, pair)) and _lists_every_pair(frame.columns(*pair)):
        points = 4 if sum(column > max(pair) for column in frame.sample) == 1 else 3
        ties = [_weighted(frame, c).add(points, "every pair is listed") for c in zeros[:3]]
        return [*ties, every_row.add(2, "that is usual")]
    return [Reading("", every_row.options, is_usual=True).add(DECISIVE, "no column holds weights")]


def _add_other_meanings(every_row: Reading, frame: Frame, pair: Pair, column: int) -> None:
    """The evidence that a 0 in a column of numbers describes an edge."""
    title, name, texts = frame.title(column), frame.name(column), frame.columns(column)
    values = texts.numbers(blank=1)
    is_usual = pair in (frame.first_pair, headers.endpoint_columns(frame.header))
    if values.all() or (name and (is_usual or headers.is_plain_weight(name))):
        return
    if _lists_every_pair(ends := frame.columns(*pair)):
        return
    every_row.add(4, f"{title} may be an amount", name)
    every_row.add(4, "the first line counts them all", frame.lead == [str(len(values))])
    if len(values) < 8 or name or not np.isfinite(values).all() or (values % 1).any():
        return
    # A list of weights names each pair once. A log repeats pairs, and so does a list of relations,
    # but never with the same code.
    pairs, steps = Overlap(ends), np.diff(values)
    repeats = pairs.rows - pairs.distinct
    if (steps >= 0).all() and np.count_nonzero(steps) > 1:
        points = 6 if 10 * repeats > pairs.rows else 4
        every_row.add(points, f"{title} counts up from 0, as times and layers do")
    elif values.max() == 0 > values.min():
        every_row.add(4, f"{title} holds no positive number")
    elif repeats > 3 * len(texts.values) > 6:
        is_simple = len(np.unique(np.column_stack([ends.codes, texts.codes]), axis=0)) == pairs.rows
        every_row.add(6, f"{title} holds types, since a pair has several", is_simple)


def _weighted(frame: Frame, column: int, *, is_label: bool = False) -> Reading:
    name = frame.name(column)
    option = name if is_label and name.isprintable() else frame.option(column)
    return Reading(f"edges only where {frame.title(column)} is not 0", {"weight": option})


def _columns_with_zeros(frame: Frame, pair: Pair) -> list[int]:
    """None, if another column gives every pair a strength of its own."""
    shares = {
        column: np.mean(numbers == 0)
        for column, cells in frame.sample.items()
        if column > max(pair) and not headers.is_time(frame.name(column))
        if np.isfinite(numbers := np.array(list(map(number, cells[:500])))).mean() > 0.5
        if len(set(cells)) > 1
    }
    is_scored = any(not share and "score" in frame.name(c).lower() for c, share in shares.items())
    if is_scored or not any(shares.values()):
        return []
    overlap = Overlap(frame.columns(*pair))  # A table of distances has its zeros in the loops.
    return [c for c, share in shares.items() if share > 0.1 + overlap.loops / overlap.rows]


def _lists_every_pair(ends: Texts) -> bool:
    if (overlap := Overlap(ends)).rows < 15 or min(overlap.sizes) < 3:
        return False
    count = len(ends.values)
    possible = count * (count - 1) // 2 if overlap.shared else math.prod(overlap.sizes)
    links = np.sort(ends.codes[ends.codes[:, 0] != ends.codes[:, 1]], axis=1)
    return (
        overlap.distinct >= possible > overlap.rows / 3
        and Overlap(Texts(ends.values, links)).distinct >= possible
    )


def read(frame: Frame, pair: Pair, source: Source) -> Listing:
    options, notices, body = source.options, source.notices, frame.body
    ends, konect = frame.columns(*pair), KONECT.match(source.data)
    column = frame.weight_position(options, pair)
    weights = None if column is None else frame.columns(column).numbers(blank=1)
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
    body, ends, notices = frame.body, frame.columns(*pair), source.notices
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
