"""Chains with known faults, from a generator whose stream NumPy never changes."""

import numpy as np


def autoregressive(memory, shift=0.0, spread=1.0):
    """Four chains of 1,000 steps. The first is shifted and stretched."""
    chains = np.random.RandomState(7).standard_normal((4, 1000))
    for step in range(1, 1000):
        chains[:, step] += memory * chains[:, step - 1]
    chains[0] = chains[0] * spread + shift
    return chains


SERIES = {
    "independent": autoregressive(0.0),
    "sticky": autoregressive(0.9),
    "shifted": autoregressive(0.5, shift=1.0),
    "stretched": autoregressive(0.5, spread=3.0),
    "tied": autoregressive(0.5).round(),
}
