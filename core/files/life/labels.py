"""What a life table's headings and titles say: the function, its scale, the sex and the year."""

import datetime
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from core.files.cells import Raw, fold, plain_text, short_text, text_of
from core.files.words import TOTAL, Words
from core.natural_history.model.life_table import BOTH_SEXES

OTHER = "other"
"""A function that is not needed, such as deaths or person-years."""

CAPITAL_L = "Lx"
"""Person-years, unless the headings were only typed in capitals."""

FUNCTIONS = ("qx", "lx", "mx", CAPITAL_L)
"""Those that give a life table, in order of preference."""

SEX = Words("sex, gender, sex name, geschlecht, sexe, sexo, sesso, geslacht")
YEAR = Words(
    "year, years, period, time, time period, ref date, calendar year, jahr, zeit, zeitraum, année, période, "
    "año, periodo, anno, jaar, perioden, ano"
)
MEASURE = Words(
    "indicator, indicators, indic de, element, function, functions, measure, variable, funktion, indicateur, "
    "élément, funciones, funzioni biometriche, tipo dato"
)
DERIVATION = Words("derivation, male derivation, female derivation, both derivation")

_SEX_WORDS = {
    "male": Words(
        "male, males, men, man, mle, mltper, männlich, männliche, männliches, männer, mann, homme, hommes, "
        "masculin, hombre, hombres, varones, masculino, maschi, maschio, uomini, maschile, mannelijk, "
        "mannen, homens, homem"
    ),
    "female": Words(
        "female, females, women, woman, fmle, fltper, weiblich, weibliche, weibliches, frauen, frau, femme, "
        "femmes, féminin, mujer, mujeres, femenino, femmine, femmina, donne, femminile, vrouwelijk, vrouwen, "
        "vrouw, mulheres, mulher, feminino"
    ),
}
_BOTH = Words("both, both sexes, btsx, bltper, persons, t, les deux sexes, ambos sexos, ambos os sexos, hm")
LETTERS = {"m": "male", "h": "male", "f": "female", "w": "female", "v": "female"}
_SPANISH_LETTERS = {"h": "male", "v": "male", "m": "female"}
_SPANISH_WORDS = {"edad", "edades", "sexo"}

_SYMBOL = re.compile(r"(?<![A-Za-z])(?:n_?|\d+_? ?)?([A-Za-z])(?: ?\([xX][^()]{0,6}\)|[_.]?[xXₓ])(?![a-z])")
_OF_WOMEN = re.compile(r"(?<![A-Za-z])([qlmepdQ])(?: ?\(y\)|[_.]?[yY])(?![A-Za-z])")
"""Actuaries write a man's age as x and a woman's as y."""

_UNCERTAINTY = Words("margin of error, m e, se, standard error, lower, upper, confidence, marge d'erreur")
_IN_WORDS = {
    OTHER: Words(
        "person years, years lived, stationary, probability of surviving, probability of survival, probsurv, "
        "pyliv, totpyliv, number dying, numberdying, number of deaths, überlebenswahrscheinlichkeit, "
        "durchlebte, gestorbene, probabilité de survie, años vividos, anni vissuti, healthy"
    ),
    "qx": Words(
        "probability of dying, probability of death, death probability, death probabilities, probdeath, "
        "mortality probability, chance of dying, sterbewahrscheinlichkeit, sterbewahrscheinlichkeiten, "
        "quotient de mortalité, quotients de mortalité, probabilité de décès, riesgo de muerte, "
        "probabilidad de muerte, probabilità di morte, sterftekans, probabilidade de morte, "
        "probabilidades de morte, quociente de mortalidade"
    ),
    "mx": Words(
        "death rate, death rates, deathrate, mortality rate, mortality rates, rate of mortality, sterberate, "
        "sterbeziffer, taux de mortalité, tasa de mortalidad, tasso di mortalità, sterftecijfer, "
        "taxa de mortalidade"
    ),
    "lx": Words(
        "survivors, number surviving, number of lives, left alive, number alive, überlebende, survivants, "
        "survie, supervivientes, sobrevivientes, sopravviventi, overlevenden, levenden, sobreviventes"
    ),
    "ex": Words(
        "life expectancy, expectation of life, lifexp, lebenserwartung, espérance de vie, esperanza de vida, "
        "speranza di vita, levensverwachting, esperança de vida, expectativa de vida"
    ),
}
_PER = re.compile(r"\b(?:per|pour|por|pro|je|x) (1(?: ?0+)+)\b|\b(10{3,5}) ?n? ?[qm] ?x")
_THOUSAND = Words("per thousand, per mille, pour mille, por mil, promille")
_YEARS = re.compile(r"(?<!\d)((?:1[6-9]|2[01])\d\d)(?: ?(?:-|/|to|à|bis) ?((?:1[6-9]|2[01])?\d\d))?(?![\d])")


