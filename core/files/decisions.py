"""A choice that can change the answer, with its alternatives. `OpenPlan.decide` makes it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from core.phrases import listed

ANSWERS = "answers"


@dataclass(frozen=True)
class Decision:
    """`alternatives` maps each answer to its words. `answer` is the one in force, or None while it is open.

    `option` is the field of `ReadOptions` that takes the answer. `cell` is the text in question, for the
    preview alone: it may be personal.
    """

    key: str
    question: str
    alternatives: Mapping[str, str]
    answer: str | None = None
    option: str = ANSWERS
    cell: str = field(default="", repr=False)

    @property
    def flag(self) -> str:
        """How the command line gives another answer."""
        others = listed((each for each in self.alternatives if each != self.answer), "or")
        if self.option in (ANSWERS, "columns"):
            return f"{'--choose' if self.option == ANSWERS else '--column'} {self.key}={others}"
        flag = f"--{self.option.replace('_', '-')}"
        return flag if self.answer else f"{flag} {others}"


def which_sheet(names: Iterable[str]) -> Decision:
    return Decision("sheet", "Which sheet holds the table?", {name: name for name in names}, option="sheet")
