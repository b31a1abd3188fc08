"""A service runs the models that its workers have, and no others."""

import pytest

from hullsure_scheduler import JobFailedError, run
from support import ROOT

pytestmark = pytest.mark.slow
JOB, MODELS = (ROOT / "configs" / "models" / name for name in ("panel.yaml", "models.yaml"))


def test_a_plain_service_gives_the_result_of_a_local_run(service):
    service.serve("--models", MODELS)
    assert service.result(service.client.submit(JOB))["result"] == run(JOB, models=MODELS).to_dict()["result"]


def test_only_the_workers_need_the_models(cluster):
    cluster.serve("--no-scheduler")
    cluster.start("scheduler")
    without = cluster.start("worker", "--workers", 1)
    with pytest.raises(JobFailedError, match="unknown model 'plate_strength'"):
        cluster.result(job := cluster.client.submit(JOB))
    without.terminate()
    without.wait(60)
    cluster.start("worker", "--models", MODELS)
    assert cluster.result(cluster.client.retry(job))["result"] == run(JOB, models=MODELS).to_dict()["result"]
