"""A registry's incidence and deaths by age: one cancer, pooled over some years."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from statistics import fmean

from core.files.cells import Raw, fold, plain_text, quoted, text_of
from core.files.decisions import Decision
from core.files.grid import Header
from core.files.life.choice import carried_notes
from core.files.life.columns import only, title_texts
from core.files.life.labels import Period, period_of, scale_of
from core.files.numbers import BadCell, Numbers
from core.files.plan import OpenPlan, Plan, Roles
from core.files.problems import Hinted, TableError
from core.files.programme import by_age
from core.files.programme.by_age import Line, Place, SeriesByRole
from core.files.programme.headings import heading_of, parts_of, spaced
from core.files.words import Words, is_unknown
from core.natural_history.model.life_table import BOTH_SEXES
from core.phrases import listed, listed_names
from core.programme.tables import PER_PERSON_YEARS, RATES, AgeBand, RateBand, RateTable, rate_problems

_COUNTS = {"incidence": "cases", "mortality": "deaths"}
_UNNAMED = "rate"
"""The role of rates that may be of either."""

_EVENTS = {
    "incidence": Words(
        "incidence, incidences, cases, registrations, diagnoses, inzidenz, neuerkrankungen, fälle, cas, "
        "incidencia, casos, incidenza, casi, incidentie"
    ),
    "mortality": Words(
        "mortality, death, deaths, mortalität, sterbefälle, mortalité, décès, mortalidad, defunciones, "
        "decessi, sterfte, mortalidade, óbitos"
    ),
}
_RATE = Words("rate, rates, taux, tasa, tasso, taxa, per, pro, pour, por, je")
_COUNT = Words(
    "number, numbers, count, counts, n, cases, incidences, registrations, diagnoses, deaths, anzahl, fälle, "
    "neuerkrankungen, sterbefälle, nombre, cas, décès, casos, defunciones, casi, decessi, aantal, óbitos"
)
_NOT_BY_AGE = Words(
    "lower, upper, ci, lci, uci, confidence, se, error, standardised, standardized, asr, ratio, cumulative, "
    "modeled, modelled, model"
)
_PER_100_000 = re.compile(r"\b100 ?(?:000|k)\b(?! 0)")
_OTHER_UNIT = Words(
    "per million, per person, per capita, per person year, pro million, par million, por millón"
)
_SUPPRESSED = re.compile(r"[\^~†‡]+|[<≤] ?\d+|[\[(]?[cxsu][\])]?|suppressed|supp|unreliable")
_POOLED_YEARS = 5
_RARE = 10
"""A common cancer's highest rate per 1,000 is below this, and so is a rare one's per 100,000."""

_MOST_CASES_A_DEATH = 80


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    plan = by_age.recognised("rates", header, given, partial(_role_of, header))
    if not plan:
        return
    roles = {role: columns for role, columns in plan.roles.items() if role != _UNNAMED}
    fault = plan.fault
    if roles.keys().isdisjoint(RATES):
        if _UNNAMED in plan.roles:
            message = (
                "Nothing says whether the rates are of cases or deaths. Head them “incidence” or “mortality”."
            )
            fault = Hinted(message, "or use --column incidence=…")
        else:
            cell = header.grid.cell_name(header.row, min(by_age.figure_columns(plan)))
            fault = f"The figures under {cell} are counts. Give rates, headed as “incidence per 100,000”."
    yield replace(plan, roles=roles, fault=fault)


def _role_of(header: Header, column: int) -> str | None:
    own, heading = spaced(header.own(column)), heading_of(header, column)
    says_rate = _RATE.within(own) or _PER_100_000.search(fold(own))
    is_about_events = says_rate or _COUNT.within(own) or _event_in(own) or by_age.says_only_whose(own)
    if _NOT_BY_AGE.within(heading) or not is_about_events:
        return None
    texts = [*parts_of(header, column), " ".join(_titles(header))]
    sheet = header.grid.sheet
    event = next(filter(None, map(_event_in, [*texts, sheet.name, "" if sheet.typed else sheet.title])), None)
    # The nearest text that says “rate” or “number” decides between them.
    for text in texts:
        if _RATE.within(text) or _PER_100_000.search(fold(text)):
            break
        if _COUNT.within(text):
            return _COUNTS.get(event or "")
        if _event_in(text):
            break
    return event or _UNNAMED


def _event_in(text: str) -> str | None:
    return only(RATES, lambda rate: str(rate) if _EVENTS[str(rate)].within(text) else None)


def _titles(header: Header) -> list[str]:
    return [text for cell in title_texts(header) if (text := text_of(cell))]


def read(plans: Sequence[OpenPlan]) -> RateTable:
    """One file's rates, or those of several merged."""
    findings = plans[0].findings
    for plan in plans:
        if plan.fault:
            plan.stop(plan.fault)
        _check_stated_unit(plan)
    every_line = [by_age.lines_of(plan) for plan in plans]
    named = [list(dict.fromkeys(line.cancer for line in lines if line.cancer)) for lines in every_line]
    every_cancer = list(dict.fromkeys(name for names in named for name in names))
    in_all = [name for name in every_cancer if all(name in names for names in named if names)]
    findings.cancers = tuple(in_all or every_cancer)
    _offer_years(plans, every_line)
    cancers = [
        _chosen_cancer(plan, names, bool(every_cancer)) for plan, names in zip(plans, named, strict=True)
    ]
    chosen = [
        [line for line in lines if line.cancer == cancer]
        for lines, cancer in zip(every_line, cancers, strict=True)
    ]
    held, shared = _offer_years(plans, chosen)
    tables = []
    for plan, lines, own, all_lines in zip(plans, chosen, held, every_line, strict=True):
        is_asked = plan.options.period or plan.options.year
        offered = own if is_asked else shared or own
        periods = by_age.chosen_periods(plan, offered, _POOLED_YEARS) if own or not any(held) else []
        if len(own) > len(periods) and not is_asked:
            years = by_age.describe_periods(periods)
            common = " in common" if len(plans) > 1 and shared else ""
            plan.note(Hinted(f"The latest years{common}, {years}, were used.", "--period"))
        tables.append(_table(plan, lines, periods, all_lines))
    known = [
        (band.sex, band.start, rate)
        for t in tables
        for band in t.bands
        for rate in RATES
        if getattr(band, rate) is not None
    ]
    if len(set(known)) < len(known):
        findings.note("Where several files give the same rate, that of the last was used.")
    return reduce(RateTable.merged, tables)


