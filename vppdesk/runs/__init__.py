"""Kept runs: each solve with its inputs, and the log of what was exported from it."""

from vppdesk.runs.comparison import Comparison, compare_runs
from vppdesk.runs.entries import ExportEntry, RunEntry
from vppdesk.runs.run_file import load_run
from vppdesk.runs.store import RunStore, Shelf

__all__ = ["Comparison", "ExportEntry", "RunEntry", "RunStore", "Shelf", "compare_runs", "load_run"]
