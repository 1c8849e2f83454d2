"""A fit as plain JSON, so that a project reopens it without fitting again.

Every later release must read these keys: add to them, never rename them. Infinity is stored as text.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import Any

from core.errors import InputError
from core.natural_history.fitting.fit import assemble
from core.natural_history.fitting.quantities import SUMMARY_LABELS
from core.natural_history.fitting.request import FitRequest, Prior, fitted_parameters
from core.natural_history.fitting.result import (
    VERDICTS,
    CaseCount,
    Estimate,
    FamilyFit,
    FitCheck,
    FitResult,
    GroupCheck,
    Inference,
    Sampling,
)
from core.natural_history.model import Families, Model
from core.natural_history.model.caveats import read_caveat, write_caveat
from core.natural_history.rounds import RoundRow, RoundsTable
from core.numerics import Interval

FORMAT = 1
ROW_KEYS = ("entry_age", "round", "screened", "screen_detected", "interval_cases", "cohort", "band")
Document = Mapping[str, Any]


def fit_to_document(result: FitResult) -> dict[str, Any]:
    model = result.model
    document = {
        "format": FORMAT,
        "request": asdict(result.request),
        "table": [[getattr(row, key) for key in ROW_KEYS] for row in result.table.rows],
        "model": {"name": model.name, "draws": model.draws, "caveats": [*map(write_caveat, model.caveats)]},
        "region": None if result.region is None else result.region.draws,
        "log_likelihood": result.log_likelihood,
        "parameters": {name: asdict(each) for name, each in result.parameters.items()},
        "summaries": {name: asdict(each) for name, each in result.summaries.items()},
        "chance_rising": result.chance_rising,
        "sampling": result.sampling and asdict(result.sampling),
        "comparison": [asdict(fit) for fit in result.comparison],
        "check": asdict(result.check),
        "warnings": result.warnings,
    }
    return {key: _storable(value) for key, value in document.items()}


def _storable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _storable(each) for key, each in value.items()}
    if hasattr(value, "tolist"):
        return _storable(value.tolist())
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def fit_from_document(document: Document) -> FitResult:
    try:
        is_newer = document["format"] > FORMAT
        result = None if is_newer else _read(document)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError("The saved fit is damaged. Run the fit again.") from error
    if result is None:
        raise InputError("The fit was saved by a newer Screenlens. Update Screenlens, or run the fit again.")
    return result


def _read(document: Document) -> FitResult:
    options = document["request"]
    request = FitRequest(**{**options, "priors": tuple(Prior(**each) for each in options["priors"])})
    table = RoundsTable(tuple(RoundRow(**dict(zip(ROW_KEYS, row, strict=True))) for row in document["table"]))
    comparison = tuple(
        FamilyFit(
            Families(**fit["families"]),
            int(fit["parameters"]),
            _optional(fit["log_likelihood"]),
            str(fit["reason"]),
        )
        for fit in document["comparison"]
    )
    check = document["check"]
    by_round, by_age = (tuple(map(_group, check[key])) for key in ("by_round", "by_age"))
    checked = FitCheck(by_round, by_age, _optional(check["p_value"]))
    inference = _inference(document, request)
    return assemble(table, request, inference, comparison, checked, _sentences(document["warnings"]))


def _inference(document: Document, request: FitRequest) -> Inference:
    stored, families = document["model"], request.families
    caveats = tuple(map(read_caveat, _sentences(stored["caveats"])))
    model = Model(str(stored["name"]), families, stored["draws"], caveats)
    is_bayesian = request.method == "bayes"
    sampling = _sampling(document["sampling"]) if is_bayesian else None
    if sampling and not (0 < sampling.chains < len(model) and len(model) % sampling.chains == 0):
        raise ValueError("The draws do not divide into chains.")
    summaries = [key for key in SUMMARY_LABELS if key != "peak_onset_age" or key in document["summaries"]]
    return Inference(
        model,
        _number(document["log_likelihood"]),
        _estimates(document["parameters"], [each.name for each in fitted_parameters(families)]),
        _estimates(document["summaries"], summaries),
        region=None if is_bayesian else Model(model.name, families, document["region"]),
        sampling=sampling,
        chance_rising=_optional(document["chance_rising"]),
    )


def _sampling(stored: Document) -> Sampling:
    chains, steps, evaluations = (int(stored[key]) for key in ("chains", "steps", "evaluations"))
    acceptance, r_hat, ess = (_number(stored[key]) for key in ("acceptance", "worst_r_hat", "least_ess"))
    return Sampling(chains, steps, evaluations, acceptance, r_hat, ess)


def _estimates(stored: Document, names: Collection[str]) -> dict[str, Estimate]:
    def read(each: Document) -> Estimate:
        if each["verdict"] not in VERDICTS:
            raise ValueError("Unknown verdict.")
        interval = None if each["interval"] is None else _interval(each["interval"])
        estimate, r_hat, ess = (_optional(each[key]) for key in ("estimate", "r_hat", "ess"))
        return Estimate(estimate, interval, each["verdict"], r_hat, ess)

    return {name: read(stored[name]) for name in names}


def _group(stored: Document) -> GroupCheck:
    detected, between = (
        CaseCount(int(each["observed"]), _number(each["predicted"]), _interval(each["interval"]))
        for each in (stored["screen_detected"], stored["interval_cases"])
    )
    return GroupCheck(str(stored["label"]), int(stored["screened"]), detected, between)


def _sentences(stored: Any) -> tuple[str, ...]:
    if not (isinstance(stored, list) and all(isinstance(each, str) for each in stored)):
        raise TypeError("Not a list of sentences.")
    return tuple(stored)


def _number(stored: Any) -> float:
    if math.isnan(number := float(stored)):
        raise ValueError("Not a number.")
    return number


def _optional(stored: Any) -> float | None:
    return None if stored is None else _number(stored)


def _interval(stored: Any) -> Interval:
    low, high = map(_number, stored)
    return low, high
