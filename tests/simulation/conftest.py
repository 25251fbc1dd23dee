import pytest

from plantopt.simulation import tuning


@pytest.fixture
def short_tuning(monkeypatch):
    """For tests that do not judge how good the tuning is."""
    monkeypatch.setattr(tuning, "_MOST_STOPS", 300)
    monkeypatch.setattr(tuning, "_MOST_EVENTS", 5000)
