"""Text whose columns are set apart by spaces, as agencies and statistics programs print it."""

import re
from collections import Counter
from collections.abc import Callable

from core.files.ages import age_label
from core.files.numbers import is_number
from core.files.words import is_unknown

_Span = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_GROUPED = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?")
_PROSE = re.compile(r"[^\W\d][,:] |\([^()]* [^()]*\)")
"""Marks a title, which may happen to have a word for each column."""

_RULE = re.compile(r"[-=_+ ]{5,}")


def aligned_splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """Where the sample's columns line up, a cell's position places it, so an empty cell stays empty."""
    data = [line for line in map(_spaced, sample) if _is_data(line)]
    spans = _spans(data)
    widths = Counter(len(_pieces(line, 0)) for line in data)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    is_padded = any("  " in line.strip() for line in data)
    if is_padded and spans and len(spans) >= usual:
        return lambda line: _by_position(_spaced(line), spans)
    return lambda line: _by_order(_spaced(line), usual)


def _spaced(line: str) -> str:
    line = line.expandtabs().rstrip().replace("\u00a0", "’").replace("\u202f", "’")
    line = re.sub(r"(?<!\d)’(?=’|\s|$)|(?<=\s)’", " ", line)
    return "" if _RULE.fullmatch(line) else line


def _is_data(line: str) -> bool:
    words = line.split()[:60]
    figures = sum(is_number(word) or is_unknown(word) or age_label(word) is not None for word in words)
    if len(words) < 2 or 2 * figures < len(words):
        return False
    return is_number(words[0]) or is_number(words[-1]) or is_unknown(words[-1])


def _spans(data: list[str]) -> list[_Span]:
    """The stretches that some line fills, joined across a space that only parts words or thousands."""
    filled = [" "] * max(map(len, data), default=0)
    for line in data:
        for word in _WORD.finditer(line):
            filled[word.start() : word.end()] = "x" * len(word[0])
    stretches = [match.span() for match in re.finditer("x+", "".join(filled))]
    has_wide_gaps = "x  " in "".join(filled)
    spans = stretches[:1]
    for start, end in stretches[1:]:
        left, gap = spans[-1]
        pairs = [
            line[left:end].strip() for line in data if line[left:gap].strip() and line[start:end].strip()
        ]
        if start - gap == 1 and pairs and all(_is_one_cell(pair, has_wide_gaps) for pair in pairs):
            spans[-1] = (left, end)
        else:
            spans.append((start, end))
    return spans


def _is_one_cell(text: str, has_wide_gaps: bool) -> bool:
    if _GROUPED.fullmatch(text):
        return has_wide_gaps
    last = text.split()[-1]
    is_words = last[0].isalpha() and not is_unknown(last) and not is_number(text.split()[0])
    return "  " not in text and (is_words or age_label(text) is not None)


def _pieces(line: str, width: int) -> list[re.Match[str]]:
    """A line's cells: its words if they number `width`, or else what two spaces part."""
    words = list(_WORD.finditer(line))
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == 1 and _PROSE.search(line) and not _is_data(line):
        return phrases
    return words if len(phrases) < width == len(words) or (len(phrases) == 1 and _is_data(line)) else phrases


def _by_position(line: str, spans: list[_Span]) -> list[str]:
    pieces = _pieces(line, len(spans))
    _, first_end = spans[0]
    if len(pieces) == len(spans):
        return [piece[0].strip('"') for piece in pieces]
    if _is_data(line):
        pieces = list(_WORD.finditer(line))
    elif len(pieces) == 1 and pieces[0].start() <= first_end:
        return [line.strip()]
    cells = [""] * len(spans)
    for piece in pieces:
        overlaps = [min(piece.end(), end) - max(piece.start(), start) for start, end in spans]
        column = overlaps.index(max(overlaps))
        cells[column] = " ".join(filter(None, [cells[column], piece[0].strip('"')]))
    return cells


def _by_order(line: str, width: int) -> list[str]:
    cells = [piece[0].strip('"') for piece in _pieces(line, width)]
    # An unquoted label of several words.
    while _is_data(line) and len(cells) > 2 and cells[1].isalpha() and not is_unknown(cells[1]):
        if is_number(cells[0]):
            break
        cells[:2] = [" ".join(cells[:2])]
    return cells
