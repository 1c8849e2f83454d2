"""A fit as plain JSON, so that a project reopens it without fitting again.

Every later release must read these keys: add to them, never rename them. Infinity is stored as text.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict, astuple, is_dataclass, replace
from typing import Any

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.fit import assemble
from core.natural_history.fitting.quantities import SUMMARY_LABELS
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.result import (
    VERDICTS,
    FamilyFit,
    FitCheck,
    FitResult,
    FittedValue,
    Inference,
    Sampling,
)
from core.natural_history.fitting.selection import select_trial
from core.natural_history.fitting.space import Space
from core.natural_history.fitting.trial import Trial
from core.natural_history.histories import Histories
from core.natural_history.incidence import Incidence
from core.natural_history.model import Model
from core.natural_history.model.caveats import read_caveat, write_caveat
from core.natural_history.rounds import RoundRow, RoundsTable
from core.natural_history.saved_histories import histories_from_plain, histories_to_plain
from core.plain_data import from_plain

FORMAT = 1
Document = Mapping[str, Any]


def fit_to_document(result: FitResult) -> dict[str, Any]:
    model, table = result.model, result.table
    document = {
        "format": FORMAT,
        "request": result.request,
        "asked": result.asked,
        "table": histories_to_plain(table) if isinstance(table, Histories) else [*map(_cells, table.rows)],
        "incidence": result.incidence,
        "if_indolent": model.if_indolent and model.if_indolent.draws,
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


def _cells(row: RoundRow) -> tuple[Any, ...]:
    """The last two are left off where they say nothing, as the first release wrote every row."""
    return astuple(row) if row.interval_by_year or row.subsequent else astuple(row)[:-2]


def _storable(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return _storable(asdict(value))
    if isinstance(value, Mapping):
        return {key: _storable(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else _storable(value.tolist())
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
    """The first release wrote no `asked`, `incidence`, `if_indolent` or `backgrounds`."""
    if not document["request"]:
        raise ValueError("The options are missing.")
    request, asked = (_options(document.get(key) or document["request"]) for key in ("request", "asked"))
    stored = document["table"]
    table = (
        histories_from_plain(stored) if isinstance(stored, dict) else RoundsTable(tuple(map(_row, stored)))
    )
    incidence = _rebuilt(Incidence | None, document.get("incidence"))
    trial = select_trial(table, request, incidence)
    return assemble(
        trial,
        _inference(document, request, trial),
        request=request,
        asked=asked,
        table=table,
        incidence=incidence,
        comparison=_rebuilt(tuple[FamilyFit, ...], document["comparison"]),
        check=_rebuilt(FitCheck, {"backgrounds": [], **document["check"]}),
        warnings=_rebuilt(tuple[str, ...], document["warnings"]),
    )


def _options(stored: Document) -> FitRequest:
    return from_plain(FitRequest, stored, "fit.request")


def _row(stored: list[Any]) -> RoundRow:
    cells: list[Any] = [tuple(each) if isinstance(each, list) else each for each in stored]
    return RoundRow(*cells)


def _inference(document: Document, request: FitRequest, trial: Trial) -> Inference:
    stored, families = document["model"], request.families
    caveats = tuple(map(read_caveat, _rebuilt(tuple[str, ...], stored["caveats"])))
    twin = document.get("if_indolent")
    if_indolent = None if twin is None else Model("Fit", replace(families, indolent=True), twin)
    model = Model(str(stored["name"]), families, stored["draws"], caveats, if_indolent)
    is_bayesian = request.method == "bayes"
    sampling = _rebuilt(Sampling, document["sampling"]) if is_bayesian else None
    if sampling and not (0 < sampling.chains < len(model) and len(model) % sampling.chains == 0):
        raise ValueError("The draws do not divide into chains.")
    summaries = [key for key in SUMMARY_LABELS if key != "peak_onset_age" or key in document["summaries"]]
    return Inference(
        model,
        _rebuilt(float, document["log_likelihood"]),
        _estimates(
            document["parameters"], Space(request, trial.fixed_values(request), trial.informed_ages).names
        ),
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
