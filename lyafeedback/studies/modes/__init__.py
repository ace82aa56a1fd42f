"""One mode of the series."""

from lyafeedback.studies import Study

STUDY = Study(title="One mode of the series", section="Radiative transfer", order=5)
