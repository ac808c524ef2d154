"""Write lines and tables. The user's text is never read as markup or as a terminal command."""

import io
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Literal, TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

_GAP = "  "
_JOINERS = "\u200c\u200d"
_UNPRINTED = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def visible(text: str) -> str:
    r"""Escape the control characters, which a terminal would execute instead of showing.

    >>> print(visible("Zoë\x1b[2J"))
    Zoë\x1b[2J
    """
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in _UNPRINTED and c not in _JOINERS else c
        for c in text
    )


def shortened(name: str, longest: int = 20) -> str:
    """Cut out the middle of a long name. Long names usually differ at one end.

    >>> shortened("katz-with-a-damping-of-0.001")
    'katz-with-…-of-0.001'
    """
    name = visible(name)
    return name if len(name) <= longest else f"{name[: longest // 2]}…{name[1 - longest // 2 :]}"


class Page:
    def __init__(self, stream: TextIO, width: int | None = None) -> None:
        self.console = Console(file=stream, width=width, markup=False, highlight=False, emoji=False)

    def height_of(self, show: Callable[["Page"], None]) -> int:
        """Count the lines that `show` would write on this page."""
        draft = io.StringIO()
        show(Page(draft, self.console.width))
        return draft.getvalue().count("\n")

    def line(self, text: str = "", style: str = "", wrap: bool = True) -> None:
        whole = Text(visible(text), style)
        for part in whole.wrap(self.console, self.console.width) if wrap else [whole]:
            part.rstrip()
            self.console.print(part, soft_wrap=True)

    def heading(self, text: str) -> None:
        self.line()
        self.line(text, "bold")

    def items(self, texts: Sequence[str]) -> None:
        """Write a list with commas, and break its lines only between items."""
        row = ""
        for text in map(visible, texts):
            if row and cell_len(f"{row}, {text},") > self.console.width:
                self.line(f"{row},")
                row = ""
            row += f", {text}" if row else f"  {text}"
        self.line(row)

    def fits(self, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> bool:
        widths = _widths([*_header_rows(headers), *rows])
        return sum(len(_GAP) + width for width in widths) <= self.console.width

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
        """Write a table. The first `left` columns hold words, and the others hold numbers.

        A header may contain a line break.
        """
        head = _header_rows(headers)
        body = [[visible(cell) for cell in row] for row in rows]
        if not self.fits(headers, body):
            self._folded_table(head, body, left)
            return
        # Rich needs about a millisecond for each row, which is too slow for a long table.
        widths = _widths([*head, *body])
        for part, style in ((head, "dim"), (body, "")):
            if lines := [_aligned(row, widths, left) for row in part]:
                self.console.out("\n".join(lines), style=style, highlight=False)

    def _folded_table(self, head: list[list[str]], body: list[list[str]], left: int) -> None:
        """Fold long cells and never cut them, since a cut name could be taken for another."""
        table = Table(box=None, padding=(0, 0, 0, 2), header_style="dim", show_header=bool(head))
        for place in range(len(_widths([*head, *body]))):
            justify: Literal["left", "right"] = "left" if place < left else "right"
            header = Text("\n".join(row[place] for row in head))
            table.add_column(header, justify=justify, overflow="fold")
        for row in body:
            table.add_row(*map(Text, row))
        for segments in self.console.render_lines(table, pad=False):
            text = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
            text.rstrip()
            self.console.print(text, soft_wrap=True)


def _header_rows(headers: Sequence[str]) -> list[list[str]]:
    upwards = zip_longest(*(header.split("\n")[::-1] for header in headers), fillvalue="")
    return [[visible(cell) for cell in row] for row in upwards if any(row)][::-1]


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(cell_len, column)) for column in zip_longest(*rows, fillvalue="")]


def _aligned(row: Sequence[str], widths: Sequence[int], left: int) -> str:
    line = ""
    for place, (cell, width) in enumerate(zip(row, widths, strict=False)):
        padding = " " * (width - cell_len(cell))
        line += _GAP + (cell + padding if place < left else padding + cell)
    return line.rstrip()
