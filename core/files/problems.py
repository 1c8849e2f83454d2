"""What is wrong with a table, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.errors import InputError


@dataclass(frozen=True)
class Problem:
    """`row` and `column` count from 0 in the source as the user sees it. The message names them too."""

    message: str
    row: int | None = None
    column: int | None = None


class TableError(InputError):
    """A table that cannot be read. Its message is the first of its `problems`."""

    def __init__(self, problems: Sequence[Problem], *, field: str | None = None) -> None:
        super().__init__(problems[0].message, field=field)
        self.problems = tuple(problems)
