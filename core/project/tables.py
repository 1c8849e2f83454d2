"""A project's grids as checked tables."""

from typing import Literal, overload

from core.errors import InputError
from core.files.kinds import KINDS, CheckedTable, Kind
from core.missed import CountTable, TwoTestTable
from core.natural_history.fitting import RoundsTable
from core.project.state import Project


class NeedsTable(InputError):
    """The project has no table of this kind, or its table has a bad cell."""

    def __init__(self, message: str, kind: Kind) -> None:
        super().__init__(message)
        self.kind = kind


@overload
def checked_table(project: Project, kind: Literal["counts"]) -> CountTable: ...
@overload
def checked_table(project: Project, kind: Literal["two_tests"]) -> TwoTestTable: ...
@overload
def checked_table(project: Project, kind: Literal["rounds"]) -> RoundsTable: ...
@overload
def checked_table(project: Project, kind: Kind) -> CheckedTable: ...
def checked_table(project: Project, kind: Kind) -> CheckedTable:
    if kind not in project.grids:
        raise NeedsTable(f"This needs a table of {KINDS[kind].label.lower()}.", kind)
    try:
        return project.grids[kind].read(kind).table
    except InputError as error:
        raise NeedsTable(f"The table in the Data tab needs mending. {error}", kind) from error
