"""Make the workers of a real job misbehave, as PROBE_* variables say.

Every call is noted in PROBE_FOLDER/calls.
PROBE_HOLD=N: once each of the three workloads has made N calls, workers wait until the file `go` appears.
PROBE_DEADLY=SEED: a Monte Carlo batch with this seed kills its worker.
PROBE_ENDLESS=SEED: a Monte Carlo batch with this seed never ends.
PROBE_SECONDS=S: every call takes this much longer.
"""

import os
import signal
import time
from collections import Counter
from pathlib import Path

from hullsure.planning import execute

FOLDER = Path(os.environ["PROBE_FOLDER"])
really_run = execute._run


def run(name, version, model, calls, import_tasks):
    seeds = {str(call.get("seed")) for call in calls}
    with (FOLDER / "calls").open("a") as log:
        log.write(f"{name.partition('.')[0]} {min(seeds)} {os.getpid()}\n")
    if os.environ.get("PROBE_DEADLY") in seeds:
        os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(1e6 if os.environ.get("PROBE_ENDLESS") in seeds else float(os.environ.get("PROBE_SECONDS", 0)))
    if least := os.environ.get("PROBE_HOLD"):
        made = Counter(line.split()[0] for line in (FOLDER / "calls").read_text().splitlines())
        if min(made[module] for module in ("reliability", "frames", "routes")) >= int(least):
            (FOLDER / f"held-{os.getpid()}").touch()
            while not (FOLDER / "go").exists():
                time.sleep(0.02)
    return really_run(name, version, model, calls, import_tasks)


execute._run = run
