"""One shell's radius, speed, M_F and forces against time."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The history of one shell",
    section="Discussion",
    scenarios=False,
    order=2,
    settings=("method", "stars", "dispersal"),
    atomic_data=True,
)
