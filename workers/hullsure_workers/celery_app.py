"""The application for workers on a broker of your own.

HULLSURE_BROKER_URL=redis://host:6379/0 celery -A hullsure_workers.celery_app worker
"""

import os

from hullsure_workers.celery import BROKER_VARIABLE, create_app

__all__ = ["app"]

app = create_app(os.environ.get(BROKER_VARIABLE, "redis://127.0.0.1:6379/0"))
