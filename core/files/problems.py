"""What is wrong with a table, and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from core.errors import InputError
from core.files.decisions import Decision


class Hinted(NamedTuple):
    """A message, and the command line's way to follow its remedy."""

    text: str
    hint: str
    decision: Decision | None = None


Message = str | Hinted


def asking(decision: Decision, text: str = "") -> Hinted:
    """A message that the preview puts as a question, and that the command ends with a flag."""
    return Hinted(text or decision.question, decision.flag, decision)


def with_hint(message: Message) -> str:
    if isinstance(message, str):
        return message
    return f"{message.text.removesuffix('.')} ({message.hint})."


@dataclass(frozen=True)
class Problem:
    """`row` and `column` count from 0 in the source as the user sees it. The message names them too."""

    message: str
    row: int | None = None
    column: int | None = None
    hint: str = ""
    """The flags with which the message ends, if any."""

    @property
    def without_hint(self) -> str:
        return self.message.replace(f" ({self.hint}).", ".").replace("?.", "?") if self.hint else self.message


class TableError(InputError):
    """A table that cannot be read. Its message is the first of its `problems`."""

    def __init__(self, problems: Sequence[Problem], *, field: str | None = None) -> None:
        super().__init__(problems[0].message, field=field)
        self.problems = tuple(problems)
