"""One mode of the series."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=5)
