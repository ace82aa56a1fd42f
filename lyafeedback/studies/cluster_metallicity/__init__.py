"""Observed clusters against the limits at their own metallicity."""

from lyafeedback.studies import Study

STUDY = Study(
    title="Observed clusters against metallicity",
    section="Discussion",
    scenarios=True,
    order=4,
    settings=("method", "stars", "clusters", "dispersal"),
    atomic_data=True,
    tables={"limits": "{run}/clusters/limits.ecsv"},
)
