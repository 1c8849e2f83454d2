"""Reports of what a natural-history model projects."""

from core.presentation.lifetime.exam_ages import present_exam_ages
from core.presentation.lifetime.history import present_history
from core.presentation.lifetime.lead_time import present_lead_time
from core.presentation.lifetime.outcomes import present_outcomes
from core.presentation.lifetime.search import present_search

__all__ = ["present_exam_ages", "present_history", "present_lead_time", "present_outcomes", "present_search"]
