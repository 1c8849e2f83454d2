"""What must hold of every result and report, whatever the table."""

import math
import re
from dataclasses import asdict

import numpy as np
from hypothesis import strategies as st

COUNTS = st.one_of(st.just(0), st.integers(0, 5), st.integers(0, 300), st.integers(0, 10**9))


def check_numbers(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple | np.ndarray):
        for each in value:
            check_numbers(each)
    elif isinstance(value, float):
        assert not math.isnan(value)


def check_report(report):
    check_numbers(asdict(report))
    assert not re.search(r"\b(nan|inf|None)\b| –[ ,.)]", " ".join([report.headline, *report.warnings]))
    assert all(table.texts() for table in report.tables())
