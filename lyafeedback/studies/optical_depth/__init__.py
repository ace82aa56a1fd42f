"""The series and the fit against aτ."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The force against optical depth",
    section="Radiative transfer",
    order=3,
    settings=("colt",),
)
