"""The broker that the `celery` engine starts: `python -m ... SERVER PORT`.

A server cannot watch the scheduler itself, so it runs under this process, which does.
"""

import os
import subprocess
import sys

from hullsure_workers.lifetime import exit_with_parent

PASSWORD_VARIABLE = "HULLSURE_BROKER_PASSWORD"


def main(server: str, port: str) -> None:
    exit_with_parent()
    # On standard input, since other users of the machine can read a command line.
    settings = f'bind 127.0.0.1\nport {port}\nsave ""\nrequirepass {os.environ[PASSWORD_VARIABLE]}\n'
    # So that no dump.rdb that happens to lie in the working folder is loaded.
    settings += f"dbfilename hullsure-{os.getpid()}.rdb\n"
    subprocess.run([server, "-"], input=settings.encode(), stdout=subprocess.DEVNULL, check=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
