"""The summary table that a Jupyter notebook shows."""

from collections.abc import Iterable
from html import escape

from linkgame.report import reading
from linkgame.report.tables import summary_table
from linkgame.report.text import counted, visible
from linkgame.results.bracket import bracket, leading_case
from linkgame.results.document import Document
from linkgame.results.worst_cases import worst_cases_of

_MOST_ROWS = 20


def notebook_table(document: Document) -> str:
    """Return the verdict and a small HTML table of the summary, with warnings and failures."""
    rows = reading.summary(document)
    notes = list(document.verdict.warnings)
    if document.failed:
        notes.append(f"{counted(len(document.failed), 'round')} failed: see .failed.")
    if len(rows) > _MOST_ROWS:
        notes.append(f"These are the {_MOST_ROWS} largest of {len(rows)} AUC drops. See .summary.")
        rows.sort(key=lambda row: -row.auc_drop.mean if row.auc_drop else 1)
    table = summary_table(document, rows[:_MOST_ROWS])
    body = "".join(f"<tr>{_elements('td', (cell.text for cell in row))}</tr>" for row in table.rows)
    cases = worst_cases_of(document)
    verdict = [bracket(document, leading_case(cases))] if cases else []
    # The classes keep a notebook from typesetting a name between dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"{_elements('p', verdict)}<table>{_elements('caption', [document.title])}"
        f"<thead><tr>{_elements('th', table.header)}</tr></thead><tbody>{body}</tbody></table>"
        f"{_elements('p', notes)}</div>"
    )


def _elements(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(visible(text))}</{tag}>" for text in texts)