def _offer_years(
    plans: Sequence[OpenPlan], lines: Sequence[list[Line]]
) -> tuple[list[set[Period]], set[Period]]:
    """The periods of each file, and those that all the dated files hold."""
    held = [by_age.periods_in(plan, each) for plan, each in zip(plans, lines, strict=True)]
    every = set[Period]().union(*held)
    shared = every.intersection(*filter(None, held))
    plans[0].findings.years = by_age.years_of(shared or every)
    return held, shared


def _chosen_cancer(plan: OpenPlan, names: list[str], any_file_names_one: bool) -> str:
    asked = plan.options.cancer
    if not names:
        about = " ".join([*_titles(plan.header), plan.grid.sheet.name, plan.grid.sheet.title])
        if not asked or fold(asked) in fold(about):
            return ""
        if any_file_names_one:
            plan.note(f"{plan.grid.sheet.file} names no cancer. It was taken to be of “{asked}”.")
            return ""
        message = f"The table has no column of cancers in which to find “{asked}”. Choose none."
    else:
        exact = [name for name in names if plain_text(name) == plain_text(asked)]
        matches = exact or [name for name in names if fold(asked) in fold(name)]
        if len(matches) == 1:
            if len(names) > 1:
                plan.note(Hinted(f"Of several cancers, only “{matches[0]}” was used.", "--cancer"))
            return matches[0]
        if not asked:
            problem = f"The table holds {len(names)} cancers"
        else:
            problem = f"{'Several cancers match' if matches else 'No cancer matches'} “{asked}”"
        message = f"{problem}. Choose one of {listed_names(matches or names)}."
        decision = Decision("cancer", "Which cancer?", {name: name for name in names}, option="cancer")
        plan.findings.decisions[decision.key] = decision
    raise TableError([plan.grid.problem(Hinted(message, "--cancer"))], field="cancer")


