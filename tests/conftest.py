import pytest
from hypothesis import settings

collect_ignore = ["probes"]

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    """No test touches the store in the user's data folder."""
    path = tmp_path / "store" / "jobs.db"
    monkeypatch.setenv("HULLSURE_STORE", str(path))
    return path
