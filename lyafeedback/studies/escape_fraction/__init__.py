"""The series' escape fraction from a dusty cloud."""

from lyafeedback.studies import Study

STUDY = Study(
    title="Escape from a dusty cloud", section="Radiative transfer", order=2, settings=("colt",)
)
