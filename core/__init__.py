"""Screenlens without its window. `docs/python-api.md` lists what scripts may rely on."""

from core.errors import Cancelled, InputError

__version__ = "1.1.0"
__all__ = ["Cancelled", "InputError", "__version__"]
