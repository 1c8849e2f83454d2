"""Draws the chart descriptions of `core.presentation.charts` with pyqtgraph."""
