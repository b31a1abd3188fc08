"""The plan of a `pillar` job: a task for each load."""

from hullsure.jobs.pillar.prepare import PreparedPillar
from hullsure.jobs.pillar.tasks import utilisation

from hullsure.planning.steps import Answer, Plan, call, replies


def pillar_plan(prepared: PreparedPillar) -> Plan[Answer]:
    job = prepared.job
    tasks = [
        call(utilisation, 0.001, load_kn=load_kn, length_m=job.length_m, stiffness_knm2=job.stiffness_knm2)
        for load_kn in prepared.loads_kn
    ]
    utilisations = yield from replies(tasks)
    cases = [
        {"load_kn": load_kn, "utilisation": share}
        for load_kn, share in zip(prepared.loads_kn, utilisations, strict=True)
    ]
    return Answer({"utilisation": max(utilisations), "cases": cases}, warnings=[])