def _table(plan: OpenPlan, lines: list[Line], periods: list[Period], all_lines: list[Line]) -> RateTable:
    series = by_age.series_in(plan, lines, periods)
    ages = by_age.without_sum_of_sexes(plan, by_age.bands_in(series))
    values = _values(plan, series, ages)
    _check_rates(plan, series, values, all_lines)
    bands = tuple(
        RateBand(age.sex, age.start, age.end, *(_pooled(series, values, rate, age) for rate in RATES))
        for age in ages
    )
    rates = [rate for rate in RATES if any(getattr(band, rate) is not None for band in bands)]
    if not rates:
        plan.stop("The table has no rates. Give the incidence per 100,000 in each band of ages.")
    for rate in rates:
        unknown = [
            f"{band.sex} {band.label}".removeprefix("both ") for band in bands if getattr(band, rate) is None
        ]
        if unknown:
            plan.note(f"The {rate} is blank or suppressed, and so not known, for {listed(unknown)}.")
    for rate in RATES:
        if rate not in rates and (rate in plan.roles or _COUNTS[rate] in plan.roles):
            plan.note(f"The table gives no {rate} per 100,000, so it is not known.")
    counts = [column for role in _COUNTS.values() for column in plan.roles.get(role, ())]
    if counts and len(periods) < 2:
        plan.note(f"Not used, since counts serve only to pool years: {plan.grid.column_names(counts)}.")
    title = next((text for text in _titles(plan.header)[:1] if len(text) <= 60), plan.grid.sheet.title)
    years = by_age.describe_periods(periods) if periods else ""
    subject = lines[0].cancer or title
    name = f"{subject}, {years}" if years and period_of(subject) is None else subject
    notes = carried_notes(plan, BOTH_SEXES)
    for rate in rates if lines[0].cancer or periods else ():
        how = ""
        if len(periods) > 1:
            has_counts = _COUNTS[rate] in plan.roles
            how = (
                ", pooled by person-years"
                if has_counts
                else ", as the plain mean of the years for want of counts"
            )
        notes.append(f"The {rate} is that of “{name}” in {plan.grid.sheet.file}{how}.")
        plan.note(notes[-1])
    return RateTable(name, bands, tuple(dict.fromkeys(notes)))


def _values(plan: OpenPlan, series: SeriesByRole, ages: list[AgeBand]) -> dict[Place, float | None]:
    is_count = {
        each[age].place: role not in RATES
        for (role, _), each in series.items()
        for age in ages
        if age in each
    }
    numbers = plan.numbers(is_count)
    # Beside a rate of 950, 1,082 is above a thousand.
    large = any(re.fullmatch(r"\d{3}", text_of(plan.at(*place))) for place in is_count if not is_count[place])
    values = {
        place: plan.read(*place, partial(_figure, numbers, large or is_count[place])) for place in is_count
    }
    plan.check()
    return values


def _figure(numbers: Numbers, large: bool, cell: Raw) -> float | None:
    if is_unknown(cell) or _SUPPRESSED.fullmatch(plain_text(cell)):
        return None
    if text_of(cell).endswith(("%", "‰")):
        raise BadCell(f"{quoted(cell)} is in the wrong unit. Give a rate per 100,000.")
    return numbers.real(cell, large=large)


