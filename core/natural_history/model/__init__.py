"""What a projection starts from: the families of curves, their draws, and life tables."""

from core.natural_history.model.draws import Families, Model
from core.natural_history.model.free_onset import FreeOnset
from core.natural_history.model.population import Population

__all__ = ["Families", "FreeOnset", "Model", "Population"]
