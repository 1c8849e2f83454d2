"""A fit as the project's model, and whether what it was fitted to has changed since."""

import hashlib
import json
from dataclasses import fields, replace

import numpy as np

from core.files.diseases import disease_names
from core.files.life.labels import sex_named
from core.natural_history import Model
from core.natural_history.fitting import Histories
from core.natural_history.model.origin import Origin
from core.project.fitting import plans_with_incidence
from core.project.grid import EDITED
from core.project.plans import DiseasePlan
from core.project.state import Project

# These pick or name a part of the data, or only add a table, and leave a model of another part as it was.
_NO_BEARING = ("cohort", "compare_families", "sex", "disease")
_last_histories: list[tuple[Histories, str]] = []


def data_name(project: Project) -> tuple[str, Origin]:
    """Of what the project fits, with what the user or the example says of it."""
    source, grid = project.settings.fit_source, project.grids.get("rounds")
    name, mark = (
        (grid.name, grid.origin.mark)
        if grid and not project.fitted_histories
        else (project.histories_name, "")
    )
    return name, Origin(disease_names().get(source.disease, ""), source.sex or "", mark)


def fitted_model(project: Project) -> Model | None:
    """The fit's model, which also carries what was noted about its table."""
    if (fit := project.fit) is None:
        return None
    (name, origin), cohort, rounds = data_name(project), fit.request.cohort, project.grids.get("rounds")
    notes = fit.table.notes if isinstance(fit.table, Histories) else rounds.notes if rounds else ()
    return replace(
        fit.model,
        name=f"Fit to {name}, {cohort}" if cohort else f"Fit to {name}",
        caveats=(*fit.model.caveats, *notes),
        origin=replace(origin, sex=sex_named(cohort) or origin.sex, fitted_to=digest(project)),
    )


def with_fitted_model(project: Project) -> Project:
    """It replaces the last fit of that name. Programme follows, unless it holds work on another disease."""
    if (model := fitted_model(project)) is None:
        return project
    unedited = model.name.replace(EDITED, "")
    others = {name: each for name, each in project.models.items() if name.replace(EDITED, "") != unedited}
    project = replace(project, models=others).with_model(model, model.origin.sex)
    disease = project.settings.fit_source.disease
    is_untouched = project.plan == DiseasePlan() and not project.searched
    if disease and (disease == project.settings.disease.disease or is_untouched):
        return project.with_options("disease", disease=disease, own_model=True)
    return project


def is_out_of_date(model: Model, project: Project) -> bool:
    return bool(model.origin.fitted_to) and model.origin.fitted_to != digest(project)


def with_models_set_free(project: Project) -> Project:
    """Before their table is removed, the models that are up to date come to stand on their own."""
    now = digest(project)
    models = {
        name: replace(model, origin=replace(model.origin, fitted_to=""))
        if model.origin.fitted_to == now != ""
        else model
        for name, model in project.models.items()
    }
    return replace(project, models=models)


def digest(project: Project) -> str:
    """Options at their defaults are left out, so that a later version's new ones change nothing."""
    settings, histories, rounds = project.settings, project.fitted_histories, project.grids.get("rounds")
    if not (data := _histories_digest(histories) if histories else rounds and rounds.rows):
        return ""
    options = [
        (each.name, getattr(request, each.name))
        for request in (settings.fit, settings.fit_source)
        for each in fields(request)
        if getattr(request, each.name) != each.default
        and each.name not in (*_NO_BEARING, "rates", "histories")
    ]
    plan = plans_with_incidence(project).get(settings.fit_source.rates)
    rates = plan and plan.rates and (plan.rates.bands, plan.rates_screened)
    # A saved project gives 12 back as 12.0.
    plain = json.loads(json.dumps([data, options, rates], default=vars), parse_int=float)
    return hashlib.sha256(json.dumps(plain).encode()).hexdigest()[:32]


def _histories_digest(histories: Histories) -> str:
    """The window asks after every keystroke, so the last is kept."""
    for known, found in _last_histories:
        if known is histories:
            return found
    arrays = (each.astype("<f8") for each in vars(histories).values() if isinstance(each, np.ndarray))
    found = hashlib.sha256(b"".join(each.tobytes() for each in arrays)).hexdigest()
    _last_histories[:] = [(histories, found)]
    return found
