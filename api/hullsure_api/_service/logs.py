"""Logs on standard error, as one JSON object a line."""

import json
import logging
from datetime import UTC, datetime

# The keys that a call may add through `extra`.
_DETAILS = ("job_id", "owner", "method", "route", "status_code", "seconds")


class _JsonLines(logging.Formatter):
    def __init__(self, part: str) -> None:
        super().__init__()
        self._part = part

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "part": self._part,
            "message": record.getMessage(),
        }
        entry |= {key: value for key in _DETAILS if (value := getattr(record, key, None)) is not None}
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def start_logging(part: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(part))
    # Libraries say at INFO what each request and task held.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for package in ("hullsure_api", "hullsure_scheduler"):
        logging.getLogger(package).setLevel(logging.INFO)
