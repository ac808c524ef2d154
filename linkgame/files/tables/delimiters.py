"""Work out what separates the cells of a table in text."""

import re
from collections import Counter

from linkgame.errors import InputError
from linkgame.files.listing import Source
from linkgame.files.options import setting
from linkgame.files.tables.headers import endpoint_columns
from linkgame.files.tables.numbers import is_number
from linkgame.files.tables.splitting import split
from linkgame.files.tables.table import Table

_SAMPLE_LINES = 100
_LONGEST_LINE = 2000
_CANDIDATES = "\t;|,"
_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_EXCEL_HINT = re.compile(rb'(?i)"?sep=([^\n"])"?[,;\t]*(?=\n)')
# A quoted name may run over several lines, and one of them begin like a comment.
_CONTENT_LINE = re.compile(
    rb'(?m)^[ \t]*+(?=[^#%\s])(?:[^"\n]++|(?<![^\s,;|])"(?:[^"]|""){0,500}+"(?![^\s,;|])|")*+'
)
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"]++|"")*+"')
# networkx ends each line of an edge list with the edge's attributes, as a Python dict.
_ATTRIBUTES = re.compile(rb"(?m)^([^{\n]*+)(?<=[ \t,;|])(\{(?:'.*)?\})$")
_WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([^,)}]+)")
_DECIMAL = re.compile(r"-?\d+,\d+")
_NO_BREAK_SPACE = "\xa0".encode()
_UNSPACED_LINE = re.compile(rb"(?m)^[^ \t\n]++$")
_DOUBLE_COLONS = re.compile(rb"\w++::\w++(::[\w.]++)*+(\n|\Z)")  # as in MovieLens
_RULER = re.compile(rb"(?m)^[|: ]*+-[-: ]*+\|[-|: ]*+$")


def read_table(source: Source) -> Table:
    data, delimiter = source.data, source.options.delimiter
    if hint := _EXCEL_HINT.match(data):
        data, delimiter = data[hint.end() :], delimiter or hint[1].decode()
    if b"}" in data:
        data = _ATTRIBUTES.sub(_weight_alone, data)
    if delimiter == "::" or (not delimiter and _DOUBLE_COLONS.match(data)):
        data, delimiter = data.replace(b"::", b"\t"), "\t"
    delimiter = _NAMES.get(delimiter.lower(), delimiter) if delimiter else _detect(data, source)
    if len(delimiter.encode()) != 1 or delimiter in '"\n':
        raise InputError(
            f"{setting('delimiter')} must be one plain character, or one of tab, space, comma, "
            f"semicolon and pipe, not {delimiter!r}."
        )
    if delimiter == "|":
        data = _RULER.sub(b"", data)
    elif delimiter == " " and not data.isascii() and _NO_BREAK_SPACE in data:
        data = _UNSPACED_LINE.sub(lambda line: line[0].replace(_NO_BREAK_SPACE, b" "), data)
    table = split(data, delimiter)
    if not table.head:
        raise InputError("the file holds nothing but empty lines and comments (# or %).")
    return table


def _weight_alone(attributes: re.Match[bytes]) -> bytes:
    if len(re.split(rb"[ \t,;|]+", attributes[1].strip(b" \t,;|"))) == 1:
        return attributes[1]  # One name is no edge, so it has no weight.
    weight = _WEIGHT_ATTRIBUTE.search(attributes[2])
    return attributes[1] + (weight[1] if weight else b"1")


def _detect(data: bytes, source: Source) -> str:
    matches = zip(range(_SAMPLE_LINES), _CONTENT_LINE.finditer(data), strict=False)
    sample = "\n".join(match[0][:_LONGEST_LINE].decode(errors="ignore") for _, match in matches)
    sample = _QUOTED_CELL.sub(lambda cell: re.sub(r"[\s,;|]", "_", cell[0][1:-1]) or "_", sample)
    lines = re.sub(r"(?<=[,;|])\t", " ", sample).split("\n")

    common = [mark for mark in _CANDIDATES if _is_common(mark, lines)]
    for mark in _CANDIDATES:
        for position, line in enumerate(lines):
            if mark in line and endpoint_columns(line.split(mark)):
                if _is_common(mark, lines[position:]):
                    return mark
                break
    if not common:
        return " "
    best, *rivals = sorted(common, key=lambda mark: _merit(mark, lines), reverse=True)
    if _spaces_fit_better(best, lines):
        return " "
    if rivals and _merit(rivals[0], lines)[0] == _merit(best, lines)[0]:
        source.notices.append(
            f"Lines were split at {best!r}, though they hold {rivals[0]!r} too. If that is wrong, "
            f"set {setting('delimiter')}."
        )
    return best


def _is_common(mark: str, lines: list[str]) -> bool:
    return 2 * sum(mark in line for line in lines) >= len(lines)


def _merit(mark: str, lines: list[str]) -> tuple[int, bool, bool, int]:
    """A delimiter occurs equally often in each line. In prose, a comma has a space after it."""
    counts = Counter(line.count(mark) for line in lines if mark in line)
    count, agreeing = counts.most_common(1)[0]
    return agreeing, mark == "\t", not any(mark + " " in line for line in lines), count


def _spaces_fit_better(mark: str, lines: list[str]) -> bool:
    words = [line.split() for line in lines]
    if mark != "\t":
        # The mark is only a decimal comma, as in `Ana Bo 0,5`.
        marked = [word for row in words for word in row if mark in word]
        return min(map(len, words)) > 2 and all(map(_DECIMAL.fullmatch, marked))
    if len({len(row) for row in words}) > 1:
        return False
    cells = [line.split("\t") for line in lines]
    if any(" " in cell.strip() for row in cells if len(row) > 1 for cell in row):
        return all(is_number(word) for row in words for word in row)
    return len({len(row) for row in cells}) > 1
