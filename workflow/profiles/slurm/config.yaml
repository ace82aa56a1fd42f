# Sends each job to Slurm. Needs the extra `slurm`, and a folder that all the nodes see:
#   lyafeedback run montecarlo --profile workflow/profiles/slurm
executor: slurm
jobs: 100 # queued or running at once
latency-wait: 60 # seconds for a shared file system to show a job's output
keep-going: true # a batch that fails does not hold up the others
rerun-incomplete: true
# For the rules that declare none. Batches take theirs from the config key montecarlo.job.
default-resources:
  mem_mb: 2000
  runtime: 30 # minutes
  # slurm_account: my_account
  # slurm_partition: my_partition
