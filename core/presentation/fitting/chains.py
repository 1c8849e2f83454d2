"""Traces, diagnostics and pair plots of a Bayesian fit."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from core.natural_history.fitting import FitResult
from core.natural_history.fitting.result import LEAST_ESS, MOST_R_HAT, Sampling
from core.natural_history.model.families import Parameter
from core.presentation.charts import Axis, Chart, Line, Points
from core.presentation.formats import PERCENT, WHOLE, Format
from core.presentation.report import Column, Section, Table

MOST_PAIRS = 6


def _axis(parameter: Parameter) -> Axis:
    meaning = parameter.familiar
    if meaning.is_share:
        return Axis(meaning.label, Format(0, percent=True, digits=2))
    return Axis(meaning.label, Format(0, digits=3), log=meaning.limits[0] > 0)


def convergence_section(result: FitResult, sampling: Sampling) -> Section:
    traces = []
    for parameter in result.fitted:
        chains = parameter.to_familiar(result.model.draws[parameter.name]).reshape(sampling.chains, -1)
        steps = np.linspace(1, sampling.steps, chains.shape[1]).round()
        lines = tuple(Line("", steps, chain, colour, thin=True) for colour, chain in enumerate(chains))
        traces.append(
            Chart(
                f"Trace: {parameter.familiar.label}",
                Axis("Step", WHOLE),
                replace(_axis(parameter), label=""),
                lines,
            )
        )
    table = Table(
        "Convergence",
        (
            Column("Parameter"),
            Column("R-hat", Format(3), "Rank-normalised split R-hat, the worse of bulk and tails"),
            Column("Effective sample size", WHOLE, "The lesser of bulk and tail"),
        ),
        [
            (each.familiar.label, result.parameters[each.name].r_hat, result.parameters[each.name].ess)
            for each in result.fitted
        ],
        f"Converged means R-hat at most {MOST_R_HAT} and an effective sample size of {LEAST_ESS} or more.",
    )
    summary = (
        f"The fit has {'converged' if sampling.converged else 'not converged'}. {sampling.chains} chains "
        f"took {WHOLE(sampling.steps)} steps each after warm-up, and {PERCENT(sampling.acceptance)} of moves "
        "were accepted. The thinned traces, one colour a chain, should overlap and show no drift."
    )
    return Section("Convergence", (summary, table, *traces))


def pairs_section(result: FitResult) -> Section:
    draws = {each: each.to_familiar(result.model.draws[each.name]) for each in result.fitted}
    strongest = sorted(
        combinations(draws, 2), key=lambda pair: -abs(result.correlations[pair[0].name, pair[1].name])
    )
    charts = [
        Chart(
            f"Rank correlation {_sign(x) * _sign(y) * result.correlations[x.name, y.name]:.2f}",
            _axis(x),
            _axis(y),
            (Points("", draws[x], draws[y], symbol="dot"),),
        )
        for x, y in strongest[:MOST_PAIRS]
    ]
    about = (
        "The most correlated pairs in the posterior. Near 1 or −1, the data fix a combination of the two "
        "better than either alone."
    )
    return Section("Pairs", (about, *charts))


def _sign(parameter: Parameter) -> float:
    """A rate is shown as a time, which runs the other way."""
    return float(np.sign(np.diff(parameter.from_familiar(parameter.familiar.likely))[0]))
