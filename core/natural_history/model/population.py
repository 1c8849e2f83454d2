"""The people whom a projection is about."""

from dataclasses import dataclass

from core.errors import InputError
from core.natural_history.model.draws import Model
from core.natural_history.model.life_table import LifeTable

# A chance that is conditional on a smaller share of a life table would be rounding error.
NOBODY = 1e-9


@dataclass(frozen=True)
class Population:
    """People of one sex: how their disease runs, and when they die of other causes."""

    sex: str
    model: Model
    life_table: LifeTable

    def check_age(self, age: float, field: str) -> None:
        """Refuse an age at which the life table has nobody."""
        table = self.life_table
        if age < table.first_age:
            problem = f"starts at age {table.first_age}. Choose that age or later, or give a fuller table"
        elif table.survival(age) < NOBODY:
            problem = f"has nobody alive at age {age:g}. Choose a younger age"
        else:
            return
        raise InputError(f"{table.name} {problem}.", field=field)
