"""The notes, warnings and failures that follow the results on standard error."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from linkgame.cli.page import Page
from linkgame.results.bracket import missing_floors
from linkgame.results.document import Document

_MOST_ERRORS = 5


class Message(NamedTuple):
    text: str
    style: str = ""


def messages_about(results: Document, debug: bool = False) -> list[Message]:
    return [*_notes(results), *_warnings(results), *_failures(results, debug)]


def show_messages(page: Page, results: Document) -> None:
    for message in messages_about(results):
        page.line(*message)


def _notes(results: Document) -> list[Message]:
    return [Message(f"Note: {text}", "dim") for text in [*results.notes, *missing_floors(results)]]


def _warnings(results: Document) -> list[Message]:
    # The verdict's warnings are about testing the predictors, which `hide` does not do.
    texts = (results.advice or results.verdict).warnings
    return [Message(f"Warning: {text}", "yellow") for text in texts]


def _failures(results: Document, debug: bool) -> Iterator[Message]:
    errors = Counter(failure.error for failure in results.failed)
    tracebacks = {failure.error: failure.traceback for failure in results.failed}
    for error, count in errors.most_common(None if debug else _MOST_ERRORS):
        yield Message(f"Failed in {count} round{'s' * (count > 1)}: {error}", "red")
        if debug:
            yield from map(Message, tracebacks[error].splitlines())
    if errors and not debug:
        yield Message(
            f"Failed rounds in total: {len(results.failed)}. Add --debug for the tracebacks."
        )
