"""Draws the figures of `vppdesk.report.elements.figure` with pyqtgraph."""

from .chart import Chart
from .stack import ChartStack

__all__ = ["Chart", "ChartStack"]
