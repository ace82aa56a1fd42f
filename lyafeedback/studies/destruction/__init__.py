"""Maps of the destruction probability."""

from lyafeedback.studies import Study

STUDY = Study(section="Destruction", order=1, atomic_data=True)
