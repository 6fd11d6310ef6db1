# hydra/launcher=slurm sends each share of a job to the cluster. It needs the extra "slurm".
defaults:
  - submitit_slurm

cpus_per_task: 1
mem_gb: 2
timeout_min: 120
array_parallelism: 64
max_num_timeout: 20 # how often a task that reaches its time limit is requeued, to go on from there
