"""The report of a schedule search."""

from core.natural_history import SearchResult
from core.natural_history.projections.search import RatedSchedule
from core.presentation.formats import AS_GIVEN
from core.presentation.inputs import option_inputs
from core.presentation.lifetime import search_blocks as blocks
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import EXAMS, PER_1000
from core.presentation.lifetime.words import schedule_words
from core.presentation.money import with_currency
from core.presentation.report import Block, Report, Section

_METHOD = (
    "Every start age, interval and stop age in the ranges is evaluated by the method of Wu and Pérez on "
    "one cohort, so a late start is charged for the cases that surface before it. Schedules are ranked on "
    "their mean true early detections. Expected exams count the people alive and undiagnosed at each exam, "
    f"and false alarms the exams of people with no disease. {words.INTEGRALS}"
)


def present_search(result: SearchResult) -> Report:
    return Report(
        title="Schedule search",
        headline=words.with_doubt(f"{_answer(result)} {words.NOT_LIVES_SAVED}", result.population.model),
        sections=_sections(result),
        warnings=words.warnings_of([result.population], _warnings(result)),
        assumptions=(
            *words.lifetime_assumptions(result.request.attendance),
            "Schedules are ranked on early detections alone. Weigh overdiagnosis and false alarms beside "
            "them: an early detection at 85 counts here as much as one at 55.",
            "Specificity is the same at every age, and a person with a false alarm returns to screening. "
            "Costs are as entered, not discounted, and leave out treatment.",
        ),
        method=_METHOD,
        references=(words.CHAPTER,),
        inputs=(
            *words.population_inputs([result.population]),
            *option_inputs(result.request),
            ("Schedules searched", len(result.searched)),
        ),
        data=words.data_of([result.population]),
    )


def _sections(result: SearchResult) -> tuple[Section, ...]:
    uncertain, named = len(result.population.model) > 1, blocks.named_options(result)
    overview: list[Block] = [
        blocks.frontier_chart(result, key) for key in ("true_early_detection", "overdiagnosis")
    ]
    if named:
        overview.append(blocks.choices_table(result))
    if any(option.change for option in named.values()):
        overview.append(blocks.changes_table(result))
    if named and uncertain:
        overview.append(blocks.choice_intervals(result))
    price: tuple[Block, ...] = (
        *(blocks.frontier_chart(result, "true_early_detection", key) for key in ("false_alarms", "cost")),
        blocks.steps_table(result),
    )
    sections = [
        Section("Best schedule", tuple(overview)),
        Section("Alarms and cost", price),
        Section("Frontier", (blocks.frontier_table(result),)),
    ]
    return (*sections, *([Section("Intervals", (blocks.frontier_intervals(result),))] if uncertain else ()))


def _limits(result: SearchResult, names: tuple[str, ...] = ("max_exams", "budget")) -> str:
    request, limits = result.request, []
    if request.max_exams is not None and "max_exams" in names:
        limits.append(f"{AS_GIVEN(request.max_exams)} exam{'s' if request.max_exams != 1 else ''}")
    if request.budget is not None and "budget" in names:
        limits.append(f"a budget of {with_currency(result.request.currency, AS_GIVEN(request.budget))}")
    return f"{' and '.join(limits)} a person"


def _finds(result: SearchResult, option: RatedSchedule) -> str:
    found = PER_1000.phrase(option.measures.true_early_detection, "true early detections", first=True)
    return (
        f"{found} per 1,000 {words.people(result.population.sex)}, for {EXAMS.text(option.measures.exams)} "
        "exams a person"
    )


def _answer(result: SearchResult) -> str:
    if result.unmet:
        exams, cost = (result.means[key].min() for key in ("exams", "cost"))
        return (
            f"No schedule searched stays within {_limits(result, result.unmet)}. The lightest takes "
            f"{EXAMS.format(exams)} exams a person, and the cheapest costs "
            f"{with_currency(result.request.currency, blocks.COST.format(cost))}."
        )
    if result.best:
        best = f"Within {_limits(result)}, screening {schedule_words(result.best.schedule)} finds the most"
        return f"{best}: {_finds(result, result.best)}.{_against_current(result, result.best)}"
    if result.better:
        better = (
            f"With no more exams than now, screening {schedule_words(result.better.schedule)} finds the most"
        )
        return f"{better}: {_finds(result, result.better)}.{_against_current(result, result.better)}"
    if result.current:
        return (
            "No schedule searched finds more than the current one without more exams. It gives "
            f"{_finds(result, result.current)}."
        )
    return (
        f"The most that any of the {len(result.searched):,} schedules finds is "
        f"{_finds(result, result.frontier[-1])}. Set a limit on exams, a budget or the current schedule to "
        "get a recommendation."
    )


def _against_current(result: SearchResult, option: RatedSchedule) -> str:
    if option.change is None or result.current is None:
        return ""
    if option.schedule.ages.tolist() == result.current.schedule.ages.tolist():
        return " That is the current schedule."
    early, over = option.change.true_early_detection, option.change.overdiagnosis
    return (
        f" Against the current schedule that is {PER_1000.change(early, 'early detections')} and "
        f"{PER_1000.change(over, 'overdiagnoses')}."
    )


def _warnings(result: SearchResult) -> list[str]:
    request, option, warnings = result.request, result.recommended, []
    if request.first_start > request.start_from:
        warnings.append(
            f"Starts before age {request.first_start} were not searched: the cohort is formed at "
            f"{AS_GIVEN(request.cohort_age)}."
        )
    if result.edges:
        warnings.append(
            f"The recommended schedule is at the edge of the search ({', '.join(result.edges)}): a wider "
            "range may find more."
        )
    limits = option.change.true_early_detection.interval if option and option.change else None
    if limits and limits[0] < 0 < limits[1]:
        warnings.append(
            "The model cannot tell whether the recommended schedule finds more than the current one."
        )
    return warnings
