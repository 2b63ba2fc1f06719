"""The runs stored in format 1: one small plant with every kind of asset, solved by each strategy."""

from functools import cache
from pathlib import Path
from typing import get_args

from vppdesk.runs import load_run
from vppdesk.strategies.registry import StrategyName

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"
STRATEGIES = tuple(name for name in get_args(StrategyName) if (FORMAT_1 / f"{name}.vpprun").exists())


@cache
def kept(strategy):
    return load_run(FORMAT_1 / f"{strategy}.vpprun")
