"""Any file gives a graph or an InputError: never another exception, and never a hang.

LINKGAME_FUZZ_TRIES sets the tries for each format, and LINKGAME_FUZZ_SEED the seed.
LINKGAME_FUZZ_SAMPLES names a folder of further small files to start from.
"""

import faulthandler
import io
import os
import random
import re
import time
import traceback
import zipfile
from pathlib import Path

import pytest

from files.test_graph_formats import PATHS
from files.test_workbooks import EXCEL
from linkgame.errors import InputError
from linkgame.files import FORMATS, ReadOptions, read_network, read_pairs
from saved_forms import named_forms, saved_forms

TRIES = int(os.environ.get("LINKGAME_FUZZ_TRIES", "60"))
SEED = os.environ.get("LINKGAME_FUZZ_SEED", "0")
SLOW_SECONDS, HANG_SECONDS = 5, 120
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\n\r\t \"',;|#%*[]{}<>&:=!-.0\\"),
    *b'99999999999 -1 1e999 nan null [] {} "" \xc2\xb2 \xef\xbb\xbf 0.0D+00 #N/A 1 2 7'.split(),
    *b"*Edges *Vertices data: labels: Total source target weight edgedef> default".split(),
    b"9" * 5000,
]
CELLS = ["", " ", "0", "1", "2", "3", "-1", "0.5", "1e9", "a", "b", "c", "x", "NA", "#N/A", "a;b"]
WORDS = ["", "source", "target", "weight", "label", "id", "time", "user", "item", "Total", "0", "a"]
OPTIONS = [
    *({"format": name} for name in FORMATS),
    *({"format": name} for name in ("edgelist", "matrix", "adjlist") * 3),
    *({key: value} for key in ("header", "two_mode") for value in (True, False)),
    *({"layer": value} for value in (2, "all")),
    *({"columns": value} for value in ((2, 3), (2, 1), ("source", "target"))),
    *({"weight": value} for value in (1, 3, "none", "weight")),
    *({"delimiter": value} for value in (",", "space")),
    {"sheet": 2},
]


def mutated(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.9:
        return with_mutated_member(data, rng)
    for _ in range(rng.choice([1, 1, 2, 5])):
        parts = re.split(rng.choice([rb"(\n)", rb"(\W)", rb"(\W)", rb"(?s)(.)"]), data)
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        here = rng.choice([here, here, here % 12 % len(parts)])  # Headers decide the most.
        # A binary file gets past its first check only if it keeps its length.
        match 6 if b"\0\0" in data and rng.random() < 0.8 else rng.randrange(7):
            case 0:
                parts[here] = b""
            case 1:
                parts[here] = rng.choice(PIECES)
            case 2:
                parts[here] += rng.choice(PIECES)
            case 3:
                parts[here] = parts[there]
            case 4:
                del parts[here:there]
            case 5:
                del parts[here + 1 :]
            case 6:
                at = rng.randrange(len(data) or 1)
                byte = rng.choice([0, 1, 2, 127, 255, rng.randrange(256)])
                parts = [data[:at], bytes([byte]), data[at + 1 :]]
        data = b"".join(parts)
    return data


def with_mutated_member(data, rng):
    """Changing a zip's own bytes would only ever test its checksums."""
    archive, packed = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    names = archive.namelist()
    chosen = rng.choice(names + [name for name in names if "sheet" in name] * 5)
    with zipfile.ZipFile(packed, "w") as changed:
        for name in names:
            content = archive.read(name)
            changed.writestr(name, mutated(content, rng) if name == chosen else content)
    return packed.getvalue()


def random_table(rng):
    """Small tables of a few kinds of cell, which many layouts could claim."""
    width = rng.randint(1, 6)
    kinds = [rng.sample(CELLS, rng.randint(1, 5)) for _ in range(rng.choice([1, 2, width]))]
    rows = [rng.choices(WORDS, k=width) for _ in range(rng.choice([0, 1, 1, 2]))]
    for _ in range(rng.choice([0, 1, 2, width, 9])):
        length = width if rng.random() < 0.9 else rng.randint(0, 8)
        rows.append([rng.choice(kinds[column % len(kinds)]) for column in range(length)])
    top = rng.choice(["", "", "", "% bip\n", "% sym dynamic\n", "# source target\n", "sep=;\n"])
    return (top + "\n".join(map(rng.choice(", \t;").join, rows))).encode()


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """For each format, the names and contents of files that are read as that format."""
    folder = tmp_path_factory.mktemp("forms")
    saved_forms(folder / "numbered")
    named_forms(folder / "named")
    for number, text in enumerate(PATHS.values()):
        (folder / f"{number}.txt").write_text(text, encoding="utf-8")
    (folder / "excel.xlsx").write_bytes(EXCEL)
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    if further := os.environ.get("LINKGAME_FUZZ_SAMPLES"):
        paths += sorted(Path(further).iterdir())
    by_format = {name: [] for name in (*FORMATS, "refused")}
    for path in paths:
        try:
            form = read_network(path).format
        except InputError:
            form = "refused"
        by_format[form].append((path.name, path.read_bytes()))
    return by_format


def check_network(path, options):
    labels = read_network(path, options).graph.labels
    assert all(labels) and list(labels) == sorted(set(labels))


def check_pairs(path, options):
    assert all(row.first and row.second for row in read_pairs(path, str.isalnum).rows)


def fault(check, path, options):
    """What went wrong, or None."""
    start = time.process_time()
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
    try:
        check(path, options)
    except InputError as error:
        if not str(error).isprintable():
            return "the message has control characters"
    except Exception as error:
        where = traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__} at {Path(where.filename).name}:{where.lineno}"
    finally:
        faulthandler.cancel_dump_traceback_later()
    return "too slow" if time.process_time() - start > SLOW_SECONDS else None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [*FORMATS, "random tables"])
def test_any_file_gives_a_graph_or_a_clear_error(samples, saved, form):
    rng, faults = random.Random(f"{SEED} {form}"), {}
    is_table = form in ("edgelist", "matrix", "xlsx", "parquet", "random tables")
    for number in range(TRIES * (3 if form in ("edgelist", "random tables") else 1)):
        if form in samples:
            name, data = rng.choice(samples[form] + samples["refused"] * (form == "edgelist"))
            data = mutated(data, rng)
        else:
            name, data = "table.txt", random_table(rng)
        path = saved(data, f"{number}-{name}")
        chosen = rng.sample(OPTIONS, rng.choice([0, 0, 0, 1, 2]))
        options = ReadOptions(**{key: value for each in chosen for key, value in each.items()})
        checks = [check_network, *[check_pairs] * is_table]
        if found := [(c.__name__, text) for c in checks if (text := fault(c, path, options))]:
            faults.setdefault(found[0], f"{path} with {chosen}")
        else:
            path.unlink()
    assert not faults, "\n".join(f"{kind}: {example}" for kind, example in faults.items())
