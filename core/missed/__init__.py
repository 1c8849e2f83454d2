"""How many cases were missed: repeated tests and two tests."""

from core.missed.repeated_tests import estimate_missed
from core.missed.request import MissedRequest
from core.missed.results import MissedResult
from core.missed.tables import CountTable, Group, TwoTestClass, TwoTestTable
from core.missed.two_test_results import TwoTestRequest, TwoTestResult
from core.missed.two_tests import estimate_two_tests

__all__ = [
    "CountTable",
    "Group",
    "MissedRequest",
    "MissedResult",
    "TwoTestClass",
    "TwoTestRequest",
    "TwoTestResult",
    "TwoTestTable",
    "estimate_missed",
    "estimate_two_tests",
]
