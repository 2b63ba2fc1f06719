"""Studies: many solves that answer one question. Each returns an outcome with `to_json` and `findings`."""

from vppdesk.studies.backtests.bidding import Bidding
from vppdesk.studies.backtests.running import backtest
from vppdesk.studies.batch import StudyProgress
from vppdesk.studies.contracts.pricing import price_contracts
from vppdesk.studies.delivery import NoSchedule
from vppdesk.studies.executors import open_executor
from vppdesk.studies.findings import export_study
from vppdesk.studies.history_file import read_history
from vppdesk.studies.learning.study import learn_scenarios
from vppdesk.studies.stress.testing import stress_test
from vppdesk.studies.sweeps.sweeping import sweep

__all__ = [
    "Bidding",
    "NoSchedule",
    "StudyProgress",
    "backtest",
    "export_study",
    "learn_scenarios",
    "open_executor",
    "price_contracts",
    "read_history",
    "stress_test",
    "sweep",
]
