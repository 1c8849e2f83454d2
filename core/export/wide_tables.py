"""Fits a table to the page without shrinking its text: words wrap, and columns left over continue below."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.export.outline import SENTENCE_CHARACTERS, column_needs
from core.presentation.report import Table

MARGINS = 3  # Of a cell, in characters.
WRAPPED_WIDTH = 14  # Text is not wrapped narrower than this.
_BREAK = re.compile(r"\s|(?<=[a-z]{2}-)")


def fitted(table: Table, line: int) -> Iterator[tuple[Table, list[float]]]:
    """The parts that fit a line of so many characters, each with its columns' shares of the width."""
    wanted = [need + MARGINS for need in column_needs(table, len)]
    least = [need + MARGINS for need in _wrapped_needs(table)]
    for number, columns in enumerate(_parts(least, _naming_columns(table, least, line), line)):
        part = replace(
            table,
            title=f"{table.title} (continued)" if number else table.title,
            columns=tuple(table.columns[c] for c in columns),
            rows=[[row[c] for c in columns] for row in table.rows],
        )
        yield part, _shares([least[c] for c in columns], [wanted[c] for c in columns], line)


def _wrapped_needs(table: Table) -> Iterator[int]:
    """A number is never broken."""
    for is_words, label, *texts in zip(table.word_columns(), table.labels(), *table.texts(), strict=True):
        longest = max(map(len, texts), default=0)
        word = max((len(word) for text in (label, *texts) for word in _BREAK.split(text)), default=0)
        yield min(SENTENCE_CHARACTERS, max(word, min(longest, WRAPPED_WIDTH) if is_words else longest))


def _naming_columns(table: Table, least: Sequence[float], line: int) -> list[int]:
    """The first columns, as many as tell the rows apart. Every part repeats them."""
    texts, count = table.texts(), 1
    while len({tuple(row[:count]) for row in texts}) < len(texts) and count < len(least):
        if sum(least[: count + 1]) > line / 2:
            break
        count += 1
    return list(range(count))


def _parts(least: Sequence[float], naming: list[int], line: int) -> list[list[int]]:
    """As few as will fit, with about as many columns in each."""
    rest = range(len(naming), len(least))
    for count in range(1, len(rest) + 1):
        parts = [
            [*naming, *rest[len(rest) * n // count : len(rest) * (n + 1) // count]] for n in range(count)
        ]
        if all(sum(least[c] for c in part) <= line for part in parts):
            return parts
    return [[*naming, *rest]]


def _shares(least: Sequence[float], wanted: Sequence[float], line: int) -> list[float]:
    """Spare width goes first to the columns that would otherwise wrap."""
    lacking = [max(0, want - need) for need, want in zip(least, wanted, strict=True)]
    met = min(1, max(0, line - sum(least)) / (sum(lacking) or 1))
    widths = [need + met * lack for need, lack in zip(least, lacking, strict=True)]
    return [width / sum(widths) for width in widths]
