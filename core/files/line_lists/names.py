"""The names of a line list's groups. Any other text in their column may be personal, and is never quoted."""

import re
from collections.abc import Callable

import numpy as np

from core.files.cells import Raw, address, fold, plain_text, text_of
from core.files.decisions import Decision
from core.files.limits import MAX_GROUPS
from core.files.line_lists.records import ABSENT, Mask, Records, Whole
from core.files.problems import Hinted
from core.files.words import code_of, is_no_answer, is_ordinary_name, is_unknown
from core.phrases import listed

_MOST_ENTRIES = 500
_AS_UNKNOWN = "unknown, being rare or a code such as 99"
_FEW_PEOPLE = 20
_REMARK = re.compile(r" ?[-,;:(/].*")


def read_names(
    records: Records, role: str, is_missing: Callable[[Raw], bool] = is_unknown, people: Whole | None = None
) -> tuple[list[str], Whole]:
    """The names in a column, and each row's index among them. `people` is each row's person."""
    texts: list[str] = []
    indices: dict[str, int] = {}

    def index_of(cell: Raw) -> int:
        if is_missing(cell):
            return ABSENT
        if plain_text(cell) not in indices:
            indices[plain_text(cell)] = len(texts)
            texts.append(text_of(cell))
        if len(texts) > _MOST_ENTRIES:
            _refuse(records, role)
        return indices[plain_text(cell)]

    found = records.read_role(role, index_of)
    shares = _people_with(records, texts, found, records.identities if people is None else people)
    by_text = dict(zip(map(plain_text, texts), shares, strict=True))
    odd = [index for index, text in enumerate(texts) if not _is_name(text, by_text)]
    names = [text for index, text in enumerate(texts) if index not in odd]
    if len(names) > MAX_GROUPS or len(texts) > max(5, sum(shares) / 2):
        _refuse(records, role)
    meant = _meanings(records, role, {texts[index]: found == index for index in odd}, names)
    if role == "status" and len(names) > 2:
        # Beside the sick and the well, a word in another language may mean “unknown”.
        strange = [name for name in names if code_of(name) is None and not is_ordinary_name(name)]
        meant |= _meanings(records, role, {name: found == texts.index(name) for name in strange}, [], "own")
    if not meant:
        return texts, found
    kept = [text for text in texts if meant.get(text, text) == text]
    if len(kept) > MAX_GROUPS:
        _refuse(records, role)
    places = {name: index for index, name in enumerate(kept)}
    return kept, np.array([*(places.get(meant.get(text, text), ABSENT) for text in texts), ABSENT])[found]


def _people_with(records: Records, texts: list[str], found: Whole, people: Whole | None) -> list[int]:
    """A remark may be repeated on each of one person's rows, so a rare text is counted by person."""
    weights = None if records.weights is None else records.weights[found >= 0]
    shares = [int(rows) for rows in np.bincount(found[found >= 0], weights, len(texts))]
    for index, rows in enumerate(shares):
        if people is not None and rows < 1000:
            theirs = people[found == index]
            nameless = np.count_nonzero(~records.is_identified[found == index])
            shares[index] = len(np.unique(theirs)) + max(0, int(nameless) - 1)
    return shares


def _is_name(text: str, people: dict[str, int]) -> bool:
    """Text that enough people share is about none of them. The longer it is, the more it takes."""
    if code_of(text) is not None:
        is_lone = len(people) > 2 and sum(code_of(each) is not None for each in people) == 1
        return not (is_lone or is_no_answer(text, people))
    share, everyone = people[plain_text(text)], sum(people.values())
    needed = 5 if len(fold(text).split()) > 2 else 3 if everyone > _FEW_PEOPLE else 2
    if people.get(_REMARK.sub("", plain_text(text)), 0) > share:  # A status with a remark after it.
        needed = _FEW_PEOPLE
    elif any(map(_may_be_surname, re.findall(r"[^\W\d_]+", text)[1:])):  # Several may share a doctor.
        needed = min(_FEW_PEOPLE, max(needed, everyone // 5))
    return share >= needed or is_ordinary_name(text)


def _may_be_surname(word: str) -> bool:
    return len(word) > (4 if word.isupper() else 2) and word[0].isupper() and not is_ordinary_name(word)


def _meanings(
    records: Records, role: str, odd: dict[str, Mask], names: list[str], assumed: str = "unknown"
) -> dict[str, str]:
    """The name that each odd entry counts under, or "" if it is unknown."""
    plan, column = records.plan, records.plan.roles[role][0]
    alternatives = {"unknown": "Unknown: leave it out", "own": "A group of its own, under that text"}
    alternatives |= {name: f"The same as “{name}”" for name in names if name not in alternatives}
    meant, unanswered = {}, []
    for text, rows in odd.items():
        cell = address(int(records.rows[rows.argmax()]), column)
        question = f"What does the {role} in cell {cell}{records.which} mean?"
        answer = plan.decide(Decision(f"cell-{cell}", question, alternatives, cell=text), assumed)
        meant[text] = {"unknown": "", "own": text}.get(answer, answer)
        if plan.findings.answer_to(f"cell-{cell}") is None:
            unanswered.append(cell)
    if unanswered:
        cells = f"{'cells' if len(unanswered) > 1 else 'cell'} {listed(unanswered)}{records.which}"
        how = "a group, though its word is not known" if assumed == "own" else _AS_UNKNOWN
        note = f"Read as {how}: the {role} in {cells}, and any like it."
        plan.note(Hinted(note, plan.findings.decisions[f"cell-{unanswered[0]}"].flag))
        if assumed != "own":
            records.omissions.append(plan.findings.notes[-1])
    return meant


def _refuse(records: Records, role: str) -> None:
    message = (
        f"This column has too many different entries to be the {role}, and they may be personal. "
        f"Recode it into at most {MAX_GROUPS} groups, or choose another."
    )
    records.stop(Hinted(message, f"--column {role}=…"), role)
