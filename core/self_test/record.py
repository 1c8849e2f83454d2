"""The checks of a self-test, and its dated record."""

import datetime
import platform
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from core.presentation.report import Column, Report, Section, Table


@dataclass(frozen=True)
class Check:
    what: str
    holds: bool
    expected: str = ""
    found: str = ""


def compared(what: str, found: float | None, published: str) -> Check:
    """It holds if it rounds to the published figure, in however many places that has."""
    places = len(published.partition(".")[2])
    holds = found is not None and abs(found - float(published)) <= 0.51 * 10**-places
    return Check(what, holds, published, "none" if found is None else f"{found:.{places + 1}f}")


def record_name() -> str:
    return f"screenlens-self-test-{datetime.datetime.now():%Y-%m-%d-%H%M%S}"


def record_report(checks: Sequence[Check]) -> Report:
    failed = [check for check in checks if not check.holds]
    verdict = (
        f"Self-test FAILED: {len(failed)} of {len(checks)} checks do not hold. Do not rely on this copy."
        if failed
        else f"Self-test passed: all {len(checks)} checks hold."
    )
    rows = [("pass" if c.holds else "FAIL", c.what, c.expected, c.found) for c in checks]
    table = Table("Results", tuple(map(Column, ("Result", "Check", "Expected", "Found"))), rows)
    libraries = f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    inputs = (
        ("Date", f"{datetime.datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}"),
        ("System", f"{platform.system()} {platform.release()} {platform.machine()}"),
        ("Libraries", libraries),
    )
    warnings = tuple(f"Failed: {check.what}. {check.found}" for check in failed)
    return Report("Self-test", verdict, (Section("Checks", (table,)),), warnings, inputs=inputs)
