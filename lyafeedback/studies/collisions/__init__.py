"""The cross-sections and rates for 2s → 2p."""

from atomic.partners import PARTNERS
from lyafeedback.studies import Study

STUDY = Study(
    title="Cross-sections and rates of collisions",
    section="Atomic data",
    order=1,
    tables={
        "rates": "{run}/atomic/rates.ecsv",
        **{partner: f"{{run}}/atomic/cross_sections/{partner}.ecsv" for partner in PARTNERS},
    },
)
