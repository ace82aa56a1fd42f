"""The opacities of the dust models."""

from atomic.dust import model_files
from lyafeedback.studies import Study

STUDY = Study(
    title="The opacity of dust",
    section="Atomic data",
    order=4,
    tables={"used": "{run}/atomic/dust.ecsv"},
    files=model_files,
)
