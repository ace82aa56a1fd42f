# Snakemake loads this by itself. It lets a killed run resume without further flags.
rerun-incomplete: true
# Snakemake's lock files outlive a killed run. The Snakefile takes a lock that does not.
nolock: true
