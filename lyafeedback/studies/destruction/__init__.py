"""Maps of the destruction probability."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The probability that a scattering destroys the photon",
    section="Destruction",
    order=1,
    atomic_data=True,
)
