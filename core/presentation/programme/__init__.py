"""Reports of what a programme does to deaths, harms and cost."""

from core.presentation.programme.best import present_programme_ages, present_programme_search
from core.presentation.programme.comparison import present_comparison

__all__ = ["present_comparison", "present_programme_ages", "present_programme_search"]
