"""The series' emergent spectra."""

from lyafeedback.studies import Study

STUDY = Study(section="Radiative transfer", order=1)
