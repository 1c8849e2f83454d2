"""What a programme that starts now asks of a real population in each of its first years."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.natural_history.model.life_table import BOTH_SEXES, LAST_AGE, SEX_LABELS
from core.numerics import Floats
from core.programme.ledger import Offer
from core.programme.projection import Projection
from core.programme.tables import PopulationTable, bands_of
from core.progress import Progress, part_of

YEARS = 10
_MOST_DRAWS = 50  # Only means are shown, and these hardly vary between draws.
_OPEN_BAND_YEARS = 10  # A band such as 85+ is spread over this many, since few live far beyond.
_COUNTED = ("invitations", "exams", "follow_ups", "true_early_detection", "overdiagnosis", "screening_cost")


@dataclass(frozen=True, eq=False)
class Workload:
    """Each has a number for each year. `cost` is that of exams and follow-ups, not discounted."""

    invitations: Floats
    exams: Floats
    follow_ups: Floats
    cancers_found: Floats
    cost: Floats


def workload(projection: Projection, offer: Offer, people: PopulationTable, progress: Progress) -> Workload:
    """Nobody has been screened before. Each person joins at the next of the exam ages."""
    totals = np.zeros((len(_COUNTED), YEARS))
    few = projection.thinned(_MOST_DRAWS)
    for done, one in enumerate(few.sexes):
        youngest = max(np.floor(offer.ages[0]) - YEARS, one.population.life_table.first_age)
        ages = np.arange(youngest + 0.25, offer.ages[-1], 0.5)
        if not len(ages):
            continue
        request = replace(few.programme.request, cohort_age=youngest, years=None)
        own = replace(few, programme=replace(few.programme, request=request), sexes=(one,))
        step = part_of(progress, done / len(few.sexes), (done + 1) / len(few.sexes))
        totals += _by_year(own, offer, ages, _people_at(people, one.population.sex, ages), step)
    invitations, exams, follow_ups, early, overdiagnosed, cost = totals
    return Workload(invitations, exams, follow_ups, early + overdiagnosed, cost)


def _people_at(table: PopulationTable, sex: str, ages: Floats) -> Floats:
    """In the half year about each age. A table that names no sex is taken as half men and half women."""
    bands = bands_of(table.bands, sex)
    if not bands:
        raise InputError(
            f"{table.name} has no {SEX_LABELS[sex].lower()}. Add them, or choose the other sex.", field="sex"
        )
    people = np.zeros(len(ages))
    for band in bands:
        years = _OPEN_BAND_YEARS if band.end == LAST_AGE else band.end - band.start
        share = 0.5 if band.sex == BOTH_SEXES else 1
        people[(band.start < ages) & (ages < band.start + years)] += share * band.people / (2 * years)
    return people


def _by_year(
    projection: Projection, offer: Offer, ages: Floats, people: Floats, progress: Progress
) -> Floats:
    """People of these ages, who are alive and undiagnosed today."""
    joins_at = np.searchsorted(offer.ages, ages)
    series = {
        first: offer.ages[first:][offer.ages[first:] < offer.ages[first] + YEARS]
        for first in np.unique(joins_at)
    }
    offers = [offer._replace(ages=exams, stops=range(len(exams))) for exams in series.values()]
    # An invitation that nobody takes up counts those who are alive and undiagnosed.
    census = Offer(ages, offer.test, 0.0, range(len(ages)))
    means = projection.means([*offers, census], progress)
    running = np.split(
        np.array([means[name] for name in _COUNTED]), np.cumsum([len(each.ages) for each in offers]), axis=1
    )
    *by_exam, (undiagnosed, *_) = (np.diff(each, prepend=0) for each in running)
    yields = dict(zip(series, by_exam, strict=True))
    totals = np.zeros((len(_COUNTED), YEARS))
    for age, first, weight in zip(ages, joins_at, people / np.maximum(undiagnosed, 1e-12), strict=True):
        totals += weight * yields[first] @ (np.floor(series[first] - age)[:, np.newaxis] == np.arange(YEARS))
    return totals
