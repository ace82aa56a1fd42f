"""The H₂ levels that absorb Lyα, and the destruction by them."""

from lyafeedback.studies import Study

STUDY = Study(
    title="The H₂ lines beside Lyα",
    section="Atomic data",
    order=3,
    tables={"used": "{run}/atomic/h2_lines.ecsv"},
)
