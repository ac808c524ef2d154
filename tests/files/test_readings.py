"""Tables that can be taken for another network. All are invented, in the shapes of public data."""

import csv
import io
import re
import shlex
import tomllib
from string import ascii_lowercase

import networkx as nx
import numpy as np
import pytest
from typer.testing import CliRunner

from linkgame.cli.commands import app
from linkgame.files import read_network
from saved_forms import workbook

PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
NAMES = ["Ana", "Bo", "Cy", "Di", "Ed", "Flo"]
NAMED = [(NAMES[u], NAMES[v]) for u, v in PAIRS]
MEMBERS = [(name, "choir" if place % 3 else "chess") for place, name in enumerate(NAMES)]
FRIENDS = {name: list(nx.Graph(NAMED)[name]) for name in NAMES}
RATINGS = [(1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (3, 3)]
TWO_SIDES = [(f"left:{u}", f"right:{v}") for u, v in RATINGS]
TIME = 1_700_000_000

GRAPH = nx.powerlaw_cluster_graph(30, 3, 0.4, seed=0)
MANY = np.random.default_rng(0).permuted(list(GRAPH.edges), axis=1).tolist()
WORDS = [f"{name}{letter}" for name in NAMES for letter in "aeiou"]
MANY_NAMED = [(WORDS[u], WORDS[v]) for u, v in MANY]
VISITS = [(WORDS[u % 15], f"{WORDS[v]} minor") for u, v in MANY]
MATRIX = nx.to_numpy_array(GRAPH, range(30), dtype=int).tolist()
COUNTS = np.random.default_rng(0).poisson(2, (30, 30)).tolist()
LARGE = np.random.default_rng(0).integers(100, 300, (len(MANY), 2)).tolist()
SHUFFLED = [1 + (7 * k + 1) % len(MANY) for k in range(len(MANY))]
TREE = [(501 + k // 3, 502 + k) for k in range(8)]
PLACES = [0, 70, 20, 150, 90, 310]


def rows(header, pairs, make):
    return [header.split(",")] * bool(header) + [make(k, *pair) for k, pair in enumerate(pairs)]


def matrix(headings, further):
    return [["", *WORDS, *headings], *([WORDS[k], *r, *further(r)] for k, r in enumerate(MATRIX))]


def padded(values, width, filler):
    return [*values, *[filler] * (width - len(values))]


# The rows of each table, and its edges.
CLEAR = {
    "sif": (rows("", NAMED, lambda k, u, v: [u, "pp", v]), NAMED),
    "sif with partners": ([[u, "pp", *others] for u, others in FRIENDS.items()], NAMED),
    "few sources": (
        rows("", MEMBERS, lambda k, u, v: [v, "pd", u]),
        MEMBERS,
    ),
    "typed triples": (
        rows("", MEMBERS, lambda k, u, v: [u, "works_at" if k % 2 else "plays_in", v]),
        MEMBERS,
    ),
    "roles": (rows("", MEMBERS, lambda k, u, v: [u, v, ["alto", "bass", "cox"][k // 2]]), MEMBERS),
    "years": (rows("person,club,year", MEMBERS, lambda k, u, v: [u, v, 2020 + k % 2]), MEMBERS),
    "years from and to": (
        rows("person,club,from,to", MEMBERS, lambda k, u, v: [u, v, 2001 + k, 2003 + k]),
        MEMBERS,
    ),
    "personal networks": (
        rows(
            "respondent,named,met,close,sex,age",
            enumerate(WORDS),
            lambda k, _, name: [NAMES[k // 5], name, 1990 + k % 7, k % 4 + 0.5, "FM"[k % 2], 30],
        ),
        [(NAMES[k // 5], name) for k, name in enumerate(WORDS)],
    ),
    "case first": (
        rows("Case_ID,Role,ID,Tie_ID", PAIRS, lambda k, u, v: [38, "", u + 101, v + 101]),
        [(u + 101, v + 101) for u, v in PAIRS],
    ),
    "time first": (
        rows("", PAIRS, lambda k, u, v: [TIME + k // 2 * 20, u + 501, v + 501]),
        [(u + 501, v + 501) for u, v in PAIRS],
    ),
    "t i j": (rows("t,i,j", PAIRS, lambda k, u, v: [TIME + k // 2 * 20, u, v]), PAIRS),
    "contacts and classes": (
        rows("", MANY, lambda k, u, v: [20 + k // 2 * 20, u, v, f"{u % 3}A", f"{v % 3}A"]),
        MANY,
    ),
    "layer first": (rows("", MANY, lambda k, u, v: [1 + k // 30, u, v, 1]), MANY),
    "numbered relations": (rows("", MANY, lambda k, u, v: [u, k % 3, v, k // 9 * 24]), MANY),
    "numbered edges": (rows("", MANY, lambda k, u, v: [k, u, v, k % 7 + 0.5]), MANY),
    "interactors": (
        rows(
            "#Interaction ID,Gene Interactor A,Gene Interactor B,Symbol A,Symbol B",
            PAIRS,
            lambda k, u, v: [100 + k, 6400 + u, 6400 + v, NAMES[u], NAMES[v]],
        ),
        [(6400 + u, 6400 + v) for u, v in PAIRS],
    ),
    "events": (rows(",u,i,ts,label", PAIRS, lambda k, u, v: [k, u, v, TIME + k, 0]), PAIRS),
    "labelled events": (
        rows("source,destination,timestamp,label", PAIRS, lambda k, u, v: [u, v, k, int(k == 3)]),
        PAIRS,
    ),
    "matches": (
        rows(
            "date,home_team,away_team,home_score,away_score",
            MANY_NAMED,
            lambda k, u, v: [f"2020-01-{k % 28 + 1}", u, v, k % 3, k % 4],
        ),
        MANY_NAMED,
    ),
    "headings above a header": (
        [["", "", "Visual", "Other"], *rows("Vertex 1,Vertex 2,Color", NAMED, lambda k, *e: e)],
        NAMED,
    ),
    "unknown header": (
        rows("Eins,Zwei,Art", MANY_NAMED, lambda k, u, v: [u, v, ["Amt", "Haus"][k % 2]]),
        MANY_NAMED,
    ),
    "every pair": (
        rows(
            "level_0,level_1,0",
            [(u, v) for u in NAMES for v in NAMES],
            lambda k, u, v: [u, v, int(v in FRIENDS[u])],
        ),
        NAMED,
    ),
    "edge index": (list(zip(*PAIRS, strict=True)), PAIRS),
    "edge index from pandas": ([range(7), *zip(*PAIRS, strict=True)], PAIRS),
    "nominations": (
        rows("Name,Friend 1,Friend 2,Friend 3", FRIENDS.items(), lambda k, u, vs: [u, *vs]),
        NAMED,
    ),
    "nominations with codes": (
        rows(
            "id,sex,friend1,friend2,friend3",
            nx.Graph(PAIRS).adj.items(),
            lambda k, u, vs: [u + 1, "FM"[k % 2], *padded([v + 1 for v in vs], 3, -99)],
        ),
        [(u + 1, v + 1) for u, v in PAIRS],
    ),
    "nominations as pandas saves them": (
        rows(
            "nom1,nom2,nom3,id",
            nx.Graph(PAIRS).adj.items(),
            lambda k, u, vs: [*padded([v + 101.0 for v in vs], 3, ""), u + 101],
        ),
        [(u + 101, v + 101) for u, v in PAIRS],
    ),
    "units": (
        [["t", "i", "j"], ["(s)", "(id)", "(id)"], *([TIME, *pair] for pair in PAIRS)],
        PAIRS,
    ),
    "list in a cell": (
        rows("Name,Friends", FRIENDS.items(), lambda k, u, vs: [u, ", ".join(vs)]),
        NAMED,
    ),
    "Python list in a cell": (
        rows("source,target", FRIENDS.items(), lambda k, u, vs: [u, str(vs)]),
        NAMED,
    ),
    "online form": (
        rows(
            "Timestamp,Your name,Whom do you ask?",
            FRIENDS.items(),
            lambda k, u, vs: [f"2021/03/1{k} 10:00", u, ";".join(vs)],
        ),
        NAMED,
    ),
    "users and items": (
        rows("user_id,item_id,rating", RATINGS, lambda k, u, v: [u, v, k % 5 + 1]),
        TWO_SIDES,
    ),
    "users and friends": (rows("user_id,friend_id", PAIRS, lambda k, *pair: pair), PAIRS),
    "remarks": (
        rows(
            ",chess,choir,Remarks",
            MEMBERS,
            lambda k, u, v: [u, int(v == "chess"), int(v == "choir"), "seen"],
        ),
        MEMBERS,
    ),
    "attendance by id": (
        rows("id,E1,E2", enumerate(NAMES), lambda k, *_: [101 + k, k % 2, int(k < 5)]),
        [(101 + k, "E1") for k in (1, 3, 5)] + [(101 + k, "E2") for k in range(5)],
    ),
    "attendance by id, as many rows as columns": (
        rows(
            "id,a,b,c,d,e", MEMBERS, lambda k, *_: [101 + k, *(int(k % 5 == c) for c in range(5))]
        ),
        [(101 + k, "abcde"[k % 5]) for k in range(6)],
    ),
    "ids and colons": (
        rows("", GRAPH.adj.items(), lambda k, u, vs: [f"{u + 1}:", *(v + 1 for v in vs)]),
        [(u + 1, v + 1) for u, v in MANY],
    ),
    "matrix and degrees": (matrix(["degree"], lambda row: [sum(row)]), MANY_NAMED),
    "matrix and its margins": (
        [*matrix(["All"], lambda row: [sum(row)]), ["All", *map(sum, MATRIX), 2 * len(MANY)]],
        MANY_NAMED,
    ),
    "small numbers apart": (
        rows("Zeit,Wer,Art,Wen", MANY, lambda k, u, v: [TIME + k, u, k % 2 + 0.5, v]),
        MANY,
    ),
    "numbered lines between buses": (
        rows(
            "name,bus0,bus1,length,ref",
            MANY,
            lambda k, u, v: [
                k,
                f"{u}" + "a" * (u == 9),
                f"{v}" + "a" * (v == 9),
                k + 0.5,
                f"{k};{k + 1}" * (k % 9 == 5),
            ],
        ),
        [tuple(f"{end}" + "a" * (end == 9) for end in pair) for pair in MANY],
    ),
    "log of one person": (
        rows(
            "me,other,day,topic,seconds,cell",
            enumerate(WORDS[1:] * 2),
            lambda k, _, name: [WORDS[0], name, f"2020-01-{k % 9 + 1}", f"T{k % 17}", 7 * k, k % 5],
        ),
        [(WORDS[0], name) for name in WORDS[1:]],
    ),
    "members with details": (
        rows(
            "name,group,role,since,fee,visits",
            enumerate(WORDS),
            lambda k, _, name: [name, f"G{k % 4}", f"R{k % 7}", 1990 + k, k + 0.5, k % 9],
        ),
        [(name, f"G{k % 4}") for k, name in enumerate(WORDS)],
    ),
    "a tree with units": (
        rows(
            "Employee,Unit,Reports to",
            enumerate(WORDS[1:]),
            lambda k, _, u: [u, "AB"[k % 2] * 2, WORDS[k // 2]],
        ),
        [(name, WORDS[k // 2]) for k, name in enumerate(WORDS[1:])],
    ),
    "trips with ids and names": (
        rows(
            "seconds,PULocationID,PU name,DOLocationID,DO name",
            MANY,
            lambda k, u, v: [900 + 7 * k % 50, u, WORDS[u], v, WORDS[v]],
        ),
        MANY,
    ),
    "each node with its symbol": (
        rows(
            "geneId,geneSymbol,diseaseId,score",
            MANY,
            lambda k, u, v: [7000 + u % 15, WORDS[u % 15], f"D{v}", k / 100],
        ),
        [(7000 + u % 15, f"D{v}") for u, v in MANY],
    ),
    "synonyms": (
        rows(
            "Interactor A,Interactor B,Synonyms A,Synonyms B",
            MANY,
            lambda k, u, v: [u, v, *("|".join(WORDS[n : n + 1 + n % 3]) for n in (u, v))],
        ),
        MANY,
    ),
    "letters as a header": ([["A", "B"], *MANY_NAMED], MANY_NAMED),
    "a header that recurs as a value": (
        rows("chr1,start1,start2", MANY, lambda k, u, v: ["chr1", 5000 + u, 5000 + v]),
        [(5000 + u, 5000 + v) for u, v in MANY],
    ),
    "several types for a pair": (
        [[u, v, code] for k, (u, v) in enumerate(MANY) for code in {k % 4, k % 3}],
        MANY,
    ),
    "times from 0": (rows("", MANY + MANY[9:], lambda k, u, v: [u, v, k * k]), MANY),
    "scores of a clique": (
        rows(
            "protein1,protein2,fusion,combined_score",
            nx.complete_graph(NAMES).edges,
            lambda k, u, v: [u, v, k % 2 * 40, 400 + k],
        ),
        nx.complete_graph(NAMES).edges,
    ),
    "best and other friends": (
        rows(
            "Pupil,Best friend,Other friend",
            enumerate(WORDS),
            lambda k, _, u: [u, WORDS[k - 1], WORDS[k - 4]],
        ),
        [(name, WORDS[k - step]) for k, name in enumerate(WORDS) for step in (1, 4)],
    ),
    "names above blanks and ones": (
        [WORDS, *([tie or "" for tie in row] for row in MATRIX)],
        MANY_NAMED,
    ),
    "ids above a matrix": (
        [range(101, 131), *MATRIX],
        [(u + 101, v + 101) for u, v in MANY],
    ),
    "a matrix below a comment": (
        rows("#OTU,pond,lake", MEMBERS, lambda k, u, _: [u, k % 2 * 5, (k < 5) * 2]),
        [(name, "pond") for name in NAMES[1::2]] + [(name, "lake") for name in NAMES[:5]],
    ),
    "years of service": (
        rows("firm,person,start,end", VISITS, lambda k, u, v: [u, v, 1995 + k % 9, 1999 + k % 8]),
        VISITS,
    ),
    "words above ids": (
        rows("reaction,educt,yield", MANY_NAMED, lambda k, u, v: [f"R{k}", u.lower(), v.lower()]),
        [(u.lower(), v.lower()) for u, v in MANY_NAMED],
    ),
    "ids and numbers below an index": (
        rows(
            ",p,q,a,b,c,role", MANY, lambda k, u, v: [k, u + 500, v + 500, 1, k % 9, 7, "AB"[k % 2]]
        ),
        [(u + 500, v + 500) for u, v in MANY],
    ),
    "members under an unknown header": (
        rows("Name,Verein,Amt", enumerate(WORDS), lambda k, _, u: [u, f"V{k % 7}", "AB"[k % 2]]),
        [(name, f"V{k % 7}") for k, name in enumerate(WORDS)],
    ),
    "members in a wide log": (
        rows("", enumerate(WORDS * 2), lambda k, _, u: [u, f"V{k % 5}", k, 2.5, "a", "b", 1]),
        [(name, f"V{k % 5}") for k, name in enumerate(WORDS)],
    ),
    "numbered groups before a place": (
        rows("Wer,Was,Ort", MANY, lambda k, u, v: [WORDS[u], v, f"Hall {k % 19}"]),
        [(WORDS[u], v) for u, v in MANY],
    ),
    "a town for each end": (
        rows(
            "user,item,town_a,town_b",
            MANY,
            lambda k, u, v: [WORDS[u], f"i{v}", f"T{u % 13}", f"T{v % 14}"],
        ),
        [(WORDS[u], f"i{v}") for u, v in MANY],
    ),
    "repeated purchases with amounts": (
        rows("", MANY * 4, lambda k, u, v: [1000 + u, NAMES[v % 6], 5000 + k % 200]),
        [(1000 + u, NAMES[v % 6]) for u, v in MANY],
    ),
    "two large amounts": (
        rows("", VISITS, lambda k, u, v: [u, v, *LARGE[k]]),
        VISITS,
    ),
    "a counter last": (
        rows("", MANY, lambda k, u, _: [SHUFFLED[k], WORDS[u], "2020-01-01", 9, k + 1]),
        [(SHUFFLED[k], WORDS[u]) for k, (u, _) in enumerate(MANY)],
    ),
    "a tree with loops": (
        [[k // 3, k] for k in range(40)] + [[1, 1]],
        [(k // 3, k) for k in range(1, 40)],
    ),
    "pairs before their sizes": (
        rows("trial,arm1,arm2,n1,n2", MANY_NAMED, lambda k, u, v: [f"T{k}", u, v, *LARGE[k]]),
        MANY_NAMED,
    ),
    "roles as a header": (
        rows("date,endorser,endorsee", VISITS, lambda k, u, v: [f"2020-01-{k % 28 + 1}", u, v]),
        VISITS,
    ),
    "neighbours on a ring": (
        [[u, *others] for u, others in nx.cycle_graph(9).adj.items()],
        nx.cycle_graph(9).edges,
    ),
    "neighbours in a star": (
        [[1 + u, *(1 + v for v in others)] for u, others in nx.star_graph(9).adj.items()],
        [(1, v) for v in range(2, 11)],
    ),
    "distances without names": (
        [[abs(a - b) for b in PLACES] for a in PLACES],
        nx.complete_graph(6).edges,
    ),
    "distances with their diagonal": (
        rows(
            "a,b,km,fee",
            [(u, v) for u in range(6) for v in range(6)],
            lambda k, u, v: [NAMES[u], NAMES[v], abs(u - v), 1 + k],
        ),
        nx.complete_graph(NAMES).edges,
    ),
    "a species that is common everywhere": (
        [["", "sAll", *WORDS], *([f"P{k}", 90, *row] for k, row in enumerate(MATRIX))],
        [(f"P{u}", WORDS[v]) for u, v in np.argwhere(MATRIX)]
        + [(f"P{k}", "sAll") for k in range(30)],
    ),
    "counts under an alphabet": (
        [["", *ascii_lowercase], *([WORDS[k], *row[:26]] for k, row in enumerate(COUNTS))],
        [(WORDS[k], ascii_lowercase[c]) for k, c in np.argwhere(COUNTS) if c < 26],
    ),
    "ids of ten digits": (
        rows("", MANY, lambda k, u, v: [1_003_000_000 + 977 * u, WORDS[v], k % 5 + 1]),
        [(1_003_000_000 + 977 * u, WORDS[v]) for u, v in MANY],
    ),
    "the partners of Norway": (
        rows("", enumerate(NAMES), lambda k, _, name: ["NO", name, k + 1]),
        [("NO", name) for name in NAMES],
    ),
    "an index of words": (
        rows(",Kunde,Ware,Menge", VISITS, lambda k, u, v: [f"order {k}", u, v, 2]),
        VISITS,
    ),
    "strengths among missing values": (
        [
            ["", *NAMES],
            *(
                [u, *((2 if c else 90) if k % 6 == c else "NA" for c in range(6))]
                for k, u in enumerate(WORDS)
            ),
        ],
        [(u, NAMES[k % 6]) for k, u in enumerate(WORDS)],
    ),
    "remarks that begin with a blank": (
        rows("", PAIRS, lambda k, u, v: [u + 501, v + 501, k + 0.5, f"see page {k}" * bool(k)]),
        [(u + 501, v + 501) for u, v in PAIRS],
    ),
    "a cast with two more columns that belong together": (
        rows("actor,movie,home,away", VISITS, lambda k, u, v: [u, v, f"A{k % 7}", f"B{k % 5}"]),
        VISITS,
    ),
    "two columns of states": (
        rows("", MEMBERS, lambda k, u, v: [u, v, *(["open", "shut"][k % 2 == c] for c in (0, 1))]),
        MEMBERS,
    ),
    "headings that span an unknown header": (
        [["Teams", "", "Tore", ""], *rows("Heim,Gast,H,G", NAMED, lambda k, u, v: [u, v, k, 2])],
        NAMED,
    ),
    "a case and a blank column before a tree": (
        rows("Case_ID,Role,ID,Tie_ID", TREE, lambda k, u, v: [7, "", u, v]),
        TREE,
    ),
    "a case and a role before a tree": (
        rows("Case_ID,Role,ID,Tie_ID", TREE, lambda k, u, v: [7, "AB"[k % 2] * 2, u, v]),
        TREE,
    ),
    "a case before a tree": (rows("", TREE, lambda k, u, v: [7, u, v]), TREE),
    "numbers and a word as a header": (
        rows("700,800,score", MANY, lambda k, u, v: [u, v, k + 0.5]),
        MANY,
    ),
    "ids of edges before a tree": (
        rows("edge_id,boss,worker", enumerate(range(2, 40)), lambda k, _, v: [k + 1, v // 2, v]),
        [(v // 2, v) for v in range(2, 40)],
    ),
    "errors of Excel": (
        rows("Source,Target", [*NAMED, ("Ana", "#N/A"), ("#REF!", "Bo")], lambda k, *pair: pair),
        NAMED,
    ),
}

# Tables with several readings, and the edges that one of the offered options must give.
UNCLEAR = {
    "labelled pairs": (
        rows(
            "source,target,label",
            [*NAMED, ("Ana", "Flo"), ("Bo", "Ed")],
            lambda k, u, v: [u, v, int(k < 7)],
        ),
        NAMED,
    ),
    "training pairs": (
        rows("id,node1,node2,is_friend", [*PAIRS, (0, 5)], lambda k, u, v: [k, u, v, int(k < 7)]),
        PAIRS,
    ),
    "types 0 and -1": (rows("", MANY, lambda k, u, v: [u, v, -(k % 2)]), MANY),
    "ratings without a header": (
        [[u, v] for u in range(1, 21) for v in range(1, 9) if (u + 2 * v) % 3 == 0],
        [
            (f"left:{u}", f"right:{v}")
            for u in range(1, 21)
            for v in range(1, 9)
            if (u - v) % 3 == 0
        ],
    ),
    "departments": (
        rows(
            "Employee,Unit,Reports to",
            enumerate(NAMES[1:]),
            lambda k, _, u: [u, "AB"[k % 2] * 2, NAMES[k // 2]],
        ),
        [(name, NAMES[k // 2]) for k, name in enumerate(NAMES[1:])],
    ),
    "a site first": (
        rows("Ort,Pflanze,Tier", VISITS, lambda k, u, v: [f"Plot {k // 30}", u, v]),
        VISITS,
    ),
    "an id for each review": (
        rows("review_id,user_id,business_id", VISITS, lambda k, u, v: [f"r{k * 7 % 97}", u, v]),
        VISITS,
    ),
    "two columns of a matrix": (
        [[k % 2, int(k < 4)] for k in range(6)],
        [(f"row:{k}", "col:0") for k in (1, 3, 5)] + [(f"row:{k}", "col:1") for k in range(4)],
    ),
    "two columns of counts": (
        rows("site,Apis,Bombus", MEMBERS, lambda k, u, _: [u, k + 1, k % 5]),
        [(name, "Apis") for name in NAMES] + [(name, "Bombus") for name in NAMES[1:5]],
    ),
    "a short date between": (
        rows("Geber,Tag,Nehmer", VISITS, lambda k, u, v: [u, f"7/{k % 28 + 1}/17", v]),
        VISITS,
    ),
    "a year between": (
        rows("playerID,yearID,teamID", VISITS, lambda k, u, v: [u, 1990 + k % 20, v]),
        VISITS,
    ),
    "a song for each pair": (
        rows(
            "song,main_artist,featured_artist", MANY_NAMED, lambda k, u, v: [f"No. {k % 50}", u, v]
        ),
        MANY_NAMED,
    ),
    "a header that is too short": (
        [["DIRECTED", "cites"], *([900 + k, u, "to", v] for k, (u, v) in enumerate(MANY_NAMED))],
        MANY_NAMED,
    ),
    "one column twice": (
        rows("match,inning,batter,bowler", VISITS, lambda k, u, v: [k // 40, k // 40, u, v]),
        VISITS,
    ),
    "payments of 0": (
        rows("nonce,from_address,to_address,value", MANY_NAMED, lambda k, u, v: [k, u, v, k % 3]),
        MANY_NAMED,
    ),
    "types below a count": ([[len(MANY)], *rows("", MANY, lambda k, u, v: [u, v, k % 4])], MANY),
    "a few triples": (
        rows("", NAMED, lambda k, u, v: [u, ["owner", "tenant"][k // 4], v.upper()]),
        [(u, v.upper()) for u, v in NAMED],
    ),
    "an id for each edge": (
        rows(
            "Record ID,miRNA,Species,Target",
            MANY_NAMED,
            lambda k, u, v: [f"R{k}", u.upper(), "human", v],
        ),
        [(u.upper(), v) for u, v in MANY_NAMED],
    ),
    "a date between": (
        rows("Card,Date,Bought", MANY, lambda k, u, v: [900 + u, f"2015-01-{k % 9 + 1}", WORDS[v]]),
        [(900 + u, WORDS[v]) for u, v in MANY],
    ),
    "counts without the names of rows": (
        [WORDS[:9], *(row[:9] for row in COUNTS)],
        [(k, WORDS[c]) for k, c in np.argwhere(COUNTS) if c < 9],
    ),
    "ratings under R's names": (
        [["V1", "V2"], *([u, v] for u in range(1, 21) for v in range(1, 9) if (u - v) % 3 == 0)],
        [(f"left:{u}", f"right:{v}") for u in range(1, 21) for v in range(1, 9) if not (u - v) % 3],
    ),
    "a case before ids with loops": (
        rows("", [*MANY, *((k, k) for k in range(5))], lambda k, u, v: ["Alpha", u, v]),
        MANY,
    ),
    "row numbers that look like the ids": (
        [[k - k % 3 // 2, NAMES[k % 4], k + 1] for k in range(30)],
        [(k - k % 3 // 2, NAMES[k % 4]) for k in range(30)],
    ),
    "a full grid with many further columns": (
        rows(
            "Wer,Was,Ort,Amt,Raum,Farbe,Stufe",
            [(u, v) for u in NAMES for v in ("chess", "choir")],
            lambda k, u, v: [u, v, *(f"{WORDS[c]} {k * 5 % c}" for c in (3, 4, 5, 7, 8))],
        ),
        [(u, v) for u in NAMES for v in ("chess", "choir")],
    ),
    "unknown header alone": ([["Geber", "Nehmer"], *MANY_NAMED], MANY_NAMED),
    "edge index with weights": ([*zip(*MANY, strict=True), [0.5] * len(MANY)], MANY),
}

NO_NETWORK = {
    "address book": rows(
        "First Name,Last Name,URL,Company",
        enumerate(NAMES),
        lambda k, _, name: [name, name[::-1], f"https://example.org/{k}", "Orbix"],
    ),
    "Cytoscape's table of edges": rows(
        "SUID,interaction,name,selected",
        NAMED,
        lambda k, u, v: [80 + k, "pp", f"{u} (pp) {v}", "false"],
    ),
    "address book with common names": rows(
        "First Name,Last Name,Company", MANY, lambda k, u, v: [WORDS[u], WORDS[v].upper(), "Orbix"]
    ),
    "daily temperatures": rows(
        "date,rain,high,low",
        MANY,
        lambda k, u, v: [f"2012-{k // 28 + 1}-{k % 28 + 1}", k % 7, u + 0.5, v + 0.5],
    ),
    "prices by month": rows(
        "symbol,date,price", MANY, lambda k, u, v: [NAMES[k % 6], f"Jan 1 {2000 + k // 6}", u + 0.5]
    ),
    "stretches of chromosomes": rows(
        "",
        np.random.default_rng(0).integers(5000, 5500, (200, 2)).tolist(),
        lambda k, u, v: [f"chr{k % 5}", u * 37, v * 37, "+"],
    ),
    "titles of films": rows("movieId,title", enumerate(WORDS), lambda k, _, name: [900 + k, name]),
    "communities": rows("name,community", enumerate(WORDS), lambda k, _, name: [name, k % 4]),
    "attributes": rows(
        ",Age,Arrests,Prison,Music,Rank",
        enumerate(WORDS),
        lambda k, _, name: [name, 17 + k % 9, k % 7, k % 2, k % 3 // 2, k % 5],
    ),
    "measurements": rows(
        "length,width,species", enumerate(WORDS), lambda k, *_: [4.1 + k % 9, 2.5 + k % 4, "a"]
    ),
    "degrees": [["", "degree"], *([WORDS[node], degree] for node, degree in GRAPH.degree)],
    "countries": rows(
        "Land,Region,Area,People,Coast,Towns",
        enumerate(WORDS),
        lambda k, _, name: [
            name,
            ["North", "East", "West"][k % 3],
            *(k * c + 0.5 for c in range(4)),
        ],
    ),
    "one pair": rows(
        "congress,chamber,roll,cast", MANY, lambda k, u, v: [117, "Senate", k // 9, 1]
    ),
    "panel": rows(
        "Land,Sector,Output,Staff,Wages,Tax",
        [(name, sector) for name in NAMES for sector in ("farms", "mines", "shops")],
        lambda k, u, v: [u, v, *(k * c + 0.5 for c in range(4))],
    ),
    "coordinates": rows("x,y", LARGE, lambda k, x, y: [x + 0.25, y + 0.5]),
    "polls": rows(
        "start,end,firm", MANY, lambda k, u, v: [f"2020-01-{u + 1}", f"2020-01-{v + 1}", "Orbix"]
    ),
    "answers": rows("player,tattoos", enumerate(WORDS), lambda k, _, name: [name, k % 3 == 0]),
    "named rows of measurements": rows(
        ",sector,pay,schooling",
        enumerate(WORDS),
        lambda k, _, name: [name, NAMES[k % 3], LARGE[k][0] // 4, 9],
    ),
    "named rows of measurements and a region": rows(
        ",crime,poverty,zone",
        enumerate(WORDS),
        lambda k, _, name: [name, *LARGE[k], NAMES[k % 3]],
    ),
    "round salaries": rows(
        "code,subject,field,staff,median,lowest",
        enumerate(WORDS),
        lambda k, _, name: [900 + k, name, NAMES[k % 3], k % 7, *(x // 9 * 500 for x in LARGE[k])],
    ),
    "shares in numbered columns": rows(
        "date,team,wins,group_1,group_2,group_3",
        MANY,
        lambda k, u, v: [f"2020-01-{k % 9 + 1}", WORDS[u], v / 10, u / 40, v / 40, k / 90],
    ),
    "ratings in blocks": [
        row
        for film in range(1, 6)
        for row in ([f"{film}:"], *([900 + film + k, k % 5 + 1, "2005-09-06"] for k in range(7)))
    ],
    "names to fill down": [
        ["Person", "Contact"],
        *(["" if k else u, v] for u, others in FRIENDS.items() for k, v in enumerate(others)),
    ],
}


def text(table, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(table)
    return file.getvalue()


def as_set(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def offers(message):
    """Each option that a message offers, as keys and as flags."""
    found = re.findall(r"set (\w+ = .*?) \((--.*?)\)\.", message)
    return [(tomllib.loads(f"x = {{{keys}}}")["x"], shlex.split(flags)) for keys, flags in found]


@pytest.mark.parametrize("name", CLEAR)
def test_a_clear_table_is_read_however_it_was_saved(read, name):
    table, edges = CLEAR[name]
    blank = [""] * len(table[-1])
    for content in (
        text(table),
        text(table, "\t").replace("\n", "\r\n").encode("utf-16"),
        text([*table[:2], blank, *table[2:], *[blank] * 20], ";"),
    ):
        network = read(content)
        assert as_set(network.pairs) == as_set(edges)
        assert set(network.labels) <= set().union(*as_set(edges))


@pytest.mark.parametrize("name", UNCLEAR)
def test_each_offered_option_works_and_one_is_right(read, refusal, saved, name):
    table, edges = UNCLEAR[name]
    readings = []
    for keys, flags in offers(refusal(text(table))):
        readings.append(as_set(read(text(table), **keys).pairs))
        result = CliRunner().invoke(app, ["inspect", str(saved(text(table))), "--json", *flags])
        assert f'"edges": {len(readings[-1])},' in result.output
    assert len(readings) > 1
    assert as_set(edges) in readings


@pytest.mark.parametrize("name", NO_NETWORK)
def test_a_table_that_holds_no_plain_network_is_refused(read, refusal, name):
    for keys, _ in offers(refusal(text(NO_NETWORK[name]))):
        assert read(text(NO_NETWORK[name]), **keys).pairs


def test_the_neighbours_of_a_multiline_adjacency_list_are_not_joined_to_their_weight(refusal):
    assert "do not hold two names" in refusal("\n".join(nx.generate_multiline_adjlist(GRAPH)))


@pytest.mark.parametrize(
    ("table", "notice"),
    [
        ([[WORDS[node], degree] for node, degree in GRAPH.degree], "only separate stars"),
        ([[u, (u + k) % 6 + 1] for u in range(1, 21) for k in (1, 2)], "two_mode = true"),
        (rows("", MANY_NAMED, lambda k, u, v: [u, v.upper(), f"x{k % 40}"]), "set columns"),
        (rows("from,to,value", MANY_NAMED, lambda k, u, v: [u, v, k % 3]), 'weight = "none"'),
        (rows("from,to,tie", MANY_NAMED, lambda k, u, v: [u, v, k % 3]), 'weight = "none"'),
        (matrix([], lambda row: [])[:21], "two_mode = true"),
    ],
)
def test_what_a_table_cannot_settle_is_said_in_a_notice(read, table, notice):
    assert notice in read(text(table)).notices


def test_names_of_two_words_are_not_cut(refusal):
    assert refusal("".join(f"{u} Berg {v} Berg\n" for u, v in NAMED) + "Di Berg Ana Holm\n")


def test_matrices_below_one_another_are_not_two_modes(read, refusal):
    content = text(MATRIX) + "\n" + text(MATRIX)
    assert "second square matrix seems to begin on line 32" in refusal(content)
    assert len(read(content, two_mode=True).labels) == 90


def test_an_unusual_reading_is_announced_with_the_other_one(read):
    content = text(CLEAR["edge index"][0])
    assert 'set format = "matrix"' in read(content).notices
    assert len(read(content, format="matrix").labels) == 9


def test_two_rows_of_strengths_are_a_two_mode_matrix(read):
    assert read("0 2 1 0 3 1 0\n1 0 2 3 0 1 2").network.sides.sum() == 7


def test_a_header_may_follow_the_mark_of_two_modes(read):
    assert as_set(read("% bip\n" + text(CLEAR["users and items"][0])).pairs) == as_set(TWO_SIDES)


@pytest.mark.parametrize(("kind", "edges"), [("dynamic", "2-3"), ("signed", "1-2 2-3")])
def test_minus_one_removes_an_edge_only_from_a_dynamic_network(read, kind, edges):
    assert read(f"% sym {kind}\n1 2 +1 100\n2 3 +1 101\n2 1 -1 102").edges == edges


def test_a_removed_edge_can_return(read):
    assert read("% sym dynamic\n1 2 +1 9\n1 2 +1 3\n1 2 -1 5\n2 3 +1 1\n2 3 -1 2").edges == "1-2"


@pytest.mark.parametrize("header", ["Name,Friend 1,Friend 2,Friend 3", "source,a,b,c", ""])
def test_adjacency_lists_with_a_header_and_in_workbooks(read, header):
    table = rows(header, FRIENDS.items(), lambda k, name, others: [name, *others])
    for content in (text(table), workbook(Sheet1=table)):
        assert as_set(read(content, format="adjlist").pairs) == as_set(NAMED)


def test_sif_keeps_nodes_without_edges(saved):
    graph = read_network(saved("a knows b c\nd\nb likes c\n", "network.sif")).graph
    assert (graph.labels, len(graph.edges)) == (("a", "b", "c", "d"), 3)


def test_inspect_shows_the_first_edges_as_they_were_read(saved):
    result = CliRunner().invoke(app, ["inspect", str(saved(text(CLEAR["sif"][0])))])
    assert re.search(r"Ana +-- +Bo", result.output)


@pytest.mark.parametrize(
    "make",
    [
        lambda k, u, v: [TIME + k, u, v],
        lambda k, u, v: [k % 3 + 1, u, v, 1],
        lambda k, u, v: [u, k % 4, v],
    ],
)
def test_columns_are_compared_in_all_rows_of_a_large_table(read, make):
    graph = nx.gnm_random_graph(8000, 24_000, seed=0)
    pairs = np.random.default_rng(0).permutation(list(graph.edges)).tolist()
    assert as_set(read(text(rows("", pairs, make))).pairs) == as_set(pairs)


@pytest.mark.parametrize("header", ["boss,worker", "line,bus0,bus1"])
def test_a_long_path_is_not_a_list_of_names(read, header):
    pairs, width = [(f"p{k}", f"p{k + 1}") for k in range(5000)], header.count(",") + 1
    table = rows(header, pairs, lambda k, u, v: [k, u, v][-width:])
    assert as_set(read(text(table)).pairs) == as_set(pairs)


def test_nominations_are_compared_with_all_rows_of_a_large_table(read):
    table = [[f"p{k}", f"p{(7 * k + 1) % 6000}", f"p{(11 * k + 5) % 6000}"] for k in range(6000)]
    edges = [(owner, other) for owner, *others in table for other in others if other != owner]
    assert as_set(read(text([["Name", "Friend 1", "Friend 2"], *table])).pairs) == as_set(edges)
