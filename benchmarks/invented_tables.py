"""Invented tables with a known network, in the shapes that public data has."""

import random
from dataclasses import dataclass

import networkx as nx

KNOWN = "source,target from,to node1,node2 u,v id_1,id_2 ego,alter sender,receiver V1,V2"
UNKNOWN = "a,b p,q Geber,Nehmer boss,worker team,opponent citing_doc,cited_doc kto,komu page,link"
TWO_KINDS = "person,club user,item actor,movie plant,visitor Name,Verein student,course pid,gid"
SYLLABLES = [first + last for first in "bdfgklmnprstvz" for last in "aeiou"]


@dataclass
class Invented:
    """`edges` is None if the table holds no network."""

    rows: list
    edges: list | None


def names(rng, count, style=None):
    style = style or rng.choice(["0", "1", "offset", "sparse", "words", "words", "full", "codes"])
    if style in ("0", "1", "offset"):
        start = rng.choice([101, 1001, 5000, 20001]) if style == "offset" else int(style)
        return [str(start + k) for k in range(count)]
    if style == "sparse":
        return [str(k) for k in rng.sample(range(1, count * rng.choice([3, 50, 10_000])), count)]
    if style == "codes":
        prefix = rng.choice(["n", "ID_", "P0", "u-"]) + rng.choice(SYLLABLES).upper()
        return [f"{prefix}{k}" for k in range(count)]
    found = {}
    while len(found) < count:
        parts = ("".join(rng.choices(SYLLABLES, k=3)).title() for _ in range(1 + (style == "full")))
        found[" ".join(parts)] = None
    return list(found)


