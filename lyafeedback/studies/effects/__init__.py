"""The series and the fit against each effect by itself."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=4)
