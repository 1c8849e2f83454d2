"""Turns a count of likelihoods into progress, for work whose length is known only roughly."""

from core.progress import Progress

SHARE_WHEN_DUE = 0.85


class Pace:
    """Moves evenly until the expected count, then ever more slowly, so it never reaches the end early."""

    def __init__(self, progress: Progress, doing: str, expected: float) -> None:
        self._progress, self._expected = progress, expected
        self.doing = doing
        self.count = 0

    def __call__(self, evaluated: int) -> None:
        self.count += evaluated
        due = self.count / self._expected
        done = SHARE_WHEN_DUE * due if due < 1 else 1 - (1 - SHARE_WHEN_DUE) / due
        self._progress(done, self.doing)
