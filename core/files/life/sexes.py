"""Whose figures they are, where no word that the reader knows says so."""

from core.files.cells import fold
from core.files.decisions import Decision
from core.files.life.labels import sex_by_letter
from core.files.plan import OpenPlan
from core.natural_history.model.life_table import BOTH_SEXES, SEXES

UNUSED = "unused"

_WHOSE = {"male": "Men’s", "female": "Women’s", BOTH_SEXES: "Both sexes’", UNUSED: "Not to be used"}
_WORDS = {"male": "men’s", "female": "women’s", BOTH_SEXES: "either sex’s"}


def key_for(what: str, name: str) -> str:
    return "-".join([what, *fold(name).split()])


def whose(plan: OpenPlan, key: str, place: str, assumed: str | None = None) -> str:
    """A sex, both, or `UNUSED`. `place` completes “the figures…”."""
    note = f"Not used, for want of a sex: the figures {place}."
    if assumed in _WORDS:
        note = f"The figures {place} were read as {_WORDS[assumed]}."
    return plan.decide(Decision(key, f"Whose are the figures {place}?", _WHOSE), assumed, note)


def whose_each(plan: OpenPlan, places: dict[str, str]) -> list[str]:
    """For places by their keys. Of two, one answer settles both."""
    given = [plan.findings.answer_to(key) for key in places]
    others = [sex for sex in SEXES if sex not in given]
    assumed = others[0] if len(places) == 2 and len(others) == 1 else None
    return [whose(plan, key, place, assumed) for key, place in places.items()]


def sex_of_file(plan: OpenPlan) -> str | None:
    """An M or F in the names of a pair of files is their sex. In one name it may be “Appendix F”."""
    sheet = plan.grid.sheet
    if sheet.typed or not (sex := sex_by_letter(sheet.title)):
        return None
    place = f"in {sheet.file}, whose name has a lone {sex[0].upper()},"
    assumed = sex if plan.findings.files > 1 else BOTH_SEXES
    note = f"The figures {place} were read as {_WORDS[assumed]}."
    decision = Decision(
        key_for("file", sheet.title),
        f"Whose are the figures in {sheet.file}?",
        {s: _WHOSE[s] for s in _WORDS},
    )
    return plan.decide(decision, assumed, note)
