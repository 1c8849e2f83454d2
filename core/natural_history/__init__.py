"""What screening does over a lifetime, projected from a natural-history model."""

from core.natural_history.model import Families, Model, Population
from core.natural_history.model.life_table import LifeTable, LifeTables
from core.natural_history.projections.exam_ages import ExamAgesRequest, ExamAgesResult, plan_exam_ages
from core.natural_history.projections.history import HistoryRequest, HistoryResult, screening_history
from core.natural_history.projections.lead_times import LeadTimeRequest, LeadTimeResult, lead_time
from core.natural_history.projections.outcomes import OutcomesRequest, OutcomesResult, lifetime_outcomes
from core.natural_history.projections.search import SearchResult, search_schedules
from core.natural_history.projections.search_request import SearchRequest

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
