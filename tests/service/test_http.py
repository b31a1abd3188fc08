"""The HTTP API of a real `hullsure serve`."""

import base64
import csv
import io
import json
import math
import socket
import subprocess
import sys
import time
import uuid
from datetime import timedelta, timezone
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from servers import Service
from support import STANDARD, example, margin, reliability, report_of, samples, wait_for

pytestmark = pytest.mark.slow
ENDLESS = example("hull-margin", method=samples(1e12))
TABLE = "variables.R.mean\n20\n25\n"


def post(service, body, path="/v1/jobs", expected=202, **request):
    answer = service.http.post(path, json=body, **request)
    assert answer.status_code == expected, answer.text
    return answer.json()


def result_of(service, job, **query):
    return service.http.get(f"/v1/jobs/{job['id']}/result", params={"wait": 90, **query})


def rows(answer):
    assert answer.headers["content-type"] == "text/csv; charset=utf-8"
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


@pytest.mark.parametrize("name", ["cruiser-sagging", "correlated-modes", "portal-frame", "ocean-routes"])
def test_a_posted_job_gives_the_report_that_run_gives(running, name):
    answer = running.http.post("/v1/jobs", json=example(name))
    assert answer.status_code == 202
    status = running.http.get(answer.headers["location"], params={"wait": 90}).json()
    assert (status["status"], status["progress"]["fraction"], status["attempts"]) == ("succeeded", 1, 1)
    assert status["created_at"] <= status["started_at"] <= status["finished_at"]
    served, local = result_of(running, status).json(), report_of(example(name)).to_dict()
    assert list(served) == list(local)
    assert served == local | {"id": status["id"], "run": served["run"]}
    assert (served["run"]["engine"], served["run"]["tasks"]) == ("local", local["run"]["tasks"])
    parts = {entry["part"] for entry in running.logged() if entry.get("job_id") == status["id"]}
    assert parts == {"api", "scheduler"}


def test_tables_as_csv(running):
    job = post(running, margin(3) | {"sweep": {"variables.R.mean": [15, 20]}})
    assert [float(row["beta"]) for row in rows(result_of(running, job, format="csv"))] == pytest.approx(
        [1, 2]
    )
    assert len(rows(result_of(running, job, table="design_points"))) == 4
    accepted = running.http.get(f"/v1/jobs/{job['id']}/result", headers={"Accept": "text/csv"})
    assert accepted.content == result_of(running, job, table="cases").content
    assert "did you mean 'cases'" in result_of(running, job, table="case").json()["detail"]

    job = post(running, example("ocean-routes", routes={"=1+1": {"zones": {8: 20}}}))
    assert {row["route"] for row in rows(result_of(running, job, table="encounter"))} == {"'=1+1"}


@pytest.mark.parametrize("content", [TABLE, {"base64": base64.b64encode(TABLE.encode("utf-16")).decode()}])
def test_data_files_travel_with_the_job(running, content):
    job = post(running, {"job": margin(1) | {"sweep": "../cases.csv"}, "files": {"../cases.csv": content}})
    cases = result_of(running, job).json()["result"]["cases"]
    assert [case["result"]["beta"] for case in cases] == pytest.approx([2, 3])
    assert not (running.folder.parent / "cases.csv").exists()


def test_the_server_reads_no_path_that_a_job_names(running):
    (running.folder / "there.csv").write_text(TABLE)
    (running.folder / "there.json").write_text(json.dumps(margin(1)))
    for name in ("there.csv", str(running.folder / "there.csv"), (running.folder / "there.csv").as_uri()):
        assert (
            "was not sent with the job" in post(running, margin(1) | {"sweep": name}, expected=422)["detail"]
        )
    for body in ("there.json", {"job": "there.json"}):
        assert "must be a mapping" in post(running, body, expected=422)["detail"]


def test_the_server_imports_no_module_that_a_job_names(running):
    (running.folder / "planted.py").write_text("open('imported', 'w')")
    for change in ({"kind": "planted"}, {"method": "planted"}, {"limit_state": "__import__('planted')"}):
        post(running, margin(1) | change, expected=422)
    assert not (running.folder / "imported").exists()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not valid JSON"),
        (b"kind: frame", "not valid JSON"),
        (b'{"kind": "\xff"}', "not valid JSON"),
        (b'{"kind": "frame", "kind": "route"}', "duplicate key 'kind'"),
        (b"[" * 100_000, "levels of nesting"),
        (b'{"seed": ' + b"9" * 5000 + b"}", "not valid JSON"),
        (b'{"kind": "route", "routes": {"\\ud800": 1}}', "half of a UTF-16 character"),
        ({}, "kind: is missing"),
        (margin(1) | {"limit_stat": 1}, "did you mean 'limit_state'"),
        (margin(math.nan), "variables.R.mean: must be a finite number"),
        ({"job": margin(1), "priorty": 1}, "did you mean 'priority'"),
        ({"job": margin(1), "priority": 101}, "priority: must be less than or equal to 100"),
        ({"job": margin(1), "name": "a\0b"}, "name: must be 1 to 255 printable"),
        ({"job": margin(1), "files": {"a": {"base64": "?"}}}, "files.a: must be the file's text"),
        (
            {"job": margin(1) | {"sweep": "a"}, "files": {"a": "variables.R.std\n1\n-1"}},
            "a:3: variables.R.std",
        ),
        (margin(1) | {"sweep": {"seed": {"start": 0, "stop": 1, "count": 1e12}}}, "HULLSURE_MAX_SWEEP_CASES"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_invalid_request_is_refused_with_its_cause(running, body, cause):
    answer = running.http.post("/v1/jobs", content=body if isinstance(body, bytes) else json.dumps(body))
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]


