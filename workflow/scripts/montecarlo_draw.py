from lyafeedback.figures.montecarlo import draw, draw_spectra
from lyafeedback.figures.style import render
from lyafeedback.jobs.job import running

with running(snakemake) as job:
    results, spectra = map(job.read, snakemake.input)
    render(draw, results, snakemake.output[:2])
    render(draw_spectra, spectra, snakemake.output[2:])
