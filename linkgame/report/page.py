"""Render report.html from its template."""

import re
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from linkgame.report import reading, reproduce, tables, text, verdict
from linkgame.report.advice import answer
from linkgame.report.figures import Picture
from linkgame.report.looks import attacker_looks
from linkgame.report.targets import target_tables
from linkgame.results.document import Document
from linkgame.results.statistics import grouped
from linkgame.results.worst_cases import worst_cases_of

_PIXELS_PER_POINT = 2


def page(document: Document, pictures: Mapping[str, Picture]) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"inline": _inline, "counted": text.counted, "pair": text.pair_name}
    cases = worst_cases_of(document)
    return environment.get_template("report.html").render(
        document=document,
        pictures=pictures,
        looks=attacker_looks(document),
        setting=verdict.setting(document),
        answer=answer(document),
        sentences=list(verdict.sentences(document, cases)),
        rankings=tables.ranking_tables(document, cases),
        summary=tables.summary_table(document, reading.summary(document)),
        comparisons=tables.comparison_tables(document),
        largest_budget=reading.largest_budget(document),
        targets=target_tables(document, cases),
        notices=document.notes,
        failures=grouped(document.failed, attrgetter("attacker", "predictor", "error")),
        command=reproduce.command(document),
        prerequisites=list(reproduce.prerequisites(document)),
        scenario=reproduce.scenario_lines(document.scenario),
    )


def _shown(value: object) -> object:
    is_plain_text = isinstance(value, str) and not isinstance(value, Markup)
    return text.visible(str(value)) if is_plain_text else value


def _inline(svg: bytes) -> Markup:
    """Turn an SVG file into an element of the page. Matplotlib has already escaped its text."""
    element = svg[svg.index(b"<svg") :].decode()
    element = re.sub(r'<g id="[^"]*"', "<g", element)
    return Markup(
        re.sub(
            r'width="([\d.]+)pt" height="[\d.]+pt"',
            lambda size: f'width="{float(size[1]) * _PIXELS_PER_POINT:.0f}"',
            element,
            count=1,
        )
    )
