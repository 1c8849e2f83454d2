"""A fit as plain JSON, so that a project reopens it without fitting again.

Every later release must read these keys: add to them, never rename them. Infinity is stored as text.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

from core.errors import InputError
from core.natural_history.fitting.fit import assemble
from core.natural_history.fitting.quantities import SUMMARY_LABELS
from core.natural_history.fitting.request import FitRequest, Prior, fitted_parameters
from core.natural_history.fitting.result import (
    VERDICTS,
    FamilyFit,
    FitCheck,
    FitResult,
    FittedValue,
    Inference,
    Sampling,
)
from core.natural_history.model import Model
from core.natural_history.model.caveats import read_caveat, write_caveat
from core.natural_history.rounds import RoundRow, RoundsTable
from core.plain_data import from_plain

FORMAT = 1
ROW_KEYS = ("entry_age", "round", "screened", "screen_detected", "interval_cases", "cohort", "band")
Document = Mapping[str, Any]


def fit_to_document(result: FitResult) -> dict[str, Any]:
    model = result.model
    document = {
        "format": FORMAT,
        "request": result.request,
        "table": [[getattr(row, key) for key in ROW_KEYS] for row in result.table.rows],
        "model": {"name": model.name, "draws": model.draws, "caveats": [*map(write_caveat, model.caveats)]},
        "region": None if result.region is None else result.region.draws,
        "log_likelihood": result.log_likelihood,
        "parameters": result.parameters,
        "summaries": result.summaries,
        "chance_rising": result.chance_rising,
        "sampling": result.sampling,
        "comparison": result.comparison,
        "check": result.check,
        "warnings": result.warnings,
    }
    return {key: _storable(value) for key, value in document.items()}


def _storable(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return _storable(asdict(value))
    if isinstance(value, Mapping):
        return {key: _storable(each) for key, each in value.items()}
    if hasattr(value, "tolist"):
        return _storable(value.tolist())
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def fit_from_document(document: Document) -> FitResult:
    try:
        if document["format"] <= FORMAT:
            return _read(document)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError("The saved fit is damaged. Run the fit again.") from error
    raise InputError("The fit was saved by a newer Screenlens. Update Screenlens, or run the fit again.")


def _read(document: Document) -> FitResult:
    options = document["request"]
    request = FitRequest(**{**options, "priors": tuple(Prior(**each) for each in options["priors"])})
    table = RoundsTable(tuple(RoundRow(**dict(zip(ROW_KEYS, row, strict=True))) for row in document["table"]))
    comparison = _rebuilt(tuple[FamilyFit, ...], document["comparison"])
    check, warnings = _rebuilt(FitCheck, document["check"]), _rebuilt(tuple[str, ...], document["warnings"])
    return assemble(table, request, _inference(document, request), comparison, check, warnings)


def _inference(document: Document, request: FitRequest) -> Inference:
    stored, families = document["model"], request.families
    caveats = tuple(map(read_caveat, _rebuilt(tuple[str, ...], stored["caveats"])))
    model = Model(str(stored["name"]), families, stored["draws"], caveats)
    is_bayesian = request.method == "bayes"
    sampling = _rebuilt(Sampling, document["sampling"]) if is_bayesian else None
    if sampling and not (0 < sampling.chains < len(model) and len(model) % sampling.chains == 0):
        raise ValueError("The draws do not divide into chains.")
    summaries = [key for key in SUMMARY_LABELS if key != "peak_onset_age" or key in document["summaries"]]
    return Inference(
        model,
        _rebuilt(float, document["log_likelihood"]),
        _estimates(document["parameters"], [each.name for each in fitted_parameters(families)]),
        _estimates(document["summaries"], summaries),
        region=None if is_bayesian else Model(model.name, families, document["region"]),
        sampling=sampling,
        chance_rising=_rebuilt(float | None, document["chance_rising"]),
    )


def _estimates(stored: Document, names: Collection[str]) -> dict[str, FittedValue]:
    estimates = {name: _rebuilt(FittedValue, stored[name]) for name in names}
    if any(each.verdict not in VERDICTS for each in estimates.values()):
        raise ValueError("Unknown verdict.")
    return estimates


def _rebuilt(kind: Any, stored: Any) -> Any:
    value = from_plain(kind, _with_infinities(stored), "fit")
    if _storable(value) != stored:
        raise ValueError("An entry is missing, and a result must not take a default.")
    return value


def _with_infinities(stored: Any) -> Any:
    """Also refuses what `from_plain` would let through."""
    if isinstance(stored, dict):
        if stored.get("interval") is not None and len(stored["interval"]) != 2:
            raise ValueError("An interval has two ends.")
        return {key: _with_infinities(each) for key, each in stored.items()}
    if isinstance(stored, list):
        return [_with_infinities(each) for each in stored]
    if isinstance(stored, float) and not math.isfinite(stored):
        raise ValueError("Not a number.")
    return float(stored) if stored in ("inf", "-inf") else stored
