"""Monte Carlo beside the series. Its jobs are in workflow/rules/montecarlo.smk."""
