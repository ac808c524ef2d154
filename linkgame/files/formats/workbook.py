"""The cells of an .xlsx file, which is a zip of XML parts.

openpyxl is used only for cell addresses and dates. Its reader has no size limits, and in its
streaming mode it shows neither merged cells nor formulas without a value.
"""

import posixpath
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.labels import node_label
from linkgame.files.markup import Element, elements
from linkgame.files.tables.numbers import is_number
from linkgame.files.unpacking import Archive
from linkgame.files.wording import quoted

_LAST_ROW = 1_048_576
_LONGEST_NUMBER_FORMAT = 255


@dataclass
class Sheet:
    """The rows that are not empty, by their number.

    `formulas` maps the row and column of each formula without a value to its address, `errors`
    lists the addresses of error cells, and `merged` counts the cells filled from a merged cell.
    """

    rows: dict[int, list[str]] = field(default_factory=dict)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    merged: int = 0

    def with_formulas_as(self, value: str) -> dict[int, list[str]]:
        rows = {number: list(row) for number, row in self.rows.items()}
        for number, column in self.formulas:
            rows[number][column - 1] = value
        return rows


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._archive, self._packed, self._unpacked = Archive(data), len(data), 0
        self._epoch, self._is_uncalculated = WINDOWS_EPOCH, False
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        links = self._links(main)
        self.sheets: dict[str, str] = {}
        for element in self._elements(main, "sheet", "workbookPr", "calcPr"):
            get = {key.rpartition(":")[2]: text for key, text in element.attributes.items()}.get
            if get("date1904") in ("1", "true"):
                self._epoch = MAC_EPOCH
            self._is_uncalculated |= get("fullCalcOnLoad") in ("1", "true")
            kind, part = links.get(get("id", ""), ("", ""))
            if kind == "worksheet" and part in self._archive.names:
                self.sheets[get("name", "")] = part
                limits.check_count(len(self.sheets), limits.MOST_LAYERS, "sheets")
        if len(set(self.sheets.values())) != max(len(self.sheets), 1):
            raise ValueError("it has no sheets, or sheets that share one part")
        parts = {kind: part for kind, part in links.values() if part in self._archive.names}
        self._strings = list(self._shared_strings(parts.get("sharedStrings")))
        self._date_styles = self._find_date_styles(parts.get("styles"))

    def read(self, title: str, *, first_row_only: bool = False) -> Sheet:
        sheet, merged, zeros = Sheet(), [], {}
        number, line, column, is_calculated = 0, 0, 0, not self._is_uncalculated
        row: list[str] = []
        for element in self._elements(self.sheets[title], "row", "c", "v", "f", "t", "mergeCell"):
            tag, get = element.tag, element.attributes.get
            if tag == "c" and element.parent:
                if not row:
                    line = int(float(element.parent.attributes.get("r", number + 1)))
                column = coordinate_to_tuple(get("r"))[1] if get("r") else column + 1
                text = self._text(element)
                # One far cell makes a whole row of blanks, so blanks count as content too.
                self._count(len(text) + max(column - len(row), 0) * limits.BYTES_PER_CELL)
                row += [""] * (column - len(row))
                row[column - 1] = text
                if get("t") == "e":
                    sheet.errors.append(_address(line, column))
                elif "f" in element.found:
                    if not element.found.get("v") and get("t") not in ("str", "inlineStr"):
                        sheet.formulas[line, column] = _address(line, column)
                    elif text == "0":
                        zeros[line, column] = _address(line, column)
                    else:
                        is_calculated = True
            elif tag == "row":
                if (number := int(float(get("r", number + 1)))) > _LAST_ROW:
                    raise InputError(f"the sheet goes beyond Excel's limit of {_LAST_ROW:,} rows.")
                if any(row) or next(reversed(sheet.formulas), [0])[0] == number:
                    if sheet.rows.setdefault(number, row) is not row:
                        raise ValueError(f"row {number} occurs twice")
                    if first_row_only:
                        return sheet
                row, column = [], 0
            elif tag == "mergeCell":
                merged.append(get("ref", ""))
            elif tag == "t":
                _add_run(element, "c")
            elif element.parent:
                element.parent.found[tag] = element.text
        if not is_calculated:  # XlsxWriter saves 0 as the value of every formula.
            sheet.formulas |= zeros
        if any(line not in sheet.rows for line, _ in sheet.formulas):
            raise ValueError("a cell lies outside the rows")
        sheet.rows = dict(sorted(sheet.rows.items()))
        self._fill_merged(sheet, merged)
        return sheet

    def _text(self, cell: Element) -> str:
        kind, value = cell.attributes.get("t", "n"), cell.found.get("v", "")
        if kind == "inlineStr":
            return node_label(cell.text)
        if kind == "e" or not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(bool(int(value)))
        if kind != "n":
            return node_label(from_ISO8601(value) if kind == "d" else value)
        amount = int(value) if value.lstrip("-").isdigit() else float(value)
        if (is_duration := self._date_styles.get(cell.attributes.get("s", "0"))) is not None:
            with suppress(OverflowError, ValueError):
                return str(from_excel(amount, self._epoch, timedelta=is_duration))
        return node_label(amount)

    def _fill_merged(self, sheet: Sheet, ranges: list[str]) -> None:
        """Copy each merged cell down its rows.

        Only a number beside other cells is also copied across: text that spans columns is a title.
        """
        numbers = list(sheet.rows)
        for cells in ranges:
            left, top, right, bottom = range_boundaries(cells)
            first = sheet.rows.get(top, [])
            if not (value := "".join(first[left - 1 : left])):
                continue
            self._count(len(first) + len(value))
            if not (is_number(value) and sum(map(bool, first)) > 1):
                right = left
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                row = sheet.rows[number]
                self._count(right * limits.BYTES_PER_CELL + (right - left + 1) * len(value))
                row += [""] * (right - len(row))
                sheet.merged += row[left - 1 : right].count("")
                row[left - 1 : right] = [value] * (right - left + 1)

    def _count(self, size: int) -> None:
        self._unpacked += size
        limits.check_expansion(self._unpacked, self._packed)

    def _shared_strings(self, part: str | None) -> Iterator[str]:
        for element in self._elements(part, "si", "t"):
            if element.tag == "si":
                yield node_label(element.text.replace("x005F_", ""))
            else:
                _add_run(element, "si")

    def _find_date_styles(self, part: str | None) -> dict[str, bool]:
        """The styles that show a number as a date, and for each whether that is a duration."""
        codes, used = {str(key): code for key, code in BUILTIN_FORMATS.items()}, []
        for element in self._elements(part, "numFmt", "xf"):
            get = element.attributes.get
            if element.within("numFmts"):
                codes[get("numFmtId", "")] = get("formatCode", "")[:_LONGEST_NUMBER_FORMAT]
            elif element.within("cellXfs"):
                used.append(get("numFmtId", "0"))
        dates = {k: is_timedelta_format(code) for k, code in codes.items() if is_date_format(code)}
        return {str(style): dates[key] for style, key in enumerate(used) if key in dates}

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            get = link.attributes.get
            target = posixpath.normpath(posixpath.join(folder, get("Target", ""))).lstrip("/")
            links[get("Id", "")] = posixpath.basename(get("Type", "")), target
        return links

    def _elements(self, part: str | None, *tags: str) -> Iterator[Element]:
        if part is not None and part in self._archive.names:
            try:
                yield from elements(self._archive.read(part), set(tags), encoding=None)
            except InputError as error:
                raise InputError(f"the part {quoted(part)} is damaged or unsafe: {error}") from None


def _add_run(run: Element, owner_tag: str) -> None:
    """Text comes in runs, one for each font. A run within `rPh` only gives a pronunciation."""
    if (owner := run.within(owner_tag, "rPh")) and owner.tag == owner_tag:
        owner.pieces += run.pieces


def _address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"
