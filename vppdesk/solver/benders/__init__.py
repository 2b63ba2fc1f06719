"""Benders decomposition by scenario, for problems too large to hold in one linear program."""
