"""The model of turbulence beside the 3-D runs on which it is calibrated."""

from atomic.plumbing.resources import resource
from lyafeedback.studies import Study

ENSEMBLE = resource("data/turbulence.ecsv")  # a copy of results/turbulence/ensemble.ecsv

STUDY = Study(
    title="Turbulence in three dimensions",
    section="Radiative transfer",
    files=lambda: [ENSEMBLE],
)
