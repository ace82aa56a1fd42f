"""The star-formation efficiency against the cloud's surface density."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The share of a cloud that becomes stars",
    section="Discussion",
    scenarios=True,
    order=0,
    settings=("method", "stars", "dispersal"),
    atomic_data=True,
)
