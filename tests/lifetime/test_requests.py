import math

import pytest

from core.errors import Cancelled, InputError
from core.natural_history import (
    ExamAgesRequest,
    HistoryRequest,
    LeadTimeRequest,
    OutcomesRequest,
    SearchRequest,
    lead_time,
    lifetime_outcomes,
    plan_exam_ages,
    screening_history,
    search_schedules,
)
from tests.lifetime.models import men


@pytest.mark.parametrize(
    ("kind", "options", "field", "message"),
    [
        (OutcomesRequest, {"starts": ()}, "starts", "Give 1 to 12"),
        (OutcomesRequest, {"starts": (50, 50)}, "starts", "50 is there twice"),
        (OutcomesRequest, {"starts": (math.nan,)}, "starts", "from 0 to 110"),
        (OutcomesRequest, {"every_months": (0,)}, "every_months", "from 1 to 600"),
        (OutcomesRequest, {"stop": 55}, "stop", "below a start age, 60"),
        (OutcomesRequest, {"cohort_age": 45}, "cohort_age", "below the cohort age"),
        (OutcomesRequest, {"attendance": 70}, "attendance", "from 0.01 to 1"),
        (LeadTimeRequest, {"horizon": 50}, "horizon", "from 50.1 to 120"),
        (SearchRequest, {"start_from": 71}, "start_to", "below the earliest"),
        (SearchRequest, {"start_from": 40.5}, "start_from", "whole number"),
        (SearchRequest, {"cohort_age": 75}, "cohort_age", "below the cohort age"),
        (SearchRequest, {"current_start": 50}, "current_every_months", "Give both"),
        (SearchRequest, {"current_start": 35, "current_every_months": 12}, "current_start", "cohort age"),
        (SearchRequest, {"max_exams": -1}, "max_exams", "from 0"),
        (SearchRequest, {"specificity": 95}, "specificity", "from 0 to 1"),
        (
            SearchRequest,
            {"start_from": 0, "cohort_age": 0, "every_from": 1, "every_step": 1},
            "every_step",
            "too large",
        ),
        (ExamAgesRequest, {"exams": None}, "ages", "or a number of exams"),
        (ExamAgesRequest, {"exams": 4, "earliest": 60, "latest": 61}, "exams", "from 1 to 3"),
        (ExamAgesRequest, {"step_months": 1}, "step_months", "601 ages"),
        (ExamAgesRequest, {"ages": (35, 50)}, "cohort_age", "first exam age is 35"),
        (ExamAgesRequest, {"ages": (50, 50.0001)}, "ages", "one day"),
        (HistoryRequest, {"past_exams": (61,)}, "past_exams", "below that at a past exam"),
        (HistoryRequest, {"due_by": "age"}, "due_by", "risk, share"),
        (HistoryRequest, {"risk_limit": 0}, "risk_limit", "above 0"),
    ],
)
def test_a_bad_option_is_named(kind, options, field, message):
    with pytest.raises(InputError, match=message) as raised:
        kind(**options)
    assert raised.value.field == field


@pytest.mark.parametrize(
    "analysis",
    [
        lambda progress: lifetime_outcomes([men()], OutcomesRequest(every_months=(12, 17)), progress),
        lambda progress: lead_time(men().model, LeadTimeRequest(), progress),
        lambda progress: search_schedules(men(), SearchRequest(every_from=24), progress),
        lambda progress: plan_exam_ages(men(), ExamAgesRequest(), progress),
        lambda progress: screening_history(men(), HistoryRequest(), progress),
    ],
    ids=["outcomes", "lead time", "search", "exam ages", "history"],
)
def test_progress_only_rises_and_can_cancel(analysis):
    reports = []
    analysis(lambda done, doing: reports.append(done))
    assert [round(done, 9) for done in reports] == sorted(round(done, 9) for done in reports)
    assert 0 <= reports[0] <= reports[-1] <= 1

    def cancel_halfway(done, doing):
        del reports[:2]
        if not reports:
            raise Cancelled

    with pytest.raises(Cancelled):
        analysis(cancel_halfway)
