"""The runs stored in format 1: one small plant with every kind of asset, solved by each strategy."""

from functools import cache
from pathlib import Path
from typing import get_args

from vppdesk.runs import load_run
from vppdesk.strategies.registry import StrategyName

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"
STRATEGIES = get_args(StrategyName)


@cache
def kept(strategy):
    return load_run(FORMAT_1 / f"{strategy}.vpprun")
