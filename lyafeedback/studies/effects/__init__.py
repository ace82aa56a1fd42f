"""The series and the fit against each effect by itself."""

from lyafeedback.studies import Study

STUDY = Study(title="What each effect does to the force", section="Radiative transfer", order=4)
