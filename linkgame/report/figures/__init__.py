"""The report's plots, each as SVG and PDF."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from linkgame.report.figures import measures
from linkgame.report.figures.canvas import Drawing, blank, export, own_style
from linkgame.report.figures.curves import draw_bracket, draw_curves
from linkgame.report.figures.heatmap import draw_heatmap
from linkgame.report.figures.network import draw_network
from linkgame.report.figures.ranks import draw_ranks
from linkgame.results.document import Document
from linkgame.results.metrics import is_benchmark


def _draw_mrr(document: Document) -> Drawing | None:
    return draw_curves(measures.MRR, document) if is_benchmark(document.scenario) else None


FIGURES: dict[str, Callable[[Document], Drawing | None]] = {
    "bracket": draw_bracket,
    "similarity": partial(draw_curves, measures.SIMILARITY),
    "commute-time": partial(draw_curves, measures.COMMUTE_TIME),
    "auc": partial(draw_curves, measures.AUC),
    "precision": partial(draw_curves, measures.PRECISION),
    "mrr": _draw_mrr,
    "heatmap": draw_heatmap,
    "network": draw_network,
    "ranks": draw_ranks,
}


@dataclass(frozen=True)
class Picture:
    svg: bytes
    pdf: bytes
    caption: str
    drawn: bool
    """False if the study has no data for this plot. The files then contain only a note."""


def draw_figures(document: Document) -> dict[str, Picture]:
    pictures = {}
    with own_style():
        for name, draw in FIGURES.items():
            drawing = draw(document)
            figure, caption = drawing or blank()
            pictures[name] = Picture(*export(figure), caption, drawn=drawing is not None)
    return pictures
