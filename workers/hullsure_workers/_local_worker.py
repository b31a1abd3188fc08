"""A worker of the local pool: a message on each line of standard input, a reply on standard output."""

import os
import sys
from importlib import import_module

from hullsure_workers._execute import execute
from hullsure_workers._lifetime import exit_with_parent


def main() -> None:
    exit_with_parent()
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not be taken for a reply.
    os.dup2(2, 1)
    for module in sys.argv[1:]:
        import_module(module)
    for line in sys.stdin.buffer:
        reply = execute(line.decode())
        try:
            replies.write(reply.encode() + b"\n")
            replies.flush()
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
