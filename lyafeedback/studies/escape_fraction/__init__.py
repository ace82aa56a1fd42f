"""The series' escape fraction from a dusty cloud."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=2, settings=("colt",))
