"""Which force leads, over metallicity and surface density."""

from lyafeedback.studies import Study

STUDY = Study(
    title="Which force disperses the cloud",
    section="Discussion",
    scenarios=False,
    order=1,
    settings=("method", "stars", "dispersal"),
    atomic_data=True,
)
