"""What a programme does to deaths, harms and cost. `docs/methods-programme.md` gives the method."""

from core.programme.best import plan_programme_ages, search_programme
from core.programme.comparison import Comparison, compare_strategies
from core.programme.disease import Disease, Input
from core.programme.request import Programme, ProgrammeRequest
from core.programme.strategy import Strategy

__all__ = [
    "Comparison",
    "Disease",
    "Input",
    "Programme",
    "ProgrammeRequest",
    "Strategy",
    "compare_strategies",
    "plan_programme_ages",
    "search_programme",
]
