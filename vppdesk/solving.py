"""The import path that release 1.0 gave for solving."""

from vppdesk.engine.solve import solve, solve_in

__all__ = ["solve", "solve_in"]
