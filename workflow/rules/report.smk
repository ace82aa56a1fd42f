# The report, and the summary with which a run ends.

from lyafeedback.config.files import differences
from lyafeedback.config.layers import default_config


def report_recipe(wildcards):
    chosen = {key: config[key] for key in ("atomic_data", "method")}
    chosen["formats"] = ["png", *OTHER_FORMATS]
    chosen["changes"] = differences(default_config(), config)
    pages = [
        STUDY_FOLDER / name / part for name in STUDIES for part in ("caption.rst", "__init__.py")
    ]
    return recipe(
        "html_report.py", chosen, code=[resource("workflow/report/report.html.jinja"), *pages]
    )


rule figures:
    input:
        REPORTED,


rule html_report:
    input:
        REPORTED,
        figures=study_figures(None),
    output:
        report="results/report.html",
        summary="results/summary.txt",
    log:
        "results/logs/report.log",
    localrule: True
    params:
        recipe=report_recipe,
    script:
        "../scripts/html_report.py"
