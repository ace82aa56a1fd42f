# Cross-sections → rates → force multiplier → cluster limits → figures.

from snakemake.utils import min_version

from atomic.plumbing.resources import resource

min_version("9.0")


include: "workflow/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        "results/report.html",
        REPORTED,


for rules_file in sorted(resource("workflow/rules").glob("*.smk")):

    include: rules_file
