"""M_F and p_d in the disc around a Pop III protostar."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The disc around a Pop III protostar",
    section="Discussion",
    scenarios=True,
    order=6,
    settings=("method", "pop3"),
    atomic_data=True,
)
