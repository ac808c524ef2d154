"""Numbers as people and spreadsheets write them."""

import math
import re

from linkgame.errors import InputError
from linkgame.files.wording import quoted

MISSING = frozenset({"na", "n/a", "nan", "null", "none", ".", "?", "inf", "-inf"})
_WORDS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
_MARKS = {"": 0.0, "-": 0.0, "–": 0.0, "—": 0.0, "x": 1.0, "X": 1.0, "✓": 1.0}
_SIGNS = str.maketrans(",．−", "..-")
_FORTRAN = re.compile(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+)[dD][+-][0-9]+")
_DATE = re.compile(
    r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/. ]\w{1,3}[-/. ]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d"
    r"|(Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*\.? \d\d?,? \d{4})([ T:].*)?"
)
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,'\s])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


def number(text: str) -> float:
    """The value of a number, or NaN.

    >>> number("0,5"), number("1.234,5"), number("1,234.5"), number("TRUE"), number("Ana")
    (0.5, 1234.5, 1234.5, 1.0, nan)
    """
    if text[:1].isalpha() and text[:3].lower() != "inf":
        return _WORDS.get(text.casefold(), math.nan)
    try:
        return (
            math.nan if "_" in text else float(text if text.isdigit() else text.translate(_SIGNS))
        )
    except ValueError:
        if _FORTRAN.fullmatch(text):
            return float(text.upper().replace("D", "E"))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        return math.nan


def is_number(text: str) -> bool:
    return math.isfinite(number(text))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def declared_count(text: str, what: str) -> int:
    if not is_whole(text):
        raise InputError(f"{what} must be a whole number within the limits, not {quoted(text)}.")
    return int(text)


def is_fraction(text: str) -> bool:
    return number(text) % 1 > 0


def is_yes_or_no(text: str) -> bool:
    return text.casefold() in _WORDS


def strength(text: str) -> float:
    """The number in a cell of a matrix, or NaN."""
    return _MARKS[text] if text in _MARKS else number(text)


def is_entry(text: str) -> bool:
    return not math.isnan(strength(text)) or text.casefold() in MISSING
