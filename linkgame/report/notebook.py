"""The summary table that a Jupyter notebook shows."""

from collections.abc import Iterable
from html import escape

from linkgame.report import reading
from linkgame.report.advice import answer
from linkgame.report.tables import HtmlTable, summary_table
from linkgame.report.text import counted, pair_name, visible
from linkgame.results.bracket import bracket, leading_case
from linkgame.results.caveats import attack_access
from linkgame.results.document import Document
from linkgame.results.worst_cases import worst_cases_of

_MOST_ROWS = 20


def notebook_table(document: Document) -> str:
    """Return the verdict and a small HTML table of the summary, with warnings and failures."""
    if (advice := document.advice) and (found := answer(document)):
        drop = [", ".join(map(pair_name, advice.removed))] * bool(advice.removed)
        notes = [*found.sentences, found.limits, *advice.warnings]
        return _html([found.headline, *drop], found.links.title, found.links, notes)
    rows = reading.summary(document)
    notes = list(document.verdict.warnings)
    if document.failed:
        notes.append(f"{counted(len(document.failed), 'round')} failed: see .failed.")
    if len(rows) > _MOST_ROWS:
        notes.append(f"These are the {_MOST_ROWS} largest of {len(rows)} AUC drops. See .summary.")
        rows.sort(key=lambda row: -row.auc_drop.mean if row.auc_drop else 1)
    cases = worst_cases_of(document)
    verdict = [bracket(document, leading_case(cases))] if cases else []
    table = summary_table(document, rows[:_MOST_ROWS])
    for caveat in attack_access(document):
        if names := dict.fromkeys(case.predictor for case in cases if caveat.applies(case)):
            notes.append(f"{', '.join(names)}: {caveat.footnote}")
    return _html(verdict, document.title, table, [*filter(None, [table.note]), *notes])


def _html(verdict: list[str], caption: str, table: HtmlTable, notes: list[str]) -> str:
    body = "".join(f"<tr>{_elements('td', (cell.text for cell in row))}</tr>" for row in table.rows)
    # The classes keep a notebook from typesetting a name between dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"{_elements('p', verdict)}<table>{_elements('caption', [caption])}"
        f"<thead><tr>{_elements('th', table.header)}</tr></thead><tbody>{body}</tbody></table>"
        f"{_elements('p', notes)}</div>"
    )


def _elements(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(visible(text))}</{tag}>" for text in texts)
