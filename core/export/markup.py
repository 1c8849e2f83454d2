"""Tables as HTML and as tab-separated text, for the PDF and the clipboard. Users' text stays text."""

import csv
import io
from collections.abc import Collection, Sequence
from html import escape

from core.files.cells import guarded


def html_table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    words: Sequence[Sequence[bool]],
    bold: Collection[int] = (),
) -> str:
    """`words` marks the cells that are text: they align left, and have the class `word`."""

    def cell(tag: str, text: str, is_word: bool, heavy: bool) -> str:
        kind = 'class="word" align="left"' if is_word else 'align="right"'
        return f"<{tag} {kind}>" + (f"<b>{escape(text)}</b>" if heavy else escape(text)) + f"</{tag}>"

    first = words[0] if words else [True] * len(header)
    lines = ["".join(cell("th", text, word, True) for text, word in zip(header, first, strict=False))]
    for index, (row, kinds) in enumerate(zip(rows, words, strict=True)):
        lines.append(
            "".join(cell("td", text, word, index in bold) for text, word in zip(row, kinds, strict=True))
        )
    return '<table cellspacing="0" width="100%">' + "".join(f"<tr>{x}</tr>" for x in lines if x) + "</table>"


def office_html(table: str) -> str:
    """A page for the clipboard. Its style tells Excel to take words as text, never as formulas or dates."""
    style = '.word, th { mso-number-format:"\\@"; } td, th { border: .5pt solid #bbb; }'
    return f'<html><head><meta charset="utf-8"><style>{style}</style></head><body>{table}</body></html>'


def tab_separated(rows: Sequence[Sequence[str]], words: Sequence[Sequence[bool]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row, are_words in zip(rows, words, strict=True):
        writer.writerow(guarded(cell) if word else cell for cell, word in zip(row, are_words, strict=True))
    return text.getvalue()