@dataclass(frozen=True, order=True)
class Period:
    """A year, or several. It is chosen by its last."""

    last: int
    first: int

    def __str__(self) -> str:
        return str(self.last) if self.first == self.last else f"{self.first}–{self.last}"


@dataclass(frozen=True)
class SeriesKey:
    """What some figures are, as far as it is known. They are to be divided by `scale`."""

    measure: str | None = None
    sex: str | None = None
    period: Period | None = None
    scale: float = 1.0

    def over(self, further: "SeriesKey") -> "SeriesKey":
        """This, with its gaps filled from further away."""
        scale = further.scale if self.scale == 1 and self.measure in (None, further.measure) else self.scale
        return SeriesKey(
            self.measure or further.measure, self.sex or further.sex, self.period or further.period, scale
        )


def measure_of(cell: Raw) -> str | None:
    """“qx”, “lx”, “mx”, “ex” or another function, by its symbol or its name."""
    text = _OF_WOMEN.sub(r"\1x", short_text(cell))
    letters = {match[1] for match in _SYMBOL.finditer(text)} or {text} & set("qle")
    if len(letters) == 1:
        (letter,) = letters
        # M(x) is an actuary's commutation function, not the death rate.
        if _UNCERTAINTY.within(text) or letter.lower() not in "qlme" or text == "M(x)":
            return OTHER
        return CAPITAL_L if letter == "L" else f"{letter.lower()}x"
    named = next((measure for measure, words in _IN_WORDS.items() if words.within(text)), None)
    return OTHER if named and _UNCERTAINTY.within(text) else named


def is_of_women(cell: Raw) -> bool:
    return bool(_OF_WOMEN.search(short_text(cell)))


def scale_of(cells: Iterable[Raw]) -> float:
    """What the figures must be divided by: 1,000 for “qx per 1,000”."""
    for cell in cells:
        if per := _PER.search(fold(cell)):
            return float(min(int((per[1] or per[2]).replace(" ", "")[:8]), 10**6))
        if "‰" in text_of(cell) or _THOUSAND.within(cell):
            return 1000.0
        if "%" in text_of(cell):
            return 100.0
    return 1.0


def sex_named(cell: Raw) -> str | None:
    """The one sex that a title names in words."""
    named = [sex for sex, words in _SEX_WORDS.items() if words.within(cell)]
    return named[0] if len(named) == 1 else None


def sex_letters(labels: Iterable[Raw]) -> Mapping[str, str]:
    """M is mujer beside H for hombre, or beside V for varón. In Dutch, M and V are man and vrouw."""
    words = {word for label in labels for word in fold(label).split()}
    is_spanish = "h" in words or ("v" in words and words & _SPANISH_WORDS)
    return _SPANISH_LETTERS if is_spanish and "m" in words and "f" not in words else LETTERS


def sex_of(cell: Raw, letters: Mapping[str, str] = LETTERS) -> str | None:
    """In a heading or a label, which may use a letter."""
    if sex := sex_named(cell):
        return sex
    words = fold(_SYMBOL.sub(" ", short_text(cell))).split()
    text = " ".join(words)
    if text in _BOTH or text in TOTAL or all(w.within(cell) for w in _SEX_WORDS.values()):
        return BOTH_SEXES
    return letters.get(words[0]) if len(words) == 1 else None


def sex_by_letter(name: str, letters: Mapping[str, str] = LETTERS) -> str | None:
    """In words, or by a letter that stands alone among them: M or F, unless the letters are Spanish."""
    telling = ("m", "f") if letters is LETTERS else letters
    sexes = {letters[word] for word in fold(name).split() if word in telling}
    return sex_named(name) or (sexes.pop() if len(sexes) == 1 else None)


def latest(periods: Collection[Period]) -> Period:
    """A year still to come is a projection."""
    this_year = datetime.date.today().year
    return max((period for period in periods if period.last <= this_year), default=min(periods))


def period_of(cell: Raw) -> Period | None:
    """The one year or period that a cell names."""
    periods = set()
    for first, last in _YEARS.findall(plain_text(cell)[:300]):
        end = int(first[: 4 - len(last)] + last)
        periods.add(Period(max(end, int(first)), int(first)))
    return periods.pop() if len(periods) == 1 else None
