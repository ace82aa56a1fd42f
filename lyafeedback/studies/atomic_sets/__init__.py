"""The default atomic data over those printed in the paper."""

from atomic.collisions import POWER_LAWS
from atomic.dust import model_files
from atomic.h2 import LINES, TERM_CONSTANTS
from lyafeedback.studies import Study

STUDY = Study(
    title="Our atomic data beside the paper's",
    section="Atomic data",
    files=lambda: [POWER_LAWS, TERM_CONSTANTS, LINES, *model_files()],
)
