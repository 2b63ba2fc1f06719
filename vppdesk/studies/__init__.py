"""Studies: many solves that answer one question. Each returns an outcome with `to_json` and `findings`."""

from vppdesk.readers.into_case.past_days import read_history
from vppdesk.studies.backtests.outlook import Bidding
from vppdesk.studies.backtests.study import backtest
from vppdesk.studies.batch import StudyProgress
from vppdesk.studies.contracts.study import price_contracts
from vppdesk.studies.executors import open_executor
from vppdesk.studies.findings import export_study
from vppdesk.studies.learning.study import learn_scenarios
from vppdesk.studies.no_schedule import NoSchedule
from vppdesk.studies.stress.study import stress_test
from vppdesk.studies.sweeps.study import sweep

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
