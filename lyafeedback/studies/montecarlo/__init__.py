"""Monte Carlo beside the solvers. Its jobs are in workflow/rules/montecarlo.smk."""
