"""A worker of the local pool: a message on each line of standard input, a reply on standard output."""

import os
import sys

from hullsure.jobs.kinds import import_tasks
from hullsure_workers.lifetime import exit_with_parent
from hullsure_workers.worker import answer


def main() -> None:
    exit_with_parent()
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not be taken for a reply.
    os.dup2(2, 1)
    for family in sys.argv[1:]:
        import_tasks(family)
    for line in sys.stdin.buffer:
        reply = answer(line.decode())
        try:
            replies.write(reply.encode() + b"\n")
            replies.flush()
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
