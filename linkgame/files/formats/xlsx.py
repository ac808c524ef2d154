"""Excel workbooks, whose sheets are tables like any other."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeVar

from linkgame.errors import InputError
from linkgame.files.formats.workbook import Sheet, Workbook
from linkgame.files.listing import Source
from linkgame.files.options import position, setting
from linkgame.files.tables.table import Table
from linkgame.files.unpacking import damage_reported
from linkgame.files.wording import counted, quoted, some

_EDGE_SHEET = re.compile(r"(?i)edges|edge[ _]?list|links|ties")
_OTHER_SHEET = re.compile(r"(?i)read ?me|notes?|about|info|legend|codebook|nodes|attributes")

Result = TypeVar("Result")


def read_sheet(
    source: Source,
    interpret: Callable[[Table, Source], Result],
    content: Callable[[Result], object],
) -> Result:
    """What `interpret` makes of the chosen sheet.

    A formula may lack a saved value only if that cannot change the result, as in a column of
    remarks. To find out, the sheet is read with a blank, a 0 and a 1 in place of such formulas.
    """
    with damage_reported("Excel"):
        title, sheet = _choose(Workbook(source.data), source)
    if sheet.errors:
        source.notices.append(
            f"Read {counted(len(sheet.errors), 'cell')} with an error such as #N/A as blank: "
            f"{some(sheet.errors)}."
        )
    if sheet.merged:
        source.notices.append(
            f"Copied merged cells into {counted(sheet.merged, 'cell')} that they cover."
        )
    if not sheet.formulas:
        if not sheet.rows:
            raise InputError(f"the sheet {quoted(title)} is empty.")
        return interpret(Table.from_rows(sheet.rows), source)

    cause = None
    try:
        result = interpret(Table.from_rows(sheet.with_formulas_as("")), source)
        others = (Table.from_rows(sheet.with_formulas_as(value)) for value in "01")
        if all(
            content(interpret(table, replace(source, notices=[]))) == content(result)
            for table in others
        ):
            return result
    except InputError as error:
        cause = error
    raise InputError(
        f"cell {next(iter(sheet.formulas.values()))} holds a formula with no saved value "
        f"({counted(len(sheet.formulas), 'such cell')} in all). Open the workbook in a "
        "spreadsheet program and save it, so that the values are calculated."
    ) from cause


def _choose(workbook: Workbook, source: Source) -> tuple[str, Sheet]:
    titles, sheet = list(workbook.sheets), cache(workbook.read)
    if source.options.sheet is not None:
        title = titles[position(source.options.sheet, titles, "sheet")]
        return title, sheet(title)
    filled = [title for title in titles if workbook.read(title, first_row_only=True).rows]
    if len(filled := filled or titles[:1]) == 1:
        return filled[0], sheet(filled[0])
    named = list(filter(_EDGE_SHEET.fullmatch, filled)) or [
        title
        for title in filled
        if not _OTHER_SHEET.fullmatch(title)
        and any(sum(map(bool, row)) > 1 for row in sheet(title).rows.values())
    ]
    if len(named) != 1:
        raise InputError(
            f"the workbook has {len(filled)} sheets: {some(filled, 10)}. Choose with "
            f"{setting('sheet')}."
        )
    source.notices.append(
        f"Read the sheet {quoted(named[0])} of {some(filled, 10)}. If that is wrong, set "
        f"{setting('sheet')}."
    )
    return named[0], sheet(named[0])
