"""M_F, and Lyα over direct pressure, against metallicity and column."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The force multiplier over metallicity and column",
    section="Discussion",
    scenarios=True,
    order=5,
    settings=("method", "stars", "overview"),
    atomic_data=True,
)
