#!/bin/bash
# Run a job on one node, for as many wall times as it needs. `hullsure` must be on the PATH.
#
#   sbatch job.sbatch frame.yaml                    writes the folder frame.results
#   sbatch --array=1-3 job.sbatch a.yaml b.yaml c.yaml
#
# Shortly before the wall time the job queues itself again, and then resumes. If it is killed first, or the
# site forbids requeueing, the same sbatch command resumes it.
#
#SBATCH --job-name=hullsure
#SBATCH --nodes=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append

set -u
position=${SLURM_ARRAY_TASK_ID:-1}
if ((position < 1 || position > $#)) || { (($# > 1)) && [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; }; then
    echo "give one job file, or N of them with --array=1-N" >&2
    exit 2
fi
job=${!position}
out=${job%.*}.results

# Each job has a store of its own: a file with one writer is safe on NFS, Lustre and GPFS.
hullsure run --workers "${SLURM_CPUS_PER_TASK:-1}" --store "$out/store.db" --out "$out" -- "$job" &
run=$!

requeue() {
    kill -TERM "$run"
    wait "$run"
    status=$?
    # 143 means that it was stopped, and had not just ended by itself.
    if ((status == 143 && ${SLURM_RESTART_COUNT:-0} < 100)); then
        scontrol requeue "$SLURM_JOB_ID"
    fi
    exit "$status"
}
trap requeue USR1
wait "$run"