def test_a_batch_is_queued_whole_or_not_at_all(running):
    name = uuid.uuid4().hex
    batch = [{"job": margin(1), "name": name}, margin(2), margin(3) | {"seed": -1}]
    refusal = post(running, {"jobs": batch}, "/v1/batches", 422)
    assert (refusal["file"], refusal["field"], refusal["code"]) == ("jobs[2]", "seed", "out_of_range")
    assert not list(running.client.jobs(name=name))

    key = {"headers": {"Idempotency-Key": name}}
    first, again = (post(running, {"jobs": batch[:2]}, "/v1/batches", **key)["jobs"] for _ in range(2))
    assert [job["id"] for job in first] == [job["id"] for job in again]
    assert [result_of(running, job).json()["result"]["beta"] for job in first] == pytest.approx([1, 2])


def test_an_idempotency_key_gives_one_job_and_only_for_the_same_content(running):
    key, job = {"headers": {"Idempotency-Key": uuid.uuid4().hex}}, margin(1) | {"sweep": "a"}
    first = post(running, {"job": job, "files": {"a": TABLE}}, **key)
    assert (
        post(running, {"job": dict(reversed(job.items())), "files": {"a": TABLE}}, **key)["id"] == first["id"]
    )
    assert "a different job" in post(running, margin(2), expected=409, **key)["detail"]
    post(running, {"job": job, "files": {"a": TABLE + "30\n"}}, expected=409, **key)
    assert post(running, {"job": job, "files": {"a": TABLE}})["id"] != first["id"]


def test_status_shows_progress_and_an_estimate_then_cancel_retry_and_delete(running):
    job = post(running, ENDLESS)
    path = f"/v1/jobs/{job['id']}"
    status = running.until(job["id"], lambda now: now.progress.seconds_left and now.estimate, "an estimate")
    low, high = status.estimate["interval"]
    # By quadrature; see the tests of Monte Carlo.
    assert abs(status.estimate["pf"] - 5.0765e-4) < high - low
    assert 0 < status.progress.fraction < 0.01
    started = time.monotonic()
    assert running.http.get(path, params={"wait": 0.5}).json()["status"] == "running"
    assert time.monotonic() - started >= 0.5
    refused = [
        running.http.get(f"{path}/result"),
        running.http.delete(path),
        running.http.post(f"{path}/retry"),
    ]
    assert [answer.status_code for answer in refused] == [409] * 3

    cancelled = post(running, None, f"{path}/cancel", 200)
    assert cancelled == post(running, None, f"{path}/cancel", 200)
    assert (cancelled["status"], bool(cancelled["estimate"])) == ("cancelled", True)
    assert "cancelled, and has no result" in running.http.get(f"{path}/result").json()["detail"]
    assert post(running, None, f"{path}/retry")["status"] == "queued"
    running.until(job["id"], lambda now: now.progress.tasks_replayed, "the journal to be replayed")
    post(running, None, f"{path}/cancel", 200)
    assert [running.http.delete(path).status_code for _ in range(2)] == [204, 404]


def test_a_failed_job_has_its_error_and_its_report(running):
    job = post(running, reliability("sqrt(X)", samples(1000), X=STANDARD))
    report, status = result_of(running, job).json(), running.client.status(job["id"])
    assert (report["status"], report["result"]) == (status.status, None) == ("failed", None)
    assert "undefined (NaN)" in status.error == report["error"]
    assert rows(result_of(running, job, format="csv")) == [{"type": "error", "text": status.error}]
    assert "already ended" in post(running, None, f"/v1/jobs/{job['id']}/cancel", 409)["detail"]


def test_a_long_sweep_is_stored_and_sent_in_parts(running):
    job = margin(1) | {"sweep": {"variables.R.mean": {"start": 10, "stop": 30, "count": 5001}}}
    cases = result_of(running, post(running, job)).json()["result"]["cases"]
    assert [case["result"]["beta"] for case in cases] == pytest.approx([4 * n / 5000 for n in range(5001)])


