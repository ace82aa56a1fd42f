"""Each partner's share of the 2s → 2p rate."""

from lyafeedback.studies import Study

STUDY = Study(title="Which collisions matter", section="Atomic data", order=2, atomic_data=True)
