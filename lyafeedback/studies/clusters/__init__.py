"""Observed clusters against the limit on their surface density."""

from lyafeedback.studies import Study

STUDY = Study(
    section="Discussion",
    scenarios=True,
    order=2,
    settings=("method", "stars", "clusters"),
    tables={"limits": "{run}/clusters/limits.ecsv"},
)
