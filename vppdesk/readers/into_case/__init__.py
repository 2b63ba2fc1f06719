"""Putting what was read into a case."""
