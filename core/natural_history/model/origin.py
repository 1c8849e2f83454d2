"""Where a model comes from, so that every result can say whose it is."""

from dataclasses import dataclass

EXAMPLE, SIMULATED = "example", "simulated example"
UNNAMED_DISEASE = "Disease not named"


@dataclass(frozen=True)
class Origin:
    """What is not known is empty. `mark` says that it is an example, and no programme's own.

    `fitted_to` is the digest of the table and options that a project fitted it to.
    """

    disease: str = ""
    sex: str = ""
    mark: str = ""
    fitted_to: str = ""


def marked(name: str, mark: str) -> str:
    return f"{name} ({mark})" if mark else name