def _pooled(series: SeriesByRole, values: dict[Place, float | None], rate: str, age: AgeBand) -> float | None:
    """Unknown if any year is: the suppressed years are the low ones."""

    def value(role: str, period: Period | None) -> float | None:
        figure = series.get((role, period), {}).get(age)
        return values[figure.place] if figure else None

    periods = list(dict.fromkeys(period for _, period in series))
    known = {period: each for period in periods if (each := value(rate, period)) is not None}
    if len(known) < len(periods):
        return None
    if len(known) == 1:
        return known[periods[0]]
    lengths = {period: len(by_age.years_of([period])) for period in known if period}
    people = {
        period: count / known[period] / length
        for period, length in lengths.items()
        if known[period] and (count := value(_COUNTS[rate], period)) and count > 0
    }
    # A year with no cases does not show its population, so it takes the mean of the others.
    usual = fmean(people.values()) if people else 1
    return fmean(known.values(), [people.get(period, usual) * length for period, length in lengths.items()])


def _stated_unit(plan: Plan, column: int) -> float | None:
    """How many people the heading, or else a title, says that the rates are for. 0 is some other number."""
    for text in [*parts_of(plan.header, column), *_titles(plan.header)]:
        scale = scale_of([text.replace("95%", "")])
        if _PER_100_000.search(fold(text)) and scale != 10**6:
            return PER_PERSON_YEARS
        if _OTHER_UNIT.within(text) or scale != 1:
            return 0
    return None


def _check_stated_unit(plan: OpenPlan) -> None:
    for column, role in by_age.figure_columns(plan).items():
        if role in RATES and _stated_unit(plan, column) == 0:
            message = (
                "The heading or title gives another unit. Convert the rates to per 100,000, and say so there."
            )
            plan.stop(message, plan.header.row, column)


def _check_rates(
    plan: OpenPlan, series: SeriesByRole, values: dict[Place, float | None], all_lines: list[Line]
) -> None:
    """Refuses what no cancer has. What only an unusual one has needs its unit in the heading."""
    by_rate: dict[str, list[tuple[AgeBand, Place, float]]] = {rate: [] for rate in RATES}
    for (role, _), each in series.items():
        for age, (place, _) in each.items():
            if role in RATES and (value := values.get(place)) is not None:
                by_rate[role].append((age, place, value))
    peaks = {rate: max((value for *_, value in entries), default=0) for rate, entries in by_rate.items()}
    for rate, entries in by_rate.items():
        bands = [
            RateBand(age.sex, age.start, age.end, **dict.fromkeys(RATES) | {rate: value})
            for age, _, value in entries
        ]
        for index, _, message in rate_problems(bands):
            plan.add(message, *entries[index][1])
        plan.check()
        if not peaks[rate]:
            continue
        _, place, peak = max(entries, key=lambda entry: entry[2])
        lowest: float = _RARE
        if rate == "mortality" and peaks["incidence"]:
            lowest = min(_RARE, peaks["incidence"] / _MOST_CASES_A_DEATH)
        # Counts are whole, and fall away at the ages that few people reach.
        *_, oldest = max(entries, key=lambda entry: entry[0].start)
        if peak < lowest and not _has_common_cancer(plan, rate, all_lines):
            doubt = f"The highest {rate} is only {peak:g}, so the rates may be per 1,000"
        elif (
            all(value % 1 == 0 for *_, value in entries)
            and oldest < peak / 2
            and _COUNTS[rate] not in plan.roles
        ):
            doubt = f"The {rate} is in whole numbers that fall in old age, so it may be counts"
        else:
            continue
        if _stated_unit(plan, place[1]):
            plan.note(f"{doubt}. The figures were read as per 100,000, as the table says.")
        else:
            plan.stop(
                f"{doubt}. Give rates per 100,000 or, if these are, add “per 100,000” to the heading.", *place
            )


def _has_common_cancer(plan: OpenPlan, rate: str, lines: list[Line]) -> bool:
    """In a file of several cancers, the common ones show the unit of the rare."""
    if len({line.cancer for line in lines}) == 1:
        return False
    cells = (plan.at(line.row, column) for line in lines for column in plan.roles[rate])
    return any(re.match(r"[1-9]\d\d", text_of(cell)) for cell in cells)
