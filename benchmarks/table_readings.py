"""Read invented tables without options, and count those that are misread or refused.

Run `python benchmarks/table_readings.py [SEED [COUNT]]`. It also counts the tables that the first
release read correctly and that are now lost. A new seed gives tables that no rule was fitted to.
"""

import csv
import multiprocessing
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from invented_tables import KINDS, invent
from run import released


def as_set(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def outcome(path, edges):
    # Each process imports its own version of linkgame.
    from linkgame import InputError
    from linkgame.files import read_network

    try:
        graph = read_network(path).graph
    except InputError:
        return "refused"
    if edges is None:
        return "misread"
    labels = [re.sub(r"^(left|right|row|col):", "", label) for label in graph.labels]
    found = as_set((labels[u], labels[v]) for u, v in graph.edges)
    if path.stem.endswith("same ids"):
        is_right = found == as_set(edges) and len(graph.edges) == len(set(edges))
    else:
        is_right = found == {pair for pair in as_set(edges) if len(pair) == 2}
    return "right" if is_right else "misread"


def prefer(folder):
    sys.path[:0] = [folder] if folder else []


def outcomes(paths, tables, code=None):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(None, spawn, prefer, [code]) as pool:
        return list(pool.map(outcome, paths, [table.edges for table in tables], chunksize=20))


def save(folder, place, kind, table):
    path = Path(folder, f"{place} {kind}.txt")
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=",,\t;"[place // 20 % 4]).writerows(table.rows)
    return path


def main(seed=0, count=4000):
    kinds, tables = zip(*invent(seed, count), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        paths = [save(folder, k, kinds[k], table) for k, table in enumerate(tables)]
        now, then = outcomes(paths, tables), outcomes(paths, tables, released())
    print("| Tables | Count | Misread | Refused | Misread before | Refused before | Lost |")
    print("| --- |" + " ---: |" * 6)
    for kind in KINDS:
        pairs = [(a, b) for own, a, b in zip(kinds, now, then, strict=True) if own == kind]
        ours, theirs = (Counter(side) for side in zip(*pairs, strict=True))
        lost = sum(a != "right" == b for a, b in pairs)
        counts = [side[word] for side in (ours, theirs) for word in ("misread", "refused")]
        print("|", " | ".join(map(str, [kind, len(pairs), *counts, lost])), "|")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
