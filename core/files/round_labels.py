"""The headings and labels of screening rounds, in tables and in line lists."""

import re
from collections.abc import Iterable

from core.files.ages import AGE, AgeLabel, age_label
from core.files.cells import Raw, fault_in, fold, plain_text, quoted, text_of
from core.files.numbers import BadCell
from core.files.plan import RoleTests
from core.files.words import Words

ENTRY_AGE = Words(
    "entry age, age at entry, age entry, entry age group, entry age band, age group at entry, start age, "
    "starting age, age at start, age at first screen, age at first screening, age at first exam, "
    "age at first round, age at baseline, baseline age, age at enrolment, age at enrollment, initial age, "
    "age at randomisation, age at randomization, eintrittsalter, alter bei eintritt, startalter, "
    "âge d'entrée, âge à l'entrée, âge à l'inclusion, edad de entrada, edad de inicio, edad al inicio, "
    "età di ingresso, età all'ingresso, età d'ingresso, startleeftijd, instroomleeftijd, "
    "leeftijd bij start, idade de entrada, idade inicial"
)
_ROUND_WORDS = "round|screen|screening|exam|visit|episode|runde|tour|vague|ronda|vuelta|turno|ronde|rodada|r"
ROUND = Words(
    "round, rounds, screening round, round number, round no, screen, screen number, screen no, exam, "
    "exam number, examination, visit, episode, runde, screeningrunde, untersuchungsrunde, tour, vague, "
    "campagne, rang, ronda, vuelta, turno, passaggio, ronde, screeningsronde, rodada, volta"
)
COHORT = Words(
    "cohort, arm, study, trial, centre, center, site, programme, program, kohorte, zentrum, cohorte, centro, "
    "coorte"
)
_OTHER_COHORT = Words(
    "group, sex, gender, region, gruppe, geschlecht, groupe, sexe, grupo, sexo, sesso, geslacht"
)
MEASURES = {
    "screened": Words(
        "screened, screens, examined, attended, attendees, attenders, participants, tested, exams, "
        "examinations, untersucht, untersuchte, teilnehmer, teilnehmerinnen, teilnehmende, gescreent, "
        "dépistés, dépistées, examinés, participantes, cribados, cribadas, examinados, esaminati, esaminate, "
        "partecipanti, aderenti, gescreend, onderzocht, deelnemers, rastreados, rastreadas"
    ),
    "screen_detected": Words(
        "screen detected, screening detected, detected, detected at screening, detected by screening, "
        "detected at screen, found at screening, found by screening, found, screen, sd, sdc, entdeckt, "
        "entdeckte, im screening entdeckt, screening karzinome, détectés, détectés au dépistage, "
        "cancers dépistés, detectados, detectados en cribado, identificati, diagnosticati allo screening, "
        "screen gedetecteerd, gedetecteerd, ontdekt, detetados"
    ),
    "interval_cases": Words(
        "interval, interval case, interval detected, ic, intervall, intervallkarzinome, intervallfälle, "
        "intervalle, intervalo, intervallo, intervalkankers, intervalcarcinomen"
    ),
}
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "sixth": 6}
_ORDINALS |= dict.fromkeys(("prevalent", "prevalence", "initial", "baseline"), 1)
_ROUND_LABEL = re.compile(
    rf"(?:(?:{_ROUND_WORDS}) )*(\w+)(?: (?:st|nd|rd|th|er|re|e|a|o))?(?: (?:{_ROUND_WORDS}))*"
)


ENTRANT_TESTS: RoleTests = {
    "entry_age": (ENTRY_AGE.heads, AGE.matches),
    "cohort": (COHORT.matches, _OTHER_COHORT.matches),
}


def round_of(cell: Raw) -> int | None:
    """From 2, “Round 2”, “R2”, “2nd” or “second”."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", plain_text(cell))
    match = None if re.search(r"^-|[+>≥]", text) else _ROUND_LABEL.fullmatch(fold(text))
    if not match:
        return None
    return int(match[1]) if match[1].isdecimal() and len(match[1]) < 5 else _ORDINALS.get(match[1])


def read_round(cell: Raw) -> int:
    number = round_of(cell)
    if number is None:
        raise BadCell(fault_in(cell) or "This is not a round. Number the rounds 1, 2, 3…")
    return number


def read_entry_age(cell: Raw) -> AgeLabel:
    label = age_label(cell)
    if label is None:
        what = "This is not an age" if text_of(cell) else "The entry age is missing"
        raise BadCell(fault_in(cell) or f"{what}. Give years, such as 55, or a band, such as 50–59.")
    if label.is_open or (label.end and not label.start):
        raise BadCell(f"{quoted(cell)} has no midpoint. Give both ends of the band, such as 70–74.")
    return label


def midpoints(labels: Iterable[AgeLabel]) -> dict[AgeLabel, tuple[float, str]]:
    """The entry age and band of each label. 50–59 ends at 60, and so does 50–60 beside 60–70."""
    distinct = set(labels)
    starts = {label.start for label in distinct if label.end is not None and label.end > label.start}
    touching = any(label.end in starts and label.end != label.start for label in distinct)
    last_year = 0 if touching else 1
    return {
        label: (label.start, "")
        if label.end is None
        else ((label.start + label.end + last_year) / 2, f"{label.start:g}–{label.end}")
        for label in distinct
    }
