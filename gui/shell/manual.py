"""The manual inside the program: the pages of `docs/`, with search."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from gui.widgets.actions import Keys, add_action
from resources import manual_folder

CONTENTS = "README.md"
PICTURE_WIDTH = 720


class Manual(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("Screenlens manual")
        self._pages = _read_pages()
        self._listed: list[str] = []
        self.page = CONTENTS
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browser = _Browser(openLinks=False)
        self.browser.setAccessibleName("Page")
        side = QVBoxLayout()
        side.addWidget(self.search)
        side.addWidget(self.contents)
        row = QHBoxLayout(self)
        row.addLayout(side, 1)
        row.addWidget(self.browser, 3)
        self.resize(window.size() * 0.85)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._find_next)
        self.contents.currentRowChanged.connect(self._show_row)
        self.browser.anchorClicked.connect(self._follow)
        add_action(self, "&Search", self.search.setFocus, Keys.Find).setShortcutContext(
            Qt.ShortcutContext.WindowShortcut
        )
        self._list(list(self._pages))

    def open_page(self, address: str) -> None:
        """An address is a page's file, and after # perhaps one of its headings."""
        page, _, heading = address.partition("#")
        if (page := page or self.page) in self._pages:
            if page not in self._listed:
                self.search.clear()
            self.show()
            self.raise_()
            self.contents.setCurrentRow(self._listed.index(page))
            self.browser.scroll_to(heading)

    def _list(self, pages: list[str]) -> None:
        self._listed = []
        self.contents.clear()
        self._listed = pages
        self.contents.addItems([self._pages[page].partition("\n")[0].lstrip("# ") for page in pages])

    def _search(self, text: str) -> None:
        words = text.casefold().split()
        found = [page for page, content in self._pages.items() if all(w in content.casefold() for w in words)]
        if words:
            found.sort(key=lambda page: -self._pages[page].casefold().count(" ".join(words)))
        self._list(found)
        self.contents.setCurrentRow(found.index(self.page) if self.page in found and not words else 0)
        if not found:
            self.browser.setPlainText("No page holds all of those words. Try fewer.")

    def _show_row(self, row: int) -> None:
        if 0 <= row < len(self._listed):
            self.page = self._listed[row]
            self.browser.show_markdown(self._pages[self.page])
            self._find_next()

    def _find_next(self) -> None:
        phrase = self.search.text().strip()
        if phrase and not self.browser.find(phrase):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(phrase) or self.browser.find(phrase.split()[0])

    def _follow(self, link: QUrl) -> None:
        """Only the manual's own pages open: the program never uses the network."""
        self.open_page(link.toString())


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        image = QImage(str(manual_folder() / QUrl(name).path()))
        if not image.isNull():
            ratio = self.devicePixelRatioF()
            image = image.scaledToWidth(
                round(PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(ratio)
        return image

    def show_markdown(self, text: str) -> None:
        self.setMarkdown(text)
        self.document().setDocumentMargin(16)
        for block in self._headings():
            style = block.blockFormat()
            style.setTopMargin(16)
            style.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(style)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setBorderCollapse(True)
                look.setBorder(1)
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                look.setBorderBrush(self.palette().mid())
                look.setTopMargin(6)
                look.setBottomMargin(8)
                table.setFormat(look)

    def scroll_to(self, heading: str) -> None:
        layout = self.document().documentLayout()
        tops = {
            heading_address(block.text()): layout.blockBoundingRect(block).top() for block in self._headings()
        }
        self.verticalScrollBar().setValue(round(tops.get(heading, 0)))

    def _headings(self) -> list[QTextBlock]:
        blocks = map(self.document().findBlockByNumber, range(self.document().blockCount()))
        return [block for block in blocks if block.blockFormat().headingLevel()]


def heading_address(heading: str) -> str:
    """As GitHub writes it, so that one link serves both."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _read_pages() -> dict[str, str]:
    """In the order of the contents page."""
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(manual_folder().glob("*.md"))}
    order = dict.fromkeys([CONTENTS, *re.findall(r"\]\(([\w-]+\.md)", texts[CONTENTS]), *texts])
    return {name: texts[name] for name in order if name in texts}
