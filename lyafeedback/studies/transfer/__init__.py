"""The transfer solver beside the paper's diffusion theory."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=0, atomic_data=True)