def test_paging_and_filters(tmp_path, either_store):
    with Service(tmp_path, either_store) as service:
        service.serve("--no-scheduler")
        names = ["100% ø", "100 x", "a_b'; DROP TABLE jobs; --", "axb", "Route"]
        jobs = [
            service.client.submit(example("ocean-routes") if n == "Route" else margin(1), name=n)
            for n in names
        ]
        service.client.cancel(jobs[1])

        def listed(**query):
            page = service.http.get("/v1/jobs", params=query).json()
            return [names.index(job["name"]) for job in page["jobs"]], page["next"]

        first, cursor = listed(limit=2)
        service.client.submit(margin(1), name="axb")
        second, cursor = listed(limit=2, cursor=cursor)
        assert (first, second, listed(limit=1, cursor=cursor)) == ([4, 3], [2, 1], ([0], None))
        assert [listed(name=name)[0] for name in ("0%", "A_B'", "rOUTE")] == [[0], [2], [4]]
        assert listed(kind="route")[0] == [4]
        assert listed(status="cancelled")[0] == listed(status=["cancelled", "failed"])[0] == [1]
        assert [job.name for job in service.client.jobs(since=jobs[4].created_at)] == ["axb", "Route"]
        assert listed(since=jobs[4].created_at.astimezone(timezone(timedelta(hours=9))).isoformat())[0] == [
            3,
            4,
        ]
        for query in (
            {"status": "done"},
            {"limit": 0},
            {"name": "\0"},
            {"since": "0001-01-01T00:00:00+09:00"},
        ):
            refusal = service.http.get("/v1/jobs", params=query)
            assert (refusal.status_code, refusal.json()["field"]) == (422, *query)


def test_limits_answer_413_422_and_429_with_the_cause(service):
    service.serve("--no-scheduler", max_body_bytes=2000, max_sweep_cases=3, max_queued_jobs=2)
    for content in (b" " * 2001, iter([b" " * 1500] * 2)):
        answer = service.http.post("/v1/jobs", content=content)
        assert (answer.status_code, "2,000 bytes" in answer.text) == (413, True)
    with socket.create_connection(("127.0.0.1", service.port), timeout=30) as connection:
        connection.sendall(
            b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999999\r\n\r\n"
        )
        assert connection.recv(12) == b"HTTP/1.1 413"
    assert (
        "limit of 3 cases"
        in post(service, margin(1) | {"sweep": {"seed": [1, 2, 3, 4]}}, expected=422)["detail"]
    )

    first = post(service, {"job": margin(1), "idempotency_key": "first"})
    assert (
        "HULLSURE_MAX_QUEUED_JOBS" in post(service, {"jobs": [margin(1)] * 2}, "/v1/batches", 429)["detail"]
    )
    post(service, margin(1))
    assert service.http.post("/v1/jobs", json=margin(1)).headers["retry-after"]
    assert post(service, {"job": margin(1), "idempotency_key": "first"})["id"] == first["id"]
    service.client.cancel(first["id"])
    post(service, margin(1))
    post(service, None, f"/v1/jobs/{first['id']}/retry", 429)


def test_health_readiness_and_metrics(service):
    def metrics():
        families = text_string_to_metric_families(service.http.get("/metrics").text)
        return {
            (each.name, *each.labels.values()): each.value for family in families for each in family.samples
        }

    service.serve("--no-scheduler")
    assert service.http.get("/healthz").json() == {"status": "ok"}
    assert service.http.get("/readyz").json() == {"detail": "no scheduler is running"}
    job = post(service, margin(1))
    waiting = metrics()
    assert (waiting["hullsure_jobs", "queued"], waiting["hullsure_schedulers",]) == (1, 0)
    assert 0 < waiting["hullsure_longest_wait_seconds",] < 60
    assert waiting["hullsure_http_request_seconds_count", "POST", "/v1/jobs", "202"] == 1

    scheduler = service.start("scheduler")
    result_of(service, job)
    wait_for(lambda: [value for key, value in metrics().items() if "done" in key] == [1], "the task's count")
    assert (metrics()["hullsure_jobs", "succeeded"], metrics()["hullsure_slots",]) == (1, 2)
    assert service.http.get("/readyz").status_code == 200
    scheduler.kill()
    wait_for(lambda: service.http.get("/readyz").status_code == 503, "the scheduler to be missed")


def test_schemathesis_finds_no_5xx_and_no_undocumented_answer(tmp_path, either_store):
    with Service(tmp_path, either_store) as service:
        service.serve(tokens="fuzzer:0123456789abcdef")
        checks = (
            "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
        )
        options = ["--checks", checks, "--seed", 1, "--max-examples", 25, "--generation-database", "none"]
        arguments = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{service.url}/openapi.json",
            *options,
        ]
        wait_for(lambda: service.http.get("/readyz").is_success, "the scheduler")
        done = subprocess.run(
            [*map(str, arguments), "--header", "Authorization: Bearer 0123456789abcdef"],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            timeout=400,
            check=False,
        )
        assert done.returncode == 0, done.stdout[-6000:]
        statuses = {entry.get("status_code") for entry in service.logged()} - {None}
        assert {200, 202, 204, 404, 409, 422} <= statuses
        assert max(statuses) < 500
