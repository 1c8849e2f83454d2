"""Names and formats that the protocol sections share."""

import math
from collections.abc import Iterable

from core.presentation.formats import AS_GIVEN, PERCENT, PRECISE_PERCENT, Format
from core.presentation.inputs import GIVEN_PERCENT
from core.presentation.money import in_currency, with_currency
from core.presentation.report import Column
from core.protocols.request import COST_INPUTS, INPUTS, PEOPLE, TEST_INPUTS
from core.protocols.result import Protocol, ProtocolResult

PER_PEOPLE = f"per {PEOPLE:,} people"
MONEY = Format(0, digits=3)
HEADCOUNT = Format(0, digits=3)
ROUND = Format(0, digits=3, trim=True)
FINE_PERCENT = Format(3, percent=True)
SHORT_PERCENT = Format(0, percent=True, digits=3, trim=True)
SHARE = Format(0, percent=True)
NO_RULE = "none qualifies"

RULE = Column("Rule", tip="k of n: positive if at least k of n tests are. Repeated: then done again.")
SENSITIVITY = Column("Sensitivity", PRECISE_PERCENT, "The share of cases that the rule finds (π1)")
SPECIFICITY = Column("Specificity", PRECISE_PERCENT, "The share of everyone else whom it clears (π0)")
PPV = Column("PPV", PERCENT, "Positive predictive value: the share of positives who have the disease")
NPV = Column("NPV", FINE_PERCENT, "Negative predictive value: the share of negatives who are free of it")
CASES_FOUND = Column("Cases found", HEADCOUNT, PER_PEOPLE.capitalize())
FOLLOW_UPS = Column("Follow-ups", HEADCOUNT, PER_PEOPLE.capitalize())


def money(result: ProtocolResult, amount: float | None, shown: Format = MONEY) -> str:
    if amount is None or math.isinf(amount):
        return shown(amount)
    return with_currency(result.request.currency, shown(amount))


def priced(result: ProtocolResult, label: str) -> str:
    return in_currency(result.request.currency, label)


def money_column(result: ProtocolResult, label: str, tip: str = "") -> Column:
    return Column(priced(result, label), MONEY, tip)


def input_label(result: ProtocolResult, name: str) -> str:
    return priced(result, INPUTS[name]) if name in COST_INPUTS else INPUTS[name]


def input_format(name: str, *, rounded: bool = True) -> Format:
    if name in TEST_INPUTS:
        return SHORT_PERCENT if rounded else GIVEN_PERCENT
    return ROUND if rounded else AS_GIVEN


def percent(share: float) -> str:
    """For a sentence, where what falls short of everyone must not read as 100%."""
    return "over 99.9%" if 0.9995 <= share < 1 else PERCENT(share)


def rule_name(protocol: Protocol) -> str:
    return f"{protocol.rule}{' *' if protocol.extrapolated else ''}"


def star_note(protocols: Iterable[Protocol]) -> str:
    return " * Extrapolated beyond the counts." if any(each.extrapolated for each in protocols) else ""


def marked(result: ProtocolResult, protocols: Iterable[Protocol]) -> tuple[int, ...]:
    return tuple(row for row, each in enumerate(protocols) if each is result.recommended)
