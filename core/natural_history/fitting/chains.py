"""Independent Metropolis–Hastings chains with a fixed proposal, started from draws of the prior.

Most steps propose a fresh draw from the mixture. Those do not depend on where a chain is, so their
likelihoods are taken in large batches. The other steps are local, to free a chain from any corner
that the mixture neglects.
"""

import numpy as np

from core.natural_history.fitting.mixture import Mixture
from core.natural_history.fitting.target import Target
from core.numerics import Floats

CHAINS = 8
JUMPS_A_CYCLE = 4
CYCLES_A_BATCH = 25  # So 800 fresh draws share one call of the likelihood.


class Chains:
    def __init__(self, target: Target, mixture: Mixture, rng: np.random.Generator) -> None:
        self._target, self._mixture, self._rng = target, mixture, rng
        self._points = target.draw_starts(CHAINS, rng)
        self._posterior = self._log_posterior(self._points)
        self._proposal = mixture.log_density(self._points)

    def run(self, steps: int) -> Floats:
        """The next steps, rounded up to whole batches, shaped (chains, steps, parameters)."""
        visited: list[Floats] = []
        while len(visited) < steps:
            shape = (CYCLES_A_BATCH, JUMPS_A_CYCLE, CHAINS)
            fresh = self._mixture.draw(int(np.prod(shape)), self._rng)
            posterior = self._log_posterior(fresh).reshape(shape)
            proposal = self._mixture.log_density(fresh).reshape(shape)
            for cycle in zip(fresh.reshape(*shape, -1), posterior, proposal, strict=True):
                for points, log_posterior, log_proposal in zip(*cycle, strict=True):
                    self._consider(points, log_posterior, log_proposal, self._proposal - log_proposal)
                    visited.append(self._points)
                self._step_locally()
                visited.append(self._points)
        return np.stack(visited, axis=1)

    def _log_posterior(self, points: Floats) -> Floats:
        return self._target.log_prior(points) + self._target.log_likelihood(points)

    def _consider(self, points: Floats, posterior: Floats, proposal: Floats, log_hastings: Floats) -> None:
        accept = posterior - self._posterior + log_hastings > -self._rng.standard_exponential(CHAINS)
        self._points = np.where(accept[:, np.newaxis], points, self._points)
        self._posterior = np.where(accept, posterior, self._posterior)
        self._proposal = np.where(accept, proposal, self._proposal)

    def _step_locally(self) -> None:
        """A random walk shaped like a component that the chain is in, at one of many lengths."""
        components, chains = self._mixture.components, np.arange(CHAINS)
        here = components.log_memberships(self._points)
        which = (here + self._rng.gumbel(size=here.shape)).argmax(axis=0)
        lengths = np.exp(self._rng.uniform(-2, 0, (CHAINS, 1)))
        points = self._points + lengths * components.spread(which, self._rng)
        log_hastings = (components.log_memberships(points) - here)[which, chains]
        self._consider(points, self._log_posterior(points), self._mixture.log_density(points), log_hastings)
