"""Compare the columns of a table with each other, to find the pair that looks most like edges."""

from collections.abc import Container
from itertools import combinations

from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.profiles import KEY, ROW_NUMBERS, Pairing, of_columns

MATCH = 3  # the points from which two columns clearly hold the same nodes
NO_MATCH = 1.5  # Below this, they share names only by chance.
LIKE_OTHERS = "other columns hold the same numbers"
_FEW_VALUES = 12
_TYPES, _DESCRIBES = "holds types or counts", "describes an earlier column"


class Candidates:
    """Every pair of columns, and the one that rivals the first two.

    `alike` is the pair whose names belong together. `matched` is the pair with the best evidence
    for one kind of node. `rival` is that pair, or else the likeliest for two kinds of node.
    """

    def __init__(self, frame: Frame, skipped: Container[int | None]) -> None:
        columns = {c: column for c, column in of_columns(frame).items() if c not in skipped}
        self.frame, self.first, self.columns = frame, frame.first_pair, columns
        self.pairs = {
            (i, j): Pairing(columns[i], columns[j], len(frame.body))
            for i, j in combinations(columns, 2)
        }
        if (usual := self.pairs[self.first]).match < MATCH:
            ends = frame.columns(*self.first)
            self.pairs[self.first] = Pairing(usual.left, usual.right, len(frame.body), ends)
        for pairing in self.pairs.values():
            if pairing.is_description and not (pairing.left.objection or pairing.left.suspicion):
                pairing.right.suspicion = pairing.right.suspicion or _DESCRIBES
        self.copies = {p for p in self.pairs if self._is_copy(p) or self._describes_the_ends(p)}
        self.alike = max(
            filter(self._may_be_alike, headers.counterparts(frame.header)),
            key=lambda pair: min(self.pairs[pair].match, MATCH),
            default=None,
        )
        self.matched = max(filter(self._is_matched, self.pairs), key=self._support, default=None)
        self._suspect_types()
        self.rival = self.matched or self._two_kinds()
        self.is_contested = self._is_contested()

    @property
    def likely(self) -> list[int]:
        """The columns that look like nodes."""
        return [c for c, col in self.columns.items() if not (col.objection or col.suspicion)]

    def similar_columns(self, pair: Pair) -> int:
        """How many other columns hold the same numbers as these two, as in a table of counts."""
        pairing = self.pairs[pair]
        avoids_loops = pairing.loops_by_chance >= 3 and not pairing.has_chance_loops
        if pairing.holds_ids or avoids_loops or not (pairing.share and self.frame.header):
            return 0
        similar = (
            other
            for other, overlap in self.pairs.items()
            if {*other} & {*pair} and 2 * overlap.share > pairing.share and not overlap.has_counter
        )
        return len(set().union(*similar) - {*pair})

    def joins_row_numbers(self, pair: Pair) -> bool:
        """Row numbers share any small ids. Right beside them, they may be a tree's children."""
        return self.pairs[pair].has_counter and pair[1] > pair[0] + 1

    def _is_contested(self) -> bool:
        """Whether the rival is strong enough for suspicions to count against the first two."""
        if self.rival is None or self.rival == self.first:
            return False
        usual, rival = self.pairs[self.first], self.pairs[self.rival]
        left, right = usual.left, usual.right
        # The rival may share names that the first two lack, right beside them.
        is_close = rival.holds_ids and rival.match >= 4 and self.rival[1] <= self.first[1] + 2
        if usual.objection or right.suspicion == _DESCRIBES or (is_close and not usual.shared):
            return True
        if self.rival == self.alike:
            return None in (left.kind, right.kind) or (rival.holds_ids and rival.match >= MATCH)
        # A header that calls the first two nodes settles it, unless one is the id of the row.
        is_numbered = left.suspicion == ROW_NUMBERS and self.first[0] not in self.rival
        is_row_id = is_numbered or (left.suspicion == KEY and left.kind is None)
        is_named = usual.are_kinds and not is_row_id
        is_named &= rival.match < (MATCH if left.size == 1 else 4)
        if is_named or None not in (left.kind, right.kind):
            return False
        if self.matched:
            is_clean = usual.match >= NO_MATCH and not usual.waste
            is_poorer = min(usual.sizes) < min(rival.sizes) and not is_clean
            is_suspect = rival.holds_ids or bool(left.suspicion or right.suspicion)
            is_weaker = is_suspect and (is_numbered or is_poorer or left.suspicion == KEY)
            return is_weaker or (usual.has_chance_loops and rival.match >= 4)
        # In personal networks, each partner has one owner, and the names of both look alike. In a
        # list of members, each row has its own name, while the id of a row would hold digits.
        is_personal = usual.distinct == usual.sizes[1] and not left.forms.isdisjoint(right.forms)
        is_roster = left.suspicion == KEY and "9" not in "".join(left.forms)
        is_suspect = bool(left.suspicion) and not (is_personal or is_roster)
        return is_suspect and usual.match < NO_MATCH + is_numbered

    def _may_be_alike(self, pair: Pair) -> bool:
        if not (pairing := self.pairs.get(pair)) or pair in self.copies:
            return False
        is_fit = pairing.is_two_mode or pairing.match > (4 if pairing.objection else 1)
        return (is_fit or pair == self.first) and not headers.in_series(self.frame.header, pair[0])

    def _is_copy(self, pair: Pair) -> bool:
        """Whether earlier columns hold the same edges, by ids instead of names or the reverse."""
        return self.pairs[pair].match > 1 and any(
            all(self.pairs[both].is_one_to_one for both in ((i, pair[0]), (j, pair[1])))
            for (i, j), other in self.pairs.items()
            if i < pair[0] and j < pair[1] and other.match > 1 and not other.objection
        )

    def _describes_the_ends(self, pair: Pair) -> bool:
        """Whether each column follows from one of the first two, as the towns of two people do."""
        usual = self.pairs[self.first]
        if pair[0] <= self.first[1] or usual.objection or usual.distinct < max(usual.sizes) + 3:
            return False
        return any(
            all(self.pairs[both].distinct == self.pairs[both].sizes[0] for both in columns)
            for columns in (zip(self.first, order, strict=True) for order in (pair, pair[::-1]))
        )

    def _is_matched(self, pair: Pair) -> bool:
        pairing = self.pairs[pair]
        left, right = pairing.left, pairing.right
        numberings = [left.suspicion, right.suspicion].count(ROW_NUMBERS)
        is_late = self.joins_row_numbers(pair) and pair[1] > self.first[1] + 1
        is_counter = right.suspicion == ROW_NUMBERS and (numberings == 2 or is_late)
        if pair in self.copies or is_counter or (pairing.objection and pairing.match < 4):
            return False
        is_one_kind = left.kind is not None and left.kind == right.kind and pairing.match > 0.3
        # Among many columns of small numbers, some share them by chance.
        is_early = sum(c < pair[1] for c in self.likely) < 3
        is_shared = pairing.match >= 2 + numberings and (pairing.holds_ids or is_early)
        is_shared &= max(pairing.sizes) > 2
        return pair == self.alike or is_one_kind or is_shared or self._is_beside_a_type(pair)

    def _is_beside_a_type(self, pair: Pair) -> bool:
        """Next to a type or a time, many shared numbers count in spite of loops."""
        pairing, others = self.pairs[pair], {*self.first} - {*pair}
        if len(others) != 1 or pair[1] != self.first[1] + 1 or pairing.shared <= _FEW_VALUES:
            return False
        other = self.columns[others.pop()]
        is_type = other.size <= _FEW_VALUES or bool(other.objection)
        return is_type and pairing.share > (0.2 if other.size == 1 else 0.6)

    def _support(self, pair: Pair) -> tuple[float, int]:
        """Of two pairs that clearly share names, the one with fewer may be groups of the other."""
        pairing = self.pairs[pair]
        hints = 3 * (pair == self.alike) + 2 * (pair == self.first) + pairing.are_kinds
        return min(pairing.match, 4) + hints, min(pairing.sizes)

    def _suspect_types(self) -> None:
        """Types, layers and counts have fewer values than the columns of nodes."""
        clear = [self.columns[c] for c in self.likely]
        sizes = sorted(column.size for column in clear if column.may_name_nodes)
        for column in clear:
            if self.matched:
                is_type = 5 * max(column.size, 3) <= 3 * min(self.pairs[self.matched].sizes)
            else:
                is_count = not column.may_name_nodes and column is not self.columns[self.first[0]]
                is_type = len(sizes) > 1 and (is_count or 2 * column.size < min(sizes[-2], 60))
            column.suspicion = _TYPES * is_type
        for c in self.matched or ():
            self.columns[c].suspicion = ""

    def _two_kinds(self) -> Pair | None:
        """The first likely columns, if the header names them as nodes or they have many values."""
        pair = next(combinations(self.likely, 2), None)
        if pair is None or not self.pairs[pair].is_two_mode:
            return None
        is_varied = all(self.columns[c].size > _FEW_VALUES for c in {*pair} - {*self.first})
        return pair if is_varied or self.pairs[pair].are_kinds else None
