from astropy.table import Table, vstack

from atomic.structure.curves import separation_grid, warn_if_coarse
from lyafeedback.jobs.job import running

SOURCE = (
    "H(2s) + H(1s) -> H(2p) + H(1s), computed by lyafeedback: full CI and close coupling of the "
    "Sigma+ states, after the last appendix of Nebrin et al. 2025, MNRAS 537, 1646"
)

with running(snakemake) as job:
    grid = job.settings["separations"]
    warn_if_coarse(separation_grid(grid["from"], grid["to"], int(grid["points"])))
    shares = vstack([Table(job.read(path).columns) for path in snakemake.input])
    total = Table({"energy": shares["energy"]})
    total["energy"].description = "collision energy in the centre-of-mass frame"
    total["cross_section"] = sum(shares[name].quantity for name in shares.colnames[1:])
    for table, path in (shares, snakemake.output.shares), (total, snakemake.output.total):
        table.meta["source"] = SOURCE
        job.write(table, path)
