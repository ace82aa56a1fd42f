"""The series and the fit against aτ."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=3, settings=("colt",))
