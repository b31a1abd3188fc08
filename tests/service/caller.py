"""Another service, which knows Celery and nothing of Hullsure. It writes down the outcomes that it hears."""

import json
import os
import sys
from pathlib import Path

from celery import Celery

app = Celery("caller", broker=os.environ.get("CALLER_BROKER"))


@app.task(name="caller.heard")
def heard(outcome):
    assert not [name for name in sys.modules if name.startswith("hullsure")]
    with Path("heard").open("a") as file:
        file.write(json.dumps(outcome) + "\n")
