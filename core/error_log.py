"""A record of an unexpected error that is safe to send: where it happened, and none of the data."""

import datetime
import platform
import traceback
from pathlib import Path

from core import __version__

LARGEST_LOG = 500_000


def error_record(error: BaseException) -> str:
    """The error's message is left out, since it may quote a cell, and so are folder names."""
    lines = [
        f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} Screenlens {__version__}",
        f"Python {platform.python_version()} on {platform.system()} {platform.release()}",
        type(error).__name__,
    ]
    for frame, line in traceback.walk_tb(error.__traceback__):
        lines.append(f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_name}")
    return "\n".join(lines)


def append_to_log(log: Path, record: str) -> bool:
    """Whether it could be written. A log that has grown large starts afresh."""
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        is_full = log.exists() and log.stat().st_size > LARGEST_LOG
        with log.open("w" if is_full else "a", encoding="utf-8") as handle:
            handle.write(record + "\n\n")
    except OSError:
        return False
    return True
