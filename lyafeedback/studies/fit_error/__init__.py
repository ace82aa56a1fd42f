"""The fit over the series, where two effects act together."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=6)
