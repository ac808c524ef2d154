"""What the names of columns say."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations


def _listed(text: str) -> list[str]:
    return text.split()


def _pairs(text: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split("/")) for pair in text.split()]


_PLAIN_PAIRS = _pairs(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest"
)
_OTHER_PAIRS = _pairs(
    "ego/alter sender/receiver sender/recipient origin/destination parent/child first/second "
    "left/right follower/followee follower/followed citing/cited caller/callee subject/object "
    "von/nach von/zu quelle/ziel origen/destino origem/destino source/cible de/vers van/naar "
    "source/sink head/tail h/t origin/dest row/col row/column"
)
_COUNTERPARTS = {
    frozenset(pair)
    for pair in _PLAIN_PAIRS
    + _OTHER_PAIRS
    + _pairs(
        "0/1 1/2 a/b i/j u/v u/i x/y o/d one/two start/end home/away orig/dest "
        "pre/post winner/loser predator/prey consumer/resource buyer/seller lender/borrower "
        "bait/prey exporter/importer reporter/partner rater/ratee donor/recipient white/black "
        "who/whom w/l pu/do pickup/dropoff departure/arrival departure/return depart/arrivee "
        "plaintiff/defendant"
    )
}
_NOUNS = _listed(
    "node nodes vertex id name label user person people actor member friend contact character "
    "author protein gene item group event partner neighbor neighbour employee manager student "
    "source target from to col column var v x n"
)
_NOMINEES = _listed("friend alter choice nomination nominee nom neighbor neighbour contact advisor")
# Each string holds the words for one kind of node.
_KINDS = (
    "user person people actor member character author employee manager student customer client "
    "player director patient reviewer voter inventor hero investor visitor account "
    + " ".join(_NOMINEES),
    "item product movie film book isbn song track album game title paper article publication "
    "patent post page video comic recipe app joke anime",
    "group club team organization organisation company firm board committee business merchant",
    "gene protein",
    "drug compound chemical",
    "disease disorder",
    "event meeting session",
    "venue place location shop store restaurant hotel",
    "tag hashtag keyword topic genre skill ingredient",
    *_listed("course project artist order question plant host parasite ligand receptor"),
    "pollinator insect bee",
)
_SUFFIXES = _listed("id name no number code symbol species sp token")
_WEIGHTS = _listed("weight weights edgeweight strength value count frequency freq w tie")
_LABELS = _listed(
    "label y class exists link linked edge connected truth groundtruth target friend friends "
    "positive interacts match duplicate"
)
_TIMES = _listed(
    "t ts time timestamp datetime date year month day week hour step wave period season"
)
_ATTRIBUTES = frozenset(_WEIGHTS + _TIMES).union(
    _listed(
        "age gender sex type kind relation relationship predicate interaction layer sign score "
        "rating amount duration distance lat latitude lon lng longitude status url note notes "
        "comment remarks description property degree indegree outdegree centrality "
        "betweenness closeness pagerank community cluster region continent price firstname "
        "middlename lastname surname"
    )
)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ROLES = re.compile(r"(\w{3,})ee \1[eo]r")  # as endorsee and endorser
_ORDINAL = re.compile(r"(?i)\b(first|second|third|fourth|fifth|\d(st|nd|rd|th))(?= )")
_NUMBERED = re.compile(
    r"(.*?)[ _.-]*(?:([012])|(?<=[ _.-])([abijuvxyABIJUVXY])|(?<=[a-z])([AB]))([ _.-].*)?"
)


def endpoint_columns(row: Sequence[str], *, plain_only: bool = False) -> tuple[int, int] | None:
    """The two columns whose names say that they hold the ends of an edge.

    `plain_only` admits only the names that no network would give to two nodes.

    >>> endpoint_columns(["Id", "TARGET", "Source"]), endpoint_columns(["", "id_1", "id_2"])
    ((2, 1), (1, 2))
    """
    if not any(map(str.isalpha, "".join(row[:200]))):
        return None
    names = [cell.strip().lstrip("#%").strip() for cell in row[:200]]
    keys = [_key(name) for name in names]
    # `source_id` or `FromNode`, but only where there is no plain `source`.
    bare = [re.sub(r"^(node|id)|(node|vertex|user)?(id|name|label)?$", "", key) for key in keys]
    for spelled in (keys, bare):
        found = [
            (pair[0] != "source", spelled.index(pair[0]), spelled.index(pair[1]))
            for pair in _PLAIN_PAIRS + ([] if plain_only else _OTHER_PAIRS)
            if pair[0] in spelled and pair[1] in spelled
        ]
        if found:  # The leftmost, since a later `from` and `to` may be dates.
            return min(found)[1:]
    seen: dict[tuple[str, str], int] = {}
    for column, name in enumerate([] if plain_only else names):
        if len(name) < 40 and (match := _NUMBERED.fullmatch(name)) and _is_noun(match[1]):
            earlier = seen.setdefault((_key(match[1]), match[5]), column)
            if names[earlier] != name:
                return earlier, column
    return None


def counterparts(row: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Columns whose names differ in one word, and may or may not hold nodes.

    >>> list(counterparts(["date", "home_team", "away_team", "Interactor A", "Interactor B"]))
    [(1, 2), (3, 4)]
    """
    for (i, left), (j, right) in combinations(enumerate(map(words, row[:60])), 2):
        difference = frozenset(left) ^ frozenset(right)
        is_role = _ROLES.fullmatch(" ".join(sorted(difference)))
        if (difference in _COUNTERPARTS or is_role) and not is_attribute(row[i]):
            yield i, j


