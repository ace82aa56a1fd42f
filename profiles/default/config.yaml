# Snakemake loads this by itself. It lets a killed run resume without further flags.
rerun-incomplete: true
# Snakemake's lock files outlive a killed run. The Snakefile takes a lock that does not.
nolock: true
# Without `code`, which goes by the scripts' dates: a job's params hold a hash of its code.
rerun-triggers: [mtime, params, input]
# The jobs are short, and solving for their best order would take longer than it saves.
scheduler: greedy
# The drawing rules only hand an order to a waiting process. Without this, each would start
# Snakemake anew.
force-use-threads: true
