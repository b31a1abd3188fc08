# Dask workers as Slurm jobs, more or fewer as the work needs:
#   hullsure run JOB --engine dask --cluster configs/cluster/slurm.yaml
system: slurm
minimum_jobs: 0
maximum_jobs: 8
# Any argument of dask-jobqueue's SLURMCluster.
options:
  cores: 16
  memory: 16GB
  walltime: "01:00:00"
  # queue: compute
  # account: my-project
  # interface: ib0
  log_directory: worker-logs
  # Workers retire just before their wall time, and are replaced.
  worker_extra_args: [--lifetime, 55m, --lifetime-stagger, 4m]
