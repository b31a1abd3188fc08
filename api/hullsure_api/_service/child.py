"""A part of the service that another process supervises: `python -m ... scheduler|intake`."""

import logging
import os
import sys

from hullsure import HullsureError
from hullsure_workers.lifetime import exit_with_parent


def main(part: str) -> int:
    exit_with_parent()
    from hullsure_api._service.lifetime import SETTINGS_VARIABLE
    from hullsure_api._service.settings import Settings

    settings = Settings.model_validate_json(os.environ.pop(SETTINGS_VARIABLE))
    if part == "scheduler":
        from hullsure_api._service.scheduling import run_scheduler as run
    else:
        from hullsure_api._service.intake import consume as run
    try:
        run(settings)
    except HullsureError as error:
        logging.getLogger("hullsure_api").error("%s", error)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
