"""Writing a file so that a failure or a kill leaves the old one whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from core.errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """A handle on a new file beside `path`, which takes its place once it is all on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".screenlens-{secrets.token_hex(4)}.tmp"
    try:
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        if target.exists() and not target.is_file():
            raise IsADirectoryError(errno.EISDIR, "not a file")
        with draft.open("xb") as handle:
            yield handle
            handle.flush()
            os.fsync(handle.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} could not be saved, and nothing was changed. {_remedy(error)}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "The disk is full: free some space, or save somewhere else."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "Its folder does not exist: create it, or save somewhere else."
    if isinstance(error, IsADirectoryError):
        return "That name is not an ordinary file's: choose another."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "It is read-only, or open in another program such as Excel: close it, or save somewhere else."
    return f"The system says “{error.strerror or error}”: save somewhere else."
