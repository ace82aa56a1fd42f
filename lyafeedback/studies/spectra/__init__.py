"""The series' emergent spectra."""

from lyafeedback.studies import Study

STUDY = Study(title="Emergent spectra", section="Radiative transfer", order=1)