def one_mode(rng, sizes=(5, 8, 15, 40, 120, 400)):
    n, seed = rng.choice(sizes), rng.randrange(10**9)
    graph = rng.choice(
        [
            *[lambda: nx.powerlaw_cluster_graph(n, min(3, n // 2), 0.4, seed)] * 3,
            *[lambda: nx.gnm_random_graph(n, rng.choice([1, 2, 5]) * n, seed)] * 2,
            lambda: nx.connected_watts_strogatz_graph(n, 4, 0.2, seed=seed),
            lambda: nx.barabasi_albert_graph(n, 1, seed),
            lambda: rng.choice([nx.path_graph, nx.star_graph, nx.cycle_graph])(n),
        ]
    )()
    labels, edges = names(rng, len(graph)), list(graph.edges)
    if rng.random() < 0.5:
        edges = [rng.sample(edge, 2) for edge in edges]
    return [(labels[u], labels[v]) for u, v in edges]


def two_mode(rng, styles=(None, None)):
    n = rng.choice([6, 15, 40, 200])
    left, right = names(rng, n, styles[0]), names(rng, max(3, n // rng.choice([2, 5])), styles[1])
    while styles[0] is None and not set(left).isdisjoint(right):
        right = names(rng, len(right))
    most = rng.choice([1, 3, 3, 6])
    return [(u, v) for u in left for v in rng.sample(right, min(rng.randint(1, most), len(right)))]


def as_logged(rng, edges):
    """Real lists are shuffled or sorted, and some repeat edges or hold loops."""
    edges = edges + rng.choices(edges, k=rng.choice([0, 0, 0, len(edges) // 2, 3 * len(edges)]))
    if {u for u, _ in edges} & {v for _, v in edges} and rng.random() < 0.15:
        edges += [(u, u) for u, _ in rng.choices(edges, k=1 + len(edges) // 30)]
    return rng.choice([edges, sorted(edges), rng.sample(edges, len(edges))])


def attribute(rng, edges, kind=None):
    """The heading and the cells of a column that describes the rows."""
    words, of_node = names(rng, rng.choice([2, 3, 6, 20]), "words"), {}
    top, start = rng.choice([3, 10, 60, 500, 90_000]), rng.randrange(10**9, 17 * 10**8)
    kinds = {
        "weight count calls n Anzahl goals": lambda *_: rng.randint(1, top),
        "messages visits size Menge": lambda *_: 1 + int(rng.expovariate(4 / top)),
        "score p rate Wert km": lambda *_: round(0.01 + rng.random() * top, 2),
        "date when Tag": lambda *_: f"2019-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
        "time ts Zeit": lambda k, *_: start + 20 * (k // 2),
        "year since Jahr": lambda *_: rng.randint(1990, 2020),
        "type kind channel Art place": lambda *_: rng.choice(words),
        "dept team_of_first Ort": lambda _, u, __: of_node.setdefault(u, rng.choice(words)),
        "unit team_of_second Amt": lambda *row: of_node.setdefault(row[2], rng.choice(words)),
        "id edge_id Nr": lambda k, *_: k + 1,
        "ref record Akte": lambda k, *_: f"{words[0][:2].upper()}{start % 997 + 7 * k}",
        "case study Fall": lambda *_: words[0],
        "active mutual": lambda *_: rng.choice(["open", "closed"]),
        "note Text": lambda *_: " ".join(rng.choices(SYLLABLES, k=4)) * (rng.random() < 0.6),
    }
    headings = rng.choice([key for key in kinds if not kind or key.split()[0] in kind.split()])
    return rng.choice(headings.split()), [kinds[headings](k, *e) for k, e in enumerate(edges)]


def with_columns(rng, edges, ends, before=(), between=(), has_header=True):
    """An edge list with these columns before and between its ends, and any after them."""
    u, v = zip(ends.split(","), zip(*edges, strict=True), strict=True)
    after = [attribute(rng, edges) for _ in range(rng.choice([0, 1, 1, 2, 3, 5, 8]))]
    columns = dict([*before, u, *between, v]).items()
    columns = [*columns, *(item for item in dict(after).items() if item[0] not in dict(columns))]
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    return Invented([[name for name, _ in columns]] * has_header + rows, edges)


def edges_first(rng):
    if rng.random() < 0.7:
        edges, ends = one_mode(rng), rng.choice(f"{KNOWN} {UNKNOWN}".split())
    else:
        edges, ends = two_mode(rng), rng.choice(TWO_KINDS.split())
    return with_columns(rng, as_logged(rng, edges), ends, has_header=rng.random() < 0.7)


def edges_later(rng):
    edges = as_logged(rng, one_mode(rng, (15, 40, 120, 400)))
    other = [attribute(rng, edges, "date time year type id ref case")]
    place = {"between" if rng.random() < 0.25 else "before": other}
    ends = rng.choice(f"{KNOWN} {UNKNOWN}".split())
    return with_columns(rng, edges, ends, **place, has_header=rng.random() < 0.75)


def shared_ids(rng):
    edges = two_mode(rng, [rng.choice("01")] * 2)
    return with_columns(rng, edges, rng.choice(TWO_KINDS.split()), has_header=rng.random() < 0.75)


def matrix(rng):
    if is_square := rng.random() < 0.5:
        graph = nx.Graph(one_mode(rng, (5, 8, 15, 40)))
        left = right = list(graph)
    else:
        graph = nx.Graph(two_mode(rng, ("codes", "words")))
        right = [name for name in graph if name.isalpha()]
        left = [name for name in graph if name not in right]
    top = rng.choice([1, 1, 5, 200])
    nx.set_edge_attributes(graph, {edge: rng.randint(1, top) for edge in graph.edges}, "weight")
    rows = [[graph[u][v]["weight"] if v in graph[u] else 0 for v in right] for u in left]
    margins = rng.choice(["both", "both", "top", "none"][: 3 + is_square])
    if margins == "both":
        rows = [[u, *row] for u, row in zip(left, rows, strict=True)]
        rows.insert(0, [rng.choice(["", "", "name", "Ort"]), *right])
    elif margins == "top":
        rows.insert(0, right)
    if margins == "none" or (margins == "top" and not is_square):
        graph = nx.relabel_nodes(graph, {name: k for k, name in enumerate(left)})
    return Invented(rows, list(graph.edges))


def neighbours(rng):
    graph = nx.Graph(one_mode(rng, (8, 15, 40, 120)))
    return Invented([[u, *graph[u]] for u in graph], list(graph.edges))


def triples(rng):
    edges = one_mode(rng, (8, 15, 40, 120))
    relations = rng.choice([["pp", "pd"], ["works_at", "knows"], names(rng, 3, "words")])
    return Invented([[u, rng.choice(relations), v] for u, v in edges], edges)


def no_network(rng):
    nodes = names(rng, rng.choice([10, 30, 100, 400]))
    pairs = [(node, node) for node in nodes]
    columns = dict(attribute(rng, pairs) for _ in range(rng.choice([2, 3, 5, 8])))
    if rng.random() < 0.7:
        columns = {rng.choice(["id", "name", "node", "Land", "label"]): nodes} | columns
    return Invented([list(columns), *zip(*columns.values(), strict=True)], None)


KINDS = {
    "edges in the first two columns": (edges_first, 12),
    "edges in later columns": (edges_later, 3),
    "two kinds of node with the same ids": (shared_ids, 1),
    "matrices": (matrix, 1),
    "adjacency lists": (neighbours, 1),
    "triples": (triples, 1),
    "no network": (no_network, 1),
}


def invent(seed, count):
    """Tables with the names of their kinds. Each kind has its share of twenty."""
    kinds = [kind for kind, (_, share) in KINDS.items() for _ in range(share)]
    for place in range(count):
        kind = kinds[place % len(kinds)]
        yield kind, KINDS[kind][0](random.Random(f"{seed} {place}"))
