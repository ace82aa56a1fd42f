from lyafeedback.jobs.job import running
from lyafeedback.plotting.style import render
from lyafeedback.studies.montecarlo.figure import draw, draw_spectra

with running(snakemake) as job:
    results, spectra = map(job.read, snakemake.input)
    render(draw, results, snakemake.output[:2])
    render(draw_spectra, spectra, snakemake.output[2:])
