"""Where the chances come from, and how far each input may stray."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.numerics import Floats
from core.protocols.chances import independent_chances
from core.protocols.measures import CaseMix, Measures, Scenarios
from core.protocols.request import TEST_INPUTS, TYPED_INPUTS, ProtocolRequest

# Scenarios times rules in one batch: bounds the memory, and the time between calls to `progress`.
BATCH = 100_000


@dataclass(frozen=True)
class Span:
    """An input's value, and the lowest and highest that it may be."""

    low: float
    value: float
    high: float

    @property
    def varies(self) -> bool:
        return self.low < self.high

    def at(self, positions: Floats) -> Floats:
        """From the low end at -1, through the value at 0, to the high end at 1."""
        return np.interp(positions, (-1, 0, 1), (self.low, self.value, self.high))


class ChanceSource(ABC):
    request: ProtocolRequest
    spans: dict[str, Span]
    tests_observed: int | None = None  # The length of the sequences that were counted, if any were.

    @abstractmethod
    def case_mix(self, scenarios: Scenarios, resample: np.random.Generator | None) -> CaseMix:
        """With `resample`, any counts behind the source vary by chance from scenario to scenario."""


class TypedSource(ChanceSource):
    """Independent tests with the characteristics that the user typed."""

    def __init__(self, request: ProtocolRequest) -> None:
        self.request = request
        self.spans = {name: typed_span(request, name) for name in TYPED_INPUTS}

    def case_mix(self, scenarios: Scenarios, resample: np.random.Generator | None) -> CaseMix:
        diseased, others = (
            independent_chances(scenarios[name], self.request.max_tests, self.request.repeats)
            for name in ("sensitivity", "false_positive_rate")
        )
        return CaseMix(scenarios["prevalence"][:, np.newaxis], diseased, others)


def typed_span(request: ProtocolRequest, name: str) -> Span:
    value, factor = getattr(request, name), 1 + request.uncertainty
    for given in request.ranges:
        if given.name == name:
            return Span(given.low, value, given.high)
    if name not in TEST_INPUTS:
        return Span(value / factor, value, value * factor)
    low, high = (value * scale / (1 + value * (scale - 1)) for scale in (1 / factor, factor))
    return Span(value, value, value) if value == 1 else Span(min(low, value), value, max(high, value))


def scenarios_with(source: ChanceSource, changed: Scenarios) -> dict[str, Floats]:
    """Every input that is not changed keeps its value. With no change there is one scenario."""
    count = max((len(values) for values in changed.values()), default=1)
    return {name: np.full(count, float(span.value)) for name, span in source.spans.items()} | dict(changed)


def measure(
    source: ChanceSource, scenarios: Scenarios, resample: np.random.Generator | None = None
) -> Measures:
    return Measures(source.case_mix(scenarios, resample), scenarios, source.request.early_stopping)


def measure_in_batches(
    source: ChanceSource, scenarios: Scenarios, resample: np.random.Generator | None = None
) -> Iterator[tuple[float, Measures]]:
    """Yields the share done with each batch."""
    count, size = len(scenarios["overhead"]), BATCH // len(source.request.rules)
    for start in range(0, count, size):
        batch = {name: values[start : start + size] for name, values in scenarios.items()}
        yield min(start + size, count) / count, measure(source, batch, resample)
