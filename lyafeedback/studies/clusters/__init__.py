"""Observed clusters against the limit on their surface density."""

from lyafeedback.studies import Study

STUDY = Study(
    title="Observed clusters and the least density at birth",
    section="Discussion",
    scenarios=True,
    order=3,
    settings=("method", "stars", "clusters", "dispersal"),
    atomic_data=True,
    tables={"limits": "{run}/clusters/limits.ecsv"},
)
