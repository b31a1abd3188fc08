import pytest

from servers import Service


@pytest.fixture
def service(tmp_path, store):
    """On SQLite. No part is running yet."""
    with Service(tmp_path, store) as parts:
        yield parts


@pytest.fixture
def cluster(tmp_path, postgres, broker):
    """On PostgreSQL and a broker of its own. No part is running yet."""
    with Service(tmp_path, postgres) as parts:
        parts.settings["broker_url"] = broker.url
        yield parts


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """A plain `hullsure serve`, which the tests of a module share."""
    folder = tmp_path_factory.mktemp("running")
    with Service(folder, folder / "jobs.db") as parts:
        parts.serve()
        yield parts
