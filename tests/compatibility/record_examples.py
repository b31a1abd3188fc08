"""Record the result of every example, to see whether a change to the code alters a bit of any.

    python tests/compatibility/record_examples.py record BEFORE [JOB...]
    (change the code)
    python tests/compatibility/record_examples.py record AFTER [JOB...]
    python tests/compatibility/record_examples.py compare BEFORE AFTER

The last bits depend on the processor and the libraries, so records are compared on one machine, and none is
kept in the repository. Only the public interface is used, so this runs with any release.
"""

import argparse
import json
import sys
from pathlib import Path

from hullsure import InvalidJobError
from hullsure_scheduler import JobFailedError, run

EXAMPLES = sorted((Path(__file__).parents[2] / "configs").glob("*.yaml"))
COMPARED = ("status", "result", "warnings", "error")


def outcome_of(job, engine):
    try:
        report = run(job, engine, store=":memory:").to_dict()
    except JobFailedError as error:
        report = error.report.to_dict()
    except InvalidJobError as error:
        report = {"status": "refused", "error": f"{error.field}: {error.problem}"}
    return {key: report.get(key) for key in COMPARED}


def record(folder, jobs, engine="local"):
    folder.mkdir(parents=True, exist_ok=True)
    for job in jobs:
        text = json.dumps(outcome_of(job, engine), indent=1)
        (folder / f"{job.parent.name}-{job.stem}.json").write_text(text, encoding="utf-8")


def differences(before, after):
    """A line for each job whose records differ in any digit or in the order of keys, or that has only one."""
    names = sorted({path.name for folder in (before, after) for path in folder.glob("*.json")})
    if not names:
        yield "there are no records"
    for name in names:
        if not ((before / name).exists() and (after / name).exists()):
            yield f"{name}: recorded only once"
            continue
        old, new = (json.loads((folder / name).read_bytes()) for folder in (before, after))
        if changed := [key for key in COMPARED if json.dumps(old[key]) != json.dumps(new[key])]:
            yield f"{name}: changed {', '.join(changed)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    actions = parser.add_subparsers(dest="action", required=True)
    recording = actions.add_parser("record")
    recording.add_argument("folder", type=Path)
    recording.add_argument("jobs", type=Path, nargs="*", default=EXAMPLES)
    recording.add_argument("--engine", default="local")
    comparing = actions.add_parser("compare")
    comparing.add_argument("before", type=Path)
    comparing.add_argument("after", type=Path)
    arguments = parser.parse_args()
    if arguments.action == "record":
        record(arguments.folder, arguments.jobs, arguments.engine)
    elif lines := list(differences(arguments.before, arguments.after)):
        sys.exit("\n".join(lines))
    else:
        print(f"All {len(list(arguments.before.glob('*.json')))} records are identical.")


if __name__ == "__main__":
    main()
