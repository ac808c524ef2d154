"""Shared parts of the plots. Positions are set in inches, since automatic layout draws twice."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from linkgame.report.text import visible

PAGE_WIDTH = 7.0
"""The width of a plot that spans both columns of a paper."""
FONT_SIZE = 7.5
INK, GREY, FAINT = "#1d2025", "#8a8f98", "#e4e6ea"
_POINTS = 72
_LEGEND_ROW = 0.16
_LEGEND_KEY = 0.5
_LONGEST_NAME = 300
_WIDE_FONTS = [
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Arial Unicode MS", "Microsoft YaHei"),
    *("Malgun Gothic", "Nirmala UI", "Droid Sans Fallback"),
]
"""If one of these is installed, it supplies the scripts that DejaVu lacks."""
_STYLE = {
    "font.size": FONT_SIZE,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,
    "text.color": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.7,
    "svg.fonttype": "none",
    "svg.hashsalt": "linkgame",
}


class Drawing(NamedTuple):
    figure: Figure
    caption: str


@contextmanager
def own_style() -> Iterator[None]:
    """Ignore the user's Matplotlib settings while drawing."""
    installed = {font.name for font in fontManager.ttflist if font.weight == 400}
    fonts = ["sans-serif", *(name for name in _WIDE_FONTS if name in installed)]
    defaults: Any = {k: v for k, v in mpl.rcParamsDefault.items() if not k.startswith("backend")}
    with mpl.rc_context(defaults | _STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def export(figure: Figure) -> tuple[bytes, bytes]:
    """Return SVG and PDF. They hold no dates, so the same results give the same bytes."""
    svg, pdf = io.BytesIO(), io.BytesIO()
    unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    figure.savefig(svg, format="svg", metadata=unsigned)
    # Outlines need no font. Publishers refuse Type 3, and embedding TrueType doubles the time.
    for text in figure.findobj(Text):
        text.set_path_effects([Normal()])
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return svg.getvalue(), pdf.getvalue()


def blank() -> Drawing:
    caption = "Nothing to draw: this study has no data for this plot."
    figure = Figure(figsize=(3.5, 0.4))
    figure.text(0.5, 0.5, caption, ha="center", va="center")
    return Drawing(figure, caption)


def add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def text_width(text: str, size: float = FONT_SIZE) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)
    return width / _POINTS


def fitted(name: str, width: float, size: float = FONT_SIZE) -> str:
    """Cut out the middle of a name that is too wide. Long names usually differ at one end."""
    text = whole = visible(name)
    kept = min(len(whole), _LONGEST_NAME)
    while kept > 2 and (found := text_width(text, size)) > width:
        kept = max(2, min(kept - 1, int(len(text) * width / found)))
        text = f"{whole[: (kept + 1) // 2]}…{whole[-(kept // 2) :]}"
    return text


def key(**style: Any) -> Line2D:
    return Line2D([], [], **style)


class Legend:
    """A legend along the top of a figure, whose height is known before the figure is made."""

    def __init__(self, entries: Sequence[tuple[str, Artist]], width: float) -> None:
        self._keys = [artist for _, artist in entries]
        self._names = [fitted(name, width - _LEGEND_KEY - 0.1) for name, _ in entries]
        widths = [text_width(name) + _LEGEND_KEY for name in self._names]
        rows, self._columns = len(widths), 1
        for columns in range(2, len(widths) + 1):
            # Matplotlib fills column after column, the longer ones first.
            short, longer = divmod(len(widths), columns)
            starts = [column * short + min(column, longer) for column in range(columns + 1)]
            needed = sum(max(widths[starts[c] : starts[c + 1]]) for c in range(columns))
            if needed <= width and short + bool(longer) < rows:
                rows, self._columns = short + bool(longer), columns
        self.height = rows * _LEGEND_ROW + 0.1

    def add_to(self, figure: Figure) -> None:
        legend = figure.legend(
            self._keys,
            ["name"] * len(self._keys),
            loc="upper center",
            ncols=self._columns,
            frameon=False,
            borderaxespad=0.1,
            columnspacing=1.5,
            handlelength=2.4,
            handletextpad=0.6,
        )
        # Set afterwards, since Matplotlib may drop a label that starts with an underscore.
        for text, name in zip(legend.get_texts(), self._names, strict=True):
            text.set_text(name)
