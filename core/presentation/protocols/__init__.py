"""The protocol analysis as a report."""

from core.presentation.protocols.report import present_protocols

__all__ = ["present_protocols"]
