"""Which atomic input matters where."""

from lyafeedback.studies import Study

STUDY = Study(section="Destruction", settings=("method", "sensitivity"), atomic_data=True)
