"""What screening does over a lifetime, projected from a natural-history model."""

from core.natural_history.cohort import Population
from core.natural_history.exam_ages import ExamAgesRequest, ExamAgesResult, plan_exam_ages
from core.natural_history.history import HistoryRequest, HistoryResult, screening_history
from core.natural_history.lead_times import LeadTimeRequest, LeadTimeResult, lead_time
from core.natural_history.life_table import LifeTable, LifeTables
from core.natural_history.model import Families, Model
from core.natural_history.outcomes import OutcomesRequest, OutcomesResult, lifetime_outcomes
from core.natural_history.search import SearchResult, search_schedules
from core.natural_history.search_request import SearchRequest

__all__ = [
    "ExamAgesRequest",
    "ExamAgesResult",
    "Families",
    "HistoryRequest",
    "HistoryResult",
    "LeadTimeRequest",
    "LeadTimeResult",
    "LifeTable",
    "LifeTables",
    "Model",
    "OutcomesRequest",
    "OutcomesResult",
    "Population",
    "SearchRequest",
    "SearchResult",
    "lead_time",
    "lifetime_outcomes",
    "plan_exam_ages",
    "screening_history",
    "search_schedules",
]
