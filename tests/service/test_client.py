"""`hullsure_api.Client`, and the commands that use it."""

import json
import subprocess
import sys
import threading
import uuid
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hullsure import InvalidJobError
from hullsure.jobs import ReliabilityJob
from hullsure_api import Client, ServiceError
from hullsure_scheduler import JobFailedError
from support import STANDARD, command, example, margin, reliability, report_of, samples, warned

pytestmark = pytest.mark.slow
FAILING = reliability("sqrt(X)", samples(1000), X=STANDARD)


@pytest.fixture
def hullsure(running, tmp_path, monkeypatch):
    monkeypatch.setenv("HULLSURE_URL", running.url)
    return lambda *arguments: command(*arguments, cwd=tmp_path)


def write(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    return path


def test_a_path_a_dict_and_an_object_give_typed_results(running, tmp_path):
    sources = [write(tmp_path / "one.json", margin(1)), margin(2), ReliabilityJob(**margin(3))]
    jobs = running.client.submit_all(sources, priority=5)
    assert [(job.name, job.priority, job.done) for job in jobs] == [
        (n, 5, False) for n in ("one.json", None, None)
    ]
    assert [running.client.result(job).result.beta for job in jobs] == pytest.approx([1, 2, 3])


def test_the_service_says_of_the_files_what_a_local_run_does(running, tmp_path):
    write(tmp_path / "tests.csv", "b,t,load\n400,10,1250\n# 450,9,1150\n500,9,1100\n600,8,980\n")
    job = write(
        tmp_path / "job.yaml", "kind: calibration\ntests: tests.csv\nobserved: load\npredicted: max(b, 1,5)"
    )
    served, local = running.client.result(running.client.submit(job)), report_of(job)
    assert (served.files, served.warnings) == (local.files, local.warnings)
    assert (served.files[0].rows_skipped, warned(served, "has 1,5 in predicted")) == (1, True)


def test_errors_are_those_of_a_local_run(running):
    with pytest.raises(JobFailedError, match="undefined"):
        running.client.result(running.client.submit(FAILING))
    with pytest.raises(InvalidJobError) as caught:
        running.client.submit(margin(1), priority=1000)
    assert (caught.value.field, caught.value.code) == ("priority", "out_of_range")
    for job_id in ("absent", "", "..", "../batches", "a/cancel", "a?b"):
        with pytest.raises(ServiceError) as caught:
            running.client.status(job_id)
        assert caught.value.status_code == 404


def test_the_list_runs_over_many_pages(service):
    service.serve("--no-scheduler")
    jobs = service.client.submit_all([margin(1)] * 1001)
    assert list(service.client.jobs(status="queued")) == jobs[::-1]
    with pytest.raises(TimeoutError, match="still queued"):
        service.client.wait(jobs[0], timeout=0.2)


def test_a_submission_whose_answer_is_lost_is_queued_once(running):
    class Forgetful(BaseHTTPRequestHandler):
        """A proxy that passes each request on, and drops the first answer."""

        def do_POST(self):
            answers.append(
                running.http.post(self.path, content=self.rfile.read(int(self.headers["content-length"])))
            )
            if len(answers) > 1:
                self.send_response(answers[-1].status_code)
                self.end_headers()
                self.wfile.write(answers[-1].content)

    answers, name = [], uuid.uuid4().hex
    with (
        HTTPServer(("127.0.0.1", 0), Forgetful) as proxy,
        Client(f"http://127.0.0.1:{proxy.server_port}") as client,
    ):
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        job = client.submit(margin(1), name=name)
        proxy.shutdown()
    assert (len(answers), [each.id for each in running.client.jobs(name=name)]) == (2, [job.id])


def test_a_service_that_knows_no_warnings_still_gets_the_job(running, tmp_path, caplog):
    class Earlier(BaseHTTPRequestHandler):
        """Refuses the key in the words of release 0.1.0, and passes any other request on."""

        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["content-length"])))
            if any("warnings" in request for request in body.get("jobs", [body])):
                field = "jobs[0].warnings" if "jobs" in body else "warnings"
                status, content = 422, json.dumps({"detail": "unknown key", "field": field}).encode()
            else:
                answer = running.http.post(self.path, json=body)
                status, content = answer.status_code, answer.content
            self.send_response(status)
            self.end_headers()
            self.wfile.write(content)

    job = write(tmp_path / "job.json", margin(1) | {"limit_state": "R - max(S, 1,5)"})
    with (
        HTTPServer(("127.0.0.1", 0), Earlier) as proxy,
        Client(f"http://127.0.0.1:{proxy.server_port}") as client,
    ):
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        queued = [client.submit(job), *client.submit_all([job])]
        proxy.shutdown()
    assert [running.client.wait(status).status for status in queued] == ["succeeded"] * 2
    assert "has 1,5 in limit_state" in caplog.text


