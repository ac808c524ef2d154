"""The report page and its plots. They need only a results document."""

import os
import sys
from contextlib import suppress

from linkgame.report.notebook import notebook_table
from linkgame.results.document import Document

__all__ = ["notebook_table", "report_files", "report_names"]


def report_names() -> list[str]:
    """List the relative paths of the files that `report_files` returns."""
    _import_matplotlib()
    from linkgame.report.figures import FIGURES

    return ["report.html", *(f"figures/{name}.{end}" for name in FIGURES for end in ("svg", "pdf"))]


def report_files(document: Document) -> dict[str, bytes]:
    """Return the content of each file, by its relative path.

    The paths are the same for every study, so that no plot of an earlier study is left behind.
    """
    _import_matplotlib()
    from linkgame.report.figures import draw_figures
    from linkgame.report.page import page

    pictures = draw_figures(document)
    files = {"report.html": page(document, pictures).encode()}
    for name, picture in pictures.items():
        files |= {f"figures/{name}.svg": picture.svg, f"figures/{name}.pdf": picture.pdf}
    return files


def _import_matplotlib() -> None:
    """Import Matplotlib without MPLBACKEND, which may name a backend that is not installed."""
    if "matplotlib" not in sys.modules and (backend := os.environ.pop("MPLBACKEND", None)):
        try:
            import matplotlib
        finally:
            os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):  # the user's own plots still get that backend, if it exists
            matplotlib.rcParams["backend"] = backend
