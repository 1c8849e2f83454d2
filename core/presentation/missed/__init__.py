"""Reports on missed cases."""

from core.presentation.missed.repeated_tests import present_missed
from core.presentation.missed.two_tests import present_two_tests

__all__ = ["present_missed", "present_two_tests"]
