from astropy.table import Table

from atomic.close_coupling import cross_sections
from atomic.structure.storage import load_curves
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    shares = cross_sections(load_curves(snakemake.input[0]), **job.settings)
    units = {"energy": "eV"} | dict.fromkeys(shares, "cm2")
    table = Table({"energy": job.settings["energies"]} | shares, units=units)
    job.write(table, snakemake.output[0])
