# Draw each table, and gather the figures in Snakemake's report.

from lyafeedback.config.files import DEFAULTS, read_config

SECTIONS = {name: section for section, names in FIGURES.items() for name in names}


def section(wildcards):
    if wildcards.run == "results":
        return SECTIONS[wildcards.figure]
    return f"Scenario {Path(wildcards.run).name}"


# A caption cannot depend on a wildcard, so each figure has a rule.
for figure in [*SECTIONS, "comparison"]:

    rule:
        name:
            f"draw_{figure}"
        input:
            "{run}/figures/{figure}.ecsv",
        output:
            report(
                "{run}/figures/{figure}.png",
                caption=f"../report/{figure}.rst",
                category=section,
                labels={"name": "{figure}"},
            ),
            "{run}/figures/{figure}.pdf",
        log:
            "{run}/logs/draw_{figure}.log",
        wildcard_constraints:
            figure=figure,
        params:
            recipe=lambda w: recipe("draw.py", module=f"lyafeedback.figures.{w.figure}"),
        script:
            "../scripts/draw.py"


rule figures:
    input:
        REPORTED,


rule html_report:
    input:
        REPORTED,
    output:
        "results/report.html",
    log:
        "results/logs/report.log",
    localrule: True
    params:
        recipe=lambda w: recipe(
            "html_report.py",
            {key: config[key] for key in read_config(DEFAULTS)},
            data=sorted(resource("workflow/report").glob("*.rst")),
        ),
    script:
        "../scripts/html_report.py"
