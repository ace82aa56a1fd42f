"""The fit over the series, where two effects act together."""

from lyafeedback.studies import Study

STUDY = Study(title="The error of the paper's fit", section="Radiative transfer", order=6)
