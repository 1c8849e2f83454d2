"""The grammar of written numbers, as patterns that files, the grid and the window's boxes share."""

SPACES = r"\s'’"
ANY_SEPARATOR = ".," + SPACES


def grouped(separators: str) -> str:
    """A whole number with its thousands set apart."""
    return rf"[1-9]\d{{0,2}}(?:[{separators}]\d{{3}})+"


def signed_decimal(mark: str, whole: str = r"\d+") -> str:
    """As -1.5, 1. or .5."""
    return rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)"
