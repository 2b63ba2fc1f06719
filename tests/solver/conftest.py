import pytest

from vppdesk.solver import optimise
from vppdesk.solver.search import sample


@pytest.fixture
def decomposed(monkeypatch):
    """Small cases take the path of large ones, and CBC's own search does not finish the job for them."""
    monkeypatch.setattr(optimise, "_LARGE_COLUMNS", 0)
    monkeypatch.setattr(optimise, "_MANY_SCENARIOS", 0)
    monkeypatch.setattr(optimise, "_SAMPLED_COLUMNS", 0)
    monkeypatch.setattr(optimise, "_SAMPLED_COLUMNS_WITH_ENVELOPES", 0)
    monkeypatch.setattr(sample, "_SAMPLE_COLUMNS", 200)
    monkeypatch.setattr(optimise, "_SMALL_COLUMNS", 0)
