"""What the speed benchmarks share."""

import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def row(what: str, measured: str, target: str = "", holds: bool | None = None) -> None:
    print(
        f"| {what} | {measured} | {target} | {'' if holds is None else 'yes' if holds else 'NO'} |",
        flush=True,
    )