def test_no_service_is_an_error_at_once(free_port):
    done = command("jobs", "--url", f"http://user:hidden@127.0.0.1:{free_port}")
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: cannot reach the service at http://127.0.0.1:{free_port}")
    assert command("jobs", "--url", "localhost:8000").returncode == 2


def test_asking_for_a_status_loads_no_numerical_library(running):
    code = f"import sys, hullsure_api; list(hullsure_api.Client({running.url!r}).jobs()); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "httpx" in modules
    assert not {"numpy", "sqlalchemy", "fastapi"} & set(modules)


def test_submit_takes_a_folder_uploads_its_data_files_and_waits(hullsure, tmp_path):
    write(tmp_path / "data" / "cases.csv", "variables.R.mean\n20\n25\n")
    write(tmp_path / "night" / "a.yaml", margin(1) | {"sweep": "../data/cases.csv"})
    write(tmp_path / "night" / "b.json", margin(4))
    write(tmp_path / "night" / "notes.txt", "not a job")
    write(tmp_path / "night" / "._a.yaml", "left by a Mac")
    done = hullsure("submit", "night", "night/b.json", "--wait", "--json", "--out", "results")
    assert done.returncode == 0, done.stderr
    sweep, single = (json.loads(line) for line in done.stdout.splitlines())
    assert [case["result"]["beta"] for case in sweep["result"]["cases"]] == pytest.approx([2, 3])
    assert single["result"]["beta"] == pytest.approx(4)
    assert json.loads((tmp_path / "results" / "b" / "result.json").read_text()) == single
    assert (tmp_path / "results" / "a" / "cases.csv").exists()


def test_one_invalid_file_queues_none_and_one_failed_job_hides_no_other(hullsure, running, tmp_path):
    good = write(tmp_path / f"{uuid.uuid4().hex}.json", margin(3))
    done = hullsure("submit", good, write(tmp_path / "bad.yaml", "kind: route\nrouts: 1").name)
    assert (done.returncode, done.stderr[:25]) == (2, "error: bad.yaml:2: routs:")
    assert not list(running.client.jobs(name=good.name))
    done = hullsure("submit", write(tmp_path / "failing.json", FAILING), good, "--wait")
    assert (done.returncode, "3.0000" in done.stdout, "failed: the limit state" in done.stderr) == (
        1,
        True,
        True,
    )


def test_the_commands_follow_a_job_through_its_life(hullsure, running, tmp_path):
    path = write(tmp_path / "[bold]night.json", example("hull-margin", method=samples(1e12)))
    job_id, name = hullsure("submit", path.name, "--key", tmp_path).stdout.split()
    assert json.loads(hullsure("submit", path.name, "--key", tmp_path, "--json").stdout)["id"] == job_id
    running.until(job_id, lambda status: status.estimate, "an estimate")
    assert "so far       pf 0.000" in hullsure("status", job_id).stdout
    [_, row] = hullsure("jobs", "--status", "running", "--name", name).stdout.splitlines()
    assert (row.split()[:2], row.split()[-1]) == ([job_id, "running"], "[bold]night.json")
    early = hullsure("result", job_id)
    assert (early.returncode, "still running; --wait" in early.stderr) == (1, True)
    assert [
        hullsure(verb, job_id).returncode
        for verb in ("cancel", "result", "retry", "cancel", "delete", "status")
    ] == [
        0,
        1,
        0,
        0,
        0,
        1,
    ]

    job = running.client.submit(example("hull-margin", budget={"samples": 1e5}))
    done = hullsure("result", job.id, "--wait")
    assert (done.returncode, "sample budget ran out" in done.stdout) == (3, True)
    done = hullsure("delete", job_id, job.id)
    assert (done.returncode, done.stdout) == (1, f"Job {job.id} is deleted.\n")
