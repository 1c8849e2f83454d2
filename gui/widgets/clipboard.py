"""Puts a table on the clipboard for Excel and Word."""

from collections.abc import Sequence

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from core.export.markup import html_table, office_html, tab_separated


def copy_table(header: Sequence[str], rows: Sequence[Sequence[str]], words: Sequence[Sequence[bool]]) -> None:
    """`words` marks the cells that must stay text."""
    content = QMimeData()
    titles, title_words = ([header], [[True] * len(header)]) if header else ([], [])
    content.setText(tab_separated([*titles, *rows], [*title_words, *words]))
    content.setHtml(office_html(html_table(header, rows, words)))
    QApplication.clipboard().setMimeData(content)
