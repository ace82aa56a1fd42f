"""Monte Carlo beside the solvers. Its jobs are in workflow/rules/montecarlo.smk."""

# The name of each figure, and the function in figure.py that draws it.
FIGURES = {"montecarlo": "draw", "montecarlo_spectra": "draw_spectra"}
