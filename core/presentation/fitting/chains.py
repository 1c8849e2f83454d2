"""Traces, diagnostics and pair plots of a Bayesian fit."""

from itertools import combinations

import numpy as np

from core.natural_history.fitting import FitResult
from core.natural_history.fitting.result import LEAST_ESS, MOST_R_HAT, Sampling
from core.natural_history.model.families import SMALLEST, Parameter
from core.presentation.charts import Axis, Chart, Line, Points
from core.presentation.formats import PERCENT, WHOLE, Format
from core.presentation.report import Column, Section, Table

MOST_PAIRS = 6


def _axis(parameter: Parameter) -> Axis:
    return Axis(parameter.name, Format(0, digits=3), log=parameter.low == SMALLEST)


def convergence_section(result: FitResult, sampling: Sampling) -> Section:
    traces = []
    for parameter in result.fitted:
        chains = result.model.draws[parameter.name].reshape(sampling.chains, -1)
        steps = np.linspace(1, sampling.steps, chains.shape[1]).round()
        lines = tuple(Line("", steps, chain, colour, thin=True) for colour, chain in enumerate(chains))
        traces.append(Chart(f"Trace: {parameter.label}", Axis("Step", WHOLE), _axis(parameter), lines))
    table = Table(
        "Convergence",
        (
            Column("Parameter"),
            Column("R-hat", Format(3), "Rank-normalised split R-hat, the worse of bulk and tails"),
            Column("Effective sample size", WHOLE, "The lesser of bulk and tail"),
        ),
        [(name, estimate.r_hat, estimate.ess) for name, estimate in result.parameters.items()],
        f"Converged means R-hat at most {MOST_R_HAT} and an effective sample size of {LEAST_ESS} or more.",
    )
    summary = (
        f"The fit has {'converged' if sampling.converged else 'not converged'}. {sampling.chains} chains "
        f"took {WHOLE(sampling.steps)} steps each after warm-up, and {PERCENT(sampling.acceptance)} of moves "
        "were accepted. The thinned traces, one colour a chain, should overlap and show no drift."
    )
    return Section("Convergence", (summary, table, *traces))


def pairs_section(result: FitResult) -> Section:
    parameters = {each.name: each for each in result.fitted}
    draws, correlations = result.model.draws, result.correlations
    strongest = sorted(combinations(parameters, 2), key=lambda pair: -abs(correlations[pair]))
    charts = [
        Chart(
            f"{y} against {x}",
            _axis(parameters[x]),
            _axis(parameters[y]),
            (Points("", draws[x], draws[y], symbol="dot"),),
        )
        for x, y in strongest[:MOST_PAIRS]
    ]
    table = Table(
        "Posterior rank correlations",
        (Column("Parameter"), *(Column(name, Format(2)) for name in parameters)),
        [(row, *(correlations[row, column] for column in parameters)) for row in parameters],
        "The charts show the most correlated pairs. Near 1 or −1, the data fix a combination of the two "
        "better than either alone.",
    )
    return Section("Pairs", (*charts, table))
