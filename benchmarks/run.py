"""Run the benchmarks named on the command line, or all. Exits with 1 if a target is missed."""

import importlib
import os
import sys
import tempfile
from pathlib import Path

BENCHMARKS = (
    "monte_carlo",
    "form",
    "start_up",
    "refusals",
    "auto",
    "intervals",
    "frames",
    "seas",
    "sections",
    "ships",
    "designs",
    "scaling",
    "memory",
    "many_jobs",
    "large_sweep",
    "overhead",
    "feeding",
)


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        return f"unknown benchmark {', '.join(sorted(unknown))}; choose from {', '.join(BENCHMARKS)}"
    # Before numpy or OpenTURNS is imported.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENTURNS_NUM_THREADS="1")
    # The problems with known answers are the tests' too.
    sys.path.append(str(Path(__file__).parents[1] / "tests" / "helpers"))
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HULLSURE_STORE"] = f"{folder}/jobs.db"
        for name in names:
            for figure in importlib.import_module(name).measure():
                target = f"{'at most' if figure.at_most else 'at least'} {figure.target:g}"
                verdict = "met" if figure.met else "MISSED"
                print(f"{figure.name}: {figure.value:.2f} ({target}: {verdict}). {figure.detail}", flush=True)
                missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or BENCHMARKS))
