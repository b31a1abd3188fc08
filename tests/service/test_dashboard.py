"""The dashboard in a real browser, and the routes that it uses."""

import shutil

import pytest
from playwright.sync_api import expect

from hullsure.formats.job_text import job_text
from support import ROOT, command, margin, report_of, samples

pytestmark = pytest.mark.slow
SCRIPT = "<script>alert(1)<img src=x>"
SECRET = "a-secret-that-is-long-enough"
expect.set_options(timeout=120_000)


def file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def submit(page, *files):
    page.set_input_files("#files", files)
    page.click("#submit")


def test_submit_watch_cancel_and_open_the_report(running, browser):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog))
    page.goto(running.url)
    expect(page.locator("#workers")).to_contain_text("2 workers")

    submit(page, file("wrong.yaml", job_text(margin(3)) + f'"{SCRIPT}": 1\n'))
    expect(page.locator("#refusal")).to_contain_text(f"wrong.yaml:5: {SCRIPT}: unknown key")

    submit(page, file("endless.yaml", job_text(margin(3) | {"method": samples(1e12)})))
    endless = page.locator("tr", has_text="endless.yaml")
    expect(page.locator("#refusal")).to_be_hidden()
    expect(endless).to_contain_text("Pf so far 1.3")
    before = endless.locator(".detail").inner_text()
    expect(endless.locator(".detail")).not_to_have_text(before)
    endless.get_by_text("Cancel").click()
    expect(endless.locator(".status")).to_have_text("cancelled")
    assert running.client.status(endless.get_attribute("data-id")).status == "cancelled"

    job = margin(3) | {"sweep": "tables/cases.csv"}
    submit(page, file(f"{SCRIPT}.yaml", job_text(job)), file("cases.csv", "variables.R.mean\n25\n30\n"))
    swept = page.locator("tr", has_text=SCRIPT)
    expect(swept.locator(".status")).to_have_text("succeeded")
    with browser.expect_page() as opened:
        swept.get_by_text("Report").click()
    expect(opened.value.locator("h1")).to_have_text(f"{SCRIPT}.yaml")
    expect(opened.value.locator("#answer")).to_contain_text("from 3 in case 1 to 4 in case 2")
    expect(opened.value.locator("header")).to_have_css("border-bottom-width", "3px")
    assert opened.value.locator("img").first.evaluate(
        "(image) => image.decode().then(() => image.naturalWidth)"
    )

    assert faults == []
    assert all(
        address.startswith((running.url, f"blob:{running.url}", "data:")) for address in browser.requested
    )


def test_it_obeys_the_tokens(service, browser, tmp_path):
    service.serve(tokens=f"anna:{SECRET},other:{SECRET}-2")
    theirs = service.http.post(
        "/v1/jobs", json=margin(2), headers={"Authorization": f"Bearer {SECRET}-2"}
    ).json()
    page = browser.new_page()
    page.goto(service.url)
    page.fill("#token", "wrong")
    page.click("text=Sign in")
    expect(page.locator("#trouble")).to_have_text("the token is not known")
    expect(page.locator("#upload")).to_be_hidden()

    page.fill("#token", SECRET)
    page.click("text=Sign in")
    expect(page.locator("#no-jobs")).to_be_visible()
    shutil.copytree(ROOT / "configs" / "ropax-web-frame", tmp_path / "jobs" / "ropax-web-frame")
    for name in ("portal-frame.yaml", "ropax-web-frame.yaml"):
        shutil.copy(ROOT / "configs" / name, tmp_path / "jobs")
    page.set_input_files("#folder", tmp_path / "jobs")
    page.select_option("#job-file", "jobs/ropax-web-frame.yaml")
    page.click("#submit")
    with browser.expect_page(timeout=180_000) as opened:
        page.locator("#jobs").get_by_text("Report").click(timeout=180_000)
    expect(opened.value.locator("#inputs")).to_contain_text("ropax-web-frame/nodes.csv")
    expect(page.locator("#jobs tr")).to_have_count(1)
    assert not any(SECRET in address for address in browser.requested)

    page.click("#sign-out")
    expect(page.locator("#jobs tr")).to_have_count(0)
    mine = {"Authorization": f"Bearer {SECRET}"}
    assert service.http.get(f"/v1/jobs/{theirs['id']}/report", headers=mine).status_code == 404
    for path in (f"/v1/jobs/{theirs['id']}/report", "/v1/workers"):
        assert service.http.get(path).status_code == 401


@pytest.mark.parametrize(
    ("job_file", "names", "message"),
    [
        ("job.yaml", ["cases.csv"], "job_file: unknown file"),
        ("job.yaml", ["job.yaml"], "job.yaml:2: section.plates: hull/rows.csv was not uploaded"),
        ("job.yaml", ["job.yaml", "rows.csv"], "bars/rows.csv has the same name as hull/rows.csv"),
    ],
)
def test_an_upload_whose_files_do_not_fit_is_refused(running, job_file, names, message):
    job = (
        "kind: section\nsection: {plates: hull/rows.csv, stiffeners: bars/rows.csv, span_m: 3, mirror: "
        "true}\n"
    )
    plates = (ROOT / "configs" / "tanker" / "plates.csv").read_text()
    files = {name: job if name == "job.yaml" else plates for name in names}
    answer = running.http.post("/v1/uploads", json={"job_file": job_file, "files": files})
    assert (answer.status_code, message in answer.json()["detail"]) == (422, True), answer.text


def test_the_tanker_gives_the_same_result_and_its_report_through_the_service_on_celery(cluster, tmp_path):
    cluster.serve("--engine", "celery")
    cluster.start("worker")
    job = cluster.client.submit(ROOT / "configs" / "tanker.yaml")
    served = cluster.result(job)
    assert served["run"]["engine"] == "celery"
    assert served["result"] == report_of(ROOT / "configs" / "tanker.yaml").to_dict()["result"]
    assert command("report", job.id, "--url", cluster.url, "--out", tmp_path / "t.html").returncode == 0
    assert command("result", job.id, "--url", cluster.url, "--out", tmp_path / "all").returncode == 0
    page = (tmp_path / "t.html").read_text(encoding="utf-8")
    assert page == (tmp_path / "all" / "report.html").read_text(encoding="utf-8")
    assert "The likeliest mechanisms" in page