def series(row: Sequence[str]) -> list[list[int]]:
    """Groups of columns that differ only in a number, such as `Friend 1` and `Friend 2`.

    `Best friend` and `Other friend` are a group too.
    """
    groups: dict[str, list[int]] = {}
    for column, written in enumerate(row):
        name = _ORDINAL.sub("1", written)
        if (noun := "".join(words(name)[-1:])) in _NOMINEES and len(words(name)) > 1:
            groups.setdefault(noun, []).append(column)
        elif stem(name) not in (name, "#", "?") and re.search(r"\d", name):
            groups.setdefault(stem(name), []).append(column)
    return [group for group in groups.values() if len(group) > 1]


def in_series(row: Sequence[str], column: int) -> bool:
    """Whether it is one of many, such as `V2` after `V1` and before `V3`, or `u` in an alphabet."""
    letters = [c for c, name in enumerate(row) if len(name) == 1 and name.isalpha()]
    groups = [group for group in series(row) if len(group) > 2] + [letters] * (len(letters) > 7)
    return any(column in group for group in groups)


def have_one_subject(name: str, other: str) -> bool:
    """Whether both begin with the same word, as `Host` and `HostFamily` do."""
    return bool(name) and words(name)[:1] == words(other)[:1]


def words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", _CAMEL_CASE.sub(" ", name[:100]).casefold())


def stem(name: str) -> str:
    """A name without its numbering, which tells `v1 v2` above `v3 v4` from a header."""
    return re.sub(
        r"\d+|(?<=[ _.-])\w$|(?<=[a-z])[A-Z]$", "#", name if name[1:] or name.isdigit() else "?"
    )


def node_kind(name: str) -> int | None:
    """A number for the kind of node that a name such as `movieId` stands for, if it is known."""
    nouns = [word for word in words(name) if word not in _SUFFIXES and word.isalpha()]
    noun = re.sub(r"(id|name|s)$", "", nouns[-1]) if nouns else ""
    return next((k for k, kind in enumerate(_KINDS) if {noun, *nouns[-1:]} & {*kind.split()}), None)


def is_column_word(name: str) -> bool:
    """Whether the whole name is a word such as `Person` or `movie_id`."""
    is_kind = node_kind(name) is not None and words(name)[1:] in ([], ["id"], ["name"])
    return len(name) > 1 and (is_kind or _is_noun(name))


def is_attribute(name: str) -> bool:
    """Whether the name says that the column describes nodes or edges, as `start_date` does."""
    last = [word for word in words(name) if word.isalpha()][-1:]
    return not _ATTRIBUTES.isdisjoint([*last, _key(name)])


def names_nodes(name: str) -> bool:
    return is_id(name) or node_kind(name) is not None or bool(re.fullmatch("[c-z]id", name))


def is_id(name: str) -> bool:
    """Whether the name says that the column identifies something, as `order_id` and `USERID` do."""
    return bool(re.search(r"(ID|Id|(\b|_)id|^[Nn](ame|ode))$", name[-100:]))


def is_placeholder(name: str) -> bool:
    """Whether a program gave the name, so that it says nothing about the kind of node."""
    return bool(re.fullmatch(r"(V|X|Var|[Cc]ol(umn)?|[Rr]ow) ?\d?", name))


def may_be_a_size(name: str) -> bool:
    """Whether a name such as `n1` may stand for a number as well as for a node."""
    return bool(re.fullmatch(r"[nNxX][ _.]?\d", name))


def is_nominee(name: str) -> bool:
    return any(word.removesuffix("s") in _NOMINEES for word in words(name))


def is_time(name: str) -> bool:
    return any(word in _TIMES for word in words(name))


def weight_column(row: Sequence[str], taken: Sequence[int]) -> int | None:
    return _column_among(_WEIGHTS, row, taken)


def is_plain_weight(name: str) -> bool:
    """Whether a 0 under this name can only mean no edge. A `value` may be a payment."""
    return bool(re.search(r"weight|strength|^w$", _key(name)))


def label_column(row: Sequence[str], taken: Sequence[int]) -> int | None:
    """The column that may say, with 1 or 0, whether each pair is a link."""
    return _column_among(_LABELS, [re.sub(r"(?i)^(is|has|are)", "", name) for name in row], taken)


def is_row_number(name: str) -> bool:
    """Whether pandas, R or a person would head a column of row numbers so."""
    return name.casefold() in ("", "#", "index", "unnamed: 0", "no", "no.", "row")


def counts_rows(name: str) -> bool:
    """Whether 1, 2, 3, … under this name would be the ids of edges rather than of nodes."""
    return bool(re.fullmatch(r"(edge|link|row|record)(id|no|nr|number)|nr|num|eid", _key(name)))


def is_total(name: str) -> bool:
    return name.casefold().rstrip(":") in ("total", "totals", "sum", "grand total", "all")


def _column_among(known: list[str], row: Sequence[str], taken: Sequence[int]) -> int | None:
    keys = ["" if column in taken else _key(name.split("(")[0]) for column, name in enumerate(row)]
    return next((keys.index(name) for name in known if name in keys), None)


def _is_noun(name: str) -> bool:
    key = _key(name)
    shorter = re.sub(r"(id|name|s)$", "", key)
    return key in _NOUNS or (len(shorter) > 1 and shorter in _NOUNS)


def _key(name: str) -> str:
    return re.sub(r"[\s_.:-]", "", name[:100].casefold())
