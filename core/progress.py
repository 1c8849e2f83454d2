"""The one callback that long functions take."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the share done (0 to 1) and what is being done. It raises `Cancelled` to stop the work."""


def no_progress(done: float, doing: str) -> None:
    """For callers that neither watch nor cancel."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one step, which fills start..end of the whole."""
    return lambda done, doing: progress(start + (end - start) * done, doing)
