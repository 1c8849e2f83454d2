"""Lays out a natural-history fit."""

from core.presentation.fitting.overview import present_fit

__all__ = ["present_fit"]
