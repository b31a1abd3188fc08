import importlib
import os
import shutil
import subprocess
import uuid
from pathlib import Path

import pytest
import sqlalchemy as sa
from hypothesis import settings

from clock import Clock
from servers import Broker, administer, unused_port
from support import ROOT

collect_ignore = ["helpers", "compatibility/stores"]
pytest.register_assert_rewrite("example_checks")

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("quick")

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1/postgres")
# No test may reach a service, a store or a broker that the developer has set up for real work.
for variable in [name for name in os.environ if name.startswith("HULLSURE_")]:
    del os.environ[variable]


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    """No test touches the store in the user's data folder."""
    path = tmp_path / "store" / "jobs.db"
    monkeypatch.setenv("HULLSURE_STORE", str(path))
    return path


@pytest.fixture
def postgres():
    """The URL of a new database on the PostgreSQL server."""
    name = f"hullsure_test_{uuid.uuid4().hex}"
    try:
        administer(POSTGRES, f"CREATE DATABASE {name}")
    except sa.exc.OperationalError as error:
        reason = f"needs a PostgreSQL server, named by TEST_POSTGRES_URL: {str(error.orig).splitlines()[0]}"
        (pytest.fail if os.environ.get("TEST_REQUIRE_POSTGRES") else pytest.skip)(reason)
    yield sa.make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)
    administer(POSTGRES, f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgres"])
def either_store(request, store):
    return str(store) if request.param == "sqlite" else request.getfixturevalue("postgres")


@pytest.fixture
def probes(monkeypatch):
    """The tests' own tasks, known here and in every worker that is started."""
    monkeypatch.syspath_prepend(ROOT / "tests" / "helpers" / "probes")
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests" / "helpers" / "probes"))
    return importlib.import_module("probe_tasks")


@pytest.fixture
def clock(monkeypatch):
    """The time as the scheduler's logic sees it in this process. It stands still until `clock.sleep`."""
    fake = Clock()
    for module in ("_dispatcher", "_driver", "_pace", "_run"):
        monkeypatch.setattr(f"hullsure_scheduler.{module}.time", fake)
    return fake


@pytest.fixture
def one_second_tasks(clock, monkeypatch):
    """Each bundle that the inline engine runs takes one second on that clock."""
    from hullsure_scheduler.engines.inline import InlineEngine

    def poll(engine, timeout):
        clock.sleep(1)
        return really_poll(engine, timeout)

    really_poll = InlineEngine.poll
    monkeypatch.setattr(InlineEngine, "poll", poll)


@pytest.fixture
def free_port():
    return unused_port()


@pytest.fixture
def start(tmp_path):
    """Starts a process that is stopped when the test ends."""
    started = []

    def start_process(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
        started.append(subprocess.Popen(list(map(str, arguments)), **quiet | options))
        return started[-1]

    yield start_process
    for process in reversed(started):
        process.kill()
        process.communicate()


@pytest.fixture
def broker(start):
    """A real broker that no engine started."""
    return Broker(start)


@pytest.fixture
def browser():
    """A headless Chromium's context, in which `requested` lists every address that a page asked for."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        (pytest.fail if os.environ.get("TEST_REQUIRE_BROWSER") else pytest.skip)("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(
            executable_path=program, args=["--no-proxy-server"]
        ).new_context()
        context.set_default_timeout(90_000)
        context.requested = []
        context.on("request", lambda request: context.requested.append(request.url))
        yield context
        context.browser.close()


@pytest.fixture
def reference_data():
    """Real files of other programs, which cannot be distributed with Hullsure."""
    folder = Path(os.environ.get("TEST_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = "needs the folder of reference files, named by TEST_REFERENCE_DATA"
        (pytest.fail if os.environ.get("TEST_REQUIRE_REFERENCE_DATA") else pytest.skip)(reason)
    return folder
