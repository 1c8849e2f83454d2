"""The bundled diseases against eight trials, the CISNET models, their registries and the US guidelines.

No input was tuned to any of these. Figures are means over the default draws, with the US 2023 life table.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import csv
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.files import load_bundled_life_tables
from core.files.diseases import load_disease
from core.natural_history import SearchRequest
from core.programme import Input, Programme, ProgrammeRequest, Strategy, compare_strategies, search_programme
from core.programme.ledger import Benefits, Offer
from core.programme.projection import Projection
from core.progress import no_progress

TRIALS = Path(__file__).parent.parent / "tests" / "data" / "trials.csv"
COLONOSCOPY = Strategy(test="colonoscopy", start=50, stop=70, every_months=120)
# Per 1,000 people of 40. Bowel: the three models of the 2016 US task force analysis (PMC4865712).
# Breast: one model of Mandelblatt et al., Ann Intern Med 2009;151:738.
CISNET: tuple[tuple[str, str, Strategy, tuple[tuple[float, ...], ...]], ...] = (
    ("FIT", "bowel", Strategy(stop=75, every_months=12), ((20, 23), (231, 260), (47, 72))),
    ("Colonoscopy", "bowel", COLONOSCOPY, ((22, 24), (248, 275), (62, 88))),
    ("Mammography", "breast", Strategy(stop=69), ((5.4,), (99,))),
    ("Mammography", "breast", Strategy(start=40, stop=69, every_months=12), ((8.3,), (164,))),
)
HIGH_RISK = {"onset_ratio": 5, "death_ratio": 2}  # An assumption, standing for heavy smokers.
GUIDELINES: tuple[tuple[str, str, Strategy, dict[str, Any]], ...] = (
    ("FIT", "bowel", Strategy(start=45, stop=75, every_months=12), {}),
    ("Colonoscopy", "bowel", replace(COLONOSCOPY, start=45, stop=75), {}),
    ("Mammography", "breast", Strategy(start=40, stop=74), {}),
    ("Lung CT, high risk", "lung", Strategy(start=50, stop=80, every_months=12), HIGH_RISK),
)
SEARCH_DRAWS = 20  # The ranking is on means, which few draws of a Latin hypercube already hold steady.


def programme(disease: str, **request: Any) -> Programme:
    return Programme(load_disease(disease), load_bundled_life_tables("us-2023"), ProgrammeRequest(**request))


def heading(*columns: str) -> None:
    print(f"\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def line(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def mortality_ratio(trial: dict[str, str]) -> float:
    """Of deaths from cancers diagnosed after entry, summed over the whole ages at entry."""
    judged = programme(
        trial["cancer"], never_attend=float(trial["never_attend"]), years=float(trial["follow_up_years"])
    )
    test = judged.disease.test_key("")
    given = map(float, [trial["sensitivity"], *trial["precursor_sensitivity"].split()])
    names = ("sensitivity", "advanced_sensitivity", "small_sensitivity")
    edits = {f"{test}.{name}": Input.fixed(value) for name, value in zip(names, given, strict=False)}
    judged = replace(judged, disease=judged.disease.with_inputs(edits))
    projection = Projection.of(judged, no_progress)
    exams, averted, unscreened = np.array(trial["exams_at_years"].split(), dtype=float), 0.0, 0.0
    for age in range(int(trial["entry_from"]), int(trial["entry_to"]) + 1):
        cohort = replace(
            projection, programme=replace(judged, request=replace(judged.request, cohort_age=age))
        )
        means = cohort.means([Offer(age + exams, test, float(trial["attendance"]))], no_progress)
        averted += means["deaths_averted"][0]
        unscreened += means["deaths_unscreened"][0]
    return 1 - averted / unscreened


def trials() -> None:
    heading("Trial", "Published mortality ratio", "Predicted", "Inside")
    inside = []
    for trial in csv.DictReader(TRIALS.read_text(encoding="utf-8").splitlines()):
        ratio = mortality_ratio(trial)
        inside.append(float(trial["low"]) <= ratio <= float(trial["high"]))
        published = f"{trial['mortality_ratio']} ({trial['low']}–{trial['high']})"
        line(trial["trial"], published, f"{ratio:.3f}", "yes" if inside[-1] else "NO")
    line(
        "Inside their intervals",
        "target: 7 or more",
        f"{sum(inside)} of {len(inside)}",
        "yes" if sum(inside) >= 7 else "NO",
    )


def benefits_of(judged: Programme, strategy: Strategy) -> Benefits:
    return compare_strategies(judged, [strategy]).strategies[0].benefits


def cisnet() -> None:
    heading(
        "Strategy", "Per 1,000 people of 40", "CISNET", "Ours", "Ratio to CISNET’s middle", "Within a quarter"
    )
    for label, disease, strategy, figures in CISNET:
        found = benefits_of(programme(disease), strategy)
        ours = {
            "Deaths averted": 1000 * (found.deaths_averted.mean or 0),
            "Life-years gained": 1000 * (found.life_years_gained.mean or 0),
            "Fewer cases, %": 100
            * ((found.cases_prevented.mean or 0) - (found.overdiagnosis.mean or 0))
            / (found.cases_unscreened.mean or 1),
        }
        for (measure, value), theirs in zip(ours.items(), figures, strict=False):
            ratio = value / np.mean(theirs)
            published, holds = "–".join(map(str, theirs)), "yes" if abs(ratio - 1) <= 0.25 else "NO"
            line(f"{label}, {strategy.schedule}", measure, published, f"{value:.1f}", f"{ratio:.2f}", holds)


def calibration() -> None:
    heading("Disease", "Sex", "Largest error from 50 to 84: incidence", "Deaths", "Within 10%")
    for disease in ("bowel", "lung", "breast"):
        for one in Projection.of(programme(disease), no_progress).sexes:
            bands = [each for each in one.calibration if 50 <= each.band.start < 85]
            worst = []
            for rate in ("incidence", "mortality"):
                errors = {
                    e.band.label: getattr(e, f"model_{rate}") / getattr(e.band, rate) - 1 for e in bands
                }
                worst.append(max(errors.items(), key=lambda each: abs(each[1])))
            holds = "yes" if all(abs(error) <= 0.1 for _, error in worst) else "NO"
            line(disease, one.population.sex, *(f"{error:+.1%} at {ages}" for ages, error in worst), holds)


def best_schedules() -> None:
    heading(
        "Test", "Choice", "Schedule", "Exams a person", "Deaths averted per 1,000", "Life-years per 1,000"
    )
    for label, disease, guideline, group in GUIDELINES:
        judged = programme(disease, draws=SEARCH_DRAWS, **group)
        advised = benefits_of(judged, guideline)
        rows: list[tuple[str, Strategy, Any]] = [("US task force", guideline, advised)]
        # Colonoscopy's intervals lie beyond the search's usual five years.
        ranges = (
            SearchRequest(every_from=12, every_to=180, every_step=12) if guideline.test else SearchRequest()
        )
        # The margin lets the guideline itself qualify, despite rounding.
        limits = {"Best with as many exams": (advised.exams.mean or 0) + 1e-6, "Best within 12 exams": 12}
        for choice, most in limits.items():
            best = search_programme(judged, replace(ranges, test=guideline.test, max_exams=most)).search.best
            assert best
            start, months, stop = best.schedule.start, best.schedule.every_months, best.schedule.stop
            rows.append((choice, Strategy(start=start, stop=stop, every_months=months), best.measures))
        for choice, strategy, each in rows:
            gains = f"{1000 * each.deaths_averted.mean:.1f}", f"{1000 * each.life_years_gained.mean:.0f}"
            line(label, choice, strategy.schedule, f"{each.exams.mean:.1f}", *gains)


if __name__ == "__main__":
    trials()
    cisnet()
    calibration()
    best_schedules()
