"""Tokens, and what a service without them refuses."""

import psutil
import pytest

from hullsure_api import Client, ServiceError
from hullsure_api._loopback import is_loopback
from support import command, margin, wait_for

pytestmark = pytest.mark.slow
OFFICE, YARD, OLD_YARD = "office-secret-0123456789", "yard-secret-0123456789", "older-secret-0123456789"
# Reserved for documentation (RFC 5737), so no machine can listen on it, whatever the guard does.
ELSEWHERE = "192.0.2.1"


def test_a_token_sees_only_its_own_jobs_and_is_never_logged(service):
    api = service.serve(tokens=f"office:{OFFICE}, yard:{YARD},yard:{OLD_YARD}")
    with Client(service.url, OFFICE) as office, Client(service.url, YARD) as yard:
        theirs = office.wait(office.submit(margin(1), idempotency_key="same"))
        ours = yard.submit(margin(2), idempotency_key="same")
        for action in (yard.status, yard.result, yard.cancel, yard.retry, yard.delete):
            with pytest.raises(ServiceError, match="no such job") as caught:
                action(theirs)
            assert caught.value.status_code == 404
        assert [[job.id for job in client.jobs()] for client in (office, yard)] == [[theirs.id], [ours.id]]
        with pytest.raises(ServiceError):
            yard.status(YARD)
    with Client(service.url, OLD_YARD) as older:
        assert older.result(ours).result.beta == pytest.approx(2)

    for header in (
        "",
        "Bearer",
        f"Bearer {YARD[:-1]}",
        f"Bearer {YARD}0",
        f"Basic {YARD}",
        "Bearer yard",
        "Bearer ø",
    ):
        for path in ("/v1/jobs", f"/v1/jobs/{ours.id}/result", "/metrics"):
            answer = service.http.get(
                path, params={"token": YARD}, headers={"Authorization": header.encode()}
            )
            assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")
    assert service.http.post("/v1/jobs", json=margin(1)).status_code == 401
    assert service.http.get(f"/{YARD}").status_code == 404
    assert service.http.get("/healthz").status_code == 200

    assert {entry.get("owner") for entry in service.logged()} == {None, "office", "yard"}
    metrics = service.http.get("/metrics", headers={"Authorization": f"Bearer {YARD}"}).text
    inherited = [str(process.environ()) for process in api.children(recursive=True)]
    stored = service.settings["store"].read_bytes().decode("latin-1")
    assert not [
        text for text in (service.log_file.read_text(), metrics, stored, *inherited) if "-secret-" in text
    ]


def test_only_loopback_is_listened_on_by_default(running):
    wait_for(lambda: running.http.get("/readyz").is_success, "the scheduler")
    api = psutil.Process(running._processes[0].pid)
    sockets = [each for process in (api, *api.children(recursive=True)) for each in process.net_connections()]
    assert [tuple(each.laddr) for each in sockets if each.status == "LISTEN"] == [("127.0.0.1", running.port)]


def test_any_other_address_needs_tokens(monkeypatch, store):
    refused = command("serve", "--host", ELSEWHERE)
    assert (refused.returncode, "needs tokens" in refused.stderr, store.exists()) == (2, True, False)
    monkeypatch.setenv("HULLSURE_TOKENS", f"yard:{YARD}")
    assert "cannot listen" in command("serve", "--host", ELSEWHERE).stderr


def test_what_counts_as_loopback():
    assert all(map(is_loopback, ["localhost", "127.0.0.1", "127.1.2.3", "::1"]))
    assert not any(
        map(is_loopback, ["0.0.0.0", "::", "", "0", ELSEWHERE, "localhost.example", "127.0.0.1.example"])
    )


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "rebound.example"}, 403),
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:1234", "Origin": "http://localhost:1234"}, 202),
    ],
)
def test_without_tokens_another_sites_page_cannot_use_the_service(running, headers, status):
    assert running.http.post("/v1/jobs", json=margin(1), headers=headers).status_code == status
