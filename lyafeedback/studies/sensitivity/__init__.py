"""Which atomic input matters where."""

from lyafeedback.studies import Study

STUDY = Study(
    title="Which atomic input matters where",
    section="Destruction",
    settings=("method", "sensitivity"),
    atomic_data=True,
)
