"""Cells and tables of them, and what one cell can mean: a number, a unit, a time or a zone."""
