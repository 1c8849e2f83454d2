"""What goes into a saved report, and the user's choices about it."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from core import __version__
from core.options import Request, option
from core.options.kinds import Switch, Text
from core.presentation.report import Report


@dataclass(frozen=True)
class ReportRequest(Request):
    title: str = option("", "Title", Text(150, "TEXT"), "Of a saved report.", blank="the usual one")
    author: str = option("", "Author", Text(150, "TEXT"), "Of a saved report.", blank="not named")
    full: bool = option(False, "Every table and chart", Switch(), "A workbook always has them all.")


@dataclass(frozen=True)
class Document:
    usual_title: str
    reports: Sequence[Report]
    request: ReportRequest = field(default_factory=ReportRequest)

    @property
    def title(self) -> str:
        return self.request.title or self.usual_title

    @property
    def byline(self) -> str:
        return " · ".join(filter(None, [self.request.author, made_by()]))


def made_by() -> str:
    return f"Screenlens {__version__}, {datetime.date.today():%Y-%m-%d}"
