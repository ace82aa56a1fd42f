"""The transfer solver beside the paper's diffusion theory."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The transfer solver beside the paper's theory",
    section="Radiative transfer",
    order=0,
    atomic_data=True,
)
